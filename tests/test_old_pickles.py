"""Pickles from before a field existed."""

import copy
import pickle

import pytest
from support import dense_lp

import simplexjit as sj


@pytest.mark.parametrize(
    ("record", "field", "default"),
    [
        (sj.Params(log_every=7, pricing="pse"), "log_every", 500),
        (sj.solve(dense_lp(2, 2), trace=True), "trace", None),
        (sj.solve(dense_lp(2, 2), time_steps=True).stats, "step_times", None),
    ],
)
def test_a_missing_field_gets_its_default(record, field, default):
    old = copy.copy(record)
    del vars(old)[field]
    loaded = pickle.loads(pickle.dumps(old))
    assert list(vars(loaded)) == list(vars(record))
    assert vars(loaded)[field] == default
