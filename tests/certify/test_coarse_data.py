"""Data in single precision, or printed short, whose error is the tolerance or a little more."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import simplexjit as sj
from simplexjit.testing import computed, generators

FIELDS = ("c", "row_lower", "row_upper", "lower", "upper")


def stored(problem, store):
    vectors = {name: store(getattr(problem, name)) for name in FIELDS}
    return problem.replace(A=store(problem.A.toarray()), **vectors)


def integer_lp(rng, size):
    return generators.KINDS[rng.integers(5)](generators.from_generator(rng), size, size)


def normalised_rows(rng):
    """The duals are near 10, so the reduced costs' rounding exceeds the tolerance."""
    lp = integer_lp(rng, 12)
    lengths = np.maximum(np.linalg.norm(lp.A.toarray(), axis=1), 1)
    return stored(generators.rescaled(lp, 1 / lengths, np.ones(lp.num_cols)), np.float32), lp


def flat_hull(rng):
    """A mixture of points that lie in a plane, so that three of the rows imply the others."""
    size = rng.integers(3, 9)
    points = rng.normal(size=(20, 2)) @ rng.normal(size=(2, size)) + rng.normal(size=size)
    A = np.vstack((points.T, np.ones(20)))
    b, cost, kept = A @ rng.dirichlet(np.ones(20)), rng.random(20), [0, 1, -1]
    return stored(sj.Problem(cost, A, b, b), np.float32), sj.Problem(
        cost, A[kept], b[kept], b[kept]
    )


def null_space(rng):
    """Whole rows of dust, in a model without a double."""
    problem, meant = computed.null_space(rng)
    return stored(problem, np.float32), meant


def nine_digits(rng):
    problem, meant = computed.printed(rng)
    return stored(problem, np.vectorize(lambda x: float(f"{x:.9g}"), otypes=[float])), meant


def turned_back(rng):
    """In single precision, which leaves dust of very few bits."""
    lp = integer_lp(rng, 8)
    Q = computed._rotation(rng, lp.num_cols).astype(np.float32)
    c, A = np.float32(lp.c) @ Q @ Q.T, np.float32(lp.A.toarray()) @ Q @ Q.T
    return lp.replace(c=c, A=A), lp


def by_scipy(p):
    """Its presolve confuses infeasible and unbounded, so feasibility is asked for apart."""
    sign, rows = -1 if p.maximize else 1, LinearConstraint(p.A, p.row_lower, p.row_upper)
    found = milp(sign * p.c, constraints=rows, bounds=(p.lower, p.upper))
    if found.status == 0:
        return sj.Status.OPTIMAL, sign * found.fun + p.offset
    is_infeasible = milp(0 * p.c, constraints=rows, bounds=(p.lower, p.upper)).status == 2
    return sj.Status.INFEASIBLE if is_infeasible else sj.Status.UNBOUNDED, np.nan


def by_simplexjit(problem):
    result = sj.solve(problem)
    return result.status, result.objective


def is_right(family, seed, solve=by_simplexjit):
    problem, meant = family(np.random.default_rng([7, seed]))
    if problem.num_cols == 0:  # which SciPy refuses
        solve = by_simplexjit
    (status, objective), truth = solve(problem), sj.solve_exact(meant)
    is_close = objective == pytest.approx(float(truth.objective), rel=1e-4, abs=1e-4)
    return status is truth.status and (is_close or truth.status is not sj.Status.OPTIMAL)


@pytest.mark.parametrize(
    ("family", "seeds"),
    [
        (normalised_rows, range(540, 740)),
        (flat_hull, [*range(100, 150), 613, 1096]),
        (null_space, [*range(100), 395]),
        (nine_digits, [*range(200, 250), 490, 663]),
    ],
)
def test_it_gets_the_answer_that_was_meant(family, seeds):
    assert [seed for seed in seeds if not is_right(family, seed)] == []


def test_after_sums_in_single_precision_it_is_right_more_often_than_scipy():
    ours = sum(is_right(turned_back, seed) for seed in range(200))
    assert ours > sum(is_right(turned_back, seed, by_scipy) for seed in range(200))


def test_a_last_digit_of_ten_tolerances_still_contradicts():
    problem = sj.Problem([0], [[1], [1]], [1.234567, None], [None, 1.234566])
    assert sj.solve(problem).status is sj.Status.INFEASIBLE


def test_large_duals_that_meet_only_exact_entries_are_no_noise():
    """As in a flux model: growth needs a trace of one substance, and 48.46242 of another."""
    A = [[2e-6, -1, 0, 0, 0], [0, 1, -1, 0, 0], [48.46242, 0, 0, -1, 1]]
    problem = sj.Problem([1, 0, 0, 0, 1e-3], A, 0, 0, [0, 0, 1e-6, None, -1000], None)
    result = sj.solve(problem, scaling=False, presolve=False)
    assert result.objective == pytest.approx(-0.5) and abs(result.row_duals).max() > 1e5
    assert result.stats.escalations == () and result.stats.repairs == 0
