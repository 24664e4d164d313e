"""What a web server or a worker does once, just before it forks."""

import gc

# A request makes a few thousand objects. Python's default of 700 would collect many times in each.
OBJECTS_BEFORE_COLLECTING = 10_000


def freeze_loaded_objects() -> None:
    """The collector writes to every object that it visits, which copies the shared page."""
    gc.freeze()
    gc.set_threshold(OBJECTS_BEFORE_COLLECTING)
