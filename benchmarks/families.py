"""Generated models of kinds that Netlib lacks, most of them relaxations of integer programs.

python benchmarks/families.py FOLDER     # writes them, for benchmarks/models.py
"""

import itertools
import sys
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import simplexjit as sj

INF = np.inf


def incidence(rows, shape, values=1.0):
    """Column j has an entry in each of `rows[j]`."""
    rows = np.asarray(rows).reshape(shape[1], -1)
    cols = np.repeat(np.arange(shape[1]), rows.shape[1])
    data = np.broadcast_to(values, rows.shape).ravel().astype(float)
    return sp.csc_array((data, (rows.ravel(), cols)), shape=shape)


def stacked(c, blocks, bounds, **options):
    """Build a problem from a grid of blocks and a (lower, upper) for each of its rows of blocks."""
    heights = [next(b.shape[0] for b in row if b is not None) for row in blocks]
    lower, upper = (
        np.concatenate(
            [np.broadcast_to(pair[side], h) for pair, h in zip(bounds, heights, strict=True)]
        )
        for side in (0, 1)
    )
    return sj.Problem(c, sp.block_array(blocks), lower, upper, **options)


def line_sums(m, n):
    """The sums of the rows, and of the columns, of an m x n table of variables."""
    return sp.kron(sp.eye_array(m), np.ones((1, n))), sp.kron(np.ones((1, m)), sp.eye_array(n))


def network(rng, nodes, degree):
    """A ring with short chords, so that it is connected and its paths are long."""
    tails = np.repeat(np.arange(nodes), degree)
    hops = np.where(np.arange(len(tails)) % degree == 0, 1, rng.integers(2, 20, len(tails)))
    hops[2::degree] *= -1
    return incidence(np.c_[tails, (tails + hops) % nodes], (nodes, len(tails)), [1, -1])


def set_covering(rng, size):
    m, n = 20 * size, 200 * size
    A = (incidence(rng.integers(m, size=(n, 8)), (m, n)) > 0).astype(float)
    return sj.Problem(rng.integers(1, 100, n), A, 1, None, upper=1)


def set_partitioning(rng, size):
    m, n = 15 * size, 500 * size
    duties = (rng.integers(m, size=(n, 1)) + rng.integers(1, 9, (n, 7)).cumsum(axis=1)) % m
    A = sp.hstack([incidence(duties, (m, n)) > 0, sp.eye_array(m)]).astype(float)
    return sj.Problem(np.r_[rng.integers(50, 150, n), np.full(m, 100)], A, 1, 1, upper=1)


def set_packing(rng, size):
    m, n = 25 * size, 60 * size
    A = (incidence(rng.integers(m, size=(n, 4)), (m, n)) > 0).astype(float)
    return sj.Problem(rng.integers(10, 100, n), A, None, 1, upper=1, maximize=True)


def independent_set(rng, size):
    n, m = 20 * size, 400 * size
    cliques = (incidence(rng.integers(n, size=(m, 3)), (n, m)) > 0).astype(float).T
    return sj.Problem(rng.integers(1, 20, n), cliques, None, 1, upper=1, maximize=True)


def facility_location(rng, size):
    sites, clients = 2 * size, 6 * size
    distance = np.linalg.norm(rng.random((sites, 1, 2)) - rng.random((clients, 2)), axis=2)
    demand = rng.integers(5, 35, clients)
    served, assigned = line_sums(sites, clients)
    load = sp.kron(sp.eye_array(sites), demand[None])
    capacity = sp.diags_array(rng.uniform(2, 6, sites) * demand.sum() / sites)
    c = np.r_[(10 * distance * demand).ravel(), rng.uniform(300, 700, sites)]
    blocks = [[assigned, None], [load, -capacity], [sp.eye_array(sites * clients), -served.T]]
    return stacked(c, blocks, [(1, 1), (-INF, 0), (-INF, 0)], upper=1)


def generalised_assignment(rng, size):
    agents, jobs = size, 20 * size
    weight = rng.integers(1, 100, (agents, jobs))
    load, assigned = line_sums(agents, jobs)
    c = (111 - weight + rng.integers(-10, 10, weight.shape)).ravel()
    capacity = 0.8 * weight.sum(axis=1) / agents
    blocks = [[assigned], [load @ sp.diags_array(weight.ravel().astype(float))]]
    return stacked(c, blocks, [(1, 1), (-INF, capacity)], upper=1)


def bin_packing(rng, size):
    bins, items = 3 * size, 5 * size
    load = sp.kron(sp.eye_array(bins), rng.integers(20, 100, (1, items)))
    blocks = [[line_sums(bins, items)[1], None], [load, -150 * sp.eye_array(bins)]]
    return stacked(
        np.r_[np.zeros(bins * items), np.ones(bins)], blocks, [(1, 1), (-INF, 0)], upper=1
    )


def knapsacks(rng, size):
    weight = rng.integers(1, 1000, (size, 25 * size))
    profit = weight.mean(axis=0) + 500 * rng.random(25 * size)
    return sj.Problem(profit, weight, None, weight.sum(axis=1) / 4, upper=1, maximize=True)


def network_design(rng, size):
    nodes, goods = 20 + size, size
    flows = network(rng, nodes, 5)
    arcs, amount = flows.shape[1], rng.integers(5, 25, goods)
    ends = [rng.choice(nodes, 2, replace=False) for _ in range(goods)]
    supply = (incidence(ends, (nodes, goods), [1, -1]).toarray() * amount).T.ravel()
    each = sp.eye_array(arcs)
    blocks = [
        [sp.kron(sp.eye_array(goods), flows), None],
        [sp.kron(np.ones((1, goods)), each), -amount.sum() / 3 * each],
        [sp.eye_array(goods * arcs), -sp.kron(amount[:, None], each)],
    ]
    c = np.r_[np.tile(rng.integers(1, 10, arcs), goods), rng.integers(50, 200, arcs)]
    upper = np.r_[np.full(goods * arcs, INF), np.ones(arcs)]
    return stacked(c, blocks, [(supply, supply), (-INF, 0), (-INF, 0)], upper=upper)


def lot_sizing(rng, size):
    items, periods = 4 * size, 30
    n, demand = items * periods, rng.integers(0, 100, items * periods)
    stock = sp.kron(sp.eye_array(items), sp.eye_array(periods, k=-1) - sp.eye_array(periods))
    each, in_period = sp.eye_array(n), line_sums(items, periods)[1]
    blocks = [[each, stock, None], [each, None, -1500 * each], [in_period, None, 20 * in_period]]
    capacity = np.maximum.accumulate(np.cumsum(in_period @ demand) / np.arange(1, periods + 1))
    c = np.r_[rng.random(n), rng.uniform(0.1, 1, n), rng.integers(100, 1000, n)]
    bounds = [(demand, demand), (-INF, 0), (-INF, 1.03 * capacity)]
    return stacked(c, blocks, bounds, upper=np.r_[np.full(2 * n, INF), np.ones(n)])


def job_shop(rng, size):
    jobs, machines = size, 10
    time = rng.integers(1, 100, (jobs, machines))
    task = np.arange(time.size).reshape(time.shape)
    route = np.c_[rng.permuted(task, axis=1), np.full(jobs, time.size)]  # the makespan is last
    order = np.c_[route[:, 1:].ravel(), route[:, :-1].ravel()]
    rivals = np.array([pair for k in task.T for pair in itertools.combinations(k, 2)])
    follows, clash = (incidence(p, (time.size + 1, len(p)), [1, -1]).T for p in (order, rivals))
    big, time = time.sum(), time.ravel()
    switch = big * sp.eye_array(len(rivals))
    bounds = [(time[order[:, 1]], INF), (time[rivals[:, 1]], INF), (time[rivals[:, 0]] - big, INF)]
    c = np.r_[np.zeros(time.size), 1, np.zeros(len(rivals))]
    upper = np.r_[np.full(time.size + 1, INF), np.ones(len(rivals))]
    return stacked(c, [[follows, None], [clash, switch], [-clash, -switch]], bounds, upper=upper)


def transportation(rng, size):
    m, n = 5 * size, 8 * size
    demand, (sent, received) = rng.integers(10, 100, n), line_sums(m, n)
    bounds = [(-INF, 1.1 * demand.sum() / m), (demand, demand)]
    return stacked(rng.integers(1, 1000, m * n), [[sent], [received]], bounds)


def minimum_cost_flow(rng, size):
    nodes = 100 * size
    flows = network(rng, nodes, 5)
    upper = rng.integers(10, 100, flows.shape[1])
    supply = flows @ np.floor(upper * rng.random(len(upper)) ** 3)
    return sj.Problem(rng.integers(1, 100, len(upper)), flows, supply, supply, upper=upper)


def median_regression(rng, size):
    m, n = 40 * size, size
    features = rng.normal(size=(m, n))
    target = features @ rng.normal(size=n) + rng.standard_cauchy(m)
    A = sp.hstack([sp.csc_array(features), sp.eye_array(m), -sp.eye_array(m)])
    c = np.r_[np.zeros(n), np.ones(2 * m)]
    return sj.Problem(c, A, target, target, lower=np.where(c == 0, -INF, 0))


def dense_packing(rng, size):
    m, n = 6 * size, 12 * size
    A = rng.uniform(0.1, 1, (m, n))
    return sj.Problem(rng.uniform(0.5, 1, n), A, None, rng.uniform(1, 2, m), maximize=True)


FAMILIES = [
    set_covering, set_partitioning, set_packing, independent_set, facility_location,
    generalised_assignment, bin_packing, knapsacks, network_design, lot_sizing, job_shop,
    transportation, minimum_cost_flow, median_regression, dense_packing,
]  # fmt: skip


def generate(family, size):
    return family(np.random.default_rng(size), size)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for family, size in itertools.product(FAMILIES, (10, 30)):
        sj.write(generate(family, size), folder / f"{family.__name__}_{size}.mps")
