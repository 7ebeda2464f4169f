"""The fractions for which GLPK's exact solver takes floats."""

import functools
import math
from fractions import Fraction

import numpy as np

from ..problem import Problem

NEAR = 1e-10


@functools.lru_cache(maxsize=4096)
def near_fraction(number: float) -> Fraction:
    """Return the first convergent of the mantissa's continued fraction that is near enough."""
    mantissa, exponent = math.frexp(abs(number))
    rest, last, convergent = Fraction(mantissa), (0, 1), (1, 0)
    while True:
        whole, rest = divmod(rest, 1)
        following = whole * convergent[0] + last[0], whole * convergent[1] + last[1]
        last, convergent = convergent, following
        if abs(mantissa - convergent[0] / convergent[1]) <= NEAR:
            return int(math.copysign(1, number)) * Fraction(*convergent) * Fraction(2) ** exponent
        rest = 1 / rest


def with_near_fractions(problem: Problem) -> Problem:
    """Integers stay as they are."""

    def fractions(numbers: np.ndarray) -> dict[int, Fraction]:
        places = np.flatnonzero(numbers != np.floor(numbers)).tolist()
        return {k: near_fraction(numbers[k]) for k in places}

    copy, entries = problem.replace(), problem.A.tocoo()
    for name in "c", "row_lower", "row_upper", "lower", "upper", "offset":
        copy._exact[name] = fractions(np.atleast_1d(getattr(problem, name)))
    rows, cols = entries.row.tolist(), entries.col.tolist()
    copy._exact["A"] = {(rows[k], cols[k]): v for k, v in fractions(entries.data).items()}
    return copy
