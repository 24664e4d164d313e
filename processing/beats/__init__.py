"""From samples to beats: spectrum, segmentation, rhythm and the beat template."""
