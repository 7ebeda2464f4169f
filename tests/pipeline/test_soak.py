import pytest
import soak


@pytest.mark.parametrize("first", [0, 1000])
def test_a_slice_of_the_soak(first):
    assert soak.soak(range(first, first + 1000)).keys() == {"right"}


@pytest.mark.parametrize("seed", [92907, 196209])
def test_a_ray_that_a_near_bound_stops_brings_back_no_huge_one(seed):
    assert soak.judge(seed) == "right"


def test_a_reduced_cost_of_round_off_size_counts_among_large_values():
    """It is -1e-9, from terms of 2e6, on a column that can move by 7e8."""
    assert soak.judge(952217) == "right"
