import numpy as np
import pytest

import simplexjit as sj


@pytest.mark.parametrize(
    ("costs", "row_lower", "method"),
    [
        (np.ones(20), 1, "dual"),  # dual feasible
        (-np.ones(20), None, "primal"),  # only primal feasible
        (-np.ones(20), 1, "dual"),  # neither
        (np.eye(20)[0], 1, "primal"),  # few costs
    ],
)
def test_auto_chooses_the_method_from_the_model(costs, row_lower, method):
    A = np.random.default_rng(0).uniform(0.5, 1, (3, 20))
    result = sj.solve(sj.Problem(costs, A, row_lower, 5), presolve=False)
    assert (result.params.method, result.status) == (method, sj.Status.OPTIMAL)
