"""Giving up steepest edge for Devex, where its extra solve costs more than it saves."""

from ..core.state import State
from ..jit import kernel

AUDIT_PIVOTS = 200
DEAR_SHARE = 0.55  # of all work; Devex seldom takes twice the pivots


@kernel
def is_pricing_too_dear(state: State) -> bool:
    counters = state.counters
    if counters.iterations - state.audit_iteration >= AUDIT_PIVOTS:
        share = state.pricing_work / max(counters.work - state.audit_work, 1)
        state.audit_iteration, state.audit_work = counters.iterations, counters.work
        state.pricing_work = 0
        return state.settings.may_change_pricing and share > DEAR_SHARE
    return False
