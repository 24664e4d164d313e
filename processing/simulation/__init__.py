"""Simulated sound, for tests, examples and training. No published figure is measured on it."""

from processing.simulation.heart import Simulation, simulate

__all__ = ["Simulation", "simulate"]
