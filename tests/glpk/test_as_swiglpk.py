"""Under optlang's GLPK interface; GLPK's own format; and its fractions."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import swiglpk
from hypothesis import given
from support import ROOT, same_numbers

import simplexjit as sj
import simplexjit.glpk as ours
from simplexjit import testing
from simplexjit.cli import main
from simplexjit.formats.glpk_native import read_glpk


def test_optlangs_glpk_cases_that_pass_with_swiglpk(tmp_path):
    cobra = pytest.importorskip("cobra")
    source = cobra.io.load_model("textbook")
    first = [source.reactions.PGK, source.reactions.Biomass_Ecoli_core]
    reactions = list(dict.fromkeys([*first, *source.reactions]))
    A = [[r.metabolites.get(m, 0) for r in reactions] for m in source.metabolites]
    names = {
        "col_names": [f"R_{r.id}".replace("Ecoli_core", "Ecoli_core_w_GAM") for r in reactions],
        "row_names": [f"M_{m.id.replace('__', '_')}" for m in source.metabolites],
    }
    bounds = np.transpose([r.bounds for r in reactions])
    sj.write(
        sj.Problem(np.arange(95) == 1, A, 0, 0, *bounds, maximize=True, **names), tmp_path / "m.lp"
    )
    command = [sys.executable, Path(__file__).with_name("under_optlang.py")]
    theirs, own = (
        json.loads(subprocess.check_output([*command, module, tmp_path / "m.lp"]).splitlines()[-1])
        for module in ("swiglpk", "simplexjit.glpk")
    )
    passed = [name for name, fault in theirs.items() if not fault]
    assert {name: own[name] for name in passed if own[name] and "integer" not in own[name]} == {}
    assert sum(not own[name] for name in passed) > 80


@given(testing.lps(5, 5))
def test_glpks_own_format_goes_through_swiglpk_and_back(tmp_path_factory, problem):
    folder, ours_lp, theirs = (
        tmp_path_factory.mktemp("glp"),
        ours.glp_create_prob(),
        swiglpk.glp_create_prob(),
    )
    sj.write(problem, folder / "a.mps")
    assert main(["glpsol", "--check", str(folder / "a.mps"), "--wglp", str(folder / "a")]) == 0
    assert swiglpk.glp_read_prob(theirs, 0, str(folder / "a")) == 0
    assert swiglpk.glp_write_prob(theirs, 0, str(folder / "b")) == 0
    assert (
        ours.glp_read_prob(ours_lp, 0, folder / "b")
        == 0
        == ours.glp_write_prob(ours_lp, 0, folder / "c")
    )
    assert same_numbers(read_glpk(folder / "a"), read_glpk(folder / "c"))
    assert sorted((folder / "b").read_text().splitlines())[0] and ours.glp_get_num_nz(
        ours_lp
    ) == swiglpk.glp_get_num_nz(theirs)


@pytest.mark.parametrize(
    "body",
    [
        "i 2 l 0\ne",
        "i 1 d 0\ne",
        "a 1 0 3\ne",
        "a 1 1 x\ne",
        "a 1 1 2\na 1 1 2\ne",
        "e",
        "q\ne",
        "",
    ],
)
def test_a_faulty_file_is_refused_with_its_line_and_changes_nothing(tmp_path, capsys, body):
    (tmp_path / "a").write_text(f"p lp min 1 1 1\n{body}")
    lp = ours.glp_create_prob()
    ours.glp_term_out(ours.GLP_ON)
    ours.glp_add_rows(lp, 3)
    assert ours.glp_read_prob(lp, 0, tmp_path / "a") == 1 and ours.glp_get_num_rows(lp) == 3
    assert "line " in capsys.readouterr().out


def test_glp_exact_takes_floats_as_glpk_does():
    for number in [1 / 3, 0.1, 2 / 7, *np.random.default_rng(0).lognormal(0, 6, 40).tolist()]:
        values = []
        for glp in swiglpk, ours:
            lp = glp.glp_create_prob()
            glp.glp_add_cols(lp, 1), glp.glp_add_rows(lp, 1)
            glp.glp_set_col_bnds(lp, 1, glp.GLP_LO, -number, 0)
            glp.glp_exact(lp, None)
            values.append(glp.glp_get_col_prim(lp, 1))
        assert values[0] == pytest.approx(values[1], rel=1e-15)


def test_an_exact_solve_prints_only_its_own_verdict(capsys):
    problem = sj.Problem(0, [[1, 1, 1]], 1, 1, upper=1 / 3)
    assert sj.solve(problem).status is sj.Status.OPTIMAL
    assert sj.solve_exact(problem, verbosity=3).status is sj.Status.INFEASIBLE
    assert "optimal" not in (out := capsys.readouterr().out) and "infeasible" in out


@pytest.mark.parametrize("flags", [[], ["--foo"], ["no-such-file"], ["--tmlim", "x", "a"]])
def test_glpsols_exit_code_for_an_error(flags):
    with pytest.raises(SystemExit) as stop:
        sys.exit(main(["glpsol", *flags]))
    assert stop.value.code == 1


def test_flags_that_mean_nothing_for_an_lp(capsys):
    flags = "--cuts", "--seed", "1", "--mipgap", "0.1", "--lp", "--proxy"
    assert main(["glpsol", *flags, str(ROOT / "examples" / "workshop.lp")]) == 0
    assert "Objective:  43" in capsys.readouterr().out
