"""From per-frame probabilities to a sequence of heart states."""
