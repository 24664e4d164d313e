"""Receiving a file and storing it as a recording."""
