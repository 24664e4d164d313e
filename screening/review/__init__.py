"""Clinicians' labels, their queue and adjudication."""
