"""What the apps' APIs share: tokens, errors, pages of results, limits and the schema.

Each app keeps its own routes in its `api` package.
"""
