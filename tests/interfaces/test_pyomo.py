import inspect

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.contrib.solver.tests.solvers import test_solvers as suite
from pyomo.opt import SolverFactory as LegacyFactory
from support import example

from simplexjit.interfaces.pyomo import SimplexJIT

# Pyomo makes one method for each of its solvers. Take the function behind each one for HiGHS.
CASES = {
    f"{group.__name__}.{name.rsplit('_', 2)[0]}": (group, function)
    for group in (suite.TestDualSignConvention, suite.TestSolvers, suite.TestLegacySolverInterface)
    for name, method in vars(group).items()
    if name.endswith("_highs") and "node_limit" not in name  # an option of branch and bound
    for function in [method.place_as]
}


@pytest.mark.parametrize("name", CASES)
def test_pyomos_own_cases(name, monkeypatch):
    # The suite checks duals only for the solvers that it lists, and adds "_v2" to legacy names.
    monkeypatch.setattr(suite, "dual_solvers", [("simplexjit", SimplexJIT)])
    monkeypatch.setattr(pyo, "SolverFactory", lambda key: LegacyFactory(key.removesuffix("_v2")))
    group, function = CASES[name]
    arguments = group(), "simplexjit", SimplexJIT, None
    try:
        function(*arguments[: len(inspect.signature(function).parameters)])
    except IncompatibleModelError as error:
        pytest.skip(str(error))


def small_model(domain=pyo.NonNegativeReals):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=domain)
    model.need = pyo.Constraint(expr=2 * model.x >= 1)
    model.cost = pyo.Objective(expr=3 * model.x)
    return model


def test_both_factories_know_the_name_and_pass_on_rules():
    options = {"pricing": example("random_edge")["RandomEdge"], "presolve": False, "verbosity": 2}
    results = SolverFactory("simplexjit").solve(small_model(), solver_options=options)
    assert results.incumbent_objective == 1.5 and "obj =" in results.solver_log
    model = small_model()
    pyo.assert_optimal_termination(pyo.SolverFactory("simplexjit").solve(model))
    assert model.x.value == 0.5


def test_integers_are_refused():
    with pytest.raises(IncompatibleModelError, match="integer"):
        SimplexJIT().solve(small_model(pyo.NonNegativeIntegers))
