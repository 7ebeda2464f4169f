"""The least change of the bounds that makes an LP feasible: an elastic program (Chinneck, 2008).

A bound that may move gets an *elastic* column, whose value is how far it does, and whose cost is
the bound's weight. For a row that is a unit column, and for a column a copy of itself.
"""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..analysis.conflicts import SIDES, conflict
from ..display.tables import Cells, Tabular, shortened
from ..params import Params, override
from ..problem import Problem, is_relaxed, placer, require_problem
from ..result import Result, Status
from ..solving import solve
from .vectors import axes_of, by_side

OUTWARDS = np.array([-1.0, 1.0])
MARGINS = (0.0, 2.0**-50, 2.0**-46, 2.0**-40)  # of a new bound's terms, in case rounding cuts x off


class Move(NamedTuple):
    """One bound that gave way."""

    kind: str  # "row" or "column"
    position: int
    name: str
    side: str  # "lower" or "upper"
    bound: float
    new_bound: float


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Relaxation(Tabular):
    """`problem` has the new bounds, and `x` is a point of it. `total` weighs the `moves`."""

    problem: Problem
    total: float
    moves: tuple[Move, ...]
    x: np.ndarray

    def _heading(self) -> str:
        if not self.moves:
            return "The problem is feasible as it is."
        return f"The bounds must give way by {self.total:.6g} in all."

    def _tables(self) -> list[Cells]:
        titles = "name", "kind", "side", "bound", "new_bound"
        columns = {title: [getattr(move, title) for move in self.moves] for title in titles}
        return [shortened(columns)] if self.moves else []


def _weights_of(problem: Problem, row_weights: Any, col_weights: Any) -> np.ndarray:
    (rows, cols), parts = axes_of(problem), []
    for axis, name, given in (cols, "col_weights", col_weights), (rows, "row_weights", row_weights):
        parts.append(by_side(axis, name, given, 1.0))
        if (parts[-1] <= 0).any():
            raise ValueError(f"{name} must be above 0, not {parts[-1].min()}")
    return np.hstack(parts)


def _elastic(problem: Problem, bounds: np.ndarray, weights: np.ndarray) -> tuple[Problem, Any, Any]:
    """Return the LP, and the side and the variable of each elastic column.

    An upper bound that is below its lower one becomes a further row.
    """
    n, crossed = problem.num_cols, np.flatnonzero(bounds[0] > bounds[1])
    lines = sparse.vstack([sparse.eye_array(n), problem.A], format="csr")
    A = sparse.vstack([problem.A, lines[crossed]], format="csc")
    own = np.hstack((bounds, [np.full(len(crossed), -np.inf), bounds[1, crossed]]))
    own[1, crossed] = np.inf
    owner = np.append(np.arange(bounds.shape[1]), crossed)
    sides, variables = np.nonzero(np.isfinite(own) & np.isfinite(weights[:, owner]))
    full = sparse.hstack([A, -sparse.eye_array(A.shape[0])], format="csc")
    elastics = full[:, variables] @ sparse.diags_array(OUTWARDS[sides])
    lp = Problem(
        np.append(np.zeros(n), weights[sides, owner[variables]]),
        sparse.hstack([A, elastics], format="csc"),
        own[0, n:],
        own[1, n:],
        np.append(own[0, :n], np.zeros(len(sides))),
        np.append(own[1, :n], np.full(len(sides), np.inf)),
    )
    return lp, sides, (variables, owner[variables])


def _with_bounds(problem: Problem, bounds: np.ndarray) -> Problem:
    n = problem.num_cols
    names = "lower", "upper", "row_lower", "row_upper"
    arguments = dict(zip(names, (*bounds[:, :n], *bounds[:, n:]), strict=True))
    changed = {k: v for k, v in arguments.items() if not np.array_equal(v, getattr(problem, k))}
    return problem.replace(**changed)


def _require_optimum(result: Result, problem: Problem, hard: np.ndarray) -> None:
    if result.status is Status.INFEASIBLE:
        found = conflict(_with_bounds(problem, hard), relax_integers=True)
        members = "; ".join(map(str, found.members[:10]))
        raise ValueError(f"the bounds that must not move contradict each other: {members}")
    if result.status is not Status.OPTIMAL:
        raise ValueError(f"no relaxation was found: {result.message}")


def relax(
    problem: Problem,
    params: Params | None = None,
    *,
    row_weights: Any = 1,
    col_weights: Any = 1,
    **changes: Any,
) -> Relaxation:
    """Move the bounds as little as makes the problem feasible, in the sum of weight times distance.

    Weights are a number, a vector, a Series, or a dict by name, beside which the others have 1. A
    tuple of two is for the lower and the upper bounds. A bound of infinite weight must not move.

    >>> relax(Problem(0, [[1, 1]], 5, None, upper=2), col_weights=np.inf).moves
    (Move(kind='row', position=0, name='r0', side='lower', bound=5.0, new_bound=4.0),)
    """
    require_problem(problem)
    is_relaxed(problem, params := override(params, changes))
    weights, n = _weights_of(problem, row_weights, col_weights), problem.num_cols
    bounds = problem._bounds()
    if (bounds == -np.inf * OUTWARDS[:, None]).any():
        raise ValueError("a lower bound of +inf, or an upper one of -inf, cannot move far enough")
    lp, sides, (variables, owners) = _elastic(problem, bounds, weights)
    result = solve(lp, params)
    hard = np.where(np.isinf(weights), bounds, np.inf * OUTWARDS[:, None])
    _require_optimum(result, problem, hard)

    distance, steps = result.x[n:], OUTWARDS[sides] * result.x[n:]
    x = result.x[:n] + np.bincount(variables, steps * (variables < n), n)[:n]
    sizes = np.append(abs(x), abs(problem.A) @ abs(x))[owners] * (distance > 0)
    for margin in MARGINS:
        moved = bounds.copy()
        moved[sides, owners] += steps + OUTWARDS[sides] * margin * sizes
        relaxed = _with_bounds(problem, moved)
        if not distance.any() or solve(relaxed.replace(c=0), params).status is Status.OPTIMAL:
            break
    else:
        raise ValueError("no relaxation was found that stays feasible when it is rounded")
    place = placer(problem)
    changed = sorted(np.argwhere((moved != bounds).T).tolist(), key=lambda pair: pair[0] < n)
    ends = np.stack((bounds, moved), -1)
    moves = (Move(*place(k), SIDES[side], *ends[side, k].tolist()) for k, side in changed)
    return Relaxation(relaxed, result.objective, tuple(moves), x)
