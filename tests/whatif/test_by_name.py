import pickle

import numpy as np
import pandas as pd
import pytest
from support import ROOT, sparse_lp

import simplexjit as sj

WORKSHOP = sj.read(ROOT / "examples" / "workshop.lp")
A = pd.DataFrame([[1, 0], [0, 2], [3, 2]], ["one", "two", "three"], ["doors", "windows"])
C, B = pd.Series({"windows": 5, "doors": 3}), pd.Series({"three": 18, "one": 4, "two": 12})


def test_labels_become_names_and_align_the_data():
    problem = sj.Problem(C, A, None, B, maximize=True)
    assert (problem.col_names, problem.row_names) == (("doors", "windows"), ("one", "two", "three"))
    assert sj.solve(problem).objective == 36 and problem.replace(c=2 * C).c.tolist() == [6, 10]
    assert sj.Problem(C, A, None, B, col_names=["windows", "doors"]).A[2, 0] == 2
    assert sj.Problem(C, A, None, B, col_names=["a", "b"]).c.tolist() == [3, 5]
    assert sj.Problem(C.to_frame(), A, None, B).c.tolist() == [3, 5]
    solver = sj.Solver(problem)
    solver.add_rows(pd.DataFrame({"windows": [1], "doors": [7]}, ["four"]), None, 9)
    assert (
        solver.problem.A.toarray()[3].tolist() == [7, 1] and solver.problem.row_names[3] == "four"
    )


def test_a_default_index_is_no_label():
    problem = sj.Problem(pd.Series([5, 3]), A.to_numpy(), None, pd.Series([4, 12, 18]))
    assert problem.c.tolist() == [5, 3] and problem.row_names is None
    assert sj.linprog(-C, A, [4, 12, 18]).fun == -29


@pytest.mark.parametrize(
    "costs, message",
    [
        (C.rename({"doors": "gates"}), "'gates' are not in A; 'doors' are missing"),
        (C[["doors", "windows", "doors"]], "'doors' come twice"),
    ],
)
def test_labels_that_do_not_match_are_named(costs, message):
    with pytest.raises(ValueError, match=message):
        sj.Problem(costs, A, None, B)
    with pytest.raises(ValueError, match="labels of c do not match"):
        sj.Problem(C, A, None, B).replace(c=costs)


def test_a_result_answers_by_name_also_when_it_was_stored(tmp_path):
    result = sj.solve(WORKSHOP)
    sj.write_solution(WORKSHOP, result, tmp_path / "a.json")
    for own in result, pickle.loads(pickle.dumps(result)), sj.read_solution(tmp_path / "a.json"):
        assert own.value(["chairs", "wood"]).tolist() == [4.5, 39] and own.dual("tables") == 0
        assert own.row_frame().loc["wood", "dual"] == own.dual("wood") == pytest.approx(4 / 9)
        assert own.col_frame().loc["tables"].tolist() == [5, 0, "basic"]
    assert "chairs 4.5 0 basic" in " ".join(repr(result).split())
    assert sj.ranging(WORKSHOP, result).col_frame().loc["tables", "cost_to"] == pytest.approx(12)


def test_tables_are_cut_to_size_and_names_stay_text():
    problem = sparse_lp(50, 120).replace(row_names=[f"<i>\x1b{k}" for k in range(50)])
    result, infeasible = (
        sj.solve(problem),
        problem.replace(row_lower=np.full(50, 1e3), row_upper=None, upper=1),
    )
    assert "... 110 more" in repr(result) and len(repr(result).splitlines()) < 35
    for shown in result, sj.ranging(problem, result), sj.conflict(infeasible), sj.relax(infeasible):
        assert "&lt;i&gt;" in shown._repr_html_() and "<i>" not in shown._repr_html_()
        assert "<i>" in repr(shown) and "\x1b" not in repr(shown)
