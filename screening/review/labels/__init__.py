"""Clinicians' and data sets' labels, and which one is confirmed."""
