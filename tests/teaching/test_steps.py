from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BEALE, METHODS, ROOT, sparse_lp

import simplexjit as sj
from simplexjit import testing
from simplexjit.cli import main

WORKSHOP = sj.read(ROOT / "examples" / "workshop.lp")


def test_a_walk_worked_out_on_paper():
    walk = sj.steps(WORKSHOP, fractions=True)
    moves = [(step.phase, step.entering, step.leaving) for step in walk]
    assert moves == [(1, "tables", "order"), (2, "order", "wood"), (2, "chairs", "labour")]
    assert walk.path.tolist() == [[0, 0], [2, 0], [6.5, 0], [5, 4.5]]
    assert walk[2].candidates == {"chairs": Fraction(7, 3)}
    assert walk[2].ratios == {"tables": 19.5, "labour": 4.5, "varnish": Fraction(123, 22)}
    lines = [" ".join(line.split()) for line in repr(walk).splitlines()]
    assert {
        "labour 39/2 [3] 1/2 33",
        "objective 43 4/9 7/9",
        "labour leaves: it has the least ratio.",
    } <= set(lines)
    assert walk[2].basis == walk.result.basis


@given(testing.lps(5, 5), st.sampled_from(METHODS), st.booleans())
def test_the_reasons_that_are_given_are_the_solvers(problem, method, fractions):
    walk = sj.steps(problem, method=method, fractions=fractions)
    assert len(walk) == walk.result.iterations and repr(walk) and walk._repr_html_()
    for step in walk:
        priced, blocking = (step.entering, step.leaving)[:: 1 if step.method == "primal" else -1]
        assert abs(step.candidates[priced]) == pytest.approx(
            max(map(abs, step.candidates.values()))
        )
        assert step.ratios[blocking] == pytest.approx(min(step.ratios.values()), abs=1e-9)
    if walk and walk.result.status is sj.Status.OPTIMAL:
        assert walk[-1].objective == pytest.approx(walk.result.objective, abs=1e-9)


def test_other_rules_are_named_and_a_cycle_is_shown_once():
    assert "the pricing rule devex chooses it" in repr(sj.steps(WORKSHOP, pricing="devex"))
    text = repr(sj.steps(BEALE))
    assert text.count("Pivot ") == 6 and "the basis before pivot 1 again" in text
    with pytest.raises(ValueError, match="without presolve"):
        sj.steps(BEALE, presolve=True)


def test_the_exact_tableau_is_the_floating_one_and_fits_a_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    problem = sparse_lp(12, 20).replace(maximize=True, upper=7)
    basis = sj.solve(problem).basis
    floats, exact = sj.Tableau(problem, basis), sj.Tableau(problem, basis, fractions=True)
    for k in range(32):
        line = "row" if k in floats.basic else "column"
        assert getattr(exact, line)(k).astype(float) == pytest.approx(
            getattr(floats, line)(k), abs=1e-12
        )
    for name in "values", "reduced_costs", "objective":
        assert np.array(getattr(exact, name), float) == pytest.approx(
            getattr(floats, name), abs=1e-12
        )
    assert set(floats.names) <= set(repr(floats).split())
    assert max(map(len, repr(sj.steps(problem)).splitlines())) <= 80
    large = sparse_lp(120, 200)
    assert "..." in repr(sj.Tableau(large, sj.solve(large).basis))


def test_names_stay_text(tmp_path):
    walk = sj.steps(
        WORKSHOP.replace(col_names=["<b>", "$\\x$"], row_names=["_a", "$\\y$", "\x1b", "d"])
    )
    assert "&lt;b&gt; enters" in walk._repr_html_() and "\x1b" not in repr(walk)
    assert walk.plot(tmp_path / "a.png").legends[0].get_texts()[1].get_text() == "_a"


def test_the_picture_has_the_region_and_the_path(tmp_path):
    axes = sj.steps(WORKSHOP).plot(tmp_path / "a.png").axes[0]
    corners = {tuple(corner.round(9)) for corner in axes.patches[0].get_xy()}
    assert corners == {(2, 0), (6.5, 0), (5, 4.5), (3, 6), (0, 6.75), (0, 2)}
    assert axes.lines[-1].get_xydata() == pytest.approx(
        np.array([[0, 0], [2, 0], [6.5, 0], [5, 4.5]])
    )
    with pytest.raises(ValueError, match="two columns"):
        sj.steps(BEALE).plot()


def test_the_trace_has_the_start_and_each_pivots_own_phase():
    result = sj.solve(sj.read(ROOT / "examples" / "bakery.lp"), sj.Params.textbook(trace=True))
    assert list(result.trace["phase"]) == [1] + [2] * (result.iterations - 1)
    assert result.trace_start.tolist() == (0, 1, -1, -1, 0, 0, 10)


def test_the_command_line(capsys, tmp_path):
    file = str(ROOT / "examples" / "workshop.lp")
    assert main(["steps", file, "--fractions", "--plot", str(tmp_path / "a.svg")]) == 0
    assert capsys.readouterr().out == f"{sj.steps(WORKSHOP, fractions=True)}\n"
    assert (tmp_path / "a.svg").exists()
