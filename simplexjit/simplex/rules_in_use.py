"""Which of the job's rules serve the loops just now."""

from ..core.rule_set import Installed
from ..core.settings import DUAL, PRIMAL
from ..core.state import State
from ..jit import inline, kernel, new
from ..jit.primitives import address_of, struct_at
from .start import new_rule_data


@inline
def installed_slot(method: int, is_cleanup: bool) -> int:
    return 2 * (method == DUAL) + is_cleanup


@kernel
def select_rules(state: State) -> None:
    """Put the current method's rules to use, giving them their data if this is the first time."""
    assembly = state.rule_set.primal if state.method == PRIMAL else state.rule_set.dual
    pricing = assembly.cleanup_pricing if state.is_cleanup else assembly.pricing
    slot = installed_slot(state.method, address_of(pricing) != address_of(assembly.pricing))
    if state.installed[slot] == 0:
        rules = new(state.rule_arena, Installed)
        rules.pricing, rules.ratio_test = pricing, assembly.ratio_test
        rules.replaces_pricing = assembly.replaces_pricing
        may_read = pricing.has_update and not pricing.skips_pivot_row
        rules.read_pivot_row = may_read or rules.ratio_test.has_update
        rules.pricing_data = new_rule_data(state, rules.pricing)
        rules.ratio_data = new_rule_data(state, rules.ratio_test)
        state.installed[slot] = address_of(rules)
    state.has_weights &= state.installed[slot] == address_of(state.rules)
    state.rules = struct_at(Installed, state.installed[slot])
