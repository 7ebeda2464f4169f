"""What users stored with release 29019ea opens, whole. Do not edit these tests or their files."""

import dataclasses
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest

import simplexjit as sj
from simplexjit import glpk

HERE = Path(__file__).parent
INF = np.inf
BASIS = sj.Basis([3, 3, 5, 1], [3, 1, 1, 1])


def load(name):
    return pickle.loads((HERE / f"{name}.pickle").read_bytes())


def assert_is_the_model(problem):
    assert problem.c.tolist() == [3, 2, -1, 0.1]
    rows = [[1, 1, 0, 1], [1, 0, -1, 0], [0, 1, 1, 0], [1, 1, 1, 1]]
    assert problem.A.toarray().tolist() == rows
    assert problem.row_lower.tolist() == [-INF, -2, 3, -INF]
    assert problem.row_upper.tolist() == [6, 3, 3, INF]
    assert problem.lower.tolist() == [0, 1, -INF, 0]
    assert problem.upper.tolist() == [4, INF, INF, 2.5]
    assert (problem.offset, problem.maximize, problem.name) == (10, True, "stored")
    assert problem.row_names == ("cap", "range", "equal", "spare")
    assert problem.col_names == ("a", "b", "c", "d")


def assert_is_the_optimum(result):
    assert (result.status, result.code) == (sj.Status.OPTIMAL, sj.ReturnCode.OK)
    assert result.objective == pytest.approx(25)  # at more than one vertex
    assert sj.check(sj.read(HERE / "model.mps"), result).ok


def assert_has_every_field(record):
    """A field that is newer than the pickle has its default."""
    assert vars(record).keys() == {field.name for field in dataclasses.fields(record)}
    assert repr(pickle.loads(pickle.dumps(record))) == repr(record)


@pytest.mark.parametrize("file", ["model.mps", "model-fixed.mps", "model.lp"])
def test_models(file):
    assert_is_the_model(sj.read(HERE / file))


def test_basis_file():
    problem = sj.read(HERE / "model.mps")
    basis = sj.read_basis(problem, HERE / "model.bas")
    result = sj.solve(problem, basis=basis)
    assert basis == BASIS and result.iterations == 0
    assert_is_the_optimum(result)


def test_solution_file():
    record = json.loads((HERE / "solution.json").read_text())
    result = sj.read_solution(HERE / "solution.json")
    assert_is_the_optimum(result)
    assert (result.basis, result.iterations, result.message) == (BASIS, 1, record["message"])
    for vector in "x", "row_activity", "row_duals", "reduced_costs":
        assert getattr(result, vector).tolist() == record[vector]
    for part in "params", "stats":
        assert {k: getattr(getattr(result, part), k) for k in record[part]} == record[part]


def test_objects():
    stored = load("objects")
    assert_is_the_model(stored["problem"])
    assert_is_the_model(stored["solver"].problem)
    assert stored["basis"] == stored["result"].basis == BASIS
    assert stored["result"].x.tolist() == [4, 2, 1, 0]
    assert_is_the_optimum(stored["result"])
    assert_is_the_optimum(stored["solver"].solve())
    assert_is_the_optimum(sj.solve(stored["problem"], stored["params"], verbosity=0))
    assert (stored["params"].method, stored["params"].pricing) == ("primal", "pse")
    assert stored["solver"].params == sj.Params(pricing="devex")
    assert (stored["batch"].status == sj.Status.OPTIMAL).all()
    result = stored["result"]
    for record in stored["params"], stored["batch"], result, result.stats, result.params:
        assert_has_every_field(record)


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="they hold bytecode of Python 3.11")
def test_rules():
    stored = load("rules")
    problem = stored["solver"].problem
    for field, rules in stored["rules"].items():
        for rule in rules:
            assert_is_the_optimum(sj.solve(problem, presolve=False, **{field: rule}))
    both = stored["rules"]["pricing"][2]
    assert_is_the_optimum(sj.solve(problem, presolve=False, method="primal", pricing=both))
    assert_is_the_optimum(sj.solve(problem, presolve=False, method="dual", pricing=both))
    assert repr(stored["result"].params.pricing) == "PartialPricing(window=2)"
    assert len(stored["result"].trace) == stored["result"].iterations
    stored["solver"].basis = None
    assert_is_the_optimum(stored["solver"].solve())


def test_analysis():
    stored = load("analysis")
    assert stored["report"].ok and "complementarity" in repr(stored["report"])
    assert stored["ranging"].costs.shape == (4, 2)
    assert stored["conflict"].is_irreducible and ">= 4" in repr(stored["conflict"])
    assert stored["comparison"].runs[0].objective == 25 and "1/1" in repr(stored["comparison"])
    assert "obj =" in str(stored["progress"])
    for name in "report", "ranging", "conflict", "comparison", "progress":
        assert_has_every_field(stored[name])


def test_glpk_problem():
    lp = load("analysis")["glpk"]
    assert (glpk.glp_get_obj_val(lp), glpk.glp_get_col_prim(lp, 2)) == (25, 3)
    glpk.glp_set_obj_coef(lp, 1, 4.0)
    assert glpk.glp_simplex(lp, None) == 0
    assert glpk.glp_get_obj_val(lp) == pytest.approx(29)


def test_optlang_model():
    model = load("optlang")
    assert (model.status, model.objective.value) == ("optimal", 10)
    assert [variable.name for variable in model.variables] == ["x", "y"]
    assert model.optimize() == "optimal" and model.objective.value == 10


def test_cobra_model():
    model = load("cobra")
    assert model.solver.interface is sys.modules["simplexjit.interfaces.optlang"]
    assert model.optimize().fluxes.tolist() == pytest.approx([10, 8, 2, 18])
    model.reactions.efficient.knock_out()
    assert model.copy().slim_optimize() == pytest.approx(10)
