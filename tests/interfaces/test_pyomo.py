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


def test_a_persistent_solver_follows_every_kind_of_change():
    m = pyo.ConcreteModel()
    m.x, m.idle = pyo.Var(range(3), bounds=(0, 9)), pyo.Var(bounds=(2, 3))
    m.need, m.rate, m.price = (pyo.Param(initialize=v, mutable=True) for v in (4, 1, 0))
    m.extra = pyo.Expression(expr=m.x[2])
    m.demand = pyo.Constraint(expr=m.rate * m.x[0] + m.x[1] + m.extra >= m.need)
    m.cap = pyo.Constraint(expr=m.x[0] + m.x[1] <= 6)
    m.cost = pyo.Objective(expr=m.x[0] + 2 * m.x[1] + 3 * m.x[2] + m.price * m.idle)
    solver = SolverFactory("simplexjit")
    solver.solve(m)
    assert 2 <= m.idle.value <= 3
    first = solver._mirror.solver
    for number, change in enumerate([
        lambda: m.need.set_value(7),
        lambda: m.price.set_value(-1),
        lambda: m.x[0].setub(3),
        lambda: m.rate.set_value(0.6),
        lambda: m.x[1].fix(1),
        lambda: m.x[1].fix(2),
        lambda: m.x[1].unfix(),
        lambda: m.extra.set_value(2 * m.x[2]),
        lambda: m.add_component("more", pyo.Constraint(expr=m.x[1] >= 1)),
        lambda: m.more.set_value(m.x[1] >= 2),
        lambda: m.more.deactivate(),
        lambda: m.cost.set_sense(pyo.maximize),
    ]):  # fmt: skip
        change()
        found = solver.solve(m).incumbent_objective
        assert found == pytest.approx(pyo.value(m.cost))
        assert found == pytest.approx(SolverFactory("highs").solve(m).incumbent_objective)
        assert (solver._mirror.solver is first) == (number < 3)
    assert solver.solve(m).extra_info.iteration_count == 0
