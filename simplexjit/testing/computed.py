"""LPs whose data carries round-off, each beside the clean LP that was meant.

The right answer to the first is the verdict and the objective of the second.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.linalg
import scipy.special

from ..problem import Problem
from . import generators

Generator = np.random.Generator


class Computed(NamedTuple):
    problem: Problem
    meant: Problem


def _integer_lp(rng: Generator) -> Problem:
    kind = generators.KINDS[rng.integers(len(generators.KINDS))]
    return kind(generators.from_generator(rng), 8, 8)


def _substituted(lp: Problem, basis: np.ndarray, origin: np.ndarray) -> Problem:
    """Put origin + basis @ z for x. The columns' bounds become rows, and z is free."""
    A = np.vstack((lp.A.toarray(), np.eye(lp.num_cols)))
    lower, upper = np.append(lp.row_lower, lp.lower), np.append(lp.row_upper, lp.upper)
    bounds = lower - A @ origin, upper - A @ origin, None, None
    return Problem(lp.c @ basis, A @ basis, *bounds, lp.offset + lp.c @ origin, lp.maximize)


def _rotation(rng: Generator, size: int) -> np.ndarray:
    return np.linalg.qr(rng.normal(size=(size, size)))[0] if size else np.eye(0)


def rotated(rng: Generator) -> Computed:
    """The variables are turned, so that no zero or tie stays exact."""
    lp = _integer_lp(rng)
    return Computed(_substituted(lp, _rotation(rng, lp.num_cols), np.zeros(lp.num_cols)), lp)


def turned_back(rng: Generator) -> Computed:
    """The data is turned and turned back, so that zeros become dust."""
    lp = _integer_lp(rng)
    Q = _rotation(rng, lp.num_cols)
    return Computed(lp.replace(c=lp.c @ Q @ Q.T, A=lp.A.toarray() @ Q @ Q.T), lp)


def _with_equations(rng: Generator) -> tuple[Problem, np.ndarray, np.ndarray]:
    """Return an LP with some consistent equations, their matrix, and their shortest solution."""
    while True:
        lp = _integer_lp(rng)
        is_equation = lp.row_lower == lp.row_upper
        E, b = lp.A.toarray()[is_equation], lp.row_lower[is_equation]
        if E.any() and np.allclose(E @ (x := np.linalg.lstsq(E, b, rcond=1e-9)[0]), b):
            return lp, E, x


def null_space(rng: Generator) -> Computed:
    """The equations are solved. What is left of them is whole rows of dust."""
    lp, E, x = _with_equations(rng)
    return Computed(_substituted(lp, scipy.linalg.null_space(E, 1e-9), x), lp)


def projected(rng: Generator) -> Computed:
    """The costs lose their part in the row space of the equations, which may be all."""
    lp, E, x = _with_equations(rng)
    constant = E.T @ np.linalg.lstsq(E.T, lp.c, rcond=1e-9)[0]
    return Computed(lp.replace(c=lp.c - constant, offset=lp.offset + constant @ x), lp)


def subtracted(rng: Generator) -> Computed:
    """Two numbers were added to each, and taken off again."""
    lp = _integer_lp(rng)

    def through(values: np.ndarray) -> np.ndarray:
        first, second = rng.random((2, *values.shape)) * (rng.random(values.shape) < 0.5)
        return values + first + second - first - second

    names = "lower", "upper", "row_lower", "row_upper"
    sides = {name: through(getattr(lp, name)) for name in names}
    return Computed(lp.replace(c=through(lp.c), A=through(lp.A.toarray()), **sides), lp)


def _in_row_units(lp: Problem, unit: np.ndarray, store: Callable[..., np.ndarray]) -> Problem:
    A, lower, upper = unit[:, None] * lp.A.toarray(), unit * lp.row_lower, unit * lp.row_upper
    return lp.replace(A=store(A), row_lower=store(lower), row_upper=store(upper))


def printed(rng: Generator) -> Computed:
    """Each row is converted to another unit, and written with 11 to 15 digits."""
    lp, digits = _integer_lp(rng), rng.integers(11, 16)
    store = np.vectorize(lambda value: float(f"{value:.{digits}g}"), otypes=[float])
    return Computed(_in_row_units(lp, np.exp(rng.uniform(-3, 3, lp.num_rows)), store), lp)


def _transport(margins: np.ndarray, cost: np.ndarray) -> Problem:
    n = margins.shape[1]
    A = np.vstack((np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))))
    b = margins.ravel()
    return Problem(cost, A, b, b)


def _balanced_transport(margins: np.ndarray, cost: np.ndarray) -> Problem:
    """The largest margin takes what the others leave."""
    lp = _transport(margins, cost)
    is_kept = np.arange(lp.num_rows) != np.argmax(margins)
    lower, upper = lp.row_lower[is_kept], lp.row_upper[is_kept]
    return lp.replace(A=lp.A[is_kept], row_lower=lower, row_upper=upper)


def softmax(rng: Generator) -> Computed:
    """Transport between two outputs of a softmax, in either precision and at any temperature."""
    n = rng.integers(2, 9)
    logits, cost = rng.normal(size=(2, n)) * rng.choice([1, 5, 20]), rng.random(n * n)
    made = scipy.special.softmax(logits.astype(rng.choice(["float32", "float64"])), axis=1)
    meant = _balanced_transport(scipy.special.softmax(logits, axis=1), cost)
    return Computed(_transport(made, cost), meant)


def printed_table(rng: Generator) -> Computed:
    """Transport between shares that were rounded to 8 to 12 places."""
    n = rng.integers(2, 9)
    shares, cost = rng.dirichlet(np.ones(n), 2), rng.random(n * n)
    rounded = _transport(shares.round(rng.integers(8, 13)), cost)
    return Computed(rounded, _balanced_transport(shares, cost))


def standardised(rng: Generator) -> Computed:
    """Standardised features add up to zero over the samples, so one equation is redundant."""
    m, n = rng.integers(3, 8), rng.integers(8, 13)
    X = rng.normal(size=(m, n)) + 10.0 ** rng.integers(0, 6)
    X = (X - X.mean(0)) / X.std(0)
    y, cost = X @ rng.random(n), rng.uniform(1, 2, n)
    return Computed(Problem(cost, X, y, y), Problem(cost, X[:-1], y[:-1], y[:-1]))


def stationary(rng: Generator) -> Computed:
    """The best stationary policy of a Markov decision process, in either precision."""
    states, actions = int(rng.integers(2, 7)), int(rng.integers(1, 4))
    weights, cost = rng.random((states * actions, states)), rng.random(states * actions)
    leaving, b = np.kron(np.eye(states), np.ones(actions)), 1.0 * (np.arange(states + 1) == 0)

    def balance(P: np.ndarray) -> np.ndarray:
        flows = leaving.astype(P.dtype) - (P / P.sum(1, keepdims=True)).T
        return np.vstack((np.ones(len(P)), flows))

    made, meant = balance(weights.astype(rng.choice(["float32", "float64"]))), balance(weights)
    return Computed(Problem(cost, made, b, b), Problem(cost, meant[:-1], b[:-1], b[:-1]))


FAMILIES = {
    family.__name__: family
    for family in (
        rotated, turned_back, null_space, projected, subtracted, printed, softmax, printed_table,
        standardised, stationary,
    )
}  # fmt: skip
