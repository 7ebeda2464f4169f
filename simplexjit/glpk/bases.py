"""Scale factors, statuses, initial bases and the tableau."""

from typing import Any

import numpy as np

from ..analysis import Tableau
from ..jit import OwnedArena
from ..problem import Problem
from ..simplex.scaling import find_factors
from ..solving import solve
from . import constants as glp
from .objects import GlpkError, Variable, fill, glp_prob, line_at, model_of, one_of, real

STATUSES = range(glp.GLP_BS, glp.GLP_NS + 1)
SCALING_FLAGS = glp.GLP_SF_GM | glp.GLP_SF_EQ | glp.GLP_SF_2N | glp.GLP_SF_SKIP | glp.GLP_SF_AUTO


def _set_scale(lp: glp_prob, line: Variable, factor: float) -> None:
    if real("the scale factor", factor) <= 0.0:
        raise GlpkError(f"the scale factor {factor} is not positive")
    line.scale, lp.is_scaled = float(factor), lp.is_scaled or factor != 1.0


def glp_set_rii(lp: glp_prob, i: int, rii: float) -> None:
    """The factor is kept, and switches scaling on. The solver then finds its own factors."""
    _set_scale(lp, line_at(lp, True, i), rii)


def glp_set_sjj(lp: glp_prob, j: int, sjj: float) -> None:
    """Set the scale factor of column j."""
    _set_scale(lp, line_at(lp, False, j), sjj)


def glp_get_rii(lp: glp_prob, i: int) -> float:
    """Return the scale factor of row i."""
    return line_at(lp, True, i).scale


def glp_get_sjj(lp: glp_prob, j: int) -> float:
    """Return the scale factor of column j."""
    return line_at(lp, False, j).scale


def _store_factors(lp: glp_prob, is_scaled: bool) -> None:
    model = model_of(lp)
    factors = np.ones(len(model.cols) + len(model.rows))
    if is_scaled:
        find_factors(OwnedArena(), model.problem()._model, factors)
    for line, factor in zip(model.cols + model.rows, factors.tolist(), strict=True):
        assert isinstance(line, Variable)
        line.scale = factor
    lp.is_scaled = is_scaled


def glp_scale_prob(lp: glp_prob, flags: int) -> None:
    """Any scaling that is asked for is the solver's: geometric, then equilibration."""
    if flags & ~SCALING_FLAGS:
        raise GlpkError(f"flags = {flags} is invalid")
    _store_factors(lp, bool(flags & (glp.GLP_SF_GM | glp.GLP_SF_EQ | glp.GLP_SF_AUTO)))


def glp_unscale_prob(lp: glp_prob) -> None:
    """Set all scale factors to 1."""
    _store_factors(lp, False)


def glp_set_row_stat(lp: glp_prob, i: int, stat: int) -> None:
    """Set the status of row i; a non-basic one is fitted to its bounds."""
    model_of(lp).set_status(line_at(lp, True, i), one_of("stat", stat, STATUSES))


def glp_set_col_stat(lp: glp_prob, j: int, stat: int) -> None:
    """Set the status of column j; a non-basic one is fitted to its bounds."""
    model_of(lp).set_status(line_at(lp, False, j), one_of("stat", stat, STATUSES))


def _uncrossed(problem: Problem) -> Problem:
    """Incorrect bounds are an error of `glp_simplex`, not of the routines before it."""
    changes: dict[str, Any] = {}
    for low, high in ("lower", "upper"), ("row_lower", "row_upper"):
        lower, upper = getattr(problem, low), getattr(problem, high)
        is_bad = (lower > upper) | np.isposinf(lower) | np.isneginf(upper)
        changes |= {low: np.where(is_bad, 0.0, lower), high: np.where(is_bad, 1.0, upper)}
    return problem.replace(**changes)


def _crash(lp: glp_prob, crash: str) -> None:
    model = model_of(lp)
    settings: dict[str, Any] = {"method": "primal", "pricing": "textbook", "presolve": False}
    problem = _uncrossed(model.problem())
    basis = solve(problem, crash=crash, scaling=lp.is_scaled, iteration_limit=0, **settings).basis
    assert basis is not None
    for line, status in zip(model.cols + model.rows, [*basis.cols, *basis.rows], strict=True):
        model.set_status(line, int(status))


def glp_std_basis(lp: glp_prob) -> None:
    """Make all rows basic."""
    _crash(lp, "standard")


def glp_adv_basis(lp: glp_prob, flags: int) -> None:
    """Build a triangular start basis."""
    one_of("flags", flags, (0,))
    _crash(lp, "triangular")


def glp_cpx_basis(lp: glp_prob) -> None:
    """Build Bixby's start basis."""
    _crash(lp, "bixby")


def _tableau_line(lp: glp_prob, k: int, is_row: bool, ind: Any, val: Any) -> int:
    """GLPK numbers the rows first, and the columns after them."""
    model = model_of(lp)
    m, n = len(model.rows), len(model.cols)
    one_of("k", k, range(1, m + n + 1))
    try:
        tableau = Tableau(_uncrossed(model.problem()), model.basis())
        rates = (tableau.row if is_row else tableau.column)((k - 1 + n) % (m + n))
    except ValueError as error:
        raise GlpkError(str(error)) from None
    rates = np.roll(rates, m)
    nonzeros = np.flatnonzero(rates)
    fill("ind", ind, (nonzeros + 1).tolist())
    fill("val", val, rates[nonzeros].tolist())
    return len(nonzeros)


def glp_eval_tab_row(lp: glp_prob, k: int, ind: Any, val: Any) -> int:
    """Store the tableau row of basic variable k, and return its length."""
    return _tableau_line(lp, k, True, ind, val)


def glp_eval_tab_col(lp: glp_prob, k: int, ind: Any, val: Any) -> int:
    """Store the tableau column of non-basic variable k, and return its length."""
    return _tableau_line(lp, k, False, ind, val)
