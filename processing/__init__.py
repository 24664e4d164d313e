"""The heart-sound engine: arrays in, values out, and no web framework."""

from processing import compatibility

compatibility.install()
