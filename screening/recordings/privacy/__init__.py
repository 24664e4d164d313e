"""Consent, retention, erasure and the personal data export."""
