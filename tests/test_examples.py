"""The examples, the docstrings and the manual's code all run."""

import doctest
import importlib
import itertools
import re
import shutil

import numpy as np
import pytest
from support import ROOT, example

import simplexjit as sj
from simplexjit import testing


def test_flux_variability():
    module = example("flux_variability")
    ranges = module["flux_variability"](module["toy_network"]())
    assert ranges == pytest.approx(
        np.array([[8.2, 10], [6.2, 8], [0.2, 3.8], [0.2, 3.8], [16.2, 18]])
    )


def test_cutting_stock_reaches_the_bound_of_all_patterns():
    module = example("cutting_stock")
    widths, roll = module["WIDTHS"], module["ROLL"]
    patterns = [
        p for p in itertools.product(*(range(roll // w + 1) for w in widths)) if p @ widths <= roll
    ]
    everything = sj.Problem(1, np.transpose(patterns), module["DEMANDS"], None)
    assert module["fewest_rolls"]().objective == pytest.approx(
        testing.scipy_reference(everything)[1]
    )


def test_efficiency_scores_of_one_input_and_output_are_ratios():
    inputs, outputs = np.array([[2.0], [4.0], [5.0]]), np.array([[1.0], [4.0], [4.0]])
    assert example("efficiency_scores")["efficiency_scores"](inputs, outputs) == pytest.approx(
        [0.5, 1, 0.8]
    )


DOCUMENTED = [
    path for path in sorted((ROOT / "simplexjit").rglob("*.py")) if ">>>" in path.read_text("utf-8")
]


@pytest.mark.parametrize("path", DOCUMENTED, ids=lambda path: path.name)
def test_docstrings(path):
    module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    outcome = doctest.testmod(module)
    assert outcome.attempted > 0 and outcome.failed == 0


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual(page, tmp_path, monkeypatch, capsys):
    text = page.read_text("utf-8")
    monkeypatch.setenv("COLUMNS", "80")
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / link).exists()
    for name, link in re.findall(r"\[`(\w+)`\]\((\S+\.py)\)", text):
        assert re.search(rf"(def|class) {name}\b", (page.parent / link).read_text("utf-8")), name
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    scope = {"__name__": "manual"}
    exec(compile(code, page.name, "exec"), scope)
    printed = capsys.readouterr().out
    for shown in re.findall(r"```text\n(.*?)```", text, re.DOTALL):
        assert shown in printed
    for name, function in list(scope.items()):
        if name.startswith("test_"):
            function()
