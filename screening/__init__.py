"""The Django project. It imports no Django here, so that `screen` starts without it."""

import processing  # noqa: F401  (it keeps this package's released paths working too)
