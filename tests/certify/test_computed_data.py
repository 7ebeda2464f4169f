"""Round-off in the data does not decide the verdict, and what is forgiven is said."""

import runpy

import numpy as np
import pytest
import scipy.sparse
import soak
from hypothesis import given
from support import CASES

import simplexjit as sj
from simplexjit import Status, testing
from simplexjit.testing import generators

FROM_NUMPY = runpy.run_path(str(CASES / "computed.py"))
each_family = pytest.mark.parametrize("family", FROM_NUMPY["FAMILIES"], ids=lambda f: f.__name__)
FREE = None, None


def as_problem(c, A_ub=None, b_ub=(), A_eq=None, b_eq=(), bounds=(0, None)):
    parts = [scipy.sparse.csr_array(A) for A in (A_ub, A_eq) if A is not None]
    lower, upper = np.broadcast_to(np.array(bounds, object), (len(c), 2)).T.tolist()
    row_lower = np.append(np.full(len(b_ub), -np.inf), b_eq)
    return sj.Problem(c, scipy.sparse.vstack(parts), row_lower, np.append(b_ub, b_eq), lower, upper)


def answers(problem):
    """By each face that has a verifier's call of its own."""
    for presolve in True, False:
        for method in "auto", "primal", "dual":
            result = sj.solve(problem, presolve=presolve, method=method)
            assert (report := sj.check(problem, result)).ok, report
            yield result.status, result.objective
    p = problem
    for A in p.A, np.stack([p.A.toarray()] * 2):
        batch = sj.solve_batch([p.c] * 2, A, p.row_lower, p.row_upper, p.lower, p.upper)
        yield from zip(batch.status, batch.objective, strict=True)


def count_misses(family, draws):
    rng, misses = np.random.default_rng(0), 0
    for _ in range(draws):
        made, meant = family(rng)
        code, objective = FROM_NUMPY["meant_answer"](meant)
        wanted = {0: Status.OPTIMAL, 2: Status.INFEASIBLE, 3: Status.UNBOUNDED}[code]
        for status, found in answers(as_problem(**made)):
            misses += status is not wanted or (
                code == 0 and found != pytest.approx(objective, 1e-5, 1e-5)
            )
    return misses


@each_family
def test_the_meant_lp_is_answered(family):
    assert count_misses(family, 12) == 0


@given(testing.computed_lps(), testing.built_in_params())
def test_so_it_is_for_the_kits_families(computed, params):
    testing.assert_agrees(computed.problem, params, lambda _: sj.solve_exact(computed.meant))


@given(testing.nearly_singular_lps(), testing.built_in_params())
def test_nearly_singular_integers_are_taken_at_their_word(problem, params):
    testing.assert_agrees(problem, params, testing.exact_reference)


def test_a_slice_of_the_soak():
    assert soak.soak(range(2200), forms=soak.OTHER_FORMS).keys() == {"right"}


def test_the_network_simplex_forgives_single_precision():
    rng = np.random.default_rng(0)
    for _ in range(10):
        made, meant = FROM_NUMPY["single_precision_transport"](rng)
        result = sj.solve(as_problem(**made), method="network")
        assert result.objective == pytest.approx(FROM_NUMPY["meant_answer"](meant)[1], abs=1e-6)


PARALLEL = sj.Problem([0, 0], [[np.cos(np.pi / 2), 1], [0, 1]], [1, None], [None, 0], *FREE,
                      row_names=["above", "below"], col_names=["x", "y"])  # fmt: skip
THIRDS = sj.Problem([1] * 3, np.vstack((np.eye(3), [1] * 3)), *[[np.float32(1 / 3)] * 3 + [1]] * 2,
                    row_names=["a", "b", "c", "total"])  # fmt: skip
SLOPE = sj.Problem([1, np.cos(np.pi / 2)], [[1, 0]], 1, None, *FREE, col_names=["x", "y"])
CROSSED = sj.Problem([1], [[1]], None, None, 0.1 + 0.2, 0.3, col_names=["x"])


@pytest.mark.parametrize(
    ("problem", "meant", "literal", "words"),
    [
        (PARALLEL, Status.INFEASIBLE, Status.OPTIMAL, "entry 6.1e-17 (row 'above', column 'x')"),
        (THIRDS, Status.OPTIMAL, Status.INFEASIBLE, "last digits of row '"),
        (SLOPE, Status.OPTIMAL, Status.UNBOUNDED, "last digits of column 'y'"),
        (CROSSED, Status.OPTIMAL, Status.INFEASIBLE, "last digits of column 'x'"),
    ],
)
@pytest.mark.parametrize("presolve", [True, False])
def test_what_is_forgiven_is_said_and_can_be_read_literally(
    problem, meant, literal, words, presolve
):
    forgiven = sj.solve(problem, presolve=presolve)
    strict = sj.solve(problem, presolve=presolve, data_error=0)
    assert (forgiven.status, strict.status) == (meant, literal)
    assert words in forgiven.message and "data_error=0" in forgiven.message
    assert "round-off" not in strict.message
    exact = sj.solve_exact(problem, binary=True)
    assert exact.status is literal and "round-off" not in exact.message
    assert sj.check(problem, forgiven).ok and sj.check(problem, strict).ok
    assert not sj.check(problem, forgiven, data_error=0).ok


def test_a_solver_follows_the_parameter_from_solve_to_solve():
    solver = sj.Solver(PARALLEL)
    found = [solver.solve(data_error=error).status for error in ("auto", 0, "auto")]
    assert found == [Status.INFEASIBLE, Status.OPTIMAL, Status.INFEASIBLE]


def test_linprog_says_it_too():
    answer = sj.linprog([1, np.cos(np.pi / 2)], [[-1, 0]], [-1], bounds=FREE)
    assert answer.message.startswith("Optimization terminated successfully. Taken as round-off")


def test_a_stated_error_may_exceed_the_tolerance():
    problem = sj.Problem([1], [[1], [1]], [1001, None], [None, 1000])
    assert sj.solve(problem, data_error=1e-5).status is Status.INFEASIBLE
    result = sj.solve(problem, data_error=1e-3)
    assert result.status is Status.OPTIMAL and "round-off" in result.message
    assert sj.check(problem, result).ok and not sj.check(problem, result, data_error="auto").ok


@pytest.mark.parametrize("value", [-1e-9, 1, float("nan"), "literal", None, True])
def test_a_bad_error_is_refused(value):
    with pytest.raises((TypeError, ValueError), match="data_error"):
        sj.Params(data_error=value)


def test_real_entries_below_the_dust_need_a_literal_reading():
    typed = PARALLEL.replace(A=[[1e-17, 1], [0, 1]])
    assert "1e-17 (row 'above', column 'x')" in sj.solve(typed).message
    assert sj.solve(typed, data_error=0).x[0] == pytest.approx(1e17)
    assert sj.solve(PARALLEL.replace(A=[[2e-13, 1], [0, 1]])).x[0] == pytest.approx(5e12)


def test_dust_that_matters_comes_back():
    problem = sj.Problem([0, 1], [[-np.pi * 1e-13, 1], [1, 1]], [0, 1], None, [1e9, 0], [1e9, 1])
    result = sj.solve(problem)
    assert result.objective == pytest.approx(np.pi * 1e-4) and "round-off" not in result.message


def test_a_small_reduced_cost_is_charged_for_its_width():
    problem = sj.Problem([1, -1 - 2.0**-46], [[1, -1]], 0, 0, 0, [None, 1e12])
    result = sj.solve(problem)
    assert result.objective == pytest.approx(-1e12 * 2.0**-46)


def test_check_refutes_what_only_exact_arithmetic_can():
    N = 10**7
    singular = sj.Problem([1, 1], [[-(N + 1), N], [-N, N - 1]], [1, 0], [1, 0], 0, 5 * N)
    forged = sj.solve(singular.replace(upper=10))
    assert forged.status is Status.INFEASIBLE and not sj.check(singular, forged).ok

    wide = sj.Problem([10000, -10000.00000005], [[1, -1], [1, 1]], [0, None], [0, 2e9])
    forged = sj.solve(wide.replace(c=[10000, -10000], upper=[None, None]), presolve=False)
    assert not forged.x.any()
    report = sj.check(wide, forged)
    assert not report.ok and not report.residuals["exact arithmetic"].ok


def test_scaling_is_never_switched_on_in_silence():
    switched = 0
    for seed in range(5, 3000, len(soak.FORMS)):
        result = sj.solve(soak.case(seed)[1], scaling=False)
        is_switched = "scaling switched on" in result.stats.escalations
        assert (
            is_switched
            == ("was scaled" in result.message)
            == ("cold start" in result.stats.escalations)
        )
        switched += is_switched
    assert switched > 0


@pytest.mark.parametrize("seed", range(40))
def test_the_analysis_does_not_depend_on_units(seed):
    rng = np.random.default_rng(seed)
    A, x = rng.uniform(1, 2, (4, 5)), rng.uniform(1, 2, 5)
    plain = sj.Problem(rng.uniform(1, 2, 5), A, None, A @ x, 0, 3, maximize=True)
    rows, cols = 10.0 ** rng.integers(-6, 7, 4), 10.0 ** rng.integers(-6, 7, 5)
    mixed, result = generators.rescaled(plain, rows, cols), sj.solve(plain)
    first, second = sj.ranging(plain, result), sj.ranging(mixed, sj.solve(mixed))
    assert second.row_bounds / rows[:, None] == pytest.approx(first.row_bounds)
    assert second.costs / cols[:, None] == pytest.approx(first.costs)
    zeros = [repr(sj.Tableau(lp, result.basis)).split().count("0") for lp in (plain, mixed)]
    assert zeros[0] == zeros[1]
    hard = plain.replace(
        row_lower=[2.5 * (A @ x)[0], None, None, None], row_upper=[None, *(A @ x)[1:]]
    )
    members = sj.conflict(generators.rescaled(hard, rows, cols)).members
    for left_out in None, *members:
        bounds = {side: np.full(9, sign * np.inf) for side, sign in (("lower", -1), ("upper", 1))}
        for member in set(members) - {left_out}:
            name = "row_" * (member.kind == "row") + member.side
            bounds[member.side][member.position + 5 * (member.kind == "row")] = getattr(hard, name)[
                member.position
            ]
        part = sj.Problem(
            [0] * 5, A, *(b[5:] for b in bounds.values()), *(b[:5] for b in bounds.values())
        )
        assert (sj.solve_exact(part).status is Status.INFEASIBLE) == (left_out is None)


@pytest.mark.parametrize(
    ("form", "seed"),
    [
        ("subtracted", 207835),
        ("subtracted", 200790),
        (None, 123269),
        (None, 117329),
        (None, 203578),
        (None, 311157),
        (None, 306261),
        (None, 5001061),
        (None, 5035658),
        (None, 6184649),
        (None, 9371418),
        (None, 6238561),  # one cost must be exactly right for two rays
        (None, 6200968),  # a basic variable near a huge bound does not rest on it
        (None, 6266061),  # a remote literal optimum
        ("stationary", 6228840),  # a small column's noise makes a second pivot
        (None, 8226269),  # a needless rest on 1e9 hid a row's miss
        (None, 6052877),  # terms of 1e40 drown a row
        (None, 6081471),  # rows were widened at a remote point
        (None, 6096911),  # two opposite rays
        ("softmax", 5059075),
        (None, 9062111),  # rows that are dependent as decimals meet 1e19 away as floats
        (None, 9082571),
        (None, 8274871),
        (None, 9157161),  # free columns, with rays both ways
        ("null_space", 8572437),
        (None, 70097047),  # among long integers, terms of 1e29 drown a large bound too
        ("printed", 70087740),  # a ray from a point that only noise makes feasible
        (None, 70003869),  # all bounds are large, and `check` must still find a unit
        ("standardised", 50073735),  # the entries hide an error of 5e-10, and the duals are 4e9
        ("printed", 32134689),  # only noise stops a ray, in exact arithmetic too
        (None, 31026655),  # one variable flips back and forth
    ],
)
def test_seeds_whose_margins_are_hard_to_judge(form, seed):
    assert soak.judge(seed, form=form) == "right"


def test_a_remote_optimum_does_not_widen_rows_by_its_terms():
    assert soak.judge(75120679, True, "null_space") == "right"


def test_single_precision_shares_balance_beside_large_costs():
    rng = np.random.default_rng(0)
    shares = rng.dirichlet(np.ones(20), 2).astype(np.float32).ravel()
    A = np.vstack((np.kron(np.eye(20), np.ones(20)), np.kron(np.ones(20), np.eye(20))))
    costs = np.append([2.0**16, 2.0**17], rng.integers(1, 9, 398))
    problem = sj.Problem(costs, A, shares, shares)
    assert sj.solve(problem, data_error=0).status is Status.INFEASIBLE
    result = sj.solve(problem)
    assert result.status is Status.OPTIMAL and sj.check(problem, result).ok
