"""Upload, checks, analyses, model versions and results."""
