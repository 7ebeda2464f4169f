"""Why a problem is infeasible: an irreducible set of its bounds (Chinneck and Dravnieks, 1991)."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from ..display.tables import Cells, Tabular, shortened
from ..params import Params, override
from ..problem import Problem, is_relaxed, names_of, require_problem
from ..result import Result, Status
from ..solver import Solver
from ..solving import solve

SIDES = ("lower", "upper")
NO_BOUND = np.array([[-np.inf], [np.inf]])
NOISE = 1e-9  # a column's weight in a certificate that cancels to this share is zero


class Member(NamedTuple):
    """One bound of one row or column."""

    kind: str  # "row" or "column"
    position: int
    name: str
    side: str  # "lower" or "upper"
    bound: float

    def __str__(self) -> str:
        return f"{self.kind} {self.name} {self._inequality()}"

    def _inequality(self) -> str:
        return f"{'>=' if self.side == 'lower' else '<='} {self.bound:.12g}"


@dataclasses.dataclass(frozen=True, repr=False)
class Conflict(Tabular):
    """Bounds that cannot all hold. If `is_irreducible`, they can once any one is taken away.

    That is False only if the solver reached no verdict on some subset.
    """

    members: tuple[Member, ...]
    is_irreducible: bool

    def _heading(self) -> str:
        return "These bounds cannot all hold" + (
            "." if self.is_irreducible else "; perhaps fewer cannot."
        )

    def _tables(self) -> list[Cells]:
        columns = {key: [getattr(own, key) for own in self.members] for key in ("name", "kind")}
        return [shortened(columns | {"bound": [own._inequality() for own in self.members]})]


def support(problem: Problem, result: Result) -> np.ndarray:
    """Return which lower bounds (first row) and upper bounds the Farkas vector rests on."""
    assert result.farkas is not None
    weight = problem.A.T @ result.farkas
    weight[abs(weight) <= NOISE * (abs(problem.A).T @ abs(result.farkas))] = 0.0
    weight = np.append(weight, -result.farkas)
    return np.array([weight < 0, weight > 0])


def _filter(problem: Problem, bounds: np.ndarray, params: Params) -> tuple[np.ndarray, bool]:
    """Try the problem without each bound in turn. Each new certificate may rule out many more."""
    n, solver = problem.num_cols, Solver(problem, params)

    def solve_with(kept: np.ndarray) -> Result:
        lower, upper = np.where(kept, bounds, NO_BOUND)
        solver.set_col_bounds(np.arange(n), lower[:n], upper[:n])
        solver.set_row_bounds(np.arange(problem.num_rows), lower[n:], upper[n:])
        return solver.solve()

    def narrowed(kept: np.ndarray, proof: Result) -> np.ndarray:
        fewer = kept & support(problem, proof)
        return fewer if solve_with(fewer).status is Status.INFEASIBLE else kept

    members, is_irreducible = np.isfinite(bounds), True
    members = narrowed(members, solve_with(members)) if problem.num_rows else members
    for side, k in np.argwhere(members):
        if members[side, k]:
            trial = members.copy()
            trial[side, k] = False
            result = solve_with(trial)
            if result.status is Status.INFEASIBLE:
                members = narrowed(trial, result)
            is_irreducible &= result.status in (Status.INFEASIBLE, Status.OPTIMAL)
    return members, is_irreducible


def conflict(problem: Problem, params: Params | None = None, **changes: Any) -> Conflict:
    """Find rows and column bounds of an infeasible problem that contradict each other."""
    require_problem(problem)
    is_relaxed(problem, params := override(params, changes))
    n, problem = problem.num_cols, problem.replace(c=0.0, integrality=None)
    bounds = np.hstack(([problem.lower, problem.upper], [problem.row_lower, problem.row_upper]))
    result = solve(problem, params)
    if result.status is not Status.INFEASIBLE:
        reason = "the problem is feasible" if result.status is Status.OPTIMAL else result.message
        raise ValueError(f"there is no conflict to find: {reason}")
    if result.farkas is not None:
        members, is_irreducible = _filter(problem, bounds, params)
    else:
        members, is_irreducible = bounds == -NO_BOUND, True
        if not members.any():
            with np.errstate(invalid="ignore"):  # others may cross by round-off alone
                crossing = np.nan_to_num((bounds[0] - bounds[1]) / abs(bounds).sum(axis=0), nan=-1)
            members[:, np.argmax(crossing)] = True
        else:
            members.flat[np.argmax(members) + 1 :] = False
    row_names, col_names = names_of(problem)
    found = [
        Member("column", k, col_names[k], SIDES[side], float(bounds[side, k]))
        if k < n
        else Member("row", k - n, row_names[k - n], SIDES[side], float(bounds[side, k]))
        for k, side in np.argwhere(members.T).tolist()
    ]
    return Conflict(tuple(sorted(found, key=lambda member: member.kind != "row")), is_irreducible)
