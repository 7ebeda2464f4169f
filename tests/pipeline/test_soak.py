import pytest
import soak


@pytest.mark.parametrize("first", [0, 1000])
def test_a_slice_of_the_soak(first):
    assert soak.soak(range(first, first + 1000)).keys() == {"right"}
