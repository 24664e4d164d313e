"""What the apps' APIs share. Each app keeps its own routes in its `api` package."""
