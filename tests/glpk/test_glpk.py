"""The same scripts, run on swiglpk and on simplexjit.glpk."""

import numpy as np
import pytest
import swiglpk
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, sparse_lp

import simplexjit as sj
from simplexjit import glpk, testing

PROBLEM = sparse_lp(15, 25)


@pytest.fixture(autouse=True)
def quiet():
    swiglpk.glp_term_out(swiglpk.GLP_OFF)
    glpk.glp_term_out(glpk.GLP_OFF)


def array(kind, values):
    filled = kind(len(values) + 1)
    for k, value in enumerate(values, 1):
        filled[k] = value
    return filled


def typed(lower, upper):
    kind = [glpk.GLP_FR, glpk.GLP_UP, glpk.GLP_LO, glpk.GLP_DB][
        2 * int(lower > -np.inf) + int(upper < np.inf)
    ]
    return glpk.GLP_FX if lower == upper else kind, lower, upper


def build(g, problem):
    lp, entries = g.glp_create_prob(), problem.A.tocoo()
    g.glp_set_obj_dir(lp, g.GLP_MAX if problem.maximize else g.GLP_MIN)
    g.glp_add_rows(lp, problem.num_rows)
    g.glp_add_cols(lp, problem.num_cols)
    for i in range(problem.num_rows):
        g.glp_set_row_bnds(lp, i + 1, *typed(problem.row_lower[i], problem.row_upper[i]))
    for j in range(problem.num_cols):
        g.glp_set_col_bnds(lp, j + 1, *typed(problem.lower[j], problem.upper[j]))
    for j, cost in enumerate([problem.offset, *problem.c]):
        g.glp_set_obj_coef(lp, j, cost)
    rows, cols = (array(g.intArray, (index + 1).tolist()) for index in (entries.row, entries.col))
    g.glp_load_matrix(lp, entries.nnz, rows, cols, array(g.doubleArray, entries.data))
    return lp


def simplex(g, lp, **fields):
    parm = g.glp_smcp()
    g.glp_init_smcp(parm)
    for name, value in fields.items():
        setattr(parm, name, value)
    return g.glp_simplex(lp, parm)


def each(g, lp, *getters):
    counts = {"row": g.glp_get_num_rows(lp), "col": g.glp_get_num_cols(lp)}
    return [
        getattr(g, f"glp_get_{kind}_{getter}")(lp, k + 1)
        for getter in getters for kind, count in counts.items() for k in range(count)
    ]  # fmt: skip


def solution(g, lp):
    statuses = g.glp_get_status(lp), g.glp_get_prim_stat(lp), g.glp_get_dual_stat(lp)
    return [*statuses, g.glp_get_obj_val(lp), *each(g, lp, "stat", "prim", "dual")]


def agree(script, *arguments):
    ours, theirs = (list(script(g, *arguments)) for g in (glpk, swiglpk))
    assert len(ours) == len(theirs) > 0
    for own, their in zip(ours, theirs, strict=True):
        assert own == their or own == pytest.approx(their, rel=1e-7, abs=1e-7)
    return ours


def test_constants_and_defaults():
    for name in glpk.__all__:
        if name.startswith("GLP_") and not name.endswith("VERSION"):
            assert getattr(glpk, name) == getattr(swiglpk, name)
        assert hasattr(swiglpk, name) or name in ("GlpkError", "glp_prob")
    ours, theirs = glpk.glp_smcp(), swiglpk.glp_smcp()
    swiglpk.glp_init_smcp(theirs)
    differing = {name for name in ours.__slots__ if getattr(ours, name) != getattr(theirs, name)}
    assert differing <= {"out_frq"} and ours.out_frq == 500  # the manual's value


@pytest.mark.parametrize("meth", [glpk.GLP_PRIMAL, glpk.GLP_DUALP, glpk.GLP_DUAL])
@pytest.mark.parametrize("presolve", [0, 1])
@pytest.mark.parametrize("r_test", [glpk.GLP_RT_STD, glpk.GLP_RT_HAR, glpk.GLP_RT_FLIP])
def test_solving_and_editing(meth, presolve, r_test):
    def script(g):
        lp = build(g, PROBLEM)
        yield solution(g, lp)
        edits = [
            lambda: g.glp_scale_prob(lp, g.GLP_SF_AUTO),
            lambda: g.glp_set_obj_coef(lp, 3, 9.0),
            lambda: g.glp_set_col_bnds(lp, 1, g.GLP_DB, 0.1, 0.4),
            lambda: g.glp_set_mat_row(
                lp,
                g.glp_add_rows(lp, 1),
                2,
                array(g.intArray, [2, 5]),
                array(g.doubleArray, [1.0, 2.0]),
            ),
            lambda: g.glp_set_row_bnds(lp, 16, g.GLP_LO, 1.9, 0.0),
            lambda: (g.glp_del_rows(lp, 2, array(g.intArray, [1, 4])), g.glp_adv_basis(lp, 0)),
            lambda: (g.glp_del_cols(lp, 1, array(g.intArray, [7])), g.glp_cpx_basis(lp)),
            lambda: (g.glp_unscale_prob(lp), g.glp_std_basis(lp)),
        ]
        for edit in edits:
            edit()
            yield simplex(g, lp, meth=meth, presolve=presolve, r_test=r_test)
            yield solution(g, lp)

    agree(script)


@given(testing.lps().filter(lambda p: p.num_rows and p.num_cols), st.sampled_from([0x11, 0x22]))
def test_verdicts(problem, pricing):
    def script(g):
        lp = build(g, problem)
        yield each(g, lp, "type", "lb", "ub", "stat")
        g.glp_std_basis(lp)
        yield [g.glp_warm_up(lp), *solution(g, lp)]
        yield [simplex(g, lp, pricing=pricing), g.glp_get_status(lp)]
        yield g.glp_get_obj_val(lp) if g.glp_get_status(lp) == g.GLP_OPT else 0

    agree(script)


def test_statuses_follow_the_bounds():
    def script(g):
        lp = build(
            g, sj.Problem(0, np.ones((1, 5)), 0, 1, [None, 0, None, 1, -5], [None, None, 0, 1, 1])
        )
        for status in range(1, 6):
            for j in range(1, 6):
                g.glp_set_col_stat(lp, j, status)
            yield each(g, lp, "stat")
        for kind in g.GLP_UP, g.GLP_DB, g.GLP_FR, g.GLP_DB, g.GLP_LO, g.GLP_DB:
            g.glp_set_col_bnds(lp, 5, kind, -3.0, 2.0)
            yield g.glp_get_col_stat(lp, 5)

    agree(script)


def test_every_return_code():
    flipped = PROBLEM.replace(c=-PROBLEM.c, maximize=True)
    best = sj.solve(PROBLEM).objective

    def script(g):
        lp = build(g, sj.Problem([1, 1], [[1, 2], [2, 4]], 1, None))
        g.glp_set_col_stat(lp, 1, g.GLP_BS)
        yield [simplex(g, lp), g.glp_warm_up(lp), g.glp_get_status(lp)]
        g.glp_set_col_stat(lp, 2, g.GLP_BS)
        for i in 1, 2:
            g.glp_set_row_stat(lp, i, g.GLP_NL)
        yield [simplex(g, lp), g.glp_factorize(lp), g.glp_get_status(lp)]
        g.glp_set_col_bnds(lp, 1, g.GLP_DB, 1.0, 1.0)
        yield [simplex(g, lp), g.glp_get_status(lp)]
        yield [simplex(g, build(g, flipped), meth=g.GLP_DUAL, obj_ll=6.5 - best)]
        yield [simplex(g, build(g, PROBLEM), meth=g.GLP_DUAL, obj_ul=best - 0.5)]
        lp = build(g, PROBLEM)
        yield [simplex(g, lp, it_lim=2), g.glp_get_it_cnt(lp), g.glp_get_status(lp)]
        yield [simplex(g, lp, tm_lim=0), simplex(g, lp), *solution(g, lp)]
        for problem in sj.Problem([1], [[1]], None, -1), sj.Problem([-1], [[1]], 1, None):
            lp = build(g, problem)
            yield [simplex(g, lp, presolve=g.GLP_ON), g.glp_get_status(lp)]

    names = "EBADB", "ESING", "EBOUND", "EOBJLL", "EOBJUL", "EITLIM", "ETMLIM", "ENOPFS", "ENODFS"
    assert [codes[0] for codes in agree(script)] == [getattr(glpk, f"GLP_{name}") for name in names]


def test_the_codes_that_glpk_itself_seldom_gives():
    lp = build(glpk, sj.Problem(1, np.eye(60) - np.triu(np.ones((60, 60)), 1), -1, 1, -1, 1))
    for k in range(1, 61):
        glpk.glp_set_row_stat(lp, k, glpk.GLP_NL)
        glpk.glp_set_col_stat(lp, k, glpk.GLP_BS)
    assert glpk.glp_simplex(lp, None) == glpk.glp_warm_up(lp) == glpk.GLP_ECOND
    lp = build(glpk, sj.Problem([1e308, 1e308], [[1, 1]], 1e19, None))
    assert glpk.glp_simplex(lp, None) == glpk.GLP_EFAIL


def test_names_copies_files_and_the_tableau(tmp_path):
    def script(g):
        lp, twin = g.glp_create_prob(), g.glp_create_prob()
        yield g.glp_read_lp(lp, None, str(ROOT / "examples" / "bakery.lp"))
        g.glp_set_row_name(lp, 2, "fat")
        g.glp_create_index(lp)
        yield [g.glp_find_row(lp, "fat"), g.glp_find_row(lp, "butter"), g.glp_find_col(lp, "cakes")]
        yield [g.glp_simplex(lp, None), *solution(g, lp), *g.get_col_primals(lp)]
        g.glp_copy_prob(twin, lp, g.GLP_ON)
        yield [g.glp_simplex(twin, None), g.glp_get_it_cnt(twin), *solution(g, twin)]
        ind, val = g.intArray(9), g.doubleArray(9)
        for read, k in (
            (g.glp_get_mat_row, 1),
            (g.glp_get_mat_col, 2),
            (g.glp_eval_tab_row, 5),
            (g.glp_eval_tab_col, 1),
        ):
            yield {ind[place]: val[place] for place in range(1, read(lp, k, ind, val) + 1)}
        path = str(tmp_path / "a.mps")
        yield [
            g.glp_write_mps(lp, g.GLP_MPS_FILE, None, path),
            g.glp_read_mps(twin, g.GLP_MPS_FILE, None, path),
        ]
        yield [g.glp_get_num_nz(twin), *each(g, twin, "name", "type", "lb", "ub")]
        yield g.glp_read_lp(lp, None, str(tmp_path / "missing.lp")) != 0

    agree(script)


@pytest.mark.parametrize(
    "call",
    [
        lambda lp: glpk.glp_set_row_bnds(lp, 0, glpk.GLP_LO, 0, 0),
        lambda lp: glpk.glp_set_col_bnds(lp, 1, 9, 0, 0),
        lambda lp: glpk.glp_set_obj_coef(lp, 1, np.nan),
        lambda lp: glpk.glp_add_rows(lp, 0),
        lambda lp: glpk.glp_adv_basis(lp, 1),
        lambda lp: glpk.glp_set_col_stat(lp, 1, 0),
        lambda lp: glpk.glp_set_mat_row(lp, 1, 2, [0, 1, 1], np.ones(3)),
        lambda lp: glpk.glp_load_matrix(lp, 2, [1, 2], [1, 2], [1.0, 1.0]),
        lambda lp: glpk.glp_del_cols(lp, 2, [0, 1, 99]),
        lambda lp: simplex(glpk, lp, tol_bnd=2.0),
        lambda lp: simplex(glpk, lp, meth=7),
    ],
)
def test_where_glpk_aborts_there_is_an_exception_and_no_change(call):
    lp = build(glpk, PROBLEM)
    with pytest.raises(glpk.GlpkError):
        call(lp)
    assert glpk.glp_simplex(lp, None) == 0
    assert glpk.glp_get_obj_val(lp) == pytest.approx(sj.solve(PROBLEM).objective)


def test_terminal_output_deletion_and_integers(capsys):
    lp = build(glpk, PROBLEM)
    glpk.glp_simplex(lp, None)
    assert capsys.readouterr().out == ""
    assert glpk.glp_term_out(glpk.GLP_ON) == glpk.GLP_OFF
    glpk.glp_simplex(lp, None)
    assert "*     0: obj =" in capsys.readouterr().out
    with pytest.raises(NotImplementedError):
        glpk.glp_intopt(lp, None)
    glpk.glp_delete_prob(lp)
    with pytest.raises(glpk.GlpkError, match="deleted"):
        glpk.glp_get_num_rows(lp)


@given(testing.lps())
def test_exact_solves(problem):
    if problem.num_rows and problem.num_cols:
        outcomes = []
        for g in swiglpk, glpk:
            lp = build(g, problem)
            code, status = g.glp_exact(lp, None), g.glp_get_status(lp)
            outcomes.append((code, status, status == g.GLP_OPT and g.glp_get_obj_val(lp)))
        assert outcomes[1] == pytest.approx(outcomes[0], rel=1e-12, abs=1e-12)


def test_exact_solves_have_no_tolerance_and_refuse_a_bad_basis():
    for g in swiglpk, glpk:
        lp = build(g, sj.Problem([1], [[1], [1]], [1 + 1e-8, None], [None, 1]))
        assert g.glp_simplex(lp, None) == 0 and g.glp_get_status(lp) == g.GLP_OPT
        assert g.glp_exact(lp, None) == 0 and g.glp_get_status(lp) == g.GLP_NOFEAS
        g.glp_std_basis(lp)
        g.glp_set_col_stat(lp, 1, g.GLP_BS)
        assert g.glp_exact(lp, None) == g.GLP_EBADB
        assert g.glp_exact(g.glp_create_prob(), None) == g.GLP_EFAIL
