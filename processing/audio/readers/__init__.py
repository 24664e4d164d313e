"""Opening each kind of audio file and reading its samples in blocks."""
