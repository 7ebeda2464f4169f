from unittest import mock

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from scipy.optimize.tests import test_linprog as suite

import simplexjit as sj
from simplexjit.interfaces import linprog


class TestSciPysSuite(suite.TestLinprogHiGHSSimplexDual):
    @pytest.fixture(autouse=True)
    def with_our_linprog(self, monkeypatch):
        monkeypatch.setattr(suite, "linprog", sj.linprog)
        monkeypatch.setattr(scipy.optimize, "linprog", sj.linprog)

    @pytest.mark.xfail(reason="needs over 3 pivots, as HiGHS does; this solver is done sooner")
    def test_maxiter(self):
        super().test_maxiter()

    @pytest.mark.xfail(reason="needs finite differences of exactly 0, so HiGHS's own round-off")
    def test_marginals(self):
        super().test_marginals()


def arguments(seed, form=np.asarray):
    rng = np.random.default_rng(seed)
    A, x = rng.normal(size=(6, 8)), rng.random(8)
    bounds = [(0, 1)] * 5 + [(None, 2), (-1, None), (x[7], x[7])]
    return rng.normal(size=8), form(A[:4]), A[:4] @ x + 0.1, form(A[4:]), A[4:] @ x, bounds


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize("seed", range(10))
def test_every_field_is_scipys(seed, form):
    ours, theirs = (
        sj.linprog(*arguments(seed, form)),
        scipy.optimize.linprog(*arguments(seed, form)),
    )
    assert isinstance(ours, scipy.optimize.OptimizeResult) and set(ours) == {*theirs, "basis"}
    for field in "status", "success", "x", "fun", "slack", "con":
        assert ours[field] == pytest.approx(theirs[field], abs=1e-9)
    for part in "ineqlin", "eqlin", "lower", "upper":
        for field in "residual", "marginals":
            assert ours[part][field] == pytest.approx(theirs[part][field], abs=1e-9)


def test_without_an_optimum_there_are_no_values():
    ours, theirs = sj.linprog([-1]), scipy.optimize.linprog([-1])
    assert (ours.status, ours.x, ours.fun, ours.lower.marginals) == (
        theirs.status,
        None,
        None,
        None,
    )


@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("junk", [np.nan, np.inf])
def test_values_that_are_not_finite_are_refused_by_name(place, junk):
    given = arguments(0)
    given[place].flat[0] = junk
    with pytest.raises(
        ValueError, match=f"{['c', 'A_ub', 'b_ub', 'A_eq', 'b_eq'][place]} must not"
    ):
        sj.linprog(*given)


def test_options_take_params_and_integers_are_refused():
    assert sj.linprog(*arguments(0), options={"iteration_limit": 0, "pricing": "bland"}).status == 1
    with pytest.raises(ValueError, match="devex"):
        sj.linprog([1], options={"pricing": "devx"})
    with pytest.raises(ValueError, match="is integer"):
        sj.linprog([1], integrality=1)
    assert sj.linprog([1], integrality=[0]).success


def test_older_methods_call_back_at_each_pivot():
    steps = []
    with pytest.warns(DeprecationWarning):
        answer = sj.linprog(*arguments(0), method="Revised Simplex", callback=steps.append)
    assert [step.nit for step in steps] == list(range(1, answer.nit + 1))
    assert steps[-1].fun == answer.fun == pytest.approx(sj.linprog(*arguments(0)).fun)


@pytest.mark.parametrize("seed", range(20))
def test_a_tiny_lp_takes_the_tableau_and_gets_the_engine_s_answer(seed):
    given = arguments(seed)
    engine = sj.linprog(*given, options={"presolve": True})
    with mock.patch.object(linprog, "_answer", wraps=linprog._answer) as seen:
        answer = sj.linprog(*given)
    assert (seen.call_args.args[1].stats.factorisations == 0) == (engine.status == 0)
    assert (answer.status, answer.message) == (engine.status, engine.message)
    for part in ("ineqlin", "eqlin", "lower", "upper") if engine.status == 0 else ():
        for name in "residual", "marginals":
            assert answer[part][name] == pytest.approx(engine[part][name], abs=1e-9)
    assert engine.status != 0 or sj.linprog(*given, options={"basis": answer.basis}).nit == 0
