"""Programs and files of release 8d94d13 keep working. Do not edit these tests or their files."""

import dataclasses
import json
import runpy
from fractions import Fraction
from pathlib import Path

import pytest

import simplexjit as sj
from simplexjit import glpk

HERE = Path(__file__).parent
API, MANUAL = (json.loads((HERE / f"{name}.json").read_text()) for name in ("api", "manual"))
BASIS = sj.Basis([3, 1, 5, 1], [3, 1, 1, 2])


def first_release(file):
    """Return the first release's tests, pointed at this one's files."""
    scope = runpy.run_path(str(HERE.parent / file))
    scope = next(v for k, v in scope.items() if k.startswith("test_")).__globals__
    scope.update(HERE=HERE, API=API, MANUAL=MANUAL, BASIS=BASIS)
    return scope


NAMES, STORED = first_release("test_names.py"), first_release("test_stored.py")
test_names_and_arguments = NAMES["test_names_and_arguments"]
test_example_programs = NAMES["test_example_programs"]
test_example_rules = NAMES["test_example_rules"]
test_models = STORED["test_models"]
test_basis_file = STORED["test_basis_file"]
test_analysis = STORED["test_analysis"]
test_cobra_model = STORED["test_cobra_model"]


@pytest.mark.parametrize("command", API["flags"])
def test_flags(command, capsys):
    NAMES["test_flags"](command, capsys)


@pytest.mark.parametrize("page", MANUAL)
def test_the_code_of_the_manual(page, tmp_path, monkeypatch):
    NAMES["test_the_code_of_the_manual"](page, tmp_path, monkeypatch)


@pytest.mark.parametrize(
    ("file", "name", "field"),
    [
        ("expand", "Expand", "ratio_test"),
        ("lexicographic", "Lexicographic", "ratio_test"),
        ("tabu", "Tabu", "pricing"),
    ],
)
def test_further_example_rules(file, name, field):
    NAMES["test_example_rules"](file, name, field)


def assert_is_the_exact_optimum(result):
    assert result.objective == Fraction(211, 30) and result.x.tolist() == [Fraction(1, 30), 7]
    assert result.row_duals.tolist() == [Fraction(1, 3), 7]


def test_solution_files():
    record = json.loads((HERE / "solution.json").read_text())
    result = sj.read_solution(HERE / "solution.json")
    STORED["assert_is_the_optimum"](result)
    assert (result.basis, result.x.tolist()) == (BASIS, [4, 2, 1, 0])
    assert {name: getattr(result.params, name) for name in record["params"]} == record["params"]
    assert result.stats.factorisations == record["stats"]["factorisations"]
    assert_is_the_exact_optimum(sj.read_solution(HERE / "exact.json"))


def test_objects():
    stored = STORED["load"]("objects")
    for problem in stored["problem"], stored["solver"].problem:
        STORED["assert_is_the_model"](problem)
    again = sj.solve(stored["problem"], stored["params"]), stored["solver"].solve()
    for result in stored["result"], *again:
        STORED["assert_is_the_optimum"](result)
    assert stored["basis"] == stored["result"].basis == BASIS
    assert stored["params"] == sj.Params(
        method="dual", pricing="devex", safeguards=False, dualise=False
    )
    assert_is_the_exact_optimum(stored["exact"])
    assert_is_the_exact_optimum(sj.solve_exact(stored["thirds"]))
    assert (stored["batch"].status == sj.Status.OPTIMAL).all()
    for record in filter(dataclasses.is_dataclass, [*stored.values(), stored["result"].stats]):
        STORED["assert_has_every_field"](record)


def test_glpk_problem():
    lp = STORED["load"]("analysis")["glpk"]
    assert glpk.glp_get_obj_val(lp) == 25
    glpk.glp_set_obj_coef(lp, 1, 4.0)
    assert glpk.glp_simplex(lp, None) == 0 and glpk.glp_get_obj_val(lp) == pytest.approx(29)


def test_optlang_model():
    model = STORED["load"]("optlang")
    assert (model.status, model.objective.value) == ("optimal", 10)
    assert model.optimize() == "optimal" and model.objective.value == 10
