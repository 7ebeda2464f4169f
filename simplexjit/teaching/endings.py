"""Why a solve has ended, read from its last tableau and its certificate."""

import math

import numpy as np

from ..analysis.conflicts import support, weights
from ..analysis.tableau import Tableau
from ..display.algebra import number
from ..display.tables import listed
from ..result import Basis, Result, Status
from .standing import NOISE, Lesson

MOST_LISTED = 12


def _why_unbounded(lesson: Lesson, ray: np.ndarray, tableau: Tableau) -> str:
    problem = lesson.problem
    change = np.append(ray, problem.A @ ray)
    k = int(np.argmax(abs(change) * (tableau._statuses != Basis.BASIC)))
    own, gain = tableau._shown(k), abs(tableau.reduced_costs[k])
    way = "rise" if own.sign * change[k] > 0 else "fall"
    return f"{own.name} can {way} for ever: nothing blocks it, and each unit gains {number(gain)}."


def _why_infeasible(lesson: Lesson, result: Result, tableau: Tableau) -> str:
    n, bounds = lesson.problem.num_cols, (tableau._lower, tableau._upper)
    rows: list[str] = []
    cols: list[str] = []
    for k, side in np.argwhere(support(weights(lesson.problem, result)[0]).T).tolist():
        text = f"{lesson.names[k]} {('>=', '<=')[side]} {number(bounds[side][k])}"
        if abs(bounds[side][k]) < math.inf:
            (cols if k < n else rows).append(text)
    given = f", given {listed(cols, MOST_LISTED)}" if cols else ""
    if len(rows) == 1:
        return f"The row {rows[0]} cannot hold{given}."
    return f"The rows {listed(rows, MOST_LISTED)} contradict each other{given}."


def _can_move(lesson: Lesson, tableau: Tableau, k: int) -> bool:
    basic, status = tableau.basic, tableau._statuses[k]
    values, rates = tableau.values[basic], tableau.column(k)[basic]
    rooms = values - tableau._lower[basic], tableau._upper[basic] - values

    def is_open(side: int) -> bool:
        return all(
            lesson.is_positive(rooms[int(side * rate > 0)][place])
            for place, rate in enumerate(rates)
            if lesson.is_positive(abs(rate))
        )

    return (status != Basis.AT_UPPER and is_open(1)) or (status != Basis.AT_LOWER and is_open(-1))


def _other_optima(lesson: Lesson, tableau: Tableau) -> str:
    units = np.asarray(tableau._state.scale) * tableau._state.cost_scale
    costs = abs(tableau.reduced_costs) * units
    is_idle = (costs <= (0 if lesson.fractions else NOISE)).astype(bool)
    may_move = ~np.isin(tableau._statuses, (Basis.BASIC, Basis.FIXED))
    idle = np.flatnonzero(is_idle & may_move).tolist()
    if not idle:
        return "It is the only optimum: every move from here loses."
    if free := [lesson.names[k] for k in idle if _can_move(lesson, tableau, k)]:
        return f"There are other optima: {listed(free, MOST_LISTED)} can enter at no cost."
    names = listed([lesson.names[k] for k in idle], MOST_LISTED)
    return f"There may be other optima: {names} can enter at no cost, but by a degenerate pivot."


def reason_for(lesson: Lesson, result: Result, tableau: Tableau | None) -> str:
    if tableau is None:
        return ""
    if result.ray is not None:
        return _why_unbounded(lesson, result.ray, tableau)
    if result.farkas is not None:
        return _why_infeasible(lesson, result, tableau)
    return _other_optima(lesson, tableau) if result.status is Status.OPTIMAL else ""
