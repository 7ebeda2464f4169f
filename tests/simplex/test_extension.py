"""Added lines, and deleted ones that are idle, edit the state in place."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from support import PRICINGS, benchmark_module, dense_lp, sparse_lp

import simplexjit as sj
from simplexjit.core.state import FACTORS
from simplexjit.jit import Floats, OwnedArena, kernel
from simplexjit.jit.arena import total_capacity
from simplexjit.jit.layout import array_at
from simplexjit.jit.resizing import resize
from simplexjit.linalg.factor import Factor
from simplexjit.linalg.renumbering import new_renumbering, renumber
from simplexjit.linalg.solve import History, btran, ftran, load_position, load_row

BASIC = sj.Basis.BASIC


@given(st.lists(st.sampled_from("kkdn"), max_size=40), st.sampled_from([1, 4, 64]))
def test_renumbering_in_place_is_a_gather(fates, item_size):
    """Each item is kept, deleted or new."""
    numbers = np.cumsum([fate != "n" for fate in fates], dtype=int) - 1
    kept = [
        (k if fate == "k" else -1) for k, fate in zip(numbers, fates, strict=True) if fate != "d"
    ]
    origin, length = np.array(kept, np.int32), len(fates) - fates.count("n")
    arena, byte = OwnedArena(), np.dtype(np.uint8)
    items = np.random.default_rng(0).integers(1, 256, (length + 1, item_size), np.uint8)
    items[-1] = 0
    address = resize(arena, 0, 0, length * item_size, False)
    array_at(address, length * item_size, byte)[:] = items[:-1].ravel()
    address = renumber(arena, address, item_size, new_renumbering(arena, origin, length))
    assert np.array_equal(array_at(address, len(origin) * item_size, byte), items[origin].ravel())


@kernel
def load_dense(factor: Factor, dense: Floats, is_transposed: bool) -> None:
    for k in range(len(dense)):
        if is_transposed:
            load_position(factor, k, dense[k])
        else:
            load_row(factor, k, dense[k])


def assert_factors_invert_the_basis(solver, rng):
    problem, state = solver.problem, solver._engine.job.state
    scale, (m, n), found = np.asarray(state.scale), problem.A.shape, state.vector
    full = np.hstack((problem.A.toarray(), -np.eye(m))) * scale / scale[n:, None]
    B = full[:, state.basic]
    assert sorted(state.basic) == list(np.flatnonzero(state.status == BASIC))
    for matrix, solve in (B, ftran), (B.T, btran):
        history, rhs, x = History(), rng.normal(size=m), np.zeros(m)
        history.halfway = history.result = rng.integers(2)
        load_dense(state.factor, rhs, solve is btran)
        solve(state.factor, history, False, found)
        x[found.index[: found.count]] = found.value[: found.count]
        assert matrix @ x == pytest.approx(rhs, abs=1e-7)


def edit(solver, rng):
    """Make one edit that keeps the basis."""
    (m, n), basis, count = solver.problem.A.shape, solver.basis, rng.integers(1, 4)
    kind = rng.integers(4)
    entries = rng.uniform(0.5, 2, (count, (n, m)[kind % 2])) * 10.0 ** rng.integers(-2, 3)
    entries *= rng.random(entries.shape) < 0.2
    if kind == 0:
        solver.add_rows(sp.csr_array(entries), None, entries.sum(1) * rng.uniform(0.5, 0.9) + 0.01)
    elif kind == 1:
        solver.add_cols(rng.uniform(0.1, 2, count), entries.T, 0, 2)
    elif kind == 2:
        solver.delete_rows(rng.permutation(np.flatnonzero(basis.rows == BASIC))[:count])
    else:
        solver.delete_cols(rng.permutation(np.flatnonzero(basis.cols != BASIC))[:count])


@pytest.mark.parametrize("pricing", ["auto", *PRICINGS])
@pytest.mark.parametrize("problem", [sparse_lp(40, 90), dense_lp(90, 130)], ids=["sparse", "tail"])
def test_the_factors_follow_any_run_of_edits(problem, pricing):
    rng, solver = np.random.default_rng(1), sj.Solver(problem, presolve=False, pricing=pricing)
    solver.solve()
    address, num_kept = solver._engine.job.state._address, 0
    for _ in range(60):
        for _ in range(rng.integers(1, 4)):
            edit(solver, rng)
        edited = solver.problem
        if solver._engine.job.state.outdated != FACTORS:
            assert_factors_invert_the_basis(solver, rng)
            num_kept += 1
        if rng.random() < 0.2:
            solver.solve(iteration_limit=2)
            continue
        result, cold = solver.solve(), sj.solve(edited)
        assert result.status is cold.status and sj.check(edited, result).ok
        assert cold.status is not sj.Status.OPTIMAL or np.isclose(result.objective, cold.objective)
    assert num_kept > 50 and solver._engine.job.state._address == address


def test_a_dense_tail_survives_edits():
    rng = np.random.default_rng(0)
    A = rng.normal(size=(60, 90))
    b = A @ rng.random(90)
    solver = sj.Solver(sj.Problem(rng.uniform(1, 2, 90), A, b, b))
    solver.basis = solver.solve().basis
    solver.solve()
    for _ in range(12):
        edit(solver, rng)
        assert_factors_invert_the_basis(solver, rng)
    factor = solver._engine.job.state.factor
    assert factor.tail_start < factor.num_factored < factor.num_slots


def test_edits_that_need_no_pivot_need_no_factorisation():
    solver = sj.Solver(sparse_lp(30, 50), presolve=False)
    first = solver.solve()
    solver.add_rows(np.ones((2, 50)), None, 1e6)
    solver.add_cols(1e6, np.ones(32))
    solver.delete_rows([30, int(np.argmax(first.basis.rows == BASIC))])
    solver.delete_cols(int(np.argmax(first.basis.cols != BASIC)))
    result = solver.solve()
    assert (result.iterations, result.stats.factorisations) == (0, 0)
    assert result.objective == pytest.approx(first.objective)


def test_more_rows_than_the_factors_have_room_for():
    rng, solver = np.random.default_rng(0), sj.Solver(dense_lp(5, 30), presolve=False)
    solver.solve()
    solver.add_rows(rng.random((5000, 30)), None, 1)
    result = solver.solve()
    assert result.objective == pytest.approx(sj.solve(solver.problem).objective)
    solver.delete_rows(np.flatnonzero(result.basis.rows == BASIC))
    assert solver.solve().objective == pytest.approx(result.objective)


@pytest.mark.parametrize("are_rows", [True, False])
def test_memory_does_not_grow_while_lines_come_and_go(are_rows):
    rng, sizes = np.random.default_rng(0), []
    solver = sj.Solver(benchmark_module("additions").covering(rng, 50))
    for _ in range(1500):
        line = rng.random(100 if are_rows else 50)
        solver.add_rows(line, 90, None) if are_rows else solver.add_cols(5, line)
        solver.solve()
        solver.delete_rows(50) if are_rows else solver.delete_cols(100)
        solver.solve()
        sizes.append(total_capacity(solver._engine.arena))
    assert max(sizes) == max(sizes[:300])


def test_a_users_rule_starts_afresh_after_an_edit():
    """Its data may name variables by their old numbers."""

    @sj.pricing.primal_rule
    class Sized:
        size: int = -1

        def select(self, view):
            return view.candidates[0] if self.size == view.num_variables else -1

        def reset(self, view):
            self.size = view.num_variables

    solver = sj.Solver(dense_lp(8, 12), pricing=Sized, presolve=False)
    solver.solve()
    solver.add_cols(5.0, np.ones(8))
    result = solver.solve()
    assert result.iterations > 0 and sj.check(solver.problem, result).ok


@pytest.mark.parametrize("pricing", ["textbook", "pse", "sketch"])
def test_lines_may_be_added_after_a_solve_that_never_began(pricing):
    """That solve has freed the rules' data, since it asked for other rules."""
    solver = sj.Solver(sparse_lp(3000, 4000, per_column=1), pricing=pricing, presolve=False)
    solver.solve()
    solver.set_col_bounds(0, 1, 0)
    assert solver.solve(pricing="devex").code is sj.ReturnCode.EBOUND
    solver.add_rows(np.ones(4000), None, 1e3)
    solver.set_col_bounds(0, 0, 1)
    assert not solver._engine.job.state.installed.any()
    assert sj.check(solver.problem, solver.solve()).ok
