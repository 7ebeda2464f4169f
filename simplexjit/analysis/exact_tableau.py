"""The tableau in fractions."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ..course.exact_results import exact_data
from ..exact.budget import Budget
from ..exact.elimination import Singular
from ..exact.lp import IntegerLP
from ..exact.simplex import ExactSimplex
from ..problem import Problem


def as_fractions(used: Any, own: Any, exact: Mapping[int, Fraction]) -> np.ndarray:
    """Return the shortest decimals; but the exact numbers, where the problem's own are used."""
    numbers = [Fraction(repr(v)) if math.isfinite(v) else v for v in used.tolist()]
    for k, value in exact.items():
        numbers[k] = value if used[k] == own[k] and math.isfinite(own[k]) else numbers[k]
    return np.array(numbers, object)


def exact_bounds(problem: Problem, fractions: bool) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = problem._bounds()
    if not fractions:
        return lower, upper
    data = exact_data(problem)
    return as_fractions(lower, lower, data.lower), as_fractions(upper, upper, data.upper)


class ExactTableau:
    def __init__(self, problem: Problem, statuses: np.ndarray) -> None:
        self.lp = IntegerLP(problem._model, exact_data(problem), False)
        self.sign = -1 if problem.maximize else 1
        self.simplex = ExactSimplex(self.lp, statuses, Budget())
        try:
            self.simplex.evaluate()
        except Singular:
            raise ValueError("basis is not usable: it is singular in exact arithmetic") from None

    def basic_solution(self) -> tuple[np.ndarray, np.ndarray, Fraction]:
        lp, values = self.lp, self.simplex.values
        marginals = self.sign * lp.marginals_of(self.simplex.reduced_costs)
        return lp.values_of(values), marginals, self.sign * lp.objective(values)

    def row(self, k: int) -> np.ndarray:
        """The rates of x_k are the reduced costs of the objective x_k."""
        costs = self.simplex.unit_vector(k, 1)
        rates = self.lp.marginals_of(self.simplex.basis.reduced_costs(costs))
        return rates * Fraction(int(self.lp.cost_scale), int(self.lp.scale[k]))

    def column(self, k: int) -> np.ndarray:
        edge = self.lp.values_of(self.simplex.basis.values(self.simplex.unit_vector(k, 1)))
        rates = edge / edge[k]
        rates[k] = Fraction(0)
        return rates
