"""The interval of a proportion, in plain Python so that a web process can import it."""

from math import sqrt


def wilson_interval(share: float, count: float, z: float) -> tuple[float, float]:
    """Wilson's score interval, `z` standard errors each way. `count` need not be whole."""
    spread = z**2 / count
    centre, reach = share + spread / 2, sqrt(spread * share * (1 - share) + spread**2 / 4)
    return max((centre - reach) / (1 + spread), 0.0), min((centre + reach) / (1 + spread), 1.0)
