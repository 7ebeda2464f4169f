"""A program that was written against release 29019ea keeps working. Do not edit these tests."""

import functools
import importlib
import inspect
import json
import re
import runpy
from pathlib import Path

import pytest

import simplexjit as sj
from simplexjit.cli import main

HERE = Path(__file__).parent
API = json.loads((HERE / "api.json").read_text())
MANUAL = json.loads((HERE / "manual.json").read_text())


# These took any arguments, and raised NotImplementedError.
ONCE_REFUSED = "simplexjit.glpk:glp_read_prob", "simplexjit.glpk:glp_write_prob"


def test_names_and_arguments():
    """Old arguments keep their places, and new ones are optional."""
    for key, released in API["names"].items():
        module, _, path = key.partition(":")
        value = functools.reduce(getattr, path.split("."), importlib.import_module(module))
        if released is None or key in ONCE_REFUSED:
            continue
        named = [
            parameter
            for parameter in inspect.signature(value).parameters.values()
            if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        ]
        assert [parameter.name for parameter in named[: len(released)]] == released, key
        assert all(new.default is not new.empty for new in named[len(released) :]), key


@pytest.mark.parametrize("command", API["flags"])
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(API["flags"][command]) <= set(re.findall(r"--[a-z-]+", capsys.readouterr().out))


@pytest.mark.parametrize("page", MANUAL)
def test_the_code_of_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(HERE / "examples")
    scope = {"__name__": "manual"}
    exec(compile("\n".join(MANUAL[page]), page, "exec"), scope)
    for name, function in list(scope.items()):
        if name.startswith("test_"):
            function()


@pytest.mark.parametrize(
    ("file", "line"),
    [
        ("cutting_stock", "at least 151.481 rolls"),
        ("efficiency_scores", "20 of 200 units are efficient"),
        ("flux_variability", "growth 16.2000 18.0000"),
    ],
)
def test_example_programs(file, line, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", [file])
    runpy.run_path(str(HERE / "examples" / f"{file}.py"), run_name="__main__")
    assert line in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("file", "name", "field"),
    [
        ("partial_pricing", "PartialPricing", "pricing"),
        ("random_edge", "RandomEdge", "pricing"),
        ("greatest_improvement", "GreatestImprovement", "pricing"),
        ("ratio_test", "fixed_first", "ratio_test"),
        ("crash", "SingletonColumns", "crash"),
    ],
)
def test_example_rules(file, name, field):
    rule = runpy.run_path(str(HERE / "examples" / f"{file}.py"))[name]
    problem = sj.read(HERE / "model.mps")
    result = sj.solve(problem, presolve=False, **{field: rule})
    assert result.objective == pytest.approx(25) and sj.check(problem, result).ok
