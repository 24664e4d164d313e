"""Keeping processes within their time and memory, above all on untrusted files. No Django."""
