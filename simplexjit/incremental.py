"""Solving a problem again and again while it changes."""

import functools
import math
import threading
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from .core.settings import AUTO, DUAL, PRIMAL
from .inputs import edits
from .inputs.arrays import bound_vector, finite_vector, vector
from .params import Params, override
from .problem import Problem, require_problem
from .progress import Callback, require_callback
from .result import Basis, Result, joined_statuses, settled_statuses, status_vector
from .runtime.race import race
from .runtime.runner import Runner

P = ParamSpec("P")
T = TypeVar("T")


def _exclusive(
    method: Callable[Concatenate["Solver", P], T],
) -> Callable[Concatenate["Solver", P], T]:
    """Make other threads wait their turn, and refuse a call from a solve's own callback."""

    @functools.wraps(method)
    def locked(self: "Solver", /, *arguments: P.args, **keywords: P.kwargs) -> T:
        with self._lock:
            if self._is_solving:
                raise RuntimeError("a Solver cannot be used from its own callback")
            if self._additions and method.__name__ not in ("add_rows", "add_cols"):
                self._apply_additions()
            return method(self, *arguments, **keywords)

    return locked


class Solver:
    """A problem that can be edited, and keeps its basis, factors and weights between solves.

    Rows and columns are given by a 0-based index, a name, or an array of either. An edit that is
    rejected changes nothing.

    >>> solver = Solver(Problem([1, 2], [[1, 1]], 1, None))
    >>> solver.solve().x
    array([1., 0.])
    >>> solver.set_costs(0, 3)
    >>> solver.solve().x
    array([0., 1.])
    """

    def __init__(
        self,
        problem: Problem,
        params: Params | None = None,
        *,
        basis: Basis | None = None,
        **changes: Any,
    ) -> None:
        require_problem(problem)
        self.params = override(params, changes)
        self._lock, self._is_solving = threading.RLock(), False
        self._runner = Runner()
        self._suited: set[int] = set()  # the methods that the edits since the last solve call for
        self._additions: list[edits.Addition] = []  # wait until they are needed
        self._load(problem, None)
        if basis is not None:
            self.basis = basis

    def _load(self, problem: Problem, statuses: np.ndarray | None) -> None:
        self._runner.open(problem._new_model(), statuses, problem)
        self._adopt(problem)

    def _adopt(self, problem: Problem) -> None:
        model = self._runner.model
        self._problem, self._is_edited = problem, False
        self._rows, self._cols = edits.axes_of(problem)
        self._cost, self._lower, self._upper = map(
            np.asarray, (model.cost, model.lower, model.upper)
        )

    def _statuses(self) -> np.ndarray | None:
        job = self._runner.job
        return np.array(job.solution.status) if job.has_basis else None

    def __reduce__(self) -> tuple[Any, ...]:
        with self._lock:
            return functools.partial(Solver, basis=self.basis), (self.problem, self.params)

    def __repr__(self) -> str:
        problem = self._problem if self._is_solving else self.problem
        return f"<Solver: {problem._summary()}>"

    @property
    @_exclusive
    def problem(self) -> Problem:
        """The problem as it now stands."""
        if self._is_edited:
            n, sign = self._cols.size, -1.0 if self._problem.maximize else 1.0
            self._problem = self._problem._with_checked(
                c=sign * self._cost + 0.0,
                lower=self._lower[:n].copy(),
                upper=self._upper[:n].copy(),
                row_lower=self._lower[n:].copy(),
                row_upper=self._upper[n:].copy(),
            )
            self._is_edited = False
        return self._problem

    @property
    @_exclusive
    def basis(self) -> Basis | None:
        """The basis that the next solve starts from. With None it starts cold."""
        statuses = self._statuses()
        if statuses is None:
            return None
        return Basis._split(settled_statuses(statuses, self._lower, self._upper), self._cols.size)

    @basis.setter
    @_exclusive
    def basis(self, basis: Basis | None) -> None:
        sizes = self._rows.size, self._cols.size
        self._set_statuses(None if basis is None else joined_statuses(basis, *sizes))

    def _set_statuses(self, statuses: np.ndarray | None) -> None:
        self._runner.open(self._runner.model, statuses, self._problem)
        self._suited.add(AUTO)

    def _change_statuses(self, variables: np.ndarray, status: Any) -> None:
        vector("status", status, len(variables))
        new, statuses = status_vector("status", np.ravel(status)), self._statuses()
        if statuses is None:
            statuses = np.full(len(self._lower), Basis.BASIC, np.int8)
            statuses[: self._cols.size] = Basis.AT_LOWER
        statuses[variables] = new
        self._set_statuses(statuses)

    @_exclusive
    def set_row_status(self, rows: Any, status: Any) -> None:
        """Change statuses of the current basis, or of the standard one if there is none."""
        self._change_statuses(self._cols.size + self._rows.indices(rows), status)

    @_exclusive
    def set_col_status(self, cols: Any, status: Any) -> None:
        """Change statuses of the current basis, or of the standard one if there is none."""
        self._change_statuses(self._cols.indices(cols), status)

    @_exclusive
    def set_costs(self, cols: Any, values: Any) -> None:
        """Change objective coefficients. The basis stays feasible."""
        indices: Any
        costs: Any
        if isinstance(cols, int | str) and isinstance(values, float | int) and abs(values) < 1e300:
            indices, costs = self._cols.index(cols), values + 0.0  # arrays would cost 10 µs
        else:
            indices = self._cols.indices(cols)
            costs = finite_vector("values", values, len(indices))
        self._runner.job.costs_changed = self._is_edited = True
        self._cost[indices] = -costs if self._problem.maximize else costs
        self._suited.add(PRIMAL)

    def _set_bounds(self, variables: np.ndarray, lower: Any, upper: Any) -> None:
        lower = bound_vector("lower", lower, len(variables), -math.inf)
        upper = bound_vector("upper", upper, len(variables), math.inf)
        self._runner.job.bounds_changed = self._is_edited = True
        self._lower[variables], self._upper[variables] = lower, upper
        self._suited.add(DUAL)

    @_exclusive
    def set_col_bounds(self, cols: Any, lower: Any, upper: Any) -> None:
        """None stands for no bound."""
        self._set_bounds(self._cols.indices(cols), lower, upper)

    @_exclusive
    def set_row_bounds(self, rows: Any, lower: Any, upper: Any) -> None:
        """None stands for no bound."""
        self._set_bounds(self._cols.size + self._rows.indices(rows), lower, upper)

    def _apply_additions(self) -> None:
        additions, self._additions, job = self._additions, [], self._runner.job
        problem, are_rows = edits.extended(self.problem, additions), additions[0].are_rows
        if job.has_state and job.counters.escalations == 0:
            self._runner.extend(problem._new_model(), problem)
            self._adopt(problem)
        else:
            statuses, count = (
                self._statuses(),
                problem.num_rows + problem.num_cols - len(self._lower),
            )
            place, status = (
                (len(self._lower), Basis.BASIC) if are_rows else (self._cols.size, Basis.AT_LOWER)
            )
            self._load(
                problem, None if statuses is None else np.insert(statuses, place, [status] * count)
            )
        self._suited.add(DUAL if are_rows else PRIMAL)

    @_exclusive
    def add_rows(self, A: Any, row_lower: Any, row_upper: Any, names: Any = None) -> None:
        """Append rows, which start basic. A vector is one row."""
        if self._additions and not self._additions[0].are_rows:
            self._apply_additions()
        self._additions.append(edits.new_rows(self._cols.size, A, row_lower, row_upper, names))

    @_exclusive
    def add_cols(
        self, c: Any, A: Any, lower: Any = 0, upper: Any = math.inf, names: Any = None
    ) -> None:
        """Append columns, which start non-basic. A vector is one column."""
        if self._additions and self._additions[0].are_rows:
            self._apply_additions()
        self._additions.append(edits.new_cols(self._rows.size, c, A, lower, upper, names))

    def _delete(self, variables: np.ndarray) -> None:
        is_kept, statuses, n = np.ones(len(self._lower), bool), self._statuses(), self._cols.size
        is_kept[variables] = False
        problem = edits.restricted(self.problem, is_kept[n:], is_kept[:n])
        self._load(problem, None if statuses is None else statuses[is_kept])
        self._suited.add(AUTO)

    @_exclusive
    def delete_rows(self, rows: Any) -> None:
        """Later rows move up. The next solve repairs the basis if it must."""
        self._delete(self._cols.size + self._rows.indices(rows))

    @_exclusive
    def delete_cols(self, cols: Any) -> None:
        """Later columns move up. The next solve repairs the basis if it must."""
        self._delete(self._cols.indices(cols))

    @_exclusive
    def solve(self, /, *, callback: Callback | None = None, **changes: Any) -> Result:
        """Solve from the kept basis. Keywords override `params` for this solve alone.

        `method="auto"` takes the primal after new costs or columns, the dual after new bounds or
        rows, and after a limit the method that it stopped.
        """
        require_callback(callback)
        params, runner = override(self.params, changes), self._runner
        if self._suited:
            runner.job.suited_method = self._suited.pop() if len(self._suited) == 1 else AUTO
        self._suited.clear()
        self._is_solving = True
        try:
            if params.method == "race":
                statuses = self._statuses()
                result = race(runner, statuses, params, callback)
                if result.basis is not None:
                    statuses = np.append(result.basis.cols, result.basis.rows)
                self._set_statuses(statuses)
            else:
                result = runner.solve(params, callback)
        finally:
            self._is_solving = False
        return result
