"""Whether a candidate model may replace the live one. See docs/curators.md. Needs only NumPy."""
