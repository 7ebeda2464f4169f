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
from .core.settings import AUTO, DUAL
from .course import editing
from .course.driver import open_course, open_with_basis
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
ONE_LINE = int, np.integer, str
MUCH = 0.1  # of the rows or the columns


class _Held(NamedTuple):
    """What the engine's model lacks of the problem: its names, and the lines that wait to join."""

    problem: Problem  # its numbers may be outdated; without a matrix, only its names count
    rows: Axis
    cols: Axis
    additions: list[edits.Addition]
    model: Model | None = None  # if Python made it, and so must keep it alive


def _hold(problem: Problem, model: Model) -> _Held:
    return _Held(problem, *edits.axes_of(problem), [], model)


def _are_arrays(lines: Any, *values: Any) -> bool:
    """Tell whether a kernel can take them as they are."""
    if type(lines) is not np.ndarray or lines.ndim != 1:
        return False
    return all(type(own) is np.ndarray and own.shape == lines.shape for own in values)


def _exclusive(
    method: Callable[Concatenate["Solver", P], T],
) -> Callable[Concatenate["Solver", P], T]:
    """Make other threads wait their turn, and refuse a call from a solve's own callback."""
    needs_lines = not method.__name__.startswith("add_")

    @functools.wraps(method)
    def locked(self: "Solver", /, *arguments: P.args, **keywords: P.kwargs) -> T:
        with self._lock:
            if self._is_solving:
                raise RuntimeError("a Solver cannot be used from its own callback")
            if self._next is not None:
                self._catch_up()
            if needs_lines and self._held.additions:
                self._apply_additions()
            return method(self, *arguments, **keywords)

    return locked


class Solver:
    """A problem that can be edited, and keeps its basis, factors and weights between solves.

    Rows and columns are given by a 0-based index, a name, an array of either, or a Boolean mask.
    An edit that is rejected or interrupted changes nothing.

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
        self._held, self._is_edited = _hold(problem, model := problem._new_model()), False
        self._next: _Held | None = None
        self._earlier_sizes: set[tuple[int, int]] = set()  # since which lines were only added
        self._engine.open(model, None, problem)
        if basis is not None:
            self.basis = basis

    def _change_model(self, held: _Held, edit: Callable[..., None], *arguments: Any) -> None:
        """The edit is one kernel call, and so is done whole or not at all."""
        self._engine.give_up_solve()
        self._next = held
        edit(self._engine.course, *arguments)
        self._catch_up()

    def _catch_up(self) -> None:
        """Follow the kernel, if it has run. An interrupt may have come before that, or after."""
        engine, held, model = self._engine, self._next, self._engine.course.model
        if held is not None and model._address != engine.model._address:
            self._held, self._is_edited = held, held.model is None
            engine.problem, engine.model = held.problem, held.model or model
        if self._held.problem.integrality.any():  # which columns are fixed depends on the matrix
            engine.problem = self._edited_problem()
        self._next = None

    def _bounds(self) -> np.ndarray:
        """Return the lower and the upper ones of all variables, as two rows."""
        return np.array([self._engine.model.lower, self._engine.model.upper])

    def _edited_problem(self) -> Problem:
        if self._is_edited:
            problem = self._held.problem._with_numbers_of(self._engine.model)
            self._held, self._is_edited = self._held._replace(problem=problem), False
        return self._held.problem

    def __reduce__(self) -> tuple[Any, ...]:
        with self._lock:
            return functools.partial(Solver, basis=self.basis), (self.problem, self.params)

    def __repr__(self) -> str:
        problem = self._edited_problem() if self._is_solving else self.problem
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
        statuses = self._engine.statuses()
        if statuses is None:
            return None
        return Basis._split(settled_statuses(statuses, *self._bounds()), self._held.cols.size)

    @basis.setter
    @_exclusive
    def basis(self, basis: Basis | None) -> None:
        m, n = sizes = self._held.rows.size, self._held.cols.size
        if isinstance(basis, Basis) and (len(basis.rows), len(basis.cols)) in self._earlier_sizes:
            rows = np.pad(basis.rows, (0, m - len(basis.rows)), constant_values=Basis.BASIC)
            cols = np.pad(basis.cols, (0, n - len(basis.cols)), constant_values=Basis.AT_LOWER)
            basis = Basis(rows, cols)
        self._set_statuses(None if basis is None else joined_statuses(basis, *sizes))
        if basis is not None and not self._engine.last_cold.passes:
            self._engine.last_cold = basis._last_cold

    def _set_statuses(self, statuses: np.ndarray | None) -> None:
        engine = self._engine
        engine.course.edits |= 1 << AUTO
        if statuses is None:
            engine.open(engine.model, None, engine.problem)
        else:
            engine.set_basis(statuses)

    def _change_statuses(self, variables: np.ndarray, status: Any) -> None:
        vector("status", status, len(variables))
        new, statuses = status_vector("status", np.ravel(status)), self._engine.statuses()
        if statuses is None:
            statuses = np.full(self._held.rows.size + self._held.cols.size, Basis.BASIC, np.int8)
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
        axis = self._held.cols
        if type(cols) in (int, str) and is_ordinary(values):
            return self._write(editing.write_cost, axis.index(cols), values)
        if not self._write_arrays(editing.write_costs, (), cols, values):
            cols, values = picked({"cols": axis}, cols=cols, values=values)
            costs = finite_vector("values", values, len(cols))
            self._note_singles(in_single_precision(c=values))
            self._write(editing.write_costs, cols, costs)
        self._engine.is_much_changed |= len(cols) > MUCH * axis.size

    def _set_bounds(self, axis: Axis, is_row: bool, lines: Any, lower: Any, upper: Any) -> None:
        if isinstance(lines, ONE_LINE) and is_plain_bound(lower) and is_plain_bound(upper):
            return self._write(editing.write_bound, is_row, axis.index(lines), lower, upper)
        if not self._write_arrays(editing.write_bounds, (is_row,), lines, lower, upper):
            lines, lower, upper = picked({"lines": axis}, lines=lines, lower=lower, upper=upper)
            singles, model = in_single_precision(lower=lower, upper=upper), self._engine.model
            variables = lines + is_row * model.num_cols
            lower = model.lower[variables] if lower is ... else lower
            upper = model.upper[variables] if upper is ... else upper
            lower = bound_vector("lower", lower, len(lines), -math.inf)
            upper = bound_vector("upper", upper, len(lines), math.inf)
            self._note_singles(singles)
            self._write(editing.write_bounds, is_row, lines, lower, upper)
        self._engine.is_much_changed |= len(lines) > MUCH * axis.size

    def _write(self, edit: Callable[..., None], *arguments: Any) -> None:
        self._engine.give_up_solve()
        self._is_edited = True
        edit(self._engine.course, *arguments)

    def _write_arrays(
        self, edit: Callable[..., None], flags: tuple[bool, ...], *arrays: Any
    ) -> bool:
        """Tell whether the kernel has taken them as they are. The usual checks take five times as
        long, but they convert what it refuses, or name the fault."""
        if self._engine.solve_in_hand is not None or not _are_arrays(*arrays):
            return False
        try:
            self._write(edit, *flags, *arrays)
        except (TypeError, ValueError, IndexError):
            return False
        return True

    def _note_singles(self, singles: frozenset[str]) -> None:
        if singles:
            held = self._held
            self._held = held._replace(problem=held.problem._with_checked()._with_singles(singles))
            note_precision(self._engine.model, singles)

    def _write_all_bounds(self, bounds: np.ndarray) -> None:
        m, n, _ = self._engine.model.size
        self._write(editing.write_bounds, False, np.arange(n), bounds[0, :n], bounds[1, :n])
        self._write(editing.write_bounds, True, np.arange(m), bounds[0, n:], bounds[1, n:])

    def _fix_at_bounds(self, variables: np.ndarray, are_upper: np.ndarray) -> None:
        """Fix non-basic variables where they rest. The basis stays feasible."""
        bounds = self._bounds()
        bounds[:, variables] = bounds[are_upper.astype(int), variables]
        self._write_all_bounds(bounds)
        self._engine.course.edits &= ~(1 << DUAL)

    def _scale(self) -> np.ndarray:
        """Return the unit of each variable in the scaled model, after a solve."""
        if not self._engine.job.has_state:
            prepare_warm(self._engine.job)
        return np.array(self._engine.job.state.scale)

    @_exclusive
    def set_col_bounds(self, cols: Any, lower: Any = ..., upper: Any = ...) -> None:
        """None stands for no bound. A side that is not given stays."""
        self._set_bounds(self._held.cols, False, cols, lower, upper)

    @_exclusive
    def set_row_bounds(self, rows: Any, lower: Any = ..., upper: Any = ...) -> None:
        """None stands for no bound. A side that is not given stays."""
        self._set_bounds(self._held.rows, True, rows, lower, upper)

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
        held, statuses = _hold(problem, problem._new_model()), self._engine.statuses()
        self._engine.course.edits |= 1 << AUTO
        if statuses is None:
            self._change_model(held, open_course, held.model)
        else:
            self._change_model(held, open_with_basis, held.model, statuses)

    def _with_lines(self, rows: Axis, cols: Axis, integrality: np.ndarray) -> _Held:
        names = {"row_names": rows.names, "col_names": cols.names}
        problem = self._held.problem._with_checked(_columns=None, integrality=integrality, **names)
        return _Held(problem, rows, cols, [])

    def _apply_additions(self) -> None:
        new = edits.joined(self._held.additions)
        self._note_singles(new.singles)
        problem, rows, cols, additions, _ = self._held
        self._earlier_sizes.add((rows.size, cols.size))
        if new.are_rows:
            held = self._with_lines(edits.extended_axis(rows, additions), cols, problem.integrality)
        else:
            integrality = np.concatenate((problem.integrality, np.zeros(len(new.numbers), np.int8)))
            held = self._with_lines(rows, edits.extended_axis(cols, additions), integrality)
        self._change_model(held, editing.add_lines, new.are_rows, new.lines.struct, new.numbers)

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
        problem, rows, cols, *_ = self._held
        is_kept, n = np.ones(cols.size + rows.size, bool), cols.size
        is_kept[variables] = False
        integrality = problem.integrality[is_kept[:n]]
        held = self._with_lines(rows.kept(is_kept[n:]), cols.kept(is_kept[:n]), integrality)
        self._earlier_sizes.clear()
        self._change_model(held, editing.keep_lines, is_kept.view(np.int8))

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
        try:
            self._is_solving = True
            if params.method == "race":
                statuses = self._engine.statuses()
                result = race(engine, statuses, params, callback)
                if result.basis is not None:
                    statuses = result.basis._joined()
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
