"""Programs and files of release 9dbbc28 keep working. Do not edit these tests or their files."""

import dataclasses
import json
import runpy
from pathlib import Path

import pytest

import simplexjit as sj

HERE = Path(__file__).parent
API, MANUAL = (json.loads((HERE / f"{name}.json").read_text()) for name in ("api", "manual"))
BASIS = sj.Basis([3, 1, 5, 1], [3, 1, 1, 2])


def earlier_tests(file, test):
    """Return the tests of an earlier release, pointed at this one's files."""
    scope = runpy.run_path(str(HERE.parent / file))[test].__globals__
    scope.update(HERE=HERE, API=API, MANUAL=MANUAL, BASIS=BASIS)
    return scope


NAMES = earlier_tests("test_names.py", "test_flags")
STORED = earlier_tests("test_stored.py", "test_models")
SECOND = earlier_tests("8d94d13/test_second_release.py", "test_objects")
SECOND.update(NAMES=NAMES, STORED=STORED)
test_names_and_arguments = NAMES["test_names_and_arguments"]
test_example_programs = NAMES["test_example_programs"]
test_example_rules = NAMES["test_example_rules"]
test_models = STORED["test_models"]
test_basis_file = STORED["test_basis_file"]
test_solution_files = SECOND["test_solution_files"]
test_optlang_model = SECOND["test_optlang_model"]


@pytest.mark.parametrize("command", API["flags"])
def test_flags(command, capsys):
    NAMES["test_flags"](command, capsys)


@pytest.mark.parametrize("page", MANUAL)
def test_the_code_of_the_manual(page, tmp_path, monkeypatch):
    NAMES["test_the_code_of_the_manual"](page, tmp_path, monkeypatch)


def example(name):
    return runpy.run_path(str(HERE / "examples" / f"{name}.py"))


def test_further_example_programs():
    workshop = sj.read(HERE / "examples" / "workshop.lp")
    walk = example("criss_cross")["criss_cross"](workshop)
    assert walk.result.objective == pytest.approx(sj.solve(workshop).objective)
    pareto = example("pareto_front")
    assert len(pareto["pareto_front"](pareto["GRID"], pareto["COST"], pareto["EMISSIONS"])) > 3


def test_objects():
    stored = STORED["load"]("objects")
    for problem in stored["problem"], stored["solver"].problem:
        STORED["assert_is_the_model"](problem)
    again = sj.solve(stored["problem"], stored["params"]), stored["solver"].solve()
    for result in stored["result"], *again:
        STORED["assert_is_the_optimum"](result)
    assert stored["basis"] == stored["result"].basis == BASIS
    assert (stored["params"].data_error, stored["params"].threads) == (1e-9, 2)
    SECOND["assert_is_the_exact_optimum"](stored["exact"])
    SECOND["assert_is_the_exact_optimum"](sj.solve_exact(stored["thirds"]))
    assert stored["path"].objectives.tolist() == [0, 3, 7] and "Optimal" in repr(stored["path"])
    assert stored["relaxation"].total == 2 and "give way by 2" in repr(stored["relaxation"])
    assert (stored["batch"].status == sj.Status.OPTIMAL).all()
    for record in filter(dataclasses.is_dataclass, [*stored.values(), stored["result"].stats]):
        STORED["assert_has_every_field"](record)
