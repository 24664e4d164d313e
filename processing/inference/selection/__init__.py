"""Finding where the heart is in a file: on which channel, and in which stretch."""
