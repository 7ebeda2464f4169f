"""The basis that a guessed point suggests."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import maximum_bipartite_matching

from ..inputs.arrays import real_array
from ..problem import Problem
from ..result import Basis
from .linprog_inputs import PREFIX

NEAR = 1e-7  # relative: a value is at its bound


def basis_at(problem: Problem, x0: Any) -> Basis:
    """The columns inside their bounds take the places of rows that are at theirs."""
    x = np.atleast_1d(real_array("x0", x0, np.nan).squeeze())
    if x.shape != (problem.num_cols,) or not np.isfinite(x).all():
        raise ValueError(f"{PREFIX}x0 must be a 1-D array with a finite value for each variable")
    n, A, model = problem.num_cols, problem.A, problem._model
    values, margin = np.append(x, A @ x), NEAR * (1 + np.append(abs(x), abs(A) @ abs(x)))
    below, above = values - np.asarray(model.lower), np.asarray(model.upper) - values
    is_inside = np.minimum(below, above) > margin
    rows, cols = np.flatnonzero(~is_inside[n:]), np.flatnonzero(is_inside[:n])
    status = np.where(above < below, Basis.AT_UPPER, Basis.AT_LOWER)
    partner = maximum_bipartite_matching(A[:, cols].tocsr()[rows], "column")
    is_basic = np.append(np.zeros(n, bool), np.ones(problem.num_rows, bool))
    is_basic[cols[partner[partner >= 0]]], is_basic[n + rows[partner >= 0]] = True, False
    status[is_basic] = Basis.BASIC
    return Basis(status[n:], status[:n])
