import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as suite
from support import example

from simplexjit.interfaces.cvxpy import SimplexJIT

CASES = [
    getattr(group, name)
    for group in (suite.StandardTestLPs, suite.StandardTestInfeasibleProblems)
    for name in dir(group)
    if name.startswith("test_lp") and name != "test_lp_7"  # which is for a multiprecision solver
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_cvxpys_own_cases(case):
    case(solver=SimplexJIT())


def test_params_rules_and_warm_starts():
    x, target = cp.Variable(8), cp.Parameter(12, value=np.arange(12.0))
    problem = cp.Problem(
        cp.Minimize(cp.norm1(np.random.default_rng(0).normal(size=(12, 8)) @ x - target))
    )
    rule = example("random_edge")["RandomEdge"]
    solver = SimplexJIT(method="primal")
    value = problem.solve(solver=solver, pricing=rule)
    used = problem.solver_stats.extra_stats.params
    assert (used.pricing, used.method) == (rule, "primal") and problem.solver_stats.num_iters > 0
    target.value = 2 * target.value
    assert problem.solve(solver=solver) == pytest.approx(2 * value)
    assert problem.solver_stats.num_iters == 0


def test_integers_are_refused():
    x = cp.Variable(integer=True)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(x), [x >= 0.5]).solve(solver=SimplexJIT())


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("sign", [1, -1])
def test_objective_limits_are_in_the_users_sense_with_the_constant(sign):
    rng, x = np.random.default_rng(0), cp.Variable(30, nonneg=True)
    objective = (cp.Minimize if sign > 0 else cp.Maximize)(sign * (rng.uniform(1, 2, 30) @ x - 100))
    model = cp.Problem(objective, [rng.uniform(0, 1, (20, 30)) @ x >= 1])
    best, field = model.solve(SimplexJIT()), "objective_upper" if sign > 0 else "objective_lower"
    for limit, status in (best + sign, "optimal"), (best - sign, "user_limit"):
        model.solve(SimplexJIT(), warm_start=False, **{field: limit})
        assert model.status == status
