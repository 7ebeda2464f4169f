"""Each invariant is broken on purpose between two pivots, and the checked build must notice."""

import os

import numpy as np
import pytest
from support import sparse_lp

import simplexjit as sj
from simplexjit.jit import Kernel
from simplexjit.jit.arena import recycle

IS_CHECKED = os.environ.get("NUMBA_BOUNDSCHECK") == "1"


def swap_positions(engine):
    basic = np.asarray(engine.course.running.state.basic)
    basic[[0, 1]] = basic[[1, 0]]


def repeat_variable(engine):
    basic = np.asarray(engine.course.running.state.basic)
    basic[0] = basic[1]


def hide_candidate(engine):
    candidates = engine.course.running.state.candidates
    candidates.count -= 1


def forget_arena(engine):
    engine.course.running.arena.generation += 1


@pytest.mark.skipif(not IS_CHECKED, reason="invariants are asserted under NUMBA_BOUNDSCHECK=1")
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (repeat_variable, "each basic variable once"),
        (swap_positions, "another basis"),
        (hide_candidate, "list and its flags"),
        (forget_arena, "state is gone"),
        (lambda engine: recycle(engine.course.reduction.arena), "records are gone"),
    ],
)
def test_a_broken_invariant_is_noticed(fault, words):
    solver = sj.Solver(sparse_lp(60, 150, per_column=2), method="primal", log_every=1)
    with pytest.raises(AssertionError, match=words):
        solver.solve(callback=lambda at: at.iteration == 5 and fault(solver._engine))


def test_only_the_checked_build_has_their_code():
    assert any("assert_" in name for name in Kernel.by_name) == IS_CHECKED
