"""A programme, its members and its devices."""
