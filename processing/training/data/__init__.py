"""The examples that each trained part learns from."""
