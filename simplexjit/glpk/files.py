"""Reading and writing. As in GLPK, a failure is printed and gives a non-zero code."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import formats
from ..formats.files import FilePath, write_lines
from ..formats.glpk_native import glpk_lines, read_glpk
from ..problem import Problem, names_of
from .building import glp_erase_prob, set_bounds
from .constants import GLP_DB, GLP_FR, GLP_FX, GLP_LO, GLP_MPS_DECK, GLP_MPS_FILE, GLP_UP
from .objects import Variable, glp_prob, items, model_of, one_of
from .reports import plain_lines, range_lines, read_plain, solution_lines
from .snapshot import named_problem, snapshot_of
from .solving import glp_bf_exists
from .terminal import say

MPS_FORMATS = {GLP_MPS_DECK: "fixed-mps", GLP_MPS_FILE: "free-mps"}


def _add_variable(lp: glp_prob, is_row: bool, name: str, lower: float, upper: float) -> Variable:
    line = Variable(is_row)
    line.name = name
    lp.model.add(line)
    kinds = (GLP_FR, GLP_UP, GLP_LO, GLP_FX if lower == upper else GLP_DB)
    set_bounds(lp, line, kinds[2 * (lower > -math.inf) + (upper < math.inf)], lower, upper)
    return line


def _load(lp: glp_prob, problem: Problem, keeps_free_rows: bool) -> None:
    glp_erase_prob(lp)
    model, (row_names, col_names) = lp.model, names_of(problem)
    model.name, model.maximize, model.offset = problem.name, problem.maximize, problem.offset
    lp.objective_name = problem.objective_name or None
    sides = problem.row_lower.tolist(), problem.row_upper.tolist()
    rows = [_add_variable(lp, True, *row) for row in zip(row_names, *sides, strict=True)]
    start, index, value = (array.tolist() for array in problem._columns.arrays)
    for j, name in enumerate(col_names):
        col = _add_variable(lp, False, name, float(problem.lower[j]), float(problem.upper[j]))
        col.is_integer = bool(problem.integrality[j])
        model.set_cost(col, float(problem.c[j]))
        model.set_entries(col, {rows[index[k]]: value[k] for k in range(start[j], start[j + 1])})
    if not keeps_free_rows:
        model.delete(row for row in rows if row.type == GLP_FR)


def _attempt(lp: glp_prob, action: Callable[[], None]) -> int:
    model_of(lp)
    try:
        action()
    except (OSError, ValueError) as error:
        say(str(error))
        return 1
    return 0


def with_glpks_constant(problem: Problem) -> Problem:
    """In MPS, GLPK takes the objective's RHS as the constant itself, and others negate it."""
    return problem.replace(offset=-problem.offset)


def glp_read_mps(lp: glp_prob, fmt: int, parm: object, fname: FilePath) -> int:
    """Read fixed or free MPS. Return 0, or 1 after printing what is wrong."""
    format = MPS_FORMATS[one_of("fmt", fmt, MPS_FORMATS)]

    def read() -> None:
        problem = with_glpks_constant(formats.read(fname, format))
        _load(lp, _applied(problem, parm), keeps_free_rows=False)

    return _attempt(lp, read)


def glp_read_lp(lp: glp_prob, parm: object, fname: FilePath) -> int:
    """Read the CPLEX LP format. Return 0, or 1 after printing what is wrong."""
    return _attempt(lp, lambda: _load(lp, formats.read(fname, "lp"), keeps_free_rows=True))


def glp_write_mps(lp: glp_prob, fmt: int, parm: object, fname: FilePath) -> int:
    """Write fixed or free MPS. Return 0, or 1 after printing what is wrong."""
    format = MPS_FORMATS[one_of("fmt", fmt, MPS_FORMATS)]
    return _attempt(
        lp, lambda: formats.write(with_glpks_constant(named_problem(lp)), fname, format)
    )


def glp_write_lp(lp: glp_prob, parm: object, fname: FilePath) -> int:
    """Write the CPLEX LP format. Return 0, or 1 after printing what is wrong."""
    return _attempt(lp, lambda: formats.write(named_problem(lp), fname, "lp"))


def glp_read_prob(lp: glp_prob, flags: int, fname: FilePath) -> int:
    """Read a model in GLPK's own format. Return 0, or 1 after printing what is wrong."""
    one_of("flags", flags, (0,))
    return _attempt(lp, lambda: _load(lp, read_glpk(fname), keeps_free_rows=True))


def glp_write_prob(lp: glp_prob, flags: int, fname: FilePath) -> int:
    """Write the model in GLPK's own format. Return 0, or 1 after printing what is wrong."""
    one_of("flags", flags, (0,))
    model = model_of(lp)
    rows, cols = ([line.name for line in lines] for lines in (model.rows, model.cols))
    names = {"row_names": rows, "col_names": cols}
    return _attempt(lp, lambda: write_lines(fname, glpk_lines(named_problem(lp).replace(**names))))


def glp_print_sol(lp: glp_prob, fname: FilePath) -> int:
    """Write the basic solution as a report for people."""
    return _attempt(lp, lambda: write_lines(fname, solution_lines(snapshot_of(lp, True))))


def glp_write_sol(lp: glp_prob, fname: FilePath) -> int:
    """Write the basic solution in plain text."""
    return _attempt(lp, lambda: write_lines(fname, plain_lines(snapshot_of(lp, True))))


def glp_read_sol(lp: glp_prob, fname: FilePath) -> int:
    """Read a basic solution from plain text."""

    def read() -> None:
        point = read_plain(lp.model.problem(), fname)
        vectors = point.status, point.value, point.dual
        lp.model.set_solution(*(np.roll(vector, -point.m) for vector in vectors))
        lp.primal_status, lp.dual_status = point.primal_status, point.dual_status
        lp.objective = point.objective

    return _attempt(lp, read)


def glp_print_ranges(lp: glp_prob, length: int, numbers: Any, flags: int, fname: FilePath) -> int:
    """Report on these variables, or with a length of 0 on all."""
    one_of("flags", flags, (0,))
    point = snapshot_of(lp, True)
    every = range(1, len(point.value) + 1)
    chosen = [one_of("a variable", k, every) - 1 for k in items("list", numbers, length) or every]
    if not (point.is_optimal and glp_bf_exists(lp)):
        say("glp_print_ranges: it needs an optimal basic solution, and the basis factorized")
        return 2 if point.is_optimal else 1
    return _attempt(lp, lambda: write_lines(fname, range_lines(point, chosen)))


@dataclasses.dataclass(slots=True)
class glp_mpscp:
    blank: int = 0
    obj_name: str | None = None
    tol_mps: float = 1e-12


class glp_cpxcp:
    """It has no fields."""


def glp_init_mpscp(parm: glp_mpscp) -> None:
    """Set the controls for MPS files to their defaults."""
    parm.blank, parm.obj_name, parm.tol_mps = dataclasses.astuple(glp_mpscp())


def glp_init_cpxcp(parm: glp_cpxcp) -> None:
    """Accept the controls for LP files, which have no fields."""
    if not isinstance(parm, glp_cpxcp):
        raise TypeError(f"parm must be a glp_cpxcp, not {type(parm).__name__}")


def _applied(problem: Problem, parm: Any) -> Problem:
    """Drop entries below `tol_mps`, take `obj_name` as the objective, and replace blanks."""
    if parm is None:
        return problem
    A, (rows, cols) = problem.A.copy(), names_of(problem)
    A.data[abs(A.data) < parm.tol_mps] = 0.0
    blank = chr(parm.blank) if parm.blank else " "
    names = [[name.replace(" ", blank) for name in part] for part in (rows, cols)]
    problem = problem.replace(A=A, row_names=names[0], col_names=names[1])
    if parm.obj_name in (None, "", problem.objective_name):
        return problem
    if parm.obj_name not in rows:
        raise ValueError(f"the objective row {parm.obj_name!r} is not found")
    costs = A.T @ (1.0 * (np.array(rows) == parm.obj_name))
    return problem.replace(c=costs, offset=0.0, objective_name=parm.obj_name)
