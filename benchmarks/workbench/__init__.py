"""How long a review takes in a real browser."""
