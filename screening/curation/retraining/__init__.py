"""Training candidate models on confirmed labels, and putting the better ones live."""
