"""After any series of edits, a persistent adapter gives what a fresh one gives, errors included."""

import itertools
import math

import optlang.glpk_interface
import pulp
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simplexjit.interfaces import optlang as ours
from simplexjit.interfaces import pulp as for_pulp
from simplexjit.interfaces import pyomo as for_pyomo

RANDOMS = st.randoms(use_true_random=False)


def pyomo_outcome(solver, model):
    try:
        results = solver.solve(
            model, load_solutions=False, raise_exception_on_nonoptimal_result=False
        )
    except Exception as error:
        return type(error), str(error), None
    return results.termination_condition, "", results.incumbent_objective


@settings(max_examples=150)
@given(RANDOMS)
def test_pyomo(rng):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(range(3), bounds=(0, 5), initialize=1), pyo.Var(bounds=(0, 4), initialize=2)
    m.p, m.rows = pyo.Param(range(3), initialize=1, mutable=True), pyo.ConstraintList()
    m.y.fix()
    m.e, m.limit = pyo.Expression(expr=m.x[0] + m.x[1]), pyo.Expression(expr=3)
    m.cost = pyo.Objective(expr=-m.e - m.p[0] * m.x[2])

    def variable():
        return rng.choice([*m.x.values(), m.y])

    def row():
        body = rng.choice([m.e, m.p[1] * m.x[0] - m.x[2], m.y * m.x[1], m.x[2] ** m.p[2], m.x[0]])
        bound = rng.choice([m.limit, m.y, m.p[0] + 1, 4])
        return rng.choice(
            [lambda: (0, body, bound), lambda: body <= bound, lambda: body == bound]
        )()

    edits = [
        lambda: m.rows.add(row()),
        lambda: m.rows[rng.randint(1, len(m.rows))].set_value(row()),
        lambda: m.rows[rng.randint(1, len(m.rows))].deactivate(),
        lambda: m.rows.activate(),
        lambda: variable().fix(rng.randint(0, 3)),
        lambda: variable().unfix(),
        lambda: variable().setub(rng.choice([None, 2, m.p[0]])),
        lambda: setattr(variable(), "domain", rng.choice([pyo.Reals] * 3 + [pyo.Integers])),
        lambda: m.p[rng.randrange(3)].set_value(rng.randint(0, 2)),
        lambda: m.e.set_value(rng.choice([m.x[1], 2 * m.x[0] + 1, m.y + m.x[2]])),
        lambda: m.limit.set_value(rng.choice([1, 6, 2 * m.p[1], m.y, m.x[1]])),
        lambda: m.cost.set_sense(rng.choice([pyo.minimize, pyo.maximize])),
    ]
    solver = for_pyomo.SimplexJIT()
    for edit in [edits[0], edits[0], *(rng.choice(edits) for _ in range(15))]:
        edit()
        kept, fresh = pyomo_outcome(solver, m), pyomo_outcome(for_pyomo.SimplexJIT(), m)
        assert kept[:2] == fresh[:2] and kept[2] == pytest.approx(fresh[2])


@given(RANDOMS)
def test_optlang(rng):
    model, x = ours.Model(), [ours.Variable(f"x{k}", lb=0, ub=5) for k in range(4)]
    model.add(x)
    numbers = itertools.count()

    def terms():
        return {own: rng.randint(-2, 3) for own in rng.sample(list(model.variables), 2)}

    def total():
        return sum((a * own for own, a in terms().items()), optlang.symbolics.Zero)

    def row():
        return rng.choice(list(model.constraints))

    edits = [
        lambda: model.add(ours.Constraint(total(), lb=-3, ub=rng.randint(0, 6))),
        lambda: len(model.constraints) > 1 and model.remove(row()),
        lambda: row().set_linear_coefficients(terms()),
        lambda: setattr(row(), "ub", rng.choice([None, -3, 9])),
        lambda: rng.choice(list(model.variables)).set_bounds(
            rng.choice([None, 1]), rng.choice([None, 2])
        ),
        lambda: model.add(ours.Variable(f"y{next(numbers)}", lb=0, ub=1)),
        lambda: len(model.variables) > 2 and model.remove(rng.choice(list(model.variables))),
        lambda: setattr(model, "objective", ours.Objective(total() + 1, direction="max")),
        lambda: model.objective.set_linear_coefficients(terms()),
        lambda: setattr(model.objective, "direction", "min"),
    ]
    for edit in [edits[0], *(rng.choice(edits) for _ in range(12))]:
        edit()
        model.update()
        fresh = ours.Model.from_json(model.to_json())
        assert model.optimize() == fresh.optimize()
        assert model.status != "optimal" or model.objective.value == pytest.approx(
            fresh.objective.value
        )


@given(RANDOMS)
def test_pulp(rng):
    model, warm = (
        pulp.LpProblem("m", pulp.LpMaximize),
        for_pulp.SimplexJIT(msg=False, warmStart=True),
    )
    x = [model.add_variable(f"x{k}", 0, 5) for k in range(3)]
    for _ in range(8):
        model += pulp.lpSum(rng.randint(-1, 3) * own for own in x) + x[0] <= rng.randint(-2, 9)
        model.setObjective(pulp.lpSum(rng.randint(1, 3) * own for own in x))
        rng.choice(x).upBound = rng.choice([None, 3])
        kept = model.solve(warm), model.objective.value()
        assert kept == pytest.approx(
            (model.solve(for_pulp.SimplexJIT(msg=False)), model.objective.value())
        )
        assert (kept[1] is None) == (kept[0] != pulp.LpStatusOptimal)


@settings(max_examples=10)
@given(RANDOMS)
def test_linopy(rng):
    linopy = pytest.importorskip("linopy")
    from simplexjit.interfaces.linopy import solve

    model = linopy.Model()
    x, y = model.add_variables(0, 5, name="x"), model.add_variables(0, 5, name="y")
    for _ in range(5):
        model.add_constraints(x + rng.randint(1, 2) * y >= rng.randint(0, 17), name="row")
        model.add_objective(rng.randint(1, 3) * x + 2 * y, overwrite=True)
        kept = model.solve("simplexjit"), model.objective.value
        assert kept[0] == solve(model, warm_start=False) and math.isnan(kept[1]) == (
            kept[0][0] != "ok"
        )
        assert kept[1] == pytest.approx(model.objective.value, nan_ok=True)
        model.remove_constraints("row")
