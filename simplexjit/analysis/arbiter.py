"""Exact arithmetic, for the results of which plain sums cannot say whether they are right."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.outcomes import INFEASIBLE, OPTIMAL, UNBOUNDED
from ..course.exact_results import exact_data
from ..exact.budget import Budget
from ..exact.lp import ONLY_FLOATS, IntegerLP
from ..exact.simplex import ExactSimplex
from ..problem import Problem
from ..result import Result, Status

WORK = 3e7  # some seconds
STATUS_OF = {OPTIMAL: Status.OPTIMAL, INFEASIBLE: Status.INFEASIBLE, UNBOUNDED: Status.UNBOUNDED}


class Literal(NamedTuple):
    """The answer to the data as it is, as a minimisation. The vectors are by variable."""

    status: Status
    objective: float
    values: np.ndarray
    marginals: np.ndarray
    certificate: np.ndarray
    margin: float  # of the certificate


def _margin(problem: Problem, outcome: int, certificate: np.ndarray) -> Fraction:
    """Return a ray's gain, or the least of y @ r - (Aᵀ y) @ x over the bounds."""
    n, entries = problem.num_cols, problem.A.tocoo()
    if outcome != INFEASIBLE:
        return abs(
            sum(Fraction(c) * step for c, step in zip(problem.c, certificate, strict=False))
            + Fraction()
        )
    weights = certificate.copy()
    for row, col, entry in zip(entries.row, entries.col, entries.data, strict=True):
        weights[col] -= Fraction(entry) * certificate[n + row]
    lower = np.append(problem.lower, problem.row_lower)
    upper = np.append(problem.upper, problem.row_upper)
    bounds = np.nan_to_num(np.where(weights > 0, lower, upper), posinf=0.0, neginf=0.0)
    return sum(
        (weight * Fraction(bound) for weight, bound in zip(weights, bounds, strict=True)),
        Fraction(),
    )


def literal_answer(problem: Problem, result: Result, is_exact: bool) -> Literal | None:
    """Pivot on from the result's basis. Return None if that takes too long."""
    lp = IntegerLP(problem._model, exact_data(problem) if is_exact else ONLY_FLOATS, not is_exact)
    status = np.zeros(problem.num_cols + problem.num_rows, np.int8)
    if result.basis and len(own := np.append(result.basis.cols, result.basis.rows)) == len(status):
        status = own
    simplex = ExactSimplex(lp, status, Budget(work=WORK))
    if lp.is_crossed.any() or (outcome := simplex.solve()) not in STATUS_OF:
        return None
    vectors = [lp.values_of(simplex.values), lp.marginals_of(simplex.reduced_costs)]
    vectors.append(0 * vectors[0] if outcome == OPTIMAL else simplex.certificate_for(outcome))
    margin = _margin(problem, outcome, vectors[2])
    try:
        values, marginals, certificate = (vector.astype(float) for vector in vectors)
        return Literal(
            STATUS_OF[outcome],
            float(lp.objective(simplex.values)),
            values,
            marginals,
            certificate,
            float(margin),
        )
    except OverflowError:
        return None
