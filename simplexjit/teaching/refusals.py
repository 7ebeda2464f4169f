"""Why the method does not allow a choice."""

from typing import Any

from ..display.tables import short_number
from ..result import Basis
from .standing import Standing


def why_no_candidate(standing: Standing, k: int) -> str:
    name, own = standing.lesson.names[k], standing.shown._shown(k)
    if k in standing.candidates:
        return f"{name} is no candidate: its gain is within the tolerance, or its pivot is not safe"
    if standing.method == "dual":
        if standing.vertex.status[k] != Basis.BASIC:
            return f"{name} cannot leave: it is not basic"
        return f"{name} cannot leave: at {short_number(own.value)} it is within its bounds"
    if standing.vertex.status[k] == Basis.FIXED:
        return f"{name} cannot enter: it is fixed"
    loss = abs(standing.working.reduced_costs[k])
    goal = ("infeasibility", "objective")[standing.phase - 1]
    if not standing.lesson.is_positive(loss):
        return f"{name} cannot enter: it does not change the {goal}"
    way = "lower" if standing.sense < 0 else "raise"
    return f"{name} cannot enter: each unit of it would {way} the {goal} by {short_number(loss)}"


def _overshoot(standing: Standing, k: int, change: Any) -> str:
    own, is_row = standing.shown._shown(k), k >= standing.lesson.problem.num_cols
    value, rises = own.value + own.sign * change, own.sign * change > 0
    bound = own.upper if rises else own.lower
    text = f"{own.name} would {'rise' if rises else 'fall'} to {short_number(value)}"
    if is_row and standing.lesson.form == "bounded":
        slack = short_number(-abs(value - bound))
        return f"{text}, past its bound {short_number(bound)}: its slack would fall to {slack}"
    return f"{text}, past its bound {short_number(bound)}"


def why_not_blocking(standing: Standing, priced: int, blocker: int) -> str:
    names, is_primal = standing.lesson.names, standing.method == "primal"
    entering, leaving = (priced, blocker) if is_primal else (blocker, priced)
    start = f"{names[entering]} cannot enter with {names[leaving]} leaving"
    if entering == leaving:
        start = f"{names[entering]} cannot move to its other bound"
    rates = standing.rates(priced) if is_primal else standing.working.row(priced)
    ratios = {ratio.variable: ratio for ratio in standing.ratios(priced)}
    if not standing.lesson.is_positive(abs(rates[blocker])):
        return f"{start}: the pivot is zero, since the one does not change with the other"
    if blocker not in ratios:
        if not is_primal:
            return f"{start}: it cannot move the way that brings {names[leaving]} to its bound"
        return f"{start}: {names[leaving]} moves towards no bound"
    step, first = ratios[blocker].step, min(ratios.values(), key=lambda ratio: ratio.step)
    passed = [k for k, ratio in ratios.items() if standing.lesson.is_positive(step - ratio.step)]
    if not passed:
        return f"{start}: the ratio test is not offered so small a pivot, or so remote a column"
    if not is_primal:
        k = first.variable
        cost = standing.working.reduced_costs[k]
        direction = 1 if standing.excess(leaving) > 0 else -1
        sign = standing.sense * standing.shown._shown(k).sign
        after = sign * (cost + direction * step * rates[k])
        harm = f"would change its sign, to {short_number(after)}"
        return f"{start}: the reduced cost of {names[k]} {harm}"
    if not (harmed := [k for k in passed if not standing.excess(k)]):
        return f"{start}: the infeasibility stops falling before that, at {names[first.variable]}"
    k = min(harmed, key=lambda own: ratios[own].step)
    return f"{start}: {_overshoot(standing, k, step * rates[k])}"
