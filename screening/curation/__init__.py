"""Import, export, retraining and comparison."""
