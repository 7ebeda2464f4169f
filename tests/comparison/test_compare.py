import csv

import numpy as np
import pytest
from support import sparse_lp

import simplexjit as sj

PROBLEMS = {"=1+1": sparse_lp(20, 30), "<i>": sparse_lp(30, 40)}
SETTINGS = {"_dual $": sj.Params(method="dual"), "@bland": {"pricing": "bland"}}


def test_table_means_and_escaping(tmp_path):
    comparison = sj.compare(PROBLEMS, SETTINGS)
    pivots = [sj.solve(problem, pricing="bland").iterations for problem in PROBLEMS.values()]
    assert comparison.geometric_means("iterations")["@bland"] == pytest.approx(
        np.prod(pivots) ** 0.5
    )
    assert "geometric mean" in repr(comparison) and repr(comparison).count("2/2") == 2
    assert "<td>&lt;i&gt;</td>" in comparison._repr_html_()
    comparison.to_csv(tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (rows[1]["model"], rows[1]["label"], rows[1]["iterations"]) == (
        "'=1+1",
        "'@bland",
        str(pivots[0]),
    )


def test_the_profile_counts_only_verified_runs(tmp_path):
    comparison = sj.compare(PROBLEMS, SETTINGS | {"cut": {"iteration_limit": 1}})
    axes = comparison.plot_profile(tmp_path / "a.png", "iterations").axes[0]
    assert [(line.get_ydata()[0], line.get_ydata()[-1]) for line in axes.lines] == [
        (100, 100),
        (0, 100),
        (0, 0),
    ]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [*SETTINGS, "cut"]
    assert (tmp_path / "a.png").stat().st_size > 1000 and "iteration_limit" in repr(comparison)


def test_the_trace_replays_the_solve(tmp_path):
    problem = sparse_lp(30, 40)
    result = sj.solve(problem, method="primal", crash="standard", presolve=False, trace=True)
    basic = set(range(40, 70))
    for pivot in result.trace:
        basic = (basic | {pivot["entering"]}) - {pivot["leaving"]}
    assert basic == set(
        np.flatnonzero(np.append(result.basis.cols, result.basis.rows) == sj.Basis.BASIC)
    )
    assert (result.trace["objective"][-1], result.trace["infeasibility"][-1]) == (
        pytest.approx(result.objective),
        0,
    )
    assert (
        len(sj.plot_trace(result, tmp_path / "a.svg").axes[0].lines[0].get_xdata())
        == result.iterations
    )
    with pytest.raises(ValueError, match="trace=True"):
        sj.plot_trace(sj.solve(problem))


def test_interventions_are_shown():
    problem = sparse_lp(80, 130)
    settings = {
        str(s): {"method": "dual", "presolve": False, "safeguards": s} for s in (True, False)
    }
    comparison = sj.compare(problem, settings)
    aided, unaided = (run.interventions for run in comparison.runs)
    assert aided > 0 == unaided and str(aided) in repr(comparison).splitlines()[-2].split()[-2]


def test_cpu_time_and_work_and_short_solves_are_repeated(monkeypatch):
    from support import sparse_lp

    calls = []
    monkeypatch.setattr(
        "simplexjit.comparison.runs.solve", lambda *given: calls.append(1) or sj.solve(*given)
    )
    settings = {"Bland": {"pricing": "bland"}, "steepest": {"pricing": "steepest"}}
    first, second = (sj.compare([sparse_lp(60, 150)], settings) for _ in range(2))
    assert len(calls) >= 20 and first.geometric_means("work") == second.geometric_means("work")
    assert first.runs[0].work > first.runs[1].work > 0 and first.runs[0].cpu_time > 0
    assert "counted work" in first.plot_profile(measure="work").axes[0].get_xlabel()
