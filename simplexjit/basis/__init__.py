"""Crash rules: the basis from which the simplex method starts."""

from ..rules.fields import fixed_size, per_column, per_row, per_variable
from . import bixby, dual_steps, standard, triangular
from .interface import CRASHES as _RULES
from .interface import rule

__all__ = ["fixed_size", "per_column", "per_row", "per_variable", "register", "rule"]

register = _RULES.register
_RULES.set_built_ins(
    {
        "standard": standard.identity,
        "triangular": triangular.Triangular,
        "bixby": bixby.Bixby,
        "dual": dual_steps.DualSteps,
    }
)
