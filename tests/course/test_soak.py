import pytest
import soak

import simplexjit as sj


@pytest.mark.parametrize("first", [0, 1000])
def test_a_slice_of_the_soak(first):
    assert soak.soak(range(first, first + 1000)).keys() == {"right"}


@pytest.mark.parametrize("seed", [92907, 196209])
def test_a_ray_that_a_near_bound_stops_brings_back_no_huge_one(seed):
    assert soak.judge(seed) == "right"


def test_a_reduced_cost_of_round_off_size_counts_among_large_values():
    """It is -1e-9, from terms of 2e6, on a column that can move by 7e8."""
    assert soak.judge(952217) == "right"


def test_a_slice_without_thresholds_reaches_the_stages_and_the_crossover(capsys):
    assert soak.soak(range(2000, 4000), has_stages=True).keys() == {"right"}
    for seed in range(2000, 4000):
        _, problem, params = soak.case(seed)
        with soak.without_thresholds(seed):
            result = sj.solve(problem, params, verbosity=3)
            assert sj.solve(problem, result.params, verbosity=0).status is result.status
    log = capsys.readouterr().out
    for step in "a network", "blocks apart", "the dual:", "Sifting:", "Crossing over":
        assert step in log


def test_a_huge_row_with_a_large_dual_does_not_blur_the_objective():
    assert soak.judge(8066769) == "right"
