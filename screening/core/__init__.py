"""What every app shares: storage, cache, errors, logs and resource limits."""
