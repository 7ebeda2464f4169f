"""The routines of the basis, the analysis and the solution files, beside swiglpk's."""

import numpy as np
import pytest
import swiglpk
from support import ROOT, sparse_lp
from test_glpk import agree, array, build, quiet, simplex, solution  # noqa: F401

import simplexjit as sj
from simplexjit import glpk

M, N = 9, 14
PROBLEMS = [sparse_lp(M, N, seed) for seed in range(4)]
PROBLEMS += [problem.replace(c=-problem.c, maximize=True) for problem in PROBLEMS]
each_problem = pytest.mark.parametrize("problem", PROBLEMS)


def solved(g, problem):
    lp = build(g, problem)
    assert simplex(g, lp) == 0 == g.glp_factorize(lp)
    return lp


def line(g, numbers=(), values=()):
    padding = [0] * (M + N - len(numbers))
    return array(g.intArray, [*numbers, *padding]), array(g.doubleArray, [*values, *padding])


def dense(length, ind, val):
    values = np.zeros(M + N + 1)
    for k in range(1, length + 1):
        values[ind[k]] = val[k]
    return values.tolist()


def pointers(g, kinds):
    return [(g.intArray if kind == "i" else g.doubleArray)(1) for kind in kinds]


@each_problem
def test_header_and_solves(problem):
    def script(g):
        lp = solved(g, problem)
        yield [g.glp_get_bhead(lp, k + 1) for k in range(M)], g.glp_bf_updated(lp)
        yield [g.glp_get_row_bind(lp, k + 1) for k in range(M)]
        yield [g.glp_get_col_bind(lp, k + 1) for k in range(N)]
        for solve in g.glp_ftran, g.glp_btran:
            solve(lp, x := array(g.doubleArray, np.arange(M) - 2.5))
            yield [x[k + 1] for k in range(M)]
        for transform in g.glp_transform_row, g.glp_transform_col:
            ind, val = line(g, [2, 7, 5], [1.0, -2.0, 0.5])
            yield dense(transform(lp, 3, ind, val), ind, val)

    agree(script)


@each_problem
def test_ratio_tests_and_analysis(problem):
    def script(g):
        lp = solved(g, problem)
        basic = [g.glp_get_bhead(lp, k + 1) for k in range(M)]
        for k in range(1, M + N + 1):
            ind, val = line(g)
            length = (g.glp_eval_tab_row if k in basic else g.glp_eval_tab_col)(lp, k, ind, val)
            for side in -1, 1:
                test = g.glp_dual_rtest if k in basic else g.glp_prim_rtest
                place = test(lp, length, ind, val, side, 1e-9)
                yield place and ind[place]
            found = pointers(g, "diddid" if k in basic else "didi")
            (g.glp_analyze_coef if k in basic else g.glp_analyze_bound)(lp, k, *found)
            yield [each[0] for each in found]

    agree(script)


@each_problem
def test_kkt_of_a_point_that_is_not_optimal(problem):
    def script(g):
        lp = build(g, problem)
        g.glp_warm_up(lp)
        g.glp_set_obj_coef(lp, 3, 7.0)
        g.glp_set_col_stat(lp, 1, g.GLP_NL)
        for condition in g.GLP_KKT_PE, g.GLP_KKT_PB, g.GLP_KKT_DE, g.GLP_KKT_DB:
            g.glp_check_kkt(lp, g.GLP_SOL, condition, *(found := pointers(g, "didi")))
            yield [each[0] for each in found]

    agree(script)


def test_when_the_factors_exist():
    def script(g):
        lp, one = build(g, PROBLEMS[0]), (array(g.intArray, [1]), array(g.doubleArray, [2.0]))
        for action in (
            lambda: None,
            lambda: g.glp_factorize(lp),
            lambda: g.glp_set_mat_col(lp, 2, 1, *one),
            lambda: g.glp_add_cols(lp, 1),
            lambda: g.glp_set_obj_coef(lp, 1, 2.0),
            lambda: g.glp_add_rows(lp, 1),
            lambda: simplex(g, lp),
            lambda: g.glp_std_basis(lp),
            lambda: g.glp_warm_up(lp),
            lambda: g.glp_set_col_stat(lp, 1, g.GLP_BS),
        ):
            action()
            yield g.glp_bf_exists(lp)

    agree(script)
    with pytest.raises(glpk.GlpkError, match="glp_factorize"):
        glpk.glp_get_bhead(build(glpk, PROBLEMS[0]), 1)


def test_crossed_bounds_and_the_duals_ray():
    def script(g):
        lp = build(g, sj.Problem([1, 1], [[1, 1], [1, 2]], [5, None], [None, 50], 0, 2))
        yield simplex(g, lp, meth=g.GLP_DUAL), g.glp_get_status(lp), g.glp_get_unbnd_ray(lp) > 0
        lp = build(g, sj.Problem([1, 1], [[1, 1], [-1, -1]], [None, 5], [9, None]))
        yield simplex(g, lp, meth=g.GLP_DUAL), g.glp_get_unbnd_ray(lp)
        lp = build(g, sj.Problem([1, 1], [[1, 1]], 1, None))
        g.glp_set_col_bnds(lp, 1, g.GLP_DB, 3.0, 2.0)
        yield g.glp_factorize(lp), g.glp_warm_up(lp)
        yield solution(g, lp)

    agree(script)


def test_control_of_factors_and_files():
    def script(g):
        lp, control, files = g.glp_create_prob(), g.glp_bfcp(), g.glp_mpscp()
        for changed in None, control, None:
            g.glp_set_bfcp(lp, changed)
            g.glp_get_bfcp(lp, control)
            yield [getattr(control, name) for name in glpk.glp_bfcp.__slots__]
            control.piv_tol, control.type = 0.3, g.GLP_BF_BTF + g.GLP_BF_GR
        g.glp_init_mpscp(files)
        g.glp_init_cpxcp(cplex := g.glp_cpxcp())
        yield files.blank, files.obj_name, files.tol_mps
        yield g.glp_read_lp(lp, cplex, str(ROOT / "examples" / "bakery.lp")), g.glp_get_obj_name(lp)

    agree(script)


def test_reports_have_glpks_layout_and_solutions_pass_both_ways(tmp_path):
    def script(g):
        lp, path = g.glp_create_prob(), tmp_path / g.__name__
        g.glp_read_lp(lp, None, str(ROOT / "examples" / "bakery.lp"))
        g.glp_set_prob_name(lp, "bakery")
        yield g.glp_print_ranges(lp, 0, None, 0, str(path))
        for _ in range(2):
            yield g.glp_print_sol(lp, str(path)), path.read_text().partition("Karush")[0]
            simplex(g, lp)
        yield g.glp_print_ranges(lp, 0, None, 0, str(path))
        yield "".join(text for text in path.read_text().splitlines(True) if "00" in text)
        yield g.glp_write_sol(lp, str(path))

    agree(script)
    for g, other in (glpk, swiglpk), (swiglpk, glpk):
        lp = g.glp_create_prob()
        g.glp_read_lp(lp, None, str(ROOT / "examples" / "bakery.lp"))
        assert g.glp_read_sol(lp, str(tmp_path / other.__name__)) == 0
        assert solution(g, lp)[:4] == [g.GLP_OPT, g.GLP_FEAS, g.GLP_FEAS, pytest.approx(1508.4)]
        assert (simplex(g, lp), g.glp_get_it_cnt(lp)) == (0, 0)
    assert glpk.glp_read_sol(build(glpk, PROBLEMS[0]), tmp_path / "swiglpk") == 1


def test_hook_and_tee(tmp_path):
    def script(g):
        g.glp_term_out(g.GLP_ON)
        yield g.glp_close_tee(), g.glp_open_tee(str(tmp_path / "no" / "log"))
        yield g.glp_open_tee(str(tmp_path / "log")), g.glp_open_tee(str(tmp_path / "log"))
        simplex(g, build(g, PROBLEMS[0]))
        yield g.glp_close_tee(), "obj =" in (tmp_path / "log").read_text()

    agree(script)
    heard = []
    glpk.glp_term_hook(heard.append)
    simplex(glpk, build(glpk, PROBLEMS[0]))
    glpk.glp_term_hook(None)
    assert any("obj =" in text and text.endswith("\n") for text in heard)


def test_what_is_out_of_scope_says_so():
    with pytest.raises(NotImplementedError, match=r"glp_mpl_read_model.*MathProg"):
        glpk.glp_mpl_read_model(None, "a.mod", 0)
