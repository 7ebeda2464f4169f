"""The penalised LP, against the same LP written with a variable for each |x|."""

import numpy as np
import pytest

import simplexjit as sj
from simplexjit.core.outcomes import OPTIMAL, UNBOUNDED
from simplexjit.exact.budget import Budget
from simplexjit.exact.lp import ONLY_FLOATS
from simplexjit.exact.penalised import PenalisedLP
from simplexjit.exact.simplex import ExactSimplex


@pytest.mark.parametrize("seed", range(30))
def test_it_minimises_the_costs_and_the_penalties(seed):
    rng, inf, eye = np.random.default_rng(seed), np.inf, np.eye(5)
    A, c, penalty = rng.integers(-3, 4, (3, 5)), rng.integers(-3, 4, 5), 1.0 * rng.integers(0, 5, 5)
    lower, upper = [-inf, -inf, -inf, 0, -inf], [inf, inf, inf, inf, 0]
    problem = sj.Problem(c, A, A @ [1, -2, 1, 1, -1], None, lower, upper)
    rows = np.block([[A, 0 * A], [eye, eye], [-eye, eye]])
    sides = np.append(problem.row_lower, np.zeros(10)), None, lower + [0] * 5, upper + [inf] * 5
    truth = sj.solve_exact(sj.Problem(np.append(c, penalty), rows, *sides))
    lp = PenalisedLP(problem._model, ONLY_FLOATS, penalty)
    simplex = ExactSimplex(lp, lp.split(np.zeros(8, np.int8)), Budget())
    assert simplex.solve() == (OPTIMAL if truth.status is sj.Status.OPTIMAL else UNBOUNDED)
    if truth.status is sj.Status.OPTIMAL:
        values = lp.joined(lp.values_of(simplex.values))
        assert c @ values[:5] + lp.penalty_at(values) == truth.objective
        assert (A @ values[:5] == values[5:]).all() and (values[5:] >= problem.row_lower).all()
