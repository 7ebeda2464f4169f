"""A model that is built one entry at a time, as GLPK's and optlang's programs build theirs.

Edits are noted, and reach a `Solver` at the next solve. Costs and bounds are changed in place;
anything else makes a new solver, which starts from the same statuses.
"""

import copy
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from ..inputs.arrays import from_triplets
from ..params import Params
from ..problem import Problem
from ..result import Basis, Result, Status, in_floats, settled_statuses
from ..solver import Solver
from ..solving import solve_exact


class Line:
    """A row or a column."""

    is_integer = False

    def __init__(self, is_row: bool, lower: float, upper: float, name: str = "") -> None:
        self.is_row, self.lower, self.upper, self.name = is_row, lower, upper, name
        self.cost = 0.0
        self.entries: dict[Line, float] = {}  # by the line that it crosses
        self.position = 0  # among the rows, or the columns
        self.slot: int | None = None  # among all variables at the last solve


class EditableModel:
    version = 0  # grows with each edit and each solve
    has_factors = False  # as GLPK has it: the basis matrix was factorised, and is still the same

    def __init__(self) -> None:
        self.rows: list[Line] = []
        self.cols: list[Line] = []
        self.name, self.maximize, self.offset = "", False, 0.0
        self.result: Result | None = None
        self._solver: Solver | None = None
        self._posed = (False, 0.0)  # the sense and the offset that the solver has
        self._is_in_step = False  # the solver holds the basis of `_statuses`
        self._new_costs: set[Line] = set()
        self._new_bounds: set[Line] = set()
        self._new_statuses: dict[Line, int] = {}
        self._statuses = self._values = self._marginals = np.empty(0)

    def copy(self) -> tuple["EditableModel", dict[Line, Line]]:
        """Return a copy, with the same statuses and values, and the twin of each line in it."""
        other, twin = copy.copy(self), {line: copy.copy(line) for line in self.rows + self.cols}
        for line in twin.values():
            line.entries = {twin[crossed]: value for crossed, value in line.entries.items()}
        other.rows, other.cols = [twin[row] for row in self.rows], [twin[col] for col in self.cols]
        other.has_factors = False
        other._solver, other._new_costs, other._new_bounds = None, set(), set()
        other._new_statuses = {twin[k]: s for k, s in self._new_statuses.items() if k in twin}
        return other, twin

    def add(self, line: Line) -> None:
        lines = self.rows if line.is_row else self.cols
        line.position, line.slot, self._solver = len(lines), None, None
        lines.append(line)
        self._note_edit(line.is_row)

    def _note_edit(self, changes_basis_matrix: bool = False) -> None:
        self.version += 1
        self.has_factors &= not changes_basis_matrix

    def _is_basic(self, line: Line) -> bool:
        return self._stored_status(line) == Basis.BASIC

    def delete(self, doomed: Iterable[Line]) -> None:
        gone = set(doomed)
        self._note_edit(any(line.is_row or self._is_basic(line) for line in gone))
        for line in gone:
            self.set_entries(line, dict.fromkeys(line.entries, 0.0))
        for lines in self.rows, self.cols:
            lines[:] = [line for line in lines if line not in gone]
            for position, line in enumerate(lines):
                line.position = position

    def set_entries(self, line: Line, values: Mapping[Line, float]) -> None:
        self._solver, cols = None, values if line.is_row else [line]
        self._note_edit(self.has_factors and any(map(self._is_basic, cols)))
        for other, value in values.items():
            if value:
                line.entries[other] = other.entries[line] = value
            elif other in line.entries:
                del line.entries[other], other.entries[line]

    def set_cost(self, col: Line, cost: float) -> None:
        col.cost = cost
        self._new_costs.add(col)
        self.version += 1

    def set_bounds(self, line: Line, lower: float, upper: float) -> None:
        line.lower, line.upper = lower, upper
        self._new_bounds.add(line)
        self.version += 1

    def set_status(self, line: Line, status: int) -> None:
        self._note_edit(self._is_basic(line) != (status == Basis.BASIC))
        self._new_statuses[line] = status

    def _stored_status(self, line: Line) -> int:
        if line in self._new_statuses:
            return self._new_statuses[line]
        if line.slot is None:
            return Basis.BASIC if line.is_row else Basis.AT_LOWER
        return int(self._statuses[line.slot])

    def status(self, line: Line) -> int:
        return int(settled_statuses(self._stored_status(line), line.lower, line.upper))

    def value(self, line: Line) -> float:
        return 0.0 if line.slot is None else float(self._values[line.slot])

    def marginal(self, line: Line) -> float:
        return 0.0 if line.slot is None else float(self._marginals[line.slot])

    def basis(self) -> Basis:
        statuses = np.array(list(map(self._stored_status, self.rows + self.cols)), np.int8)
        return Basis(statuses[: len(self.rows)], statuses[len(self.rows) :])

    def problem(self, is_named: bool = False) -> Problem:
        """Return the relaxation, which is what gets solved; or with names, the whole model."""
        rows, cols = self.rows, self.cols
        matrix = from_triplets(
            "A",
            (len(rows), len(cols)),
            [row.position for col in cols for row in col.entries],
            [col.position for col in cols for _ in col.entries],
            np.array([value for col in cols for value in col.entries.values()], float),
        )
        return Problem(
            np.array([col.cost for col in cols], float),
            matrix,
            [row.lower for row in rows],
            [row.upper for row in rows],
            [col.lower for col in cols],
            [col.upper for col in cols],
            self.offset,
            self.maximize,
            [row.name or f"r_{row.position + 1}" for row in rows] if is_named else None,
            [col.name or f"x_{col.position + 1}" for col in cols] if is_named else None,
            self.name,
            integrality=[col.is_integer for col in cols] if is_named else None,
        )

    def _rebuild(self) -> Solver:
        lines, basis, solver = self.cols + self.rows, self.basis(), Solver(self.problem())
        self._values = np.array(list(map(self.value, lines)))
        self._marginals = np.array(list(map(self.marginal, lines)))
        self._statuses = basis._joined()
        for slot, line in enumerate(lines):
            line.slot = slot
        self._posed, self._is_in_step = (self.maximize, self.offset), False
        return solver

    def _current_solver(self) -> Solver:
        solver = self._solver
        if solver is None or self._posed != (self.maximize, self.offset):
            solver = self._solver = self._rebuild()
        else:
            if costs := list(self._new_costs):
                solver.set_costs([col.position for col in costs], [col.cost for col in costs])
            for is_row, setter in (True, solver.set_row_bounds), (False, solver.set_col_bounds):
                if lines := [line for line in self._new_bounds if line.is_row == is_row]:
                    bounds = [line.lower for line in lines], [line.upper for line in lines]
                    setter([line.position for line in lines], *bounds)
            if self._new_statuses:
                basis, self._is_in_step = self.basis(), False
                self._statuses = basis._joined()
        self._new_costs.clear()
        self._new_bounds.clear()
        self._new_statuses.clear()
        return solver

    def solve(self, params: Params, is_cold: bool = False, keeps_all: bool = True) -> Result:
        """Solve from the statuses, unless `is_cold`. Unless `keeps_all`, keep only an optimum."""
        solver = self._current_solver()
        if is_cold:
            solver.basis = None
        elif not self._is_in_step:
            solver.basis = self.basis()
        self._is_in_step, solver.params = False, params
        result = self.result = solver.solve()
        if result.basis is not None and (keeps_all or result.status is Status.OPTIMAL):
            self._keep(result, result.basis)
            self._is_in_step = True
        return result

    def solve_exactly(self, params: Params, read: Callable[[Problem], Problem]) -> Result:
        """Solve from the statuses in fractions, and keep and return the nearest floats."""
        problem, self._is_in_step = self._current_solver().problem, False
        result = self.result = in_floats(solve_exact(read(problem), params, basis=self.basis()))
        if result.basis is not None:
            self._keep(result, result.basis)
        return result

    def _keep(self, result: Result, basis: Basis) -> None:
        self._statuses = basis._joined()
        self._values = np.append(result.x, result.row_activity)
        self._marginals = np.append(result.reduced_costs, result.row_duals)
        self.version += 1

    def set_solution(self, statuses: np.ndarray, values: np.ndarray, marginals: np.ndarray) -> None:
        """Each has the columns first."""
        self._current_solver()
        self._statuses, self._values, self._marginals = statuses, values, marginals
        self._is_in_step = False
        self._note_edit(True)


LiveModel = EditableModel  # its name in stored pickles
