"""Settings of review, read with `screening.environment.env`."""
