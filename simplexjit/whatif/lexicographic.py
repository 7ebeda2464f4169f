"""Several objectives in order of priority.

The optimal face of an LP is where each variable with a nonzero reduced cost stays at its bound. So
fixing those keeps the objective at its optimum, adds no row, and leaves the basis feasible.
"""

import dataclasses
from collections.abc import Iterable, Mapping
from time import perf_counter
from typing import Any

import numpy as np

from ..inputs.arrays import finite_vector
from ..params import Params
from ..problem import Problem, require_problem
from ..result import Basis, Result, Status, settled_statuses
from ..solver import Allowance, Solver
from .vectors import axes_of, finite

NOISE = 1e-11  # of the largest term in the scaled model: a smaller reduced cost is round-off
LOSS = 1e-9  # of its terms: an objective that changes by less has not given way


def _objectives_of(problem: Problem, objectives: Any) -> list[np.ndarray]:
    if getattr(objectives, "ndim", 0) == 2:
        objectives = axes_of(problem)[1].matrix("objectives", objectives, -1)
    if isinstance(objectives, str | Mapping) or not isinstance(objectives, Iterable):
        raise TypeError("objectives must be a list of cost vectors")
    cols, listed = axes_of(problem)[1], list(objectives)
    if not listed or any(map(np.isscalar, listed)):
        raise ValueError("objectives must be a list of at least one cost vector")
    return [finite(cols, f"objectives[{k}]", costs) for k, costs in enumerate(listed)]


def _priced(solver: Solver, costs: np.ndarray, result: Result) -> np.ndarray:
    """Tell for each variable whether its reduced cost is more than round-off."""
    assert result.basis is not None
    n, scale = len(costs), solver._scale()
    marginals = abs(np.append(result.reduced_costs, result.row_duals)) * scale
    own = abs(costs) * scale[:n]
    basic = own[result.basis.cols == Basis.BASIC]
    largest = max(basic.max(initial=0), marginals[n:].max(initial=0))
    return marginals > NOISE * largest


def _gave_way(costs: np.ndarray, optimum: Result, later: Result) -> np.ndarray:
    """Tell which variables have made the objective worse. Beside a large cost, their reduced
    costs were taken for round-off."""
    marginals = np.append(optimum.reduced_costs, optimum.row_duals)
    moves = np.append(later.x - optimum.x, later.row_activity[: len(optimum.row_duals)])
    moves[len(costs) :] -= optimum.row_activity
    allowed = LOSS * (abs(costs) @ (abs(optimum.x) + abs(later.x)))
    is_worse = abs(costs @ moves[: len(costs)]) > allowed
    return is_worse & (abs(marginals * moves) * len(moves) > allowed) & (abs(moves) > LOSS)


def _on_the_problem(problem: Problem, result: Result, sides: np.ndarray) -> Result:
    """Take off the added rows, and report what was fixed at the bound at which it rests."""
    m, n, basis = problem.num_rows, problem.num_cols, result.basis
    if basis is not None and (basis.rows[m:] == Basis.BASIC).all():
        own = np.append(basis.cols, basis.rows[:m])
        own = np.where((sides > 0) & (own != Basis.BASIC), sides, own)
        basis = Basis._split(settled_statuses(own, problem._model.lower, problem._model.upper), n)
    else:
        basis = None
    return dataclasses.replace(
        result, row_activity=result.row_activity[:m], row_duals=result.row_duals[:m], basis=basis,
        row_names=problem.row_names,
    )  # fmt: skip


def solve_lexicographic(
    problem: Problem,
    objectives: Any,
    params: Params | None = None,
    *,
    give: Any = 0,
    basis: Basis | None = None,
    **changes: Any,
) -> Result:
    """Optimise each cost vector in turn, among the optima of those before it.

    They take the place of `problem.c`, and are all maximised if the problem is. Each is a vector, a
    Series, or a dict by name. `give` is by how much each but the last may get worse for the sake of
    the later ones. The objective and the duals are those of the last solve. There is no basis if
    an objective has used up what it may give.

    >>> problem = Problem(0, [[1, 1]], None, 4, upper=3, maximize=True)
    >>> solve_lexicographic(problem, [[1, 1], [0, 1]]).x
    array([1., 3.])
    """
    require_problem(problem)
    costs, n = _objectives_of(problem, objectives), problem.num_cols
    gives = finite_vector("give", give, len(costs) - 1)
    if (gives < 0).any():
        raise ValueError(f"give must be at least 0, not {gives.min()}")
    solver = Solver(problem._with_checked(c=costs[0]), params, basis=basis, **changes)
    allowance, sides, done = Allowance(), np.zeros(n + problem.num_rows, np.int8), 1
    result, held = allowance.solve(solver), list[tuple[np.ndarray, Result]]()

    def fix(optimum: Result, is_chosen: np.ndarray) -> bool:
        assert optimum.basis is not None
        status = optimum.basis._joined()
        lower, upper = solver._bounds()[:, : len(status)]
        is_held = np.isin(status, (Basis.AT_LOWER, Basis.AT_UPPER)) & (lower < upper)
        fixed = np.flatnonzero(is_held & is_chosen)
        solver._fix_at_bounds(fixed, status[fixed] == Basis.AT_UPPER)
        sides[fixed[fixed < len(sides)]] = status[fixed[fixed < len(sides)]]
        return len(fixed) > 0

    for last, following, allowed in zip(costs, costs[1:], gives, strict=False):
        if result.status is not Status.OPTIMAL or result.basis is None:
            break
        if allowed > 0:
            marginals = np.append(result.reduced_costs, result.row_duals)
            if fix(result, is_heavy := abs(marginals) * NOISE > allowed):
                marginals[is_heavy] = 0.0  # c · x = d · x + y · A x, and those terms are constant
                last = marginals[:n] + solver.problem.A.T @ marginals[n:]
            level = last @ result.x + (-allowed if problem.maximize else allowed)
            solver.add_rows(last, *((level, None) if problem.maximize else (None, level)))
        else:
            fix(result, _priced(solver, last, result))
            held.append((last, result))
        solver.set_costs(np.arange(n), following)
        result, done = allowance.solve(solver), done + 1
        while result.status is Status.OPTIMAL and any(
            fix(optimum, _gave_way(own, optimum, result)) for own, optimum in held
        ):
            result = allowance.solve(solver)
    result.iterations, result.stats.time = allowance.iterations, perf_counter() - allowance.start
    if result.status is not Status.OPTIMAL and len(costs) > 1:
        result.message += f" That was at objective {done} of {len(costs)}."
    return _on_the_problem(problem, result, sides)
