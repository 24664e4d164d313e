"""The runs behind the figures in docs/retraining.md. Each rewrites its own part of that page."""
