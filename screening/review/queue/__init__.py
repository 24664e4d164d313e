"""Which checks become cases, how urgent each is, and who reads it next."""
