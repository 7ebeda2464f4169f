"""The list of candidates for pricing, kept up to date at the cost of what a pivot changes.

When the list is long and few entries change, a rule that asks for a *shortlist* is offered only
the candidates whose merit, violation² / weight, is above a cutoff. The best is among them.

A list of s candidates lasts about s pivots, and refilling it passes over all. So the best s grows
as the root of the model's size, unless the runners-up wait in a *reserve* that refills the list.
Then it grows as the cube root.
"""

import math

from ..core.counters import PRICING, RATIO_TEST
from ..core.rule_set import Strategy
from ..core.settings import PRIMAL
from ..core.state import Candidates, State
from ..jit import inline, kernel
from ..jit.primitives import address_of, choose
from ..linalg.selection import kth_largest
from ..linalg.sparse import NONE, list_if, list_nonzeros

RESERVE_FROM = 20_000  # variables or rows
VERY_SHORT = 60
FEW, MANY = 12, 8


@inline
def is_leading(candidates: Candidates, k: int) -> bool:
    violation = candidates.violation[k]
    return violation * violation > candidates.cutoff * candidates.weight[k]


@inline
def set_violation(candidates: Candidates, k: int, violation: float, tolerance: float) -> None:
    candidates.violation[k] = choose(violation > tolerance, violation, 0.0)


@inline
def note_violation(candidates: Candidates, k: int, violation: float, tolerance: float) -> None:
    """Record a new violation, and list k if it is due. This has no branch to mispredict."""
    set_violation(candidates, k, violation, tolerance)
    is_new = is_leading(candidates, k) & (candidates.is_listed[k] == 0)
    candidates.is_listed[k] |= is_new
    candidates.count = list_if(candidates.index, candidates.count, k, is_new)


@inline
def has_few(candidates: Candidates, num_changes: int) -> bool:
    """Then a test that passes over the others is well predicted, and saves `note_violation`."""
    return candidates.cutoff == 0.0 and FEW * candidates.count < num_changes


@inline
def gives_up_list(candidates: Candidates, num_changes: int) -> bool:
    """After so many changes a complete list is cheaper to make again, by vector code."""
    is_complete = candidates.cutoff == 0.0 and candidates.short_cutoff == 0.0
    candidates.is_outdated |= is_complete and MANY * num_changes > candidates.size
    return candidates.is_outdated


@inline
def relist(candidates: Candidates, count: int, k: int, stays: bool) -> int:
    """One step of filtering the list in place. Return the new count."""
    candidates.is_listed[k] = stays
    return list_if(candidates.index, count, k, stays)


@inline
def note_churn(candidates: Candidates, count: int) -> None:
    candidates.churn = 0.95 * candidates.churn + 0.05 * count


@kernel
def clear_list(candidates: Candidates) -> None:
    candidates.is_listed[: candidates.size] = 0
    for k in candidates.reserve[: candidates.reserve_count]:
        candidates.is_reserved[k] = 0
    candidates.count = candidates.reserve_count = 0
    candidates.cutoff = candidates.short_cutoff = 0.0
    candidates.is_outdated = False


@inline
def is_above(candidates: Candidates, k: int, merit: float) -> bool:
    return candidates.violation[k] ** 2 > merit * candidates.weight[k]


@inline
def reserve_if(candidates: Candidates, k: int, is_wanted: bool) -> None:
    is_new = is_wanted & (candidates.is_reserved[k] == 0)
    candidates.is_reserved[k] |= is_new
    candidates.reserve_count = list_if(candidates.reserve, candidates.reserve_count, k, is_new)


@kernel
def shorten_list(candidates: Candidates, wanted: int, fills_reserve: bool) -> None:
    """Raise a cutoff until about so many are left, judging by a sample."""
    stride = max(min(wanted >> 4, candidates.count // (4 * wanted)), 1)
    sample = candidates.merit[: candidates.count // stride]
    for entry in range(len(sample)):
        k = candidates.index[entry * stride]
        sample[entry] = candidates.violation[k] ** 2 / candidates.weight[k]
    threshold = kth_largest(sample, wanted // stride)
    cutoff, count = threshold * (1.0 - 1e-9), 0
    for k in candidates.index[: candidates.count]:
        # Of many that tie at the threshold, the surplus waits until the list runs dry.
        stays = is_above(candidates, k, cutoff if count < wanted else threshold * (1.0 + 1e-9))
        count = relist(candidates, count, k, stays)
        if fills_reserve:
            reserve_if(candidates, k, not stays)
    candidates.count = count
    if fills_reserve:
        candidates.short_cutoff = cutoff
    else:
        candidates.cutoff = cutoff


@kernel
def call_up_reserve(candidates: Candidates) -> None:
    """For an empty list."""
    count = 0
    for k in candidates.reserve[: candidates.reserve_count]:
        candidates.is_reserved[k] = 0
        count = relist(candidates, count, k, is_leading(candidates, k))
    candidates.count, candidates.reserve_count, candidates.short_cutoff = count, 0, 0.0


@kernel
def trim_list(candidates: Candidates) -> None:
    length, surplus = candidates.shortlist_length, candidates.count - 2.0 * candidates.churn
    is_huge = candidates.size >= RESERVE_FROM and candidates.churn < VERY_SHORT
    if is_huge or candidates.short_cutoff > 0.0:
        if candidates.short_cutoff == 0.0 and surplus > 24 * length:
            shorten_list(candidates, 8 * length, False)
        wanted = max(VERY_SHORT, int(1.4 * candidates.size ** (1 / 3)))
        if min(surplus, candidates.count) > 3 * wanted:
            shorten_list(candidates, wanted, True)
    elif surplus > 3 * length:
        shorten_list(candidates, length, False)


@kernel
def list_all(candidates: Candidates) -> None:
    clear_list(candidates)
    candidates.count = list_nonzeros(candidates.violation[: candidates.size], candidates.index)
    for k in candidates.index[: candidates.count]:
        candidates.is_listed[k] = 1


@kernel
def gather_candidates(candidates: Candidates) -> int:
    """Make the list hold true candidates only, at least one if there is one. Return how many."""
    for k in candidates.barred[: candidates.num_barred]:
        candidates.violation[k] = 0.0
    count = 0
    if candidates.is_outdated:
        candidates.count = 0
    elif candidates.short_cutoff > 0.0:
        for k in candidates.index[: candidates.count]:
            stays = is_above(candidates, k, candidates.short_cutoff)
            count = relist(candidates, count, k, stays)
            reserve_if(candidates, k, is_leading(candidates, k) & (not stays))
    elif candidates.cutoff > 0.0:
        for k in candidates.index[: candidates.count]:
            count = relist(candidates, count, k, is_leading(candidates, k))
    elif not candidates.is_ordered:
        for k in candidates.index[: candidates.count]:
            count = relist(candidates, count, k, candidates.violation[k] > 0.0)
    candidates.count = count
    if count == 0 and not candidates.is_outdated:
        call_up_reserve(candidates)
    if candidates.count == 0:
        list_all(candidates)
    length = min(candidates.shortlist_length, VERY_SHORT)
    if length > 0 and candidates.count > 3 * length:
        trim_list(candidates)
        if candidates.count == 0:  # no weight may hide the last candidate
            list_all(candidates)
    return candidates.count


@inline
def bar(candidates: Candidates, k: int) -> None:
    """Keep a candidate off the list until the next regular factorisation."""
    candidates.barred[candidates.num_barred] = k
    candidates.num_barred += 1


@inline
def reset_rule(state: State, rule: Strategy, data: int) -> None:
    if rule.has_reset:
        state.counters.running_rule = address_of(rule)
        rule.reset(data, address_of(state))


@kernel
def prepare_pricing(state: State) -> None:
    """Give up the list, and reset the rules unless they fit the basis and the method."""
    candidates, rules = state.candidates, state.rules
    candidates.size = state.num_variables if state.method == PRIMAL else state.num_rows
    candidates.is_outdated = True
    if not state.has_weights:
        state.has_weights = True
        candidates.weight[: candidates.size] = 1.0
        length = 30 + int(math.sqrt(candidates.size))
        candidates.is_ordered = rules.ratio_test.lowest_index_ties
        is_short = rules.pricing.shortlist and not candidates.is_ordered
        candidates.shortlist_length = length if is_short else 0
        reset_rule(state, rules.pricing, rules.pricing_data)
        reset_rule(state, rules.ratio_test, rules.ratio_data)
        state.counters.charge(PRICING)


@kernel
def choose_candidate(state: State) -> int:
    """Ask the pricing rule. Return NONE, and record its answer, if that is no candidate."""
    candidates, rules = state.candidates, state.rules
    state.counters.running_rule = address_of(rules.pricing)
    choice = rules.pricing.select(rules.pricing_data, address_of(state))
    if state.has_given_candidate:
        choice, state.has_given_candidate = state.given_candidate, False
        state.counters.note_news()  # so that the stepper chooses again if no pivot comes of it
    state.counters.work += candidates.count
    state.counters.charge(PRICING)
    if 0 <= choice < candidates.size and candidates.violation[choice] > 0.0:
        return choice
    state.faulty_choice = choice
    return NONE


@inline
def update_rule(state: State, rule: Strategy, data: int, step: int) -> None:
    if rule.has_update:
        state.counters.running_rule = address_of(rule)
        rule.update(data, address_of(state))
        state.counters.charge(step)


@inline
def update_rules(state: State) -> None:
    """Show the rules the pivot, so that they can update their weights."""
    rules = state.rules
    update_rule(state, rules.pricing, rules.pricing_data, PRICING)
    update_rule(state, rules.ratio_test, rules.ratio_data, RATIO_TEST)


@inline
def rules_watch_flips(state: State) -> bool:
    return state.rules.pricing.has_bound_flip or state.rules.ratio_test.has_bound_flip


@kernel
def announce_flip(state: State, variable: int) -> None:
    rules, state.flipped = state.rules, variable
    for rule, data in ((rules.pricing, rules.pricing_data), (rules.ratio_test, rules.ratio_data)):
        if rule.has_bound_flip:
            state.counters.running_rule = address_of(rule)
            rule.bound_flip(data, address_of(state))
