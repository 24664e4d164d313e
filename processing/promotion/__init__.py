"""Whether a candidate model may replace the live one. See docs/retraining.md."""
