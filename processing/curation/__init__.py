"""Finding copies, doubtful labels and drift in a data set. See docs/curators.md."""
