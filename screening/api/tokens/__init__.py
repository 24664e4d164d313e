"""API tokens: issuing them, and signing in with one."""
