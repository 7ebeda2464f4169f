"""Solving a problem again and again while it changes."""

import copy
import functools
import math
import threading
import time
from collections.abc import Callable
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np

from .core.lp import Model
from .core.settings import AUTO, DUAL, PRIMAL
from .course.driver import can_extend
from .course.engine import Engine
from .course.race import race
from .inputs import edits
from .inputs.arrays import (
    bound_vector,
    finite_vector,
    in_single_precision,
    is_ordinary,
    is_plain_bound,
    note_precision,
    vector,
)
from .inputs.lookup import Axis, picked
from .params import Params, override
from .problem import Problem, require_problem
from .progress import Callback, require_callback
from .result import Basis, Result, joined_statuses, settled_statuses, status_vector
from .simplex.job import prepare_warm

P = ParamSpec("P")
T = TypeVar("T")
MUCH = 0.1  # of the rows or the columns
NEW = np.int32(-1)  # the origin of a line that was added


class _Held(NamedTuple):
    """The problem as it stands. An edit builds a new one, or writes one array, and so is whole."""

    problem: Problem  # but for later edits of the next three
    model: Model
    cost: np.ndarray
    bounds: np.ndarray  # the lower and the upper ones, as two rows
    rows: Axis
    cols: Axis
    start: np.ndarray | None  # the statuses with which the engine is to take the model
    additions: list[edits.Addition]  # wait until they are needed
    base: Model | None  # the engine's, if its state can be carried over to this one
    origin: Any  # then: each variable's number in that, or NEW


def _hold(
    problem: Problem, start: np.ndarray | None, base: Model | None = None, origin: Any = None
) -> _Held:
    return _Held(problem, *problem._new_model(), *edits.axes_of(problem), start, [], base, origin)


def _inserted(array: np.ndarray, place: int, count: int, value: Any) -> np.ndarray:
    """`np.insert` takes five times as long."""
    result = np.empty(len(array) + count, array.dtype)
    result[:place], result[place + count :] = array[:place], array[place:]
    result[place : place + count] = value
    return result


def _exclusive(
    method: Callable[Concatenate["Solver", P], T],
) -> Callable[Concatenate["Solver", P], T]:
    """Make other threads wait their turn, and refuse a call from a solve's own callback."""
    needs_lines = not method.__name__.startswith("add_")
    needs_runner = needs_lines and not method.__name__.startswith("delete_")

    @functools.wraps(method)
    def locked(self: "Solver", /, *arguments: P.args, **keywords: P.kwargs) -> T:
        with self._lock:
            if self._is_solving:
                raise RuntimeError("a Solver cannot be used from its own callback")
            if needs_lines and self._held.additions:
                self._apply_additions()
            if needs_runner and self._engine.model is not self._held.model:
                self._catch_up()
            return method(self, *arguments, **keywords)

    return locked


class Solver:
    """A problem that can be edited, and keeps its basis, factors and weights between solves.

    Rows and columns are given by a 0-based index, a name, an array of either, or a Boolean mask.
    An edit that is
    rejected or interrupted changes nothing.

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
        self._engine = Engine()
        self._suited: set[int] = set()  # the methods that the edits since the last solve call for
        self._held, self._is_edited = _hold(problem, None), False
        self._earlier_sizes: set[tuple[int, int]] = set()  # since which lines were only added
        self.basis = basis

    def _catch_up(self) -> None:
        """Have the engine hold the whole problem."""
        held, engine = self._held, self._engine
        if engine.model is held.base:
            engine.extend(held.model, held.problem, held.origin)
        else:
            engine.open(held.model, held.start, held.problem)
        self._held = held._replace(base=None, origin=None)

    def _statuses(self) -> np.ndarray | None:
        is_open = self._engine.model is self._held.model
        return self._engine.statuses() if is_open else self._held.start

    def _edited_problem(self) -> Problem:
        if self._is_edited:
            held = self._held
            n, sign = held.cols.size, -1 if held.problem.maximize else 1
            lower, upper = held.bounds
            problem = held.problem._with_checked(
                c=sign * held.cost + 0.0,
                lower=lower[:n].copy(),
                upper=upper[:n].copy(),
                row_lower=lower[n:].copy(),
                row_upper=upper[n:].copy(),
            )
            self._held, self._is_edited = held._replace(problem=problem), False
        return self._held.problem

    def __reduce__(self) -> tuple[Any, ...]:
        with self._lock:
            return functools.partial(Solver, basis=self.basis), (self.problem, self.params)

    def __repr__(self) -> str:
        problem = self._held.problem if self._is_solving else self.problem
        return f"<Solver: {problem._summary()}>"

    @property
    @_exclusive
    def problem(self) -> Problem:
        """The problem as it now stands."""
        return self._edited_problem()

    @property
    @_exclusive
    def basis(self) -> Basis | None:
        """The basis that the next solve starts from. With None it starts cold.

        It can be set to one that was saved before lines were added.
        """
        statuses = self._statuses()
        if statuses is None:
            return None
        return Basis._split(settled_statuses(statuses, *self._held.bounds), self._held.cols.size)

    @basis.setter
    @_exclusive
    def basis(self, basis: Basis | None) -> None:
        m, n = sizes = self._held.rows.size, self._held.cols.size
        if isinstance(basis, Basis) and (len(basis.rows), len(basis.cols)) in self._earlier_sizes:
            cols = _inserted(basis.cols, len(basis.cols), n - len(basis.cols), Basis.AT_LOWER)
            basis = Basis(
                _inserted(basis.rows, len(basis.rows), m - len(basis.rows), Basis.BASIC), cols
            )
        self._set_statuses(None if basis is None else joined_statuses(basis, *sizes))
        if basis is not None and not self._engine.last_cold.passes:
            self._engine.last_cold = basis._last_cold

    def _set_statuses(self, statuses: np.ndarray | None) -> None:
        self._suited.add(AUTO)
        self._held = held = self._held._replace(start=statuses)
        if statuses is not None and self._engine.model is held.model:
            self._engine.set_basis(statuses)
        else:
            self._engine.open(held.model, statuses, held.problem)

    def _change_statuses(self, variables: np.ndarray, status: Any) -> None:
        vector("status", status, len(variables))
        new, statuses = status_vector("status", np.ravel(status)), self._statuses()
        if statuses is None:
            statuses = np.full(self._held.bounds.shape[1], Basis.BASIC, np.int8)
            statuses[: self._held.cols.size] = Basis.AT_LOWER
        statuses[variables] = new
        self._set_statuses(statuses)

    @_exclusive
    def set_row_status(self, rows: Any, status: Any) -> None:
        """Change statuses of the current basis, or of the standard one if there is none."""
        rows, status = picked({"rows": self._held.rows}, rows=rows, status=status)
        self._change_statuses(self._held.cols.size + rows, status)

    @_exclusive
    def set_col_status(self, cols: Any, status: Any) -> None:
        """Change statuses of the current basis, or of the standard one if there is none."""
        self._change_statuses(*picked({"cols": self._held.cols}, cols=cols, status=status))

    @_exclusive
    def set_costs(self, cols: Any, values: Any) -> None:
        """Change objective coefficients. The basis stays feasible."""
        indices: Any
        costs: Any
        if type(cols) in (int, str) and is_ordinary(values):
            indices, costs = self._held.cols.index(cols), values + 0.0  # arrays would cost 10 µs
        else:
            indices, values = picked({"cols": self._held.cols}, cols=cols, values=values)
            costs = finite_vector("values", values, len(indices))
            self._note_singles(in_single_precision(c=values))
            self._engine.is_much_changed |= len(indices) > MUCH * self._held.cols.size
        self._write_costs(indices, costs)

    def _write_costs(self, indices: Any, costs: Any) -> None:
        self._engine.give_up_solve()
        self._suited.add(PRIMAL)
        self._engine.job.costs_changed = self._is_edited = True
        self._held.cost[indices] = -costs if self._held.problem.maximize else costs

    def _set_bounds(self, axis: Axis, first: int, lines: Any, lower: Any, upper: Any) -> None:
        is_one = isinstance(lines, int | np.integer | str)
        if is_one and is_plain_bound(lower) and is_plain_bound(upper):  # arrays would cost 10 µs
            return self._write_bounds(first + axis.index(lines), (lower + 0.0, upper + 0.0))
        lines, lower, upper = picked({"lines": axis}, lines=lines, lower=lower, upper=upper)
        singles, bounds = in_single_precision(lower=lower, upper=upper), self._held.bounds
        lower = bounds[0, first + lines] if lower is ... else lower
        upper = bounds[1, first + lines] if upper is ... else upper
        lower = bound_vector("lower", lower, len(lines), -math.inf)
        upper = bound_vector("upper", upper, len(lines), math.inf)
        self._note_singles(singles)
        self._engine.is_much_changed |= len(lines) > MUCH * axis.size
        return self._write_bounds(first + lines, (lower, upper))

    def _note_singles(self, singles: frozenset[str]) -> None:
        if singles:
            held = self._held
            self._held = held._replace(problem=held.problem._with_checked()._with_singles(singles))
            note_precision(held.model, singles)

    def _write_bounds(self, variables: Any, bounds: Any) -> None:
        self._engine.give_up_solve()
        self._suited.add(DUAL)
        self._engine.job.bounds_changed = self._is_edited = True
        self._held.bounds[:, variables] = bounds

    def _fix_at_bounds(self, variables: np.ndarray, are_upper: np.ndarray) -> None:
        """Fix non-basic variables where they rest. The basis stays feasible."""
        self._write_bounds(variables, self._held.bounds[are_upper.astype(int), variables])
        self._suited.discard(DUAL)

    def _scale(self) -> np.ndarray:
        """Return the unit of each variable in the scaled model, after a solve."""
        if not self._engine.job.has_state:
            prepare_warm(self._engine.job)
        return np.array(self._engine.job.state.scale)

    @_exclusive
    def set_col_bounds(self, cols: Any, lower: Any = ..., upper: Any = ...) -> None:
        """None stands for no bound. A side that is not given stays."""
        self._set_bounds(self._held.cols, 0, cols, lower, upper)

    @_exclusive
    def set_row_bounds(self, rows: Any, lower: Any = ..., upper: Any = ...) -> None:
        """None stands for no bound. A side that is not given stays."""
        self._set_bounds(self._held.rows, self._held.cols.size, rows, lower, upper)

    def _variable(self, variable: int | str) -> int:
        rows, cols = self._held.rows, self._held.cols
        if isinstance(variable, str):
            return cols.index(variable) if variable in cols else cols.size + rows.index(variable)
        return Axis("variable", rows.size + cols.size, None).index(variable)

    @_exclusive
    def tableau_row(self, variable: int | str) -> np.ndarray:
        """As `Tableau.row`, from the factors at hand."""
        return self._engine.tableau_line(self._variable(variable), True)

    @_exclusive
    def tableau_column(self, variable: int | str) -> np.ndarray:
        """As `Tableau.column`, from the factors at hand."""
        return self._engine.tableau_line(self._variable(variable), False)

    def copy(self) -> "Solver":
        """Return a solver with the same problem, parameters and basis."""
        return copy.copy(self)

    @_exclusive
    def set_entries(self, rows: Any, cols: Any, values: Any) -> None:
        """Change A[rows[k], cols[k]] to values[k], and keep the basis. Scalars broadcast.

        A zero removes an entry. Of several values for one entry, the last counts.
        """
        axes = {"rows": self._held.rows, "cols": self._held.cols}
        entries = picked(axes, rows=rows, cols=cols, values=values)
        problem = edits.with_entries(self._edited_problem(), *entries)
        self._suited.add(AUTO)
        self._held = _hold(problem, self._statuses())

    def _change_lines(
        self, problem: Problem, origin: np.ndarray, start: np.ndarray | None, keeps_basis: bool
    ) -> None:
        """`origin` has each variable's present number, or NEW."""
        old, engine = self._held, self._engine
        if keeps_basis and engine.model is old.model and can_extend(engine.course):
            self._held = _hold(problem, start, old.model, origin)
        elif keeps_basis and old.base is not None:
            self._held = _hold(problem, start, old.base, np.append(old.origin, NEW)[origin])
        else:
            self._held = _hold(problem, start)

    def _apply_additions(self) -> None:
        old, start = self._held, self._statuses()
        problem = edits.extended(self._edited_problem(), old.additions)
        are_rows, size = old.additions[0].are_rows, old.bounds.shape[1]
        place = size if are_rows else old.cols.size
        count = problem.num_rows + problem.num_cols - size
        origin = _inserted(np.arange(size, dtype=np.int32), place, count, NEW)
        if start is not None:
            start = _inserted(start, place, count, Basis.BASIC if are_rows else Basis.AT_LOWER)
        self._suited.add(DUAL if are_rows else PRIMAL)
        self._earlier_sizes.add((old.rows.size, old.cols.size))
        self._change_lines(problem, origin, start, start is not None)

    @_exclusive
    def add_rows(self, A: Any, row_lower: Any, row_upper: Any, names: Any = None) -> None:
        """Append rows, which start basic. A vector is one row."""
        if self._held.additions and not self._held.additions[0].are_rows:
            self._apply_additions()
        addition = edits.new_rows(self._held.cols, A, row_lower, row_upper, names)
        self._held.additions.append(addition)

    @_exclusive
    def add_cols(
        self, c: Any, A: Any, lower: Any = 0, upper: Any = math.inf, names: Any = None
    ) -> None:
        """Append columns, which start non-basic. A vector is one column."""
        if self._held.additions and self._held.additions[0].are_rows:
            self._apply_additions()
        self._held.additions.append(edits.new_cols(self._held.rows, c, A, lower, upper, names))

    def _delete(self, variables: np.ndarray) -> None:
        is_kept, n = np.ones(self._held.bounds.shape[1], bool), self._held.cols.size
        is_kept[variables] = False
        problem = edits.restricted(self._edited_problem(), is_kept[n:], is_kept[:n])
        self._suited.add(AUTO)
        self._earlier_sizes.clear()
        start, keeps_basis = self._statuses(), False
        if start is not None:
            keeps_basis = bool(((start[variables] == Basis.BASIC) == (variables >= n)).all())
            start = start[is_kept]
        self._change_lines(problem, np.flatnonzero(is_kept).astype(np.int32), start, keeps_basis)

    @_exclusive
    def delete_rows(self, rows: Any) -> None:
        """Later rows move up. The next solve repairs the basis if it must."""
        self._delete(self._held.cols.size + self._held.rows.indices(rows))

    @_exclusive
    def delete_cols(self, cols: Any) -> None:
        """Later columns move up. The next solve repairs the basis if it must."""
        self._delete(self._held.cols.indices(cols))

    @_exclusive
    def solve(self, /, *, callback: Callback | None = None, **changes: Any) -> Result:
        """Solve from the kept basis. Keywords override `params` for this solve alone.

        `method="auto"` takes the primal after new costs or columns, the dual after new bounds or
        rows. A solve that was stopped goes on as if it had not been, unless the problem, the basis
        or a strategy has changed since.
        """
        require_callback(callback)
        params, engine = override(self.params, changes), self._engine
        if self._suited:
            engine.job.suited_method = self._suited.pop() if len(self._suited) == 1 else AUTO
        self._suited.clear()
        try:
            self._is_solving = True
            if params.method == "race":
                statuses = self._statuses()
                result = race(engine, statuses, params, callback)
                if result.basis is not None:
                    statuses = np.append(result.basis.cols, result.basis.rows)
                self._set_statuses(statuses)
            else:
                result = engine.solve(params, callback)
        finally:
            self._is_solving = False
        return result


class Allowance:
    """The limits of a `Solver`, shared by a sequence of solves."""

    def __init__(self) -> None:
        self.iterations, self.start = 0, time.perf_counter()

    def left(self, params: Params) -> dict[str, Any]:
        used = {"iteration_limit": self.iterations, "time_limit": time.perf_counter() - self.start}
        limits = {name: getattr(params, name) for name in used}
        return {name: max(own - used[name], 0) for name, own in limits.items() if own is not None}

    def solve(self, solver: Solver, **changes: Any) -> Result:
        result = solver.solve(**self.left(solver.params), **changes)
        self.iterations += result.iterations
        return result
