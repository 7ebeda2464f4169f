"""More LPs in the manner of `applications.py`. Those of `HELD_OUT` have guided no tuning."""

import numpy as np
import scipy.sparse as sp
from applications import INF, arcs, cat, eye, grid_edges, margins, regression_data


def random_columns(rng, m, n, per_column, values=1.0):
    rows, cols = rng.integers(m, size=n * per_column), np.repeat(np.arange(n), per_column)
    pattern = sp.csc_array((np.ones(len(rows)), (rows, cols)), (m, n))
    pattern.data[:] = values if np.isscalar(values) else rng.uniform(*values, pattern.nnz)
    return pattern


def covering(rng, m=200, n=200_000):
    return rng.uniform(1, 100, n), random_columns(rng, m, n, 6), 1, INF, 0, INF


def assignment(rng, n=400):
    return rng.integers(1, 1000, n * n), margins(n, n), 1, 1, 0, 1


def capacitated_flow(rng, nodes=10_000, degree=8):
    ring = np.arange(nodes)
    tail, head = rng.integers(nodes, size=(2, degree * nodes))
    supply = rng.normal(0, 10, nodes)
    supply -= supply.mean()
    costs, room = rng.uniform(1, 100, len(tail)), rng.uniform(1, 20, len(tail))
    A = arcs(cat(tail, ring), cat(head, np.roll(ring, 1)), nodes)
    return cat(costs, (500, nodes)), A, supply, supply, 0, cat(room, (INF, nodes))


def sparse_classifier(rng, n=3000, p=60):
    X, y = regression_data(rng, n, p)
    side = np.sign(y + 3 * rng.normal(size=n))[:, None]
    A = sp.hstack([side * X, -side * X, side, eye(n)])
    return cat((1, 2 * p), [0], (1, n)), A, 1, INF, cat((0, 2 * p), [-INF], (0, n)), INF


def dense_packing(rng, m=500, n=1000):
    A = rng.uniform(0, 1, (m, n)) * rng.choice([-1, 1, 1], (m, n))
    return -rng.uniform(0.5, 1, n), A, -INF, rng.uniform(1, 2, m), 0, INF


def scenarios(rng, count=60, m=150, n=300):
    A = sp.block_diag([random_columns(rng, m, n, 5, (0.5, 2)) + eye(m, n) for _ in range(count)])
    return rng.uniform(1, 2, count * n), A, rng.uniform(1, 2, count * m), INF, 0, 9


def least_deviations(rng, n=3000, p=20):
    """Two inequalities for each residual."""
    X, y = regression_data(rng, n, p)
    A = sp.block_array([[X, -eye(n)], [-X, -eye(n)]])
    return cat((0, p), (1, n)), A, -INF, cat(y, -y), -INF, INF


def isotonic_regression(rng, side=80):
    n = side * side
    y = np.add.outer(np.arange(side), np.arange(side)).ravel() / side + rng.normal(0, 0.3, n)
    D = arcs(*grid_edges(side), n).T
    A = sp.block_array([[eye(n), eye(n), -eye(n)], [D, None, None]])
    e = D.shape[0]
    return (
        cat((0, n), (1, 2 * n)),
        A,
        cat(y, (-INF, e)),
        cat(y, (0, e)),
        cat((-INF, n), (0, 2 * n)),
        INF,
    )


def barycentre(rng, n=60, count=8):
    grid = np.linspace(0, 1, n)
    masses = rng.dirichlet(np.ones(n), count)
    centre = sp.vstack([sp.vstack([sp.coo_array((n, n)), -eye(n)])] * count)
    A = sp.hstack([sp.block_diag([margins(n, n)] * count), centre])
    b = cat(*(cat(mass, (0, n)) for mass in masses))
    return cat(np.tile(np.subtract.outer(grid, grid).ravel() ** 2, count), (0, n)), A, b, b, 0, INF


def deviation_portfolio(rng, s=2500, n=80):
    R = rng.normal(size=(s, 4)) @ rng.uniform(0, 1, (4, n)) + rng.normal(size=(s, n))
    budget = np.vstack([np.ones(n), rng.uniform(0, 1, n)])
    A = sp.block_array([[R, eye(s), -eye(s)], [budget, None, None]])
    return cat((0, n), (1 / s, 2 * s)), A, cat((0, s), [1, 0.6]), cat((0, s), [1, INF]), 0, INF


def auction(rng, goods=400, bids=60_000):
    A = random_columns(rng, goods, bids, 5, (1, 5))
    return -A.sum(axis=0) * rng.uniform(0.5, 1.5, bids), A, -INF, rng.uniform(20, 60, goods), 0, 1


def partial_transport(rng, m=300, n=900):
    cost = np.linalg.norm(rng.random((m, 1, 3)) - rng.random((1, n, 3)), axis=2)
    demand = rng.uniform(1, 2, n)
    return (
        cost.ravel(),
        margins(m, n),
        cat((-INF, m), demand),
        cat(rng.uniform(3, 8, m), (INF, n)),
        0,
        INF,
    )


def minimax_fit(rng, n=10_000, p=25):
    X, y = regression_data(rng, n, p)
    one = np.ones((n, 1))
    return cat((0, p), [1]), np.block([[X, -one], [-X, -one]]), -INF, cat(y, -y), -INF, INF


def project_schedule(rng, tasks=15_000):
    """Durations can be shortened at a price, to meet a deadline."""
    later = np.repeat(np.arange(1, tasks), 3)
    earlier = np.maximum(later - rng.integers(1, 300, len(later)), 0)
    pick = sp.coo_array(
        (np.ones(len(later)), (np.arange(len(later)), earlier)), (len(later), tasks)
    )
    A, days = sp.hstack([arcs(later, earlier, tasks).T, pick]), rng.uniform(2, 10, tasks)
    return (
        cat((0, tasks), rng.uniform(1, 5, tasks)),
        A,
        days[earlier],
        INF,
        0,
        cat((1200, tasks), days * 0.7),
    )


TUNED = [
    covering, assignment, capacitated_flow, sparse_classifier, dense_packing, scenarios,
    least_deviations,
]  # fmt: skip
HELD_OUT = [
    isotonic_regression, barycentre, deviation_portfolio, auction, partial_transport, minimax_fit,
    project_schedule,
]  # fmt: skip
