import numpy as np
import pytest

from simplexjit.inputs.arrays import columns_of
from simplexjit.jit import Floats, OwnedArena, kernel
from simplexjit.linalg import solve
from simplexjit.linalg.alarm import Alarm
from simplexjit.linalg.condition import estimate_condition
from simplexjit.linalg.elimination import new_elimination
from simplexjit.linalg.factor import Factor, new_factor
from simplexjit.linalg.factorise import factorise
from simplexjit.linalg.solve import load_position, load_row
from simplexjit.linalg.sparse import Vector, resize_vector
from simplexjit.linalg.update import replace_column


@kernel
def load(factor: Factor, dense: Floats, transposed: bool) -> None:
    for index in range(len(dense)):
        if dense[index] != 0.0 and transposed:
            load_position(factor, index, dense[index])
        elif dense[index] != 0.0:
            load_row(factor, index, dense[index])


def new_vector(arena, size):
    resize_vector(arena, vector := Vector(), size)
    return vector


class Factors:
    def __init__(self, A, basic):
        self.size, self.arena = len(A), OwnedArena()
        self.full, self.basic = np.hstack((A, -np.eye(len(A)))), np.array(basic, np.int32)
        self.matrix = columns_of("A", self.full, (0, 0)).struct
        self.alarm = Alarm()
        self.factor = new_factor(self.arena, self.size, 1)  # too little room, so that it must grow
        self.active = new_elimination(self.arena, self.factor, 1, self.alarm)
        self.vector = new_vector(self.arena, self.size)
        factorise(self.active, self.matrix, self.basic)

    def solve(self, rhs, transposed=False, for_update=False, density=0.0):
        history, result = solve.History(), np.zeros(self.size)
        history.halfway = history.result = density
        load(self.factor, np.array(rhs), transposed)
        (solve.btran if transposed else solve.ftran)(self.factor, history, for_update, self.vector)
        result[self.vector.index[: self.vector.count]] = self.vector.value[: self.vector.count]
        return result

    def assert_solves(self, rng):
        B = self.full[:, self.basic]
        for density in 0.0, 1.0:
            rhs = rng.normal(size=self.size) * (rng.random(self.size) < max(density, 0.1))
            for matrix, transposed in (B, False), (B.T, True):
                expected = np.linalg.solve(matrix, rhs)
                found = self.solve(rhs, transposed, density=density)
                assert np.abs(found - expected).max() <= 1e-8 * (1 + np.abs(expected).max())


def random_matrix(rng, size, density):
    A = rng.normal(size=(size, 3 * size)) * (rng.random((size, 3 * size)) < density)
    A[rng.permutation(size), np.arange(size)] += 3.0
    return A


@pytest.mark.parametrize(
    ("size", "density"), [(1, 1), (7, 0.5), (40, 1), (67, 1), (90, 0.05), (150, 0.05), (600, 0.003)]
)
def test_solves_match_dense_solves_after_many_updates(size, density):
    rng = np.random.default_rng(size)
    factors = Factors(random_matrix(rng, size, density), range(size))
    assert factors.active.replaced.count == 0
    assert (factors.factor.tail_start < size) == (size >= 40) or size == 90
    factors.assert_solves(rng)
    while factors.factor.num_slots < factors.factor.max_slots:
        entering = rng.choice(np.setdiff1d(np.arange(4 * size), factors.basic))
        column = factors.solve(factors.full[:, entering], for_update=True, density=rng.random())
        position = int(np.argmax(abs(column)))
        if abs(column[position]) > 0.1:
            factors.solve(np.eye(size)[position], True, for_update=True, density=rng.random())
            replace_column(factors.factor, position, column[position])
            factors.basic[position] = entering
            if factors.factor.num_slots % 16 == 0:
                factors.assert_solves(rng)
    factors.assert_solves(rng)


@pytest.mark.parametrize("density", [0.1, 1.0])
def test_auxiliary_variables_replace_dependent_columns(density):
    rng = np.random.default_rng(1)
    A = random_matrix(rng, 30, density)
    A[:, 3], A[:, 7], A[:, 11] = A[:, 1] + A[:, 2], 0.0, 2 * A[:, 10]
    factors = Factors(A, range(30))
    assert factors.active.replaced.count == np.sum(factors.basic >= 90) == 3
    factors.assert_solves(rng)


@pytest.mark.parametrize("seed", range(10))
def test_the_condition_estimate_is_close(seed):
    rng = np.random.default_rng(seed)
    A = random_matrix(rng, 25, 0.2) * 10.0 ** rng.uniform(-2, 2, 75)
    f = Factors(A, range(25))
    estimate = estimate_condition(f.factor, f.matrix, f.basic, solve.History(), f.vector)
    assert 0.3 <= estimate / np.linalg.cond(A[:, :25], 1) <= 1.0001


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize("num_long", [1, 3])
def test_long_lines_in_a_band_cost_linear_work(num_long, is_transposed):
    rng, work = np.random.default_rng(0), []
    for size in 500, 1500:
        A = 4 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
        A[:, rng.choice(size, num_long, replace=False)] = rng.uniform(1, 2, (size, num_long))
        factors = Factors(A.T if is_transposed else A, range(size))
        assert factors.active.num_deferred == (0 if is_transposed else num_long)
        factors.assert_solves(rng)
        work.append(factors.active.work)
    assert work[1] < 4 * work[0]


def test_a_deferred_column_that_is_dependent():
    size = 600
    A = 4 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
    A[:, 0], A[:, 9], A[:, 50] = 1.0, 2.0, A[:, 51]
    factors = Factors(A, range(size))
    assert (factors.active.num_deferred, factors.active.replaced.count) == (2, 2)
    factors.assert_solves(np.random.default_rng(0))
