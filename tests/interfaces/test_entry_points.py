"""The usual ways into each layer, what each refuses, and a conflict in each one's names."""

import pickle

import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from support import benchmark_module, run_python

from simplexjit.interfaces import optlang as for_optlang
from simplexjit.interfaces import pulp as for_pulp
from simplexjit.interfaces import pyomo as for_pyomo


def names_in(conflict):
    return {member.name for member in conflict.members}


def test_pulp():
    model = pulp.LpProblem()
    x, y = model.add_variable("x", 0, 4), model.add_variable("y", 0, 3)
    model += x - y <= 9, "idle"
    model += x + y >= 8, "demand"
    assert names_in(for_pulp.conflict(model)) == {"demand", "x", "y"}


def test_pyomo():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(["a", "b"], bounds=(0, 4))
    m.need = pyo.Constraint(["a", "b"], rule=lambda m, k: m.x[k] >= 2 + 3 * (k == "b"))
    assert names_in(for_pyomo.conflict(m)) == {"need[b]", "x[b]"}
    import pyomo.kernel as kernel

    with pytest.raises(Exception, match=r"pyomo\.kernel are not supported"):
        for_pyomo.SimplexJIT().solve(kernel.block())


def test_pyomo_accepts_an_arc_once_it_is_expanded():
    from pyomo.network import Arc, Port

    m = pyo.ConcreteModel()
    m.a, m.b = pyo.Var(bounds=(0, 5)), pyo.Var(bounds=(0, 9))
    m.p, m.q = Port(initialize={"f": m.a}), Port(initialize={"f": m.b})
    m.arc, m.o = Arc(source=m.p, destination=m.q), pyo.Objective(expr=-m.b)
    with pytest.raises(Exception, match="cannot solve arc"):
        for_pyomo.SimplexJIT().solve(m)
    pyo.TransformationFactory("network.expand_arcs").apply_to(m)
    assert for_pyomo.SimplexJIT().solve(m).incumbent_objective == -5


def test_cvxpy():
    cp = pytest.importorskip("cvxpy")
    from simplexjit.interfaces.cvxpy import conflict

    x = cp.Variable((2, 2), name="x", bounds=[0, 4])
    need = x >= np.array([[1, 5], [1, 1]])
    assert names_in(conflict(cp.Problem(cp.Minimize(0), [cp.sum(x) == 12, need]))) == {
        f"{need} [0, 1]",
        "x [0, 1]",
    }


def test_cobrapy_and_optlang():
    cobra = pytest.importorskip("cobra")
    model = cobra.io.load_model("textbook")
    model.reactions.EX_glc__D_e.bounds = 0, 0
    assert "ATPM" in names_in(for_optlang.conflict(model))
    model.solver, model.tolerance = "simplexjit", 1e-8
    printed = cobra.util.solver.interface_to_str(model.problem)
    assert cobra.util.solver.solvers[printed] is for_optlang
    assert pickle.loads(pickle.dumps(model.solver.configuration)).tolerances.integrality == 1e-8


def test_optlang_reads_lp_text():
    text = "Maximize\n obj: 2 x + y\nSubject To\n c: x + y <= 4\nBounds\n x <= 3\n{}End\n"
    model = for_optlang.Model.from_lp(text.format(""))
    assert (
        model.optimize() == "optimal"
        and model.objective.value == 7
        and model.constraints.c.dual == 1
    )
    with pytest.raises(ValueError, match="'x' is integer"):
        for_optlang.Model.from_lp(text.format("General\n x\n")).optimize()


def test_linopy(tmp_path):
    linopy, pd = pytest.importorskip("linopy"), pytest.importorskip("pandas")
    from simplexjit.interfaces.linopy import conflict

    model = linopy.Model()
    x = model.add_variables(0, 4, coords=[pd.Index(["a", "b"], name="site")], name="x")
    model.add_objective(x.sum())
    files = {"log_fn": tmp_path / "log", "basis_fn": tmp_path / "basis"}
    model.add_constraints(x.sum() >= 5, name="all")
    assert model.solve(solver_name="simplexjit", io_api="direct", pricing="devex", **files) == (
        "ok",
        "optimal",
    )
    assert "optimal" in files["log_fn"].read_text() and model.solve(
        "simplexjit", warmstart_fn=files["basis_fn"]
    )
    assert model.solve("highs", output_flag=False) == ("ok", "optimal")
    with pytest.raises(ValueError, match="keyword env"):
        model.solve("simplexjit", env="cluster")
    model.add_constraints(x >= pd.Series([1, 5], x.indexes["site"]), name="need")
    assert names_in(conflict(model)) == {"need[b]", "x[b]"}
    model.add_variables(binary=True, name="on")
    with pytest.raises(ValueError, match="on is integer"):
        model.solve("simplexjit")


def test_a_linopy_that_does_not_fit_is_refused_clearly():
    pytest.importorskip("linopy")
    code = (
        "import linopy\ndel linopy.Model.assign_result\ntry:\n import simplexjit.interfaces.linopy"
    )
    assert "lacks assign_result" in run_python(code + "\nexcept ImportError as e: print(e)").stdout


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pypsas_rolling_horizon_starts_each_window_from_the_last(monkeypatch):
    pytest.importorskip("pypsa")
    from simplexjit.interfaces import linopy as adapter

    starts, solve, horizon = [], adapter.solving.solve, benchmark_module("horizon")
    monkeypatch.setattr(
        adapter.solving, "solve", lambda *a, basis: starts.append(basis) or solve(*a, basis=basis)
    )
    ours, theirs = (horizon.run(name, days=3, buses=4)[0] for name in ("simplexjit", "highs"))
    assert ours == pytest.approx(theirs, rel=1e-7) and [own is None for own in starts] == [
        True,
        False,
        False,
    ]
