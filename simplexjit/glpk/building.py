"""Creating and changing a problem."""

import math
import operator
from typing import Any

from ..inputs.arrays import MAX_DIMENSION
from ..interfaces.editable import Line
from . import constants as glp
from .objects import (
    GlpkError,
    Variable,
    checked_name,
    glp_prob,
    items,
    line_at,
    lines_of,
    model_of,
    one_of,
    real,
)


def glp_create_prob() -> glp_prob:
    """Return a new, empty problem."""
    return glp_prob()


def glp_erase_prob(lp: glp_prob) -> None:
    """Empty the problem, and keep the object."""
    model_of(lp)
    vars(lp).update(vars(glp_prob()))


def glp_delete_prob(lp: glp_prob) -> None:
    """Empty the problem; any later use of it is an error."""
    glp_erase_prob(lp)
    lp.is_deleted = True


def glp_set_prob_name(lp: glp_prob, name: str | None) -> None:
    """Name the problem, or with None remove its name."""
    model_of(lp).name = checked_name(name)


def glp_set_obj_name(lp: glp_prob, name: str | None) -> None:
    """Name the objective, or with None remove its name."""
    model_of(lp)
    lp.objective_name = checked_name(name) or None


def glp_set_obj_dir(lp: glp_prob, direction: int) -> None:
    """Choose `GLP_MIN` or `GLP_MAX`."""
    model_of(lp).maximize = one_of("dir", direction, (glp.GLP_MIN, glp.GLP_MAX)) == glp.GLP_MAX


def _add(lp: glp_prob, is_row: bool, count: int) -> int:
    first = len(lines_of(lp, is_row)) + 1
    for _ in range(one_of("the number to add", count, range(1, MAX_DIMENSION - first + 2))):
        lp.model.add(Variable(is_row))
    return first


def glp_add_rows(lp: glp_prob, count: int) -> int:
    """Append free, empty rows, and return the number of the first."""
    return _add(lp, True, count)


def glp_add_cols(lp: glp_prob, count: int) -> int:
    """Append empty columns that are fixed at 0, and return the number of the first."""
    return _add(lp, False, count)


def _set_name(lp: glp_prob, line: Line, name: str | None) -> None:
    name, index = checked_name(name), lp.by_name.get(line.is_row)
    if index is not None and line.name:
        del lp.by_name[line.is_row]
    elif index is not None and name:
        index.setdefault(name, line)
    line.name = name


def glp_set_row_name(lp: glp_prob, i: int, name: str | None) -> None:
    """Name row i, or with None remove its name."""
    _set_name(lp, line_at(lp, True, i), name)


def glp_set_col_name(lp: glp_prob, j: int, name: str | None) -> None:
    """Name column j, or with None remove its name."""
    _set_name(lp, line_at(lp, False, j), name)


def set_bounds(lp: glp_prob, line: Variable, kind: int, lower: float, upper: float) -> None:
    kind = one_of("type", kind, (glp.GLP_FR, glp.GLP_LO, glp.GLP_UP, glp.GLP_DB, glp.GLP_FX))
    lower = real("lb", lower, True) if kind in (glp.GLP_LO, glp.GLP_DB, glp.GLP_FX) else -math.inf
    upper = real("ub", upper, True) if kind in (glp.GLP_UP, glp.GLP_DB) else math.inf
    if kind == glp.GLP_DB and (status := lp.model.status(line)) != glp.GLP_BS:
        if status not in (glp.GLP_NL, glp.GLP_NU):
            status = glp.GLP_NL if abs(lower) <= abs(upper) else glp.GLP_NU
        if line.type != glp.GLP_DB:
            lp.model.set_status(line, status)
    line.type = kind
    lp.model.set_bounds(line, lower, lower if kind == glp.GLP_FX else upper)
    lp.bad_bounds.discard(line)
    if kind == glp.GLP_DB and lower >= upper:
        lp.bad_bounds.add(line)


def glp_set_row_bnds(lp: glp_prob, i: int, kind: int, lb: float, ub: float) -> None:
    """Set the type of row i, from `GLP_FR` to `GLP_FX`, and the bounds that this type has."""
    set_bounds(lp, line_at(lp, True, i), kind, lb, ub)


def glp_set_col_bnds(lp: glp_prob, j: int, kind: int, lb: float, ub: float) -> None:
    """Set the type of column j, from `GLP_FR` to `GLP_FX`, and the bounds that it has."""
    set_bounds(lp, line_at(lp, False, j), kind, lb, ub)


def glp_set_obj_coef(lp: glp_prob, j: int, coef: float) -> None:
    """Set the cost of column j, or for j = 0 the constant."""
    if operator.index(j) == 0:
        model_of(lp).offset = real("coef", coef)
    else:
        model_of(lp).set_cost(line_at(lp, False, j), real("coef", coef))


def glp_set_col_kind(lp: glp_prob, j: int, kind: int) -> None:
    """The simplex routines ignore the kind, and files keep it. `GLP_BV` also sets the bounds."""
    line = line_at(lp, False, j)
    line.is_integer = one_of("kind", kind, (glp.GLP_CV, glp.GLP_IV, glp.GLP_BV)) != glp.GLP_CV
    if kind == glp.GLP_BV:
        glp_set_col_bnds(lp, j, glp.GLP_DB, 0.0, 1.0)


def _distinct(lp: glp_prob, is_row: bool, numbers: list[int]) -> list[Line]:
    lines: list[Line] = [line_at(lp, is_row, number) for number in numbers]
    if len(set(lines)) < len(lines):
        raise GlpkError(f"a {'row' if is_row else 'column'} number is given twice")
    return lines


def _set_line(lp: glp_prob, line: Line, length: int, ind: Any, val: Any) -> None:
    others = _distinct(lp, not line.is_row, items("ind", ind, length))
    values = [real("val", value) for value in items("val", val, length)]
    entries = dict.fromkeys(line.entries, 0.0) | dict(zip(others, values, strict=True))
    lp.model.set_entries(line, entries)


def glp_set_mat_row(lp: glp_prob, i: int, length: int, ind: Any, val: Any) -> None:
    """Replace row i by these columns and values."""
    _set_line(lp, line_at(lp, True, i), length, ind, val)


def glp_set_mat_col(lp: glp_prob, j: int, length: int, ind: Any, val: Any) -> None:
    """Replace column j by these rows and values."""
    _set_line(lp, line_at(lp, False, j), length, ind, val)


def glp_load_matrix(lp: glp_prob, ne: int, ia: Any, ja: Any, ar: Any) -> None:
    """Replace the whole matrix by these triplets of row, column and value."""
    columns: dict[Line, dict[Line, float]] = {col: {} for col in model_of(lp).cols}
    rows, cols, values = items("ia", ia, ne), items("ja", ja, ne), items("ar", ar, ne)
    for i, j, value in zip(rows, cols, values, strict=True):
        row, column = line_at(lp, True, i), columns[line_at(lp, False, j)]
        if row in column:
            raise GlpkError(f"the entry ({i}, {j}) is given twice")
        column[row] = real("ar", value)
    for col, entries in columns.items():
        lp.model.set_entries(col, dict.fromkeys(col.entries, 0.0) | entries)


def glp_check_dup(m: int, n: int, ne: int, ia: Any, ja: Any) -> int:
    """Return 0, -k if entry k is out of range, or k if it repeats an earlier one."""
    seen = set()
    for k, pair in enumerate(zip(items("ia", ia, ne), items("ja", ja, ne), strict=True), 1):
        if not (1 <= pair[0] <= m and 1 <= pair[1] <= n):
            return -k
        if pair in seen:
            return k
        seen.add(pair)
    return 0


def glp_sort_matrix(lp: glp_prob) -> None:
    """Put the entries of each row and column in order."""
    for line in model_of(lp).rows + lp.model.cols:
        line.entries = dict(sorted(line.entries.items(), key=lambda entry: entry[0].position))


def _delete(lp: glp_prob, is_row: bool, count: int, numbers: Any) -> None:
    one_of("the number to delete", count, range(1, len(lines_of(lp, is_row)) + 1))
    lines = _distinct(lp, is_row, items("num", numbers, count))
    lp.model.delete(lines)
    lp.bad_bounds.difference_update(lines)
    lp.by_name.clear()


def glp_del_rows(lp: glp_prob, count: int, num: Any) -> None:
    """Delete these rows; later ones move up."""
    _delete(lp, True, count, num)


def glp_del_cols(lp: glp_prob, count: int, num: Any) -> None:
    """Delete these columns; later ones move up."""
    _delete(lp, False, count, num)


def glp_copy_prob(dest: glp_prob, lp: glp_prob, names: int) -> None:
    """Make `dest` a copy of the problem and its solution, with or without the names."""
    source, has_names = model_of(lp), one_of("names", names, (glp.GLP_OFF, glp.GLP_ON))
    if dest is lp:
        raise GlpkError("a problem cannot be copied onto itself")
    glp_erase_prob(dest)
    dest.model, twin = source.copy()
    dest.bad_bounds = {twin[line] for line in lp.bad_bounds}
    for field in "is_scaled", "primal_status", "dual_status", "objective", "ray_variable":
        setattr(dest, field, getattr(lp, field))
    dest.objective_name = lp.objective_name if has_names else None
    if not has_names:
        dest.model.name = ""
        for line in twin.values():
            line.name = ""
