"""The runs behind the figures in docs/curators.md. Each starts a site of its own with `up`."""
