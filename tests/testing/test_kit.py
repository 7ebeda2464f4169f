"""The kit that users test their rules with."""

import pytest
from hypothesis import given, settings
from support import dense_lp

import simplexjit as sj
from simplexjit import testing


@pytest.mark.parametrize(
    ("kind", "status"),
    [
        (testing.optimal_lps, sj.Status.OPTIMAL),
        (testing.degenerate_lps, sj.Status.OPTIMAL),
        (testing.infeasible_lps, sj.Status.INFEASIBLE),
        (testing.unbounded_lps, sj.Status.UNBOUNDED),
    ],
)
def test_each_kind_is_what_it_says(kind, status):
    @settings(max_examples=60)
    @given(kind(12, 12))
    def run(problem):
        assert testing.assert_agrees(problem).status is status

    run()


def test_the_kit_notices_a_disagreement():
    problem = dense_lp(3, 4)
    with pytest.raises(AssertionError, match="objective"):
        testing.assert_agrees(problem, reference=lambda _: (sj.Status.OPTIMAL, 123.0))
    with pytest.raises(AssertionError, match="status"):
        testing.assert_agrees(problem, sj.Params(iteration_limit=0))


def test_a_rule_is_held_to_its_definition():
    @sj.pricing.primal_rule
    def largest(view):
        return max(view.candidates, key=lambda k: view.violation[k])

    problem = dense_lp(8, 12)
    testing.assert_same_choices(problem, sj.Params.textbook(), pricing=largest)
    with pytest.raises(AssertionError, match=r"pivot 1 has .* but the definition has"):
        testing.assert_same_choices(problem, sj.Params.textbook(pricing="bland"), pricing=largest)
