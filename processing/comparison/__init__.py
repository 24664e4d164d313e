"""Cross-validate methods on a data set. See docs/methods.md.

A web process may import this package, `plan`, `results` and `report`. Only a worker should
import `run` and `plots`, which load scikit-learn and matplotlib.
"""

from processing.comparison.plan import ComparisonError, Plan, Protocol, Task
from processing.comparison.results import Comparison

__all__ = ["Comparison", "ComparisonError", "Plan", "Protocol", "Task"]
