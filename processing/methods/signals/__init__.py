"""Signal code that the methods are built from."""
