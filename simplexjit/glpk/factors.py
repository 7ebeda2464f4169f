"""The factorised basis, the ratio tests and the analysis of an optimum.

A result that C returns through a pointer goes into place 0 of an array, or nowhere for None.
"""

import dataclasses
from collections.abc import Iterable
from typing import Any

import numpy as np

from . import constants as glp
from .objects import GlpkError, fill, glp_prob, items, line_at, model_of, one_of, real
from .queries import DBL_MAX
from .snapshot import Line, Snapshot, snapshot_of
from .solving import glp_bf_exists

FACTOR_TYPES = {glp.GLP_BF_FT} | {
    kind + update
    for kind in (glp.GLP_BF_LUF, glp.GLP_BF_BTF)
    for update in (glp.GLP_BF_BG, glp.GLP_BF_GR)
}


@dataclasses.dataclass(slots=True)
class glp_bfcp:
    """These tune GLPK's own factorisation. They are checked and kept, and have no effect."""

    msg_lev: int = 0
    type: int = glp.GLP_BF_LUF + glp.GLP_BF_FT
    lu_size: int = 0
    piv_tol: float = 0.1
    piv_lim: int = 4
    suhl: int = glp.GLP_ON
    eps_tol: float = 2.0**-52
    max_gro: float = 0.0
    nfs_max: int = 100
    upd_tol: float = 0.0
    nrs_max: int = 70
    rs_size: int = 0


def glp_get_bfcp(lp: glp_prob, parm: glp_bfcp) -> None:
    """Copy the controls of the factorisation into `parm`."""
    model_of(lp)
    for name, value in dataclasses.asdict(lp.factor_control or glp_bfcp()).items():
        setattr(parm, name, value)


def glp_set_bfcp(lp: glp_prob, parm: glp_bfcp | None) -> None:
    """Keep the controls of the factorisation; they have no effect."""
    model_of(lp)
    parm = dataclasses.replace(parm or glp_bfcp())
    one_of("type", parm.type, FACTOR_TYPES)
    one_of("piv_lim", parm.piv_lim, range(1, 2**31))
    one_of("suhl", parm.suhl, (glp.GLP_OFF, glp.GLP_ON))
    one_of("nfs_max", parm.nfs_max, range(1, 2**15))
    one_of("nrs_max", parm.nrs_max, range(1, 2**15))
    if not (0.0 < parm.piv_tol < 1.0 and 0.0 <= parm.eps_tol <= 1e-6):
        raise GlpkError(f"piv_tol = {parm.piv_tol} or eps_tol = {parm.eps_tol} is invalid")
    lp.factor_control = parm


def factorised(lp: glp_prob) -> Snapshot:
    if not glp_bf_exists(lp):
        raise GlpkError("the basis factorization does not exist: call glp_factorize first")
    return snapshot_of(lp)


def glp_bf_updated(lp: glp_prob) -> int:
    """The factors that these routines use are always fresh."""
    factorised(lp)
    return 0


def glp_get_bhead(lp: glp_prob, k: int) -> int:
    """Return the variable at place k of the basis."""
    head = factorised(lp).head
    return int(head[one_of("k", k, range(1, len(head) + 1)) - 1]) + 1


def _place_in_basis(lp: glp_prob, is_row: bool, number: int) -> int:
    basis = factorised(lp)
    k = line_at(lp, is_row, number).position + (0 if is_row else basis.m)
    return int(np.searchsorted(basis.head, k)) + 1 if basis.status[k] == glp.GLP_BS else 0


def glp_get_row_bind(lp: glp_prob, i: int) -> int:
    """Return the place of row i in the basis, or 0."""
    return _place_in_basis(lp, True, i)


def glp_get_col_bind(lp: glp_prob, j: int) -> int:
    """Return the place of column j in the basis, or 0."""
    return _place_in_basis(lp, False, j)


def _solve(lp: glp_prob, x: Any, is_transposed: bool) -> None:
    basis = factorised(lp)
    fill("x", x, basis.solve(np.array(items("x", x, basis.m), float), is_transposed).tolist())


def glp_ftran(lp: glp_prob, x: Any) -> None:
    """Replace x by B⁻¹ x."""
    _solve(lp, x, False)


def glp_btran(lp: glp_prob, x: Any) -> None:
    """Replace x by B⁻ᵀ x."""
    _solve(lp, x, True)


def _given(length: int, ind: Any, val: Any, size: int) -> Line:
    numbers = [one_of("an index", k, range(1, size + 1)) - 1 for k in items("ind", ind, length)]
    return np.array(numbers, int), np.array([real("val", v) for v in items("val", val, length)])


def _spread(length: int, ind: Any, val: Any, size: int) -> np.ndarray:
    (numbers, values), dense = _given(length, ind, val, size), np.zeros(size)
    if len(set(numbers)) < length or not values.all():
        raise GlpkError("an index comes twice, or a coefficient is zero")
    dense[numbers] = values
    return dense


def _store(line: Line, ind: Any, val: Any) -> int:
    items("val", val, len(line[0]))
    fill("ind", ind, (line[0] + 1).tolist())
    fill("val", val, line[1].tolist())
    return len(line[0])


def glp_transform_row(lp: glp_prob, length: int, ind: Any, val: Any) -> int:
    """Rewrite a sum of columns in the non-basic variables, and return its length."""
    basis = factorised(lp)
    weights = np.append(np.zeros(basis.m), _spread(length, ind, val, basis.problem.num_cols))
    return _store(basis.express_row(weights), ind, val)


def glp_transform_col(lp: glp_prob, length: int, ind: Any, val: Any) -> int:
    """Turn a new column into its tableau column, and return its length."""
    basis = factorised(lp)
    return _store(basis.express_column(_spread(length, ind, val, basis.m)), ind, val)


def _ratio_test(
    lp: glp_prob, is_primal: bool, line: tuple[int, Any, Any], side: int, eps: float
) -> int:
    point = snapshot_of(lp)
    if (point.primal_status if is_primal else point.dual_status) != glp.GLP_FEAS:
        raise GlpkError(f"the basic solution is not {'primal' if is_primal else 'dual'} feasible")
    if not 0.0 < eps < 1.0:
        raise GlpkError(f"eps = {eps} is invalid")
    given = _given(*line, len(point.value))
    if ((point.status[given[0]] == glp.GLP_BS) != is_primal).any():
        raise GlpkError(f"each variable must be {'basic' if is_primal else 'non-basic'}")
    test = point.primal_ratio_test if is_primal else point.dual_ratio_test
    return test(given, one_of("dir", side, (-1, 1)), eps) + 1


def glp_prim_rtest(
    lp: glp_prob, length: int, ind: Any, val: Any, direction: int, eps: float
) -> int:
    """Return the place, in a tableau column, of the variable that leaves; or 0."""
    return _ratio_test(lp, True, (length, ind, val), direction, eps)


def glp_dual_rtest(
    lp: glp_prob, length: int, ind: Any, val: Any, direction: int, eps: float
) -> int:
    """Return the place, in a tableau row, of the variable that enters; or 0."""
    return _ratio_test(lp, False, (length, ind, val), direction, eps)


def _give(targets: Iterable[Any], values: Iterable[float]) -> None:
    for target, value in zip(targets, values, strict=True):
        if target is not None:
            target[0] = min(max(value, -DBL_MAX), DBL_MAX)


def _optimum(lp: glp_prob, k: int, is_basic: bool) -> Snapshot:
    point = factorised(lp)
    if not point.is_optimal:
        raise GlpkError("an optimal basic solution is required")
    if (point.status[one_of("k", k, range(1, len(point.value) + 1)) - 1] == glp.GLP_BS) != is_basic:
        raise GlpkError(f"the variable {k} must be {'basic' if is_basic else 'non-basic'}")
    return point


def glp_analyze_bound(lp: glp_prob, k: int, value1: Any, var1: Any, value2: Any, var2: Any) -> None:
    """Store the range of a non-basic variable's bound, and what leaves at each end."""
    ends = _optimum(lp, k, False).bound_range(k - 1)
    _give((value1, var1, value2, var2), (v for value, var in ends for v in (value, var + 1)))


def glp_analyze_coef(
    lp: glp_prob, k: int, coef1: Any, var1: Any, value1: Any, coef2: Any, var2: Any, value2: Any
) -> None:
    """Store the range of a basic variable's cost, and what enters at each end."""
    ends = _optimum(lp, k, True).cost_range(k - 1)
    found = (v for cost, var, value in ends for v in (cost, var + 1, value))
    _give((coef1, var1, value1, coef2, var2, value2), found)


def glp_check_kkt(
    lp: glp_prob, sol: int, cond: int, ae_max: Any, ae_ind: Any, re_max: Any, re_ind: Any
) -> None:
    """Store the largest absolute and relative errors in one optimality condition."""
    one_of("sol", sol, (glp.GLP_SOL,))
    errors = snapshot_of(lp).worst_errors(one_of("cond", cond, range(1, glp.GLP_KKT_DB + 1)))
    _give((ae_max, ae_ind, re_max, re_ind), (*errors[0], *errors[1]))
