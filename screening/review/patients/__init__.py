"""A clinician's own patients."""
