import numpy as np
import pytest
from support import METHODS, sparse_lp

import simplexjit as sj

BOXED = sparse_lp(20, 60).replace(upper=1.0)


@pytest.mark.parametrize("interpret_rules", [False, True])
def test_a_matrix_is_a_parameter(interpret_rules):
    @sj.pricing.primal_rule
    class Counting:
        W = np.zeros((3, 4))

        def select(self, view):
            self.W[2, 1] += self.W.shape[1] + self.W[0].sum()
            return view.candidates[0]

    given = np.asfortranarray(np.arange(10.0).reshape(5, 2))
    result = sj.solve(
        BOXED, sj.Params.textbook(pricing=Counting(W=given)), interpret_rules=interpret_rules
    )
    assert result.rule_state["pricing"].W[2, 1] == 5 + 3 * result.iterations and given[2, 1] == 5
    with pytest.raises(TypeError, match=r"2-dimensional .* shape \(3,\)"):
        Counting(W=np.zeros(3))


@pytest.mark.parametrize("method", METHODS)
def test_duals_the_priced_variable_and_every_flip(method):
    jumps, statuses = [], []

    @sj.ratio.rule
    class Longest:
        def select(self, view):
            duals = np.array([view.dual(i) for i in range(view.num_rows)])
            for k in range(view.num_variables):
                assert view.cost[k] - view.column_dot(k, duals) == pytest.approx(
                    view.reduced_cost[k], abs=1e-7
                )
            if view.is_primal():
                assert view.leaving == -1 and view.status[view.entering] != sj.pricing.BASIC
                return np.argmin(view.step)
            assert (view.entering, view.leaving) == (-1, view.basic[view.position_of(0)])
            order = np.argsort(view.step)
            return order[min(np.sum(view.slope_loss[order].cumsum() < view.slope), view.count - 1)]

        def bound_flip(self, view):
            jumps.append((view.iteration, view.flipped))
            statuses.append(view.status[view.flipped])

    walk = sj.steps(BOXED, method=method, ratio_test=Longest, interpret_rules=True)
    seen = [
        (number, k)
        for number, step in enumerate(walk)
        for k in np.flatnonzero(step.tableau.basis.cols + step.basis.cols == 5)
    ]
    assert seen and seen == sorted(jump for jump in jumps if jump[1] < BOXED.num_cols)
    assert set(statuses) <= {sj.Basis.AT_LOWER, sj.Basis.AT_UPPER}


def test_compiled_rules_hear_of_flips_and_can_seed_their_random_numbers():
    @sj.pricing.primal_rule
    class Random:
        seed = 0
        flips = 0

        def reset(self, view):
            np.random.seed(self.seed)

        def select(self, view):
            return view.candidates[np.random.randint(len(view.candidates))]

        def bound_flip(self, view):
            self.flips += 1

    runs = [
        sj.solve(BOXED, sj.Params.textbook(pricing=Random(seed=k), trace=True)) for k in (1, 2, 1)
    ]
    assert np.array_equal(runs[0].trace, runs[2].trace) and not np.array_equal(
        runs[0].trace, runs[1].trace
    )
    trace = runs[0].trace
    assert runs[0].rule_state["pricing"].flips == np.sum(trace["entering"] == trace["leaving"]) > 0
