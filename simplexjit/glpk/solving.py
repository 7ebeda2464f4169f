"""`glp_simplex` and its control parameters."""

import dataclasses
import functools
from typing import Any

import numpy as np

from ..core.accuracy import ROUND_OFF
from ..params import Params
from ..result import Basis, Result, ReturnCode, Status
from . import constants as glp
from .near_fractions import with_near_fractions
from .objects import GlpkError, Terminal, glp_prob, model_of, one_of
from .queries import DBL_MAX
from .terminal import glp_close_tee, on_terminal, say

INT_MAX = 2**31 - 1
METHODS = {glp.GLP_PRIMAL: "primal", glp.GLP_DUALP: "dual-primal", glp.GLP_DUAL: "dual"}
PRICINGS = {glp.GLP_PT_STD: "textbook", glp.GLP_PT_PSE: "pse"}
RATIO_TESTS = {glp.GLP_RT_STD: "textbook", glp.GLP_RT_HAR: "harris", glp.GLP_RT_FLIP: "long-step"}
FEASIBILITY = {True: glp.GLP_FEAS, False: glp.GLP_INFEAS}
WITHOUT_SOLUTION = {Status.INFEASIBLE: glp.GLP_ENOPFS, Status.UNBOUNDED: glp.GLP_ENODFS}


@dataclasses.dataclass(slots=True)
class glp_smcp:
    msg_lev: int = glp.GLP_MSG_ALL
    meth: int = glp.GLP_PRIMAL
    pricing: int = glp.GLP_PT_PSE
    r_test: int = glp.GLP_RT_HAR
    tol_bnd: float = 1e-7
    tol_dj: float = 1e-7
    tol_piv: float = 1e-9
    obj_ll: float = -DBL_MAX
    obj_ul: float = DBL_MAX
    it_lim: int = INT_MAX
    tm_lim: int = INT_MAX
    out_frq: int = 500
    out_dly: int = 0
    presolve: int = glp.GLP_OFF
    excl: int = glp.GLP_ON  # these three tune GLPK's own implementation, and have no effect
    shift: int = glp.GLP_ON
    aorn: int = glp.GLP_USE_NT


_FIELDS = [field.name for field in dataclasses.fields(glp_smcp)]


def glp_init_smcp(parm: glp_smcp) -> None:
    """Set the controls of the simplex to GLPK's defaults."""
    for field in dataclasses.fields(glp_smcp):
        setattr(parm, field.name, field.default)


@functools.lru_cache(maxsize=64, typed=True)
def _params(is_scaled: bool, is_heard: bool, *values: Any) -> Params:
    parm = glp_smcp(*values)
    verbosity = min(one_of("msg_lev", parm.msg_lev, range(glp.GLP_MSG_DBG + 1)), glp.GLP_MSG_ALL)
    is_presolved = one_of("presolve", parm.presolve, (glp.GLP_OFF, glp.GLP_ON)) == glp.GLP_ON
    try:
        return Params.glpk(
            method=METHODS[one_of("meth", parm.meth, METHODS)],
            pricing=PRICINGS[one_of("pricing", parm.pricing, PRICINGS)],
            ratio_test=RATIO_TESTS[one_of("r_test", parm.r_test, RATIO_TESTS)],
            crash="triangular" if is_presolved else "standard",
            presolve=is_presolved,
            scaling=is_scaled or is_presolved,
            primal_tol=parm.tol_bnd,
            dual_tol=parm.tol_dj,
            pivot_tol=parm.tol_piv,
            objective_lower=None if parm.obj_ll <= -DBL_MAX else parm.obj_ll,
            objective_upper=None if parm.obj_ul >= DBL_MAX else parm.obj_ul,
            iteration_limit=None if parm.it_lim == INT_MAX else parm.it_lim,
            time_limit=None if parm.tm_lim == INT_MAX else parm.tm_lim / 1000,
            verbosity=verbosity if is_heard else 0,
            log_every=parm.out_frq,
            log_delay=parm.out_dly / 1000,
        )
    except ValueError as error:
        raise GlpkError(f"a control parameter is invalid: {error}") from None


def feasibility_of(result: Result, lower: Any, upper: Any, maximize: bool) -> tuple[int, int]:
    """Return the primal and the dual status of a basic solution. The columns come first."""
    assert result.basis is not None
    if result.status is Status.OPTIMAL and (lower <= upper).all():
        return glp.GLP_FEAS, glp.GLP_FEAS
    status, params = result.basis._joined(), result.params
    basic, value = status == Basis.BASIC, np.append(result.x, result.row_activity)
    marginal = (-1.0 if maximize else 1.0) * np.append(result.reduced_costs, result.row_duals)
    violation = np.maximum(lower - value, value - upper)
    is_primal = (violation <= params.primal_tol + ROUND_OFF * abs(value))[basic].all()
    pressed = np.where(marginal < 0, Basis.AT_UPPER, Basis.AT_LOWER)
    is_held = (status == pressed) | (status == Basis.FIXED)
    is_dual = (is_held | (abs(marginal) <= params.dual_tol)).all()
    return FEASIBILITY[is_primal], FEASIBILITY[is_dual]


def _record(lp: glp_prob, result: Result) -> None:
    lp.primal_status = lp.dual_status = glp.GLP_FEAS
    if result.status is not Status.OPTIMAL or lp.bad_bounds:
        lines = lp.model.cols + lp.model.rows
        bounds = np.array([line.lower for line in lines]), np.array([line.upper for line in lines])
        lp.primal_status, lp.dual_status = feasibility_of(result, *bounds, lp.model.maximize)
    lp.objective = result.objective


def _proof_variable(lp: glp_prob, result: Result) -> int:
    """A ray is the tableau column of one non-basic variable, and the dual's Farkas vector is the
    tableau row of one basic variable."""
    assert result.basis is not None
    A, ray, farkas = lp.model.problem().A, result.ray, np.asarray(result.farkas)
    line = np.append(farkas, A.T @ farkas) if ray is None else np.append(A @ ray, ray)
    is_basic = np.append(result.basis.rows, result.basis.cols) == Basis.BASIC
    return 1 + int(np.argmax(abs(line) * (is_basic == (ray is None))))


def _forget_solution(lp: glp_prob) -> None:
    model_of(lp)
    lp.primal_status = lp.dual_status = glp.GLP_UNDEF
    lp.objective, lp.ray_variable = 0.0, 0


def _begin(routine: str, lp: glp_prob, parm: glp_smcp | None) -> Params | None:
    """Return the parameters, or None if some bounds are crossed."""
    if not isinstance(parm, glp_smcp | None):
        raise TypeError(f"parm must be a glp_smcp or None, not {type(parm).__name__}")
    model_of(lp)
    values = (getattr(parm or glp_smcp(), name) for name in _FIELDS)
    params = _params(lp.is_scaled, Terminal.is_on, *values)
    _forget_solution(lp)
    if not lp.bad_bounds:
        return params
    line = min(lp.bad_bounds, key=lambda line: (not line.is_row, line.position))
    if params.verbosity:
        noun = "row" if line.is_row else "column"
        say(f"{routine}: {noun} {line.position + 1} has incorrect bounds")
    return None


def _conclude(lp: glp_prob, result: Result, is_presolved: bool) -> int:
    lp.iterations += result.iterations
    lp.model.has_factors = result.basis is not None and not is_presolved
    if result.basis is None or result.status is Status.FAILED:
        return int(result.code)
    if is_presolved and result.status is not Status.OPTIMAL:
        return WITHOUT_SOLUTION.get(result.status, int(result.code))
    _record(lp, result)
    if result.status is Status.INFEASIBLE:
        lp.primal_status = glp.GLP_NOFEAS
        lp.ray_variable = 0 if result.params.method == "primal" else _proof_variable(lp, result)
    elif result.status is Status.UNBOUNDED:
        lp.dual_status, lp.ray_variable = glp.GLP_NOFEAS, _proof_variable(lp, result)
    return int(result.code)


def glp_simplex(lp: glp_prob, parm: glp_smcp | None) -> int:
    """Solve from the current basis, or with presolve from none, and return GLPK's code."""
    if (params := _begin("glp_simplex", lp, parm)) is None:
        return glp.GLP_EBOUND
    is_trivial = not any(row.entries for row in lp.model.rows)
    if is_trivial:  # GLPK solves it at once, before it looks at the controls or at the basis
        kept = {name: getattr(params, name) for name in ("verbosity", "primal_tol", "dual_tol")}
        params = Params.glpk(**kept)
    is_presolved = params.presolve is True
    with on_terminal():
        is_cold = is_presolved or is_trivial
        result = lp.model.solve(params, is_cold, keeps_all=not is_presolved)
    return _conclude(lp, result, is_presolved)


def glp_exact(lp: Any = None, parm: glp_smcp | None = None) -> int:
    """Solve from the current basis in exact arithmetic, and keep the nearest floats.

    As in GLPK, a float stands for a simple fraction near it, such as 1/3, and only the limits on
    iterations and time and the message level are read.
    """
    if (params := _begin("glp_exact", lp, parm)) is None:
        return glp.GLP_EBOUND
    if not (lp.model.rows and lp.model.cols):
        return glp.GLP_EFAIL
    read = {name: getattr(params, name) for name in ("iteration_limit", "time_limit", "verbosity")}
    with on_terminal():
        result = lp.model.solve_exactly(Params(repair_basis=False, **read), with_near_fractions)
    return _conclude(lp, result, False)


def _evaluate(lp: glp_prob, keeps_values: bool) -> Result:
    """Incorrect bounds are no error here: a variable rests at the one that its status names."""
    params = Params.glpk(iteration_limit=0, verbosity=0, scaling=lp.is_scaled)
    model, twin = (lp.model, {}) if keeps_values else lp.model.copy()
    bad = [twin.get(line, line) for line in lp.bad_bounds]
    before = [(line.lower, line.upper, model.status(line)) for line in bad]
    for line, (lower, upper, status) in zip(bad, before, strict=True):
        model.set_bounds(line, *((-np.inf, upper) if status == Basis.AT_UPPER else (lower, np.inf)))
    try:
        result = model.solve(params)
    finally:
        for line, (lower, upper, _) in zip(bad, before, strict=True):
            model.set_bounds(line, lower, upper)
    lp.model.has_factors = result.basis is not None
    return result


def glp_warm_up(lp: glp_prob) -> int:
    """Compute the basic solution of the current basis. Return 0, or what is wrong with it."""
    _forget_solution(lp)
    result = _evaluate(lp, keeps_values=True)
    if result.basis is None:
        return int(result.code)
    _record(lp, result)
    return int(ReturnCode.OK)


def glp_factorize(lp: glp_prob) -> int:
    """Return 0, or what is wrong with the current basis."""
    model_of(lp)
    result = _evaluate(lp, keeps_values=False)
    return int(result.code if result.basis is None else ReturnCode.OK)


def glp_version() -> str:
    """Return the version of GLPK whose interface this is."""
    return f"{glp.GLP_MAJOR_VERSION}.{glp.GLP_MINOR_VERSION}"


def glp_free_env() -> int:
    """Return to the initial settings. Python frees the memory."""
    Terminal.is_on, Terminal.hook = True, None
    glp_close_tee()
    return 0


def glp_bf_exists(lp: glp_prob) -> int:
    """Tell whether the current basis has been factorised."""
    return int(model_of(lp).has_factors or not lp.model.rows)
