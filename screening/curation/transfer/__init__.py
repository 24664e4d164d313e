"""Importing and exporting data sets."""
