"""One reader for each layout. Each adds to a `Survey` the recordings that it recognises."""
