"""Settings of curation, read with `screening.environment.env`."""
