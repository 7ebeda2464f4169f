"""Every adapter treats integers alike, and obeys its layer's options or refuses them by name."""

import pickle

import cvxpy as cp
import linopy
import pulp
import pyomo.environ as pyo
import pypsa
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory

import simplexjit as sj
import simplexjit.interfaces.pyomo
from simplexjit.interfaces import cvxpy as for_cvxpy
from simplexjit.interfaces import linopy as for_linopy
from simplexjit.interfaces import optlang
from simplexjit.interfaces import pulp as for_pulp


def with_cvxpy(lower, upper, **options):
    x = cp.Variable(integer=True)
    rows = [2 * x <= 5, x == lower] if lower == upper else [2 * x <= 5, x >= lower, x <= upper]
    return cp.Problem(cp.Maximize(x), rows).solve(for_cvxpy.SimplexJIT(), **options)


def with_pulp(lower, upper, **options):
    model = pulp.LpProblem("m", pulp.LpMaximize)
    model += 1 * (x := model.add_variable("x", lower, upper, "Integer"))
    model += 2 * x <= 5
    model.solve(for_pulp.SimplexJIT(msg=False, **options))
    return x.varValue


def pyomo_model(lower, upper):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Integers, bounds=(lower, upper))
    model.row = pyo.Constraint(expr=2 * model.x <= 5)
    model.gain = pyo.Objective(expr=model.x, sense=pyo.maximize)
    return model


def with_pyomo(lower, upper, **options):
    solver = SolverFactory("simplexjit")
    return solver.solve(pyomo_model(lower, upper), solver_options=options).incumbent_objective


def with_optlang(lower, upper, **options):
    model, x = optlang.Model(), optlang.Variable("x", lower, upper, "integer")
    model.add(optlang.Constraint(2 * x, ub=5, name="row"))
    model.objective = optlang.Objective(x, name="gain")
    model = optlang.Model.from_lp(pickle.loads(pickle.dumps(model)).to_lp())
    model.configuration.params = sj.Params(**options)
    model.optimize()
    return model.objective.value


def linopy_model(lower, upper, factor=2):
    model = linopy.Model()
    x = model.add_variables(lower, upper, name="x", integer=True)
    model.add_constraints(factor * x >= -1)
    model.add_constraints(factor * x <= 5 * (factor or -1) / 2)
    model.add_objective(1 * x, sense="max")
    return model


def with_linopy(lower, upper, **options):
    (model := linopy_model(lower, upper)).solve("simplexjit", **options)
    return model.objective.value


def with_linprog(lower, upper, **options):
    return -sj.linprog([-1], [[2]], [5], bounds=(lower, upper), options=options, integrality=1).fun


@pytest.mark.parametrize(
    "solve", [with_cvxpy, with_pulp, with_pyomo, with_optlang, with_linopy, with_linprog]
)
def test_integers_are_refused_relaxed_or_fixed(solve):
    with pytest.raises(Exception, match=r"is integer; relax_integers"):
        solve(0, 9)
    assert solve(0, 9, relax_integers=True) == 2.5
    assert solve(2, 2) == 2


def test_a_relaxed_boolean_of_cvxpy_keeps_its_bounds():
    x, y = cp.Variable(2, boolean=True), cp.Variable()
    model = cp.Problem(cp.Maximize(3 * x[0] + x[1] + y), [2 * cp.sum(x) <= 3, y <= 7])
    assert model.solve(for_cvxpy.SimplexJIT(), relax_integers=True) == 10.5
    assert x.value.tolist() == [1, 0.5]
    model = cp.Problem(cp.Minimize(cp.Variable(integer=True, nonneg=True)))
    with pytest.raises(cp.SolverError, match="would round"):
        model.solve(for_cvxpy.SimplexJIT(), relax_integers=True)


def test_pulps_log_path(tmp_path):
    with_pulp(2, 2, logPath=str(tmp_path / "log"))
    assert "ptimal" in (tmp_path / "log").read_text()


def test_pyomos_threads_and_manual_updates():
    solver, model = SolverFactory("simplexjit"), pyomo_model(2, 2)
    assert solver.solve(model, threads=2).solution_loader.result.params.threads == 2
    for name in solver.config.auto_updates:
        solver.config.auto_updates[name] = False
    model.x.bounds = 3, 3
    assert solver.solve(model).incumbent_objective == 2
    solver.update_variables([model.x])
    solver.remove_constraints([model.row])
    assert solver.solve(model).incumbent_objective == 3
    model.price = pyo.Param(initialize=2, mutable=True)
    model.other = pyo.Objective(expr=model.price * model.x)
    solver.set_objective(model.other)
    assert solver.solve(model).incumbent_objective == 6
    model.price.value = 5
    assert solver.solve(model).incumbent_objective == 6
    solver.update_parameters()
    assert solver.solve(model).incumbent_objective == 15


def test_scipys_automatic_threads():
    assert with_linprog(2, 2, threads=0) == 2


def test_linopys_keywords(tmp_path):
    path = tmp_path / "a.lp"
    assert with_linopy(2, 2, reformulate_sos="auto", problem_fn=path, keep_files=True) == 2
    assert sj.read(path).integrality.tolist() == [1]
    assert linopy_model(2, 2, 0).solve("simplexjit", sanitize_zeros=False)[1] == "infeasible"
    with pytest.raises(ValueError, match="solution_fn"):
        with_linopy(2, 2, solution_fn=path, keep_files=True)


def test_linopys_own_search_for_infeasibilities():
    assert (model := linopy_model(3, 3)).solve("simplexjit")[1] == "infeasible"
    assert model.compute_infeasibilities() == [1]


def network(load):
    own = pypsa.Network(snapshots=range(4))
    own.add("Bus", "town")
    own.add("Generator", ["coal", "gas"], bus="town", p_nom=60, marginal_cost=[20, 50])
    own.add("Load", "homes", bus="town", p_set=load)
    return own


@pytest.mark.filterwarnings("ignore")
def test_a_basis_belongs_to_one_model_or_one_horizon(monkeypatch):
    starts, solve = [], for_linopy.solving.solve

    def spy(*arguments, basis):
        starts.append(basis is not None)
        return solve(*arguments, basis=basis)

    monkeypatch.setattr(for_linopy.solving, "solve", spy)
    for _ in range(2):
        network(60).optimize.optimize_with_rolling_horizon(horizon=2, solver_name="simplexjit")
    (first := network(60)).optimize(solver_name="simplexjit")
    first.optimize.solve_model(solver_name="simplexjit")
    network(50).optimize(solver_name="simplexjit")
    network(50).optimize(solver_name="simplexjit", basis=for_linopy.result_of(first.model).basis)
    assert starts == [False, True, False, True, False, True, False, True]


@pytest.mark.filterwarnings("ignore")
def test_pypsas_worker_processes_know_the_solver():
    (own := network(50)).generators["p_nom_extendable"] = True
    own.generators["capital_cost"] = 1.0
    own.optimize(solver_name="simplexjit")
    axes = {"gas": {"Generator": {"p_nom": {"gas": 1}}}}
    search = own.optimize.optimize_mga_in_multiple_directions
    assert len(search([{"gas": -1}], axes, max_parallel=1, solver_name="simplexjit")[1]) == 1


def test_an_infeasible_re_solve_leaves_no_objective_and_can_be_relaxed():
    (model := linopy_model(2, 2)).solve("simplexjit")
    model.add_constraints(model.variables["x"] >= 9, name="order")
    assert model.solve("simplexjit")[1] == "infeasible" and model.objective.value != 2
    moves = for_linopy.relax(model, col_weights=float("inf")).moves
    assert [(move.name, move.new_bound) for move in moves] == [("order", 2)]


def test_an_sos_set_and_an_arc_are_refused():
    from pyomo.network import Arc, Port

    lp = pulp.LpProblem("m")
    lp += 1 * (x := lp.add_variable("x", 0, 4))
    lp.sos1["s"] = {x: 1}
    with pytest.raises(pulp.PulpSolverError, match="SOS"):
        lp.solve(for_pulp.SimplexJIT(msg=False))
    model = pyomo_model(2, 2)
    model.p, model.q = Port(initialize={"f": model.x}), Port(initialize={"f": model.x})
    model.arc = Arc(source=model.p, destination=model.q)
    with pytest.raises(Exception, match="Arc must be transformed"):
        SolverFactory("simplexjit").solve(model)


def test_cobra_finds_the_name_that_it_prints():
    import cobra

    (model := cobra.Model()).solver = "simplexjit"
    assert cobra.util.solver.interface_to_str(model.problem) == "simplexjit"
