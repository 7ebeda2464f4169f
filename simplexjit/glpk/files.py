"""Reading and writing. As in GLPK, a failure is printed and gives a non-zero code."""

import math
from collections.abc import Callable

from .. import formats
from ..formats.files import FilePath, write_lines
from ..formats.solutions import report_lines
from ..problem import Problem, names_of
from .building import glp_erase_prob, set_bounds
from .constants import GLP_DB, GLP_FR, GLP_FX, GLP_LO, GLP_MPS_DECK, GLP_MPS_FILE, GLP_UP
from .objects import GlpkError, Variable, glp_prob, model_of, one_of, say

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
    rows = [
        _add_variable(lp, True, *row)
        for row in zip(
            row_names, problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True
        )
    ]
    start, index, value = (array.tolist() for array in problem._columns.arrays)
    for j, name in enumerate(col_names):
        col = _add_variable(lp, False, name, float(problem.lower[j]), float(problem.upper[j]))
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


def glp_read_mps(lp: glp_prob, fmt: int, parm: None, fname: FilePath) -> int:
    format = MPS_FORMATS[one_of("fmt", fmt, MPS_FORMATS)]
    return _attempt(lp, lambda: _load(lp, formats.read(fname, format), keeps_free_rows=False))


def glp_read_lp(lp: glp_prob, parm: None, fname: FilePath) -> int:
    return _attempt(lp, lambda: _load(lp, formats.read(fname, "lp"), keeps_free_rows=True))


def glp_write_mps(lp: glp_prob, fmt: int, parm: None, fname: FilePath) -> int:
    format = MPS_FORMATS[one_of("fmt", fmt, MPS_FORMATS)]
    return _attempt(lp, lambda: formats.write(lp.model.problem(is_named=True), fname, format))


def glp_write_lp(lp: glp_prob, parm: None, fname: FilePath) -> int:
    return _attempt(lp, lambda: formats.write(lp.model.problem(is_named=True), fname, "lp"))


def glp_print_sol(lp: glp_prob, fname: FilePath) -> int:
    """Write the last solve's solution as simplexjit's report."""
    result = model_of(lp).result
    if result is None:
        raise GlpkError("there is no solution to print: call glp_simplex first")
    return _attempt(
        lp, lambda: write_lines(fname, report_lines(lp.model.problem(is_named=True), result))
    )
