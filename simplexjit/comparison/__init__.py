"""Running labelled settings over models, and drawing what happened."""

from .plots import plot_trace
from .runs import Comparison, Run, compare

__all__ = ["Comparison", "Run", "compare", "plot_trace"]
