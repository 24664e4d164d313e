"""A programme's pages."""
