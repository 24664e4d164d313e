"""Long work that a curator starts: queueing it, running it and serving its files."""
