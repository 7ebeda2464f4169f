"""Collecting the breakpoints of a ratio test, and having the rule choose one."""

from ..core.counters import OVERRULED, RATIO_TEST
from ..core.state import Breakpoints, State
from ..jit import inline, kernel
from ..jit.primitives import address_of
from ..linalg.sparse import NONE

FAR = 1e250  # stands for an unlimited step; finite, so that its product with 0 is 0
DOUBTFUL_PIVOT = 1e-5
MUCH_LARGER = 100.0


@inline
def begin_breakpoints(points: Breakpoints, slope: float, limit: float, tolerance: float) -> None:
    points.count, points.slope, points.tolerance = 0, slope, tolerance
    points.limit, points.group_loss, points.group_reach = min(limit, FAR), 0.0, 0.0
    points.is_extended = False


@inline
def is_within_limit(points: Breakpoints, distance: float, rate: float) -> bool:
    """False for nearly all entries, those with a negative rate included, so well predicted."""
    return distance <= points.limit * rate


@inline
def add_breakpoint(
    points: Breakpoints, entry: int, variable: int, distance: float, rate: float, width: float
) -> None:
    """A variable is `distance` from its limit, and passing that costs `rate * width` of slope."""
    b, inverse_rate = points.count, 1.0 / rate
    points.entry[b], points.variable[b] = entry, variable
    points.rate[b], points.slope_loss[b] = rate, rate * width
    points.step[b] = max(distance, 0.0) * inverse_rate
    points.reach[b] = max(distance + points.tolerance, 0.0) * inverse_rate
    points.count = b + 1
    if rate * width >= points.slope:
        points.limit = min(points.limit, points.reach[b])
        return
    # Nor is a step of use that passes a whole group whose losses add up to the slope.
    points.group_loss += rate * width
    points.group_reach = max(points.group_reach, points.reach[b])
    if points.group_loss >= points.slope:
        points.limit = min(points.limit, points.group_reach)
        points.group_loss = points.group_reach = 0.0


@kernel
def trim_breakpoints(points: Breakpoints) -> int:
    """Drop those that were added before the limit fell below them. Return how many are left."""
    count = 0
    for b in range(points.count):
        stays = points.step[b] <= points.limit
        points.entry[count], points.variable[count] = points.entry[b], points.variable[b]
        points.step[count], points.reach[count] = points.step[b], points.reach[b]
        points.rate[count], points.slope_loss[count] = points.rate[b], points.slope_loss[b]
        count += stays
    points.count = count
    return count


@inline
def lowest_tie(points: Breakpoints, chosen: int, least_rate: float) -> int:
    choice = chosen
    for b in range(points.count):
        is_tie = points.step[b] <= points.step[chosen] <= points.reach[b]
        if is_tie and points.rate[b] >= least_rate and points.variable[b] < points.variable[choice]:
            choice = b
    return choice


@inline
def steadier_breakpoint(points: Breakpoints, chosen: int) -> int:
    """Return one with a much larger pivot within the tolerance of the chosen one, if any."""
    choice, largest = chosen, MUCH_LARGER * points.rate[chosen]
    for b in range(points.count):
        if points.step[b] <= points.reach[chosen] and points.rate[b] > largest:
            choice, largest = b, points.rate[b]
    return choice


@kernel
def choose_breakpoint(state: State) -> int:
    """Ask the ratio test. Return NONE, and record its answer, if that is no breakpoint."""
    points, rules = state.breakpoints, state.rules
    state.counters.running_rule = address_of(rules.ratio_test)
    choice = rules.ratio_test.select(rules.ratio_data, address_of(state))
    if state.has_given_breakpoint:
        state.has_given_breakpoint = False
        return state.given_breakpoint
    if not 0 <= choice < points.count:
        state.faulty_choice = choice
        return NONE
    if rules.pricing.lowest_index_ties:
        lowest = lowest_tie(points, choice, 0.0)
        is_sound = MUCH_LARGER * points.rate[lowest] >= points.rate[choice]
        if is_sound or not state.settings.safeguards:
            choice = lowest
        else:
            choice = lowest_tie(points, choice, points.rate[choice] / MUCH_LARGER)
            state.counters.note_intervention(OVERRULED, 1)
    if points.rate[choice] < DOUBTFUL_PIVOT and state.settings.safeguards:
        steadier = steadier_breakpoint(points, choice)
        state.counters.fallbacks += steadier != choice
        state.counters.note_intervention(OVERRULED, steadier != choice)
        choice = steadier
    state.counters.charge(RATIO_TEST)
    return choice
