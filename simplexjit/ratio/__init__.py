"""Ratio tests: how far to move, and so which variable leaves (primal) or enters (dual)."""

from ..rules.fields import fixed_size, per_breakpoint, per_column, per_row, per_variable
from . import harris, long_step, lowest_index, textbook
from .interface import RATIO_TESTS as _RULES
from .interface import rule

__all__ = [
    "fixed_size",
    "per_breakpoint",
    "per_column",
    "per_row",
    "per_variable",
    "register",
    "rule",
]

register = _RULES.register
_RULES.set_built_ins(
    {
        "textbook": textbook.first_breakpoint,
        "lowest-index": lowest_index.lowest_of_the_first,
        "harris": harris.two_passes,
        "long-step": long_step.LongStep,
    }
)
