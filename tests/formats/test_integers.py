"""Integer columns are kept by every format and edit, and solved only on request."""

import json
import pickle

import highspy
import numpy as np
import pytest
import swiglpk

import simplexjit as sj
import simplexjit.glpk as glp
from simplexjit.cli import main

# Integer with no upper bound, binary, continuous, integer and free, integer and boxed.
MODEL = sj.Problem(
    [5, 4, 1, -1, 1], [[6, 4, 1, 0, 2], [1, 2, 3, -2, 0], [0, 0, 0, 2, 0]], [None, None, -3],
    [25, 6.5, None], [0, 0, 0, None, -2], [None, 1, 0.25, None, 3], 0, True,
    ["a", "b", "c"], ["v", "w", "x", "y", "z"], integrality=[1, 1, 0, 1, 1],
)  # fmt: skip
MINIMISED = MODEL.replace(c=-MODEL.c, maximize=False)
FORMATS = {"mps": "a.mps", "fixed-mps": "a.mps", "lp": "a.lp"}


def columns_in(problem):
    return problem.integrality.tolist(), problem.lower.tolist(), problem.upper.tolist()


def columns_by(library, lp):
    getters = library.glp_get_col_kind, library.glp_get_col_lb, library.glp_get_col_ub
    return [[get(lp, j) for get in getters] for j in range(1, 6)]


@pytest.mark.parametrize("format", FORMATS)
def test_a_round_trip_also_through_highs_and_glpk(tmp_path, format):
    sj.write(MINIMISED, path := str(tmp_path / FORMATS[format]), format)
    assert columns_in(sj.read(path)) == columns_in(MODEL)
    (highs := highspy.Highs()).silent()
    highs.readModel(path)
    theirs = highs.getLp()
    kinds = [kind.value for kind in theirs.integrality_]
    assert (kinds, theirs.col_lower_, theirs.col_upper_) == columns_in(MODEL)
    own, peer = glp.glp_create_prob(), swiglpk.glp_create_prob()
    for library, lp in (glp, own), (swiglpk, peer):
        if format == "lp":
            assert library.glp_read_lp(lp, None, path) == 0
        else:
            assert library.glp_read_mps(lp, glp.GLP_MPS_FILE, None, path) == 0
    assert columns_by(glp, own) == columns_by(swiglpk, peer)
    assert (glp.glp_get_num_int(own), glp.glp_get_num_bin(own)) == (4, 1)
    assert glp.glp_write_prob(own, 0, path) == swiglpk.glp_read_prob(peer, 0, path) == 0
    assert columns_by(glp, own) == columns_by(swiglpk, peer)
    assert glp.glp_read_prob(own, 0, path) == glp.glp_simplex(own, None) == 0
    assert glp.glp_get_obj_val(own) == sj.solve(MINIMISED, relax_integers=True).objective
    assert glp.glp_write_lp(own, None, path) == 0
    assert columns_in(sj.read(path, "lp")) == columns_in(MODEL)


def test_edits_and_pickles_keep_them():
    solver = sj.Solver(MODEL)
    solver.delete_cols("w")
    solver.add_cols(1, [1, 1, 1])
    solver.set_entries(0, 0, 7)
    assert pickle.loads(pickle.dumps(solver)).problem.integrality.tolist() == [1, 0, 1, 1, 0]


@pytest.mark.parametrize(
    "call",
    [sj.solve, sj.solve_exact, sj.relax, sj.conflict, lambda own: sj.Solver(own).solve(),
     lambda own: sj.solve_many([own]), lambda own: sj.solve_lexicographic(own, [own.c]),
     lambda own: sj.parametric(own, costs=own.c), lambda own: sj.solve(own, method="race")],
)  # fmt: skip
def test_an_integer_program_is_refused(call):
    with pytest.raises(ValueError, match=r"'v' is integer; relax_integers"):
        call(MODEL)


def test_a_relaxation_says_so(tmp_path, capsys):
    sj.write(MODEL, path := str(tmp_path / "a.lp"))
    assert main(["solve", path]) == 2 and "--relax-integers" in capsys.readouterr().err
    assert main(["solve", path, "--relax-integers", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["is_relaxation"] is True
    assert "relaxation" in sj.solve(MODEL, relax_integers=True).message


def test_fixed_integers_make_an_lp():
    solver = sj.Solver(MODEL)
    solver.set_col_bounds(["v", "w", "y"], [2, 1, 0], [2, 1, 0])
    solver.add_rows([0, 0, 0, 0, 2], 6, 6)
    result = solver.solve()
    assert np.isclose(result.objective, 17.25) and not result.is_relaxation
    solver.set_col_bounds("v", 1.5, 1.5)
    with pytest.raises(ValueError, match="relax_integers"):
        solver.solve()
