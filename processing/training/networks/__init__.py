"""The PyTorch twins of the networks, and their training."""
