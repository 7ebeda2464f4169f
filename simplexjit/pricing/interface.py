"""The interface of pricing rules, for built-in ones and users' alike."""

from typing import Any

import numpy as np

from ..core.settings import DUAL, PRIMAL
from ..jit.layout import exposed
from ..rules.basis_view import BasisView, FlipView, PivotView
from ..rules.registry import Registry


class PricingView(BasisView):
    """What `select` sees. A candidate is a variable (primal) or a basis position (dual)."""

    candidates: np.ndarray = exposed("candidates.index", "candidates.count")
    """Integers: what may be chosen. There is at least one."""
    violation: np.ndarray = exposed("candidates.violation", "candidates.size")
    """Floats by variable (primal) or position (dual): how wrong a reduced cost or a value is."""
    weight: np.ndarray = exposed("candidates.weight", "candidates.size")
    """Floats, indexed like `violation`."""


class ResetView(PricingView):
    """What `reset` sees: the weights, which are all 1, are now the rule's to write."""

    weight: np.ndarray = exposed("candidates.weight", "candidates.size", writable=True)
    """Floats, indexed like `violation`, and writable."""


class UpdateView(ResetView, PivotView):
    """What `update` sees."""


PRICING_RULES = Registry(
    "pricing",
    {
        "select": (PricingView, int),
        "reset": (ResetView, None),
        "update": (UpdateView, None),
        "bound_flip": (FlipView, None),
    },
)


def _decorator(methods: tuple[int, ...], doc: str) -> Any:
    def decorate(
        source: Any = None,
        /,
        *,
        boundscheck: bool = True,
        shortlist: bool = False,
        lowest_index_ties: bool = False,
        skips_pivot_row: bool = False,
        cache: bool = False,
    ) -> Any:
        traits = {"shortlist": shortlist, "lowest_index_ties": lowest_index_ties}
        traits |= {"skips_pivot_row": skips_pivot_row, "cache": cache}
        return PRICING_RULES.decorate(source, methods, boundscheck=boundscheck, **traits)

    decorate.__doc__ = f"""{doc}

    Decorate a function `select(view)`, or a class with `select`, and optionally `reset`, `update`
    and `bound_flip`, whose attributes are its parameters and its arrays.

    boundscheck: check the rule's indexing. Without it a wrong index can crash the process.
    cache: keep the compiled rule on disk, for later processes.
    shortlist: the rule maximises violation² / weight, so it may be offered only the leaders.
    lowest_index_ties: ties in the ratio test go to the lowest variable, as Bland's rule needs.
    skips_pivot_row: `update` never reads the pivot row, so the dual need not list its entries.
    """
    return decorate


primal_rule = _decorator((PRIMAL,), "Make a rule that picks the entering variable.")
dual_rule = _decorator((DUAL,), "Make a rule that picks the basis position that leaves.")
rule = _decorator((PRIMAL, DUAL), "Make a pricing rule that serves both methods.")
