"""Browsing and correcting recordings, and finding duplicates and wrong labels."""
