"""Pricing rules: which variable enters the basis (primal) or leaves it (dual)."""

from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FIXED, FREE
from ..rules.fields import fixed_size, per_column, per_row, per_variable
from . import bland, devex, pse, short_edge, sketch, steepest, textbook
from .interface import PRICING_RULES as _RULES
from .interface import dual_rule, primal_rule, rule

__all__ = [
    "AT_LOWER",
    "AT_UPPER",
    "BASIC",
    "FIXED",
    "FREE",
    "dual_rule",
    "fixed_size",
    "per_column",
    "per_row",
    "per_variable",
    "primal_rule",
    "register",
    "rule",
]

register = _RULES.register
_RULES.set_built_ins(
    {
        "textbook": textbook.largest_violation,
        "pse": pse.PrimalProjected | pse.DualProjected,
        "steepest": steepest.PrimalSteepest | steepest.DualSteepest,
        "short-edge": steepest.PrimalSteepest | short_edge.DualShortEdge,
        "sketch": sketch.PrimalSketch | sketch.DualSketch,
        "devex": devex.PrimalDevex | devex.DualDevex,
        "bland": bland.lowest_index,
    }
)
