"""Reading a problem and its basic solution."""

import sys
from typing import Any

from ..interfaces.editable import Line
from . import constants as glp
from .objects import fill, glp_prob, line_at, lines_of, model_of

DBL_MAX = sys.float_info.max


def _checked(lp: glp_prob) -> glp_prob:
    model_of(lp)
    return lp


def glp_get_prob_name(lp: glp_prob) -> str | None:
    """Return the problem's name, or None."""
    return model_of(lp).name or None


def glp_get_obj_name(lp: glp_prob) -> str | None:
    """Return the objective's name, or None."""
    return _checked(lp).objective_name


def glp_get_obj_dir(lp: glp_prob) -> int:
    """Return `GLP_MIN` or `GLP_MAX`."""
    return glp.GLP_MAX if model_of(lp).maximize else glp.GLP_MIN


def glp_get_num_rows(lp: glp_prob) -> int:
    """Return the number of rows."""
    return len(model_of(lp).rows)


def glp_get_num_cols(lp: glp_prob) -> int:
    """Return the number of columns."""
    return len(model_of(lp).cols)


def glp_get_num_nz(lp: glp_prob) -> int:
    """Return the number of nonzeros in the matrix."""
    return sum(len(col.entries) for col in model_of(lp).cols)


def glp_get_num_int(lp: glp_prob) -> int:
    """Return the number of integer columns."""
    return sum(col.is_integer for col in model_of(lp).cols)


def glp_get_num_bin(lp: glp_prob) -> int:
    """Return the number of integer columns with the bounds 0 and 1."""
    return sum(col.is_integer and (col.lower, col.upper) == (0, 1) for col in model_of(lp).cols)


def glp_get_col_kind(lp: glp_prob, j: int) -> int:
    """Return `GLP_CV`, `GLP_IV` or `GLP_BV`."""
    col = line_at(lp, False, j)
    is_binary = (col.lower, col.upper) == (0, 1)
    return (glp.GLP_BV if is_binary else glp.GLP_IV) if col.is_integer else glp.GLP_CV


def glp_get_row_name(lp: glp_prob, i: int) -> str | None:
    """Return the name of row i, or None."""
    return line_at(lp, True, i).name or None


def glp_get_col_name(lp: glp_prob, j: int) -> str | None:
    """Return the name of column j, or None."""
    return line_at(lp, False, j).name or None


def glp_get_row_type(lp: glp_prob, i: int) -> int:
    """Return the type of row i, from `GLP_FR` to `GLP_FX`."""
    return line_at(lp, True, i).type


def glp_get_col_type(lp: glp_prob, j: int) -> int:
    """Return the type of column j, from `GLP_FR` to `GLP_FX`."""
    return line_at(lp, False, j).type


def glp_get_row_lb(lp: glp_prob, i: int) -> float:
    """Return the lower bound of row i, or -DBL_MAX."""
    return max(line_at(lp, True, i).lower, -DBL_MAX)


def glp_get_row_ub(lp: glp_prob, i: int) -> float:
    """Return the upper bound of row i, or DBL_MAX."""
    return min(line_at(lp, True, i).upper, DBL_MAX)


def glp_get_col_lb(lp: glp_prob, j: int) -> float:
    """Return the lower bound of column j, or -DBL_MAX."""
    return max(line_at(lp, False, j).lower, -DBL_MAX)


def glp_get_col_ub(lp: glp_prob, j: int) -> float:
    """Return the upper bound of column j, or DBL_MAX."""
    return min(line_at(lp, False, j).upper, DBL_MAX)


def glp_get_obj_coef(lp: glp_prob, j: int) -> float:
    """Return the cost of column j, or for j = 0 the constant."""
    return model_of(lp).offset if j == 0 else line_at(lp, False, j).cost


def _get_line(line: Line, ind: Any, val: Any) -> int:
    fill("ind", ind, [other.position + 1 for other in line.entries])
    fill("val", val, list(line.entries.values()))
    return len(line.entries)


def glp_get_mat_row(lp: glp_prob, i: int, ind: Any, val: Any) -> int:
    """Store the columns and values of row i, and return how many there are."""
    return _get_line(line_at(lp, True, i), ind, val)


def glp_get_mat_col(lp: glp_prob, j: int, ind: Any, val: Any) -> int:
    """Store the rows and values of column j, and return how many there are."""
    return _get_line(line_at(lp, False, j), ind, val)


def glp_create_index(lp: glp_prob) -> None:
    """The index of names is also made when it is first needed."""
    for is_row in True, False:
        if is_row not in _checked(lp).by_name:
            lines = lines_of(lp, is_row)[::-1]  # so that the first of a name counts
            lp.by_name[is_row] = {line.name: line for line in lines if line.name}


def glp_delete_index(lp: glp_prob) -> None:
    """Drop the index of names."""
    _checked(lp).by_name.clear()


def _find(lp: glp_prob, is_row: bool, name: str) -> int:
    glp_create_index(lp)
    line = lp.by_name[is_row].get(name)
    return 0 if line is None else line.position + 1


def glp_find_row(lp: glp_prob, name: str) -> int:
    """Return the number of the row with this name, or 0."""
    return _find(lp, True, name)


def glp_find_col(lp: glp_prob, name: str) -> int:
    """Return the number of the column with this name, or 0."""
    return _find(lp, False, name)


def glp_get_status(lp: glp_prob) -> int:
    """Return the status of the basic solution, such as `GLP_OPT`."""
    if _checked(lp).primal_status != glp.GLP_FEAS:
        return lp.primal_status
    by_dual_status = {glp.GLP_FEAS: glp.GLP_OPT, glp.GLP_NOFEAS: glp.GLP_UNBND}
    return by_dual_status.get(lp.dual_status, glp.GLP_FEAS)


def glp_get_prim_stat(lp: glp_prob) -> int:
    """Return whether the basic solution is primal feasible, such as `GLP_FEAS`."""
    return _checked(lp).primal_status


def glp_get_dual_stat(lp: glp_prob) -> int:
    """Return whether the basic solution is dual feasible, such as `GLP_FEAS`."""
    return _checked(lp).dual_status


def glp_get_obj_val(lp: glp_prob) -> float:
    """Return the objective of the basic solution."""
    return _checked(lp).objective


def glp_get_row_stat(lp: glp_prob, i: int) -> int:
    """Return the status of row i, from `GLP_BS` to `GLP_NS`."""
    return model_of(lp).status(line_at(lp, True, i))


def glp_get_col_stat(lp: glp_prob, j: int) -> int:
    """Return the status of column j, from `GLP_BS` to `GLP_NS`."""
    return model_of(lp).status(line_at(lp, False, j))


def glp_get_row_prim(lp: glp_prob, i: int) -> float:
    """Return the activity of row i."""
    return model_of(lp).value(line_at(lp, True, i))


def glp_get_col_prim(lp: glp_prob, j: int) -> float:
    """Return the value of column j."""
    return model_of(lp).value(line_at(lp, False, j))


def glp_get_row_dual(lp: glp_prob, i: int) -> float:
    """Return the dual of row i."""
    return model_of(lp).marginal(line_at(lp, True, i))


def glp_get_col_dual(lp: glp_prob, j: int) -> float:
    """Return the reduced cost of column j."""
    return model_of(lp).marginal(line_at(lp, False, j))


def glp_get_unbnd_ray(lp: glp_prob) -> int:
    """Return the non-basic variable that makes the LP unbounded: row i is i, and column j m + j."""
    return _checked(lp).ray_variable


def glp_get_it_cnt(lp: glp_prob) -> int:
    """Return the number of pivots of all solves so far."""
    return _checked(lp).iterations


def glp_set_it_cnt(lp: glp_prob, count: int) -> None:
    """Set the count of pivots."""
    _checked(lp).iterations = int(count)


def get_col_primals(lp: glp_prob) -> list[float]:
    """Return the values of all columns."""
    return list(map(model_of(lp).value, lp.model.cols))


def get_col_duals(lp: glp_prob) -> list[float]:
    """Return the reduced costs of all columns."""
    return list(map(model_of(lp).marginal, lp.model.cols))


def get_row_primals(lp: glp_prob) -> list[float]:
    """Return the activities of all rows."""
    return list(map(model_of(lp).value, lp.model.rows))


def get_row_duals(lp: glp_prob) -> list[float]:
    """Return the duals of all rows."""
    return list(map(model_of(lp).marginal, lp.model.rows))
