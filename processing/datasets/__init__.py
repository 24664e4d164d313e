"""Labelled recordings, read from the layouts in which they are published or kept."""

from processing.datasets.dataset import Dataset, DatasetError, Skip, fold_of
from processing.datasets.entry import Entry, StateSpan
from processing.datasets.reading import read_dataset

__all__ = ["Dataset", "DatasetError", "Entry", "Skip", "StateSpan", "fold_of", "read_dataset"]
