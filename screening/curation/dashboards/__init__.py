"""The summaries on the curator's pages."""
