"""A model for one source, on top of the starter. See docs/retraining.md."""
