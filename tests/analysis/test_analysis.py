import ctypes
import dataclasses
import os

import numpy as np
import pytest
import swiglpk as glp
from hypothesis import given
from support import glpk_after_reading, sparse_lp

import simplexjit as sj
from simplexjit import testing

PROBLEM = sparse_lp(12, 20)
INFEASIBLE = sj.Problem([0, 0], [[1, 1], [1, -1]], [5, None], [None, 9], 0, 2)
UNBOUNDED = sj.Problem([-1, 0], [[1, -1]], None, 1)


@pytest.mark.parametrize(
    ("problem", "field", "change", "residual"),
    [
        (PROBLEM, "x", lambda x: x - 1e-3, "column bounds"),
        (PROBLEM, "x", lambda x: x * 1.001, "row bounds"),
        (PROBLEM, "x", lambda x: x * np.nan, "x"),
        (PROBLEM, "x", lambda x: x[1:], "x"),
        (PROBLEM, "objective", lambda v: v + 1e-3, "objective"),
        (PROBLEM, "objective", lambda v: np.nan, "objective"),
        (PROBLEM, "row_activity", lambda r: r + 1e-3, "row activity"),
        (PROBLEM, "row_duals", lambda y: -y, "dual signs"),
        (PROBLEM, "row_duals", lambda y: y + 1e-3, "complementarity"),
        (PROBLEM, "reduced_costs", lambda d: 2 * d, "reduced costs"),
        (PROBLEM, "status", lambda _: sj.Status.INFEASIBLE, "farkas"),
        (PROBLEM, "status", lambda _: sj.Status.UNBOUNDED, "ray"),
        (PROBLEM, "status", lambda _: sj.Status.TIME_LIMIT, "status"),
        (INFEASIBLE, "farkas", lambda y: -y, "farkas signs"),
        (INFEASIBLE, "farkas", lambda y: 0 * y, "farkas gap"),
        (INFEASIBLE, "status", lambda _: sj.Status.OPTIMAL, "row bounds"),
        (UNBOUNDED, "ray", lambda r: r * [1, 0], "ray"),
        (UNBOUNDED, "ray", lambda r: r * [0, 1], "ray slope"),
        (UNBOUNDED, "x", lambda x: x - 5, "column bounds"),
    ],
)
def test_check_rejects_tampering(problem, field, change, residual):
    result = sj.solve(problem, method="primal")
    assert sj.check(problem, result).ok
    report = sj.check(
        problem, dataclasses.replace(result, **{field: change(getattr(result, field))})
    )
    assert not report.ok and not report.residuals[residual].ok and "FAILS" in repr(report)


def test_check_rejects_a_feasible_point_that_is_not_optimal():
    other = sj.solve(PROBLEM.replace(c=np.arange(20.0)))
    claim = dataclasses.replace(
        sj.solve(PROBLEM),
        x=other.x,
        row_activity=other.row_activity,
        objective=PROBLEM.c @ other.x + 3,
    )
    assert [k for k, r in sj.check(PROBLEM, claim).residuals.items() if not r.ok] == [
        "complementarity",
        "gap",
    ]


def glpk_range(analyze, lp, k):
    library = ctypes.CDLL(glp._swiglpk.__file__)  # swiglpk cannot pass pointers to numbers
    low, high = ctypes.c_double(), ctypes.c_double()
    rest = [None] * (2 if analyze == "coef" else 1)
    getattr(library, f"glp_analyze_{analyze}")(
        ctypes.c_void_p(int(lp)), k, ctypes.byref(low), *rest, ctypes.byref(high), *rest
    )
    return pytest.approx(
        [v if abs(v) < 1e300 else v * np.inf for v in (low.value, high.value)], rel=1e-6
    )


@pytest.mark.skipif(os.name == "nt", reason="swiglpk does not export GLPK's symbols")
@pytest.mark.parametrize("seed", range(10))
def test_ranging_agrees_with_glpk(tmp_path, seed):
    problem = sparse_lp(12, 20, seed).replace(offset=0)
    problem = problem.replace(c=-problem.c, maximize=True) if seed % 2 else problem
    sj.write(problem, tmp_path / "a.lp")
    lp, result = glpk_after_reading(tmp_path / "a.lp"), sj.solve(problem)
    ranges = sj.ranging(problem, result)
    for i in np.flatnonzero(result.basis.rows != sj.Basis.BASIC).tolist():
        assert ranges.row_bounds[i] == glpk_range("bound", lp, i + 1)
    for j, status in enumerate(result.basis.cols):
        if status == sj.Basis.BASIC:
            assert ranges.costs[j] == glpk_range("coef", lp, 13 + j)
        else:
            assert ranges.col_bounds[j] == glpk_range("bound", lp, 13 + j)
            limit = problem.c[j] - glp.glp_get_col_dual(lp, j + 1)
            assert ranges.costs[j][np.isfinite(ranges.costs[j])] == pytest.approx([limit])
            assert ranges.costs[j][0] <= problem.c[j] <= ranges.costs[j][1]


def with_only(problem, members):
    m, n = problem.num_rows, problem.num_cols
    bounds = {
        "row_lower": [None] * m,
        "row_upper": [None] * m,
        "lower": [None] * n,
        "upper": [None] * n,
    }
    for member in members:
        bounds[("row_" if member.kind == "row" else "") + member.side][member.position] = (
            member.bound
        )
    return problem.replace(c=0, **bounds)


@given(testing.infeasible_lps())
def test_a_conflict_is_infeasible_and_irreducible(problem):
    found = sj.conflict(problem)
    assert found.is_irreducible
    assert testing.scipy_reference(with_only(problem, found.members))[0] is sj.Status.INFEASIBLE
    for member in found.members:
        rest = with_only(problem, set(found.members) - {member})
        assert testing.scipy_reference(rest)[0] is sj.Status.OPTIMAL


def test_conflicts_by_name():
    named = INFEASIBLE.replace(row_names=["need", "idle"], col_names=["a", "b"])
    lines = [" ".join(line.split()) for line in repr(sj.conflict(named)).splitlines()]
    assert lines[-3:] == ["need row >= 5", "a column <= 2", "b column <= 2"]
    crossed = sj.conflict(named.replace(lower=[0, 3])).members
    assert list(map(str, crossed)) == ["column b >= 3", "column b <= 2"]
    with pytest.raises(ValueError, match="feasible"):
        sj.conflict(PROBLEM)


def test_the_tableau_is_that_of_dense_algebra():
    problem = testing.generators.rescaled(PROBLEM, np.logspace(-2, 2, 12), np.logspace(1, -1, 20))
    tableau = sj.Tableau(problem, sj.solve(problem).basis)
    full = np.hstack((problem.A.toarray(), -np.eye(12)))
    rates = np.zeros((32, 32))
    rates[tableau.basic] = -np.linalg.solve(full[:, tableau.basic], full)
    rates[:, tableau.basic] = 0
    for k, name in enumerate(tableau.names):
        if k in tableau.basic:
            assert tableau.row(name) == pytest.approx(rates[k], abs=1e-9)
        else:
            assert tableau.column(k) == pytest.approx(rates[:, k], abs=1e-9)
    with pytest.raises(ValueError, match="is basic"):
        tableau.column(tableau.basic[0])
