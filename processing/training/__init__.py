"""Fitting the frame network and the forest."""
