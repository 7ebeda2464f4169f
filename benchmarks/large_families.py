"""Large LPs that are hard for the simplex method alone. Each returns what `applications` do.

`HARD` guided the tuning. `UNSEEN` were written before it, and run only after it.
"""

import numpy as np
import scipy.sparse as sp
from applications import arcs, cat, grid_edges, margins

INF, eye = np.inf, sp.eye_array


def martingale_transport(rng, n=220):
    x, y = np.linspace(-1, 1, n), np.linspace(-2, 2, n)
    drift = sp.kron(eye(n), np.ones((1, n))) @ sp.diags_array((y - x[:, None]).ravel())
    b = cat((1 / n, 2 * n), (0, n))
    return -abs(y - x[:, None]).ravel(), sp.vstack([margins(n, n), drift]), b, b, 0, INF


def truss_layout(rng, w=36, h=18, reach=4):
    xy = np.array([(i, j) for i in range(w) for j in range(h)])
    i, j = np.triu_indices(len(xy), 1)
    d = xy[j] - xy[i]
    keep = (abs(d).max(1) <= reach) & (np.gcd(*d.T) == 1)
    length, bars = np.hypot(*d[keep].T), arcs(i[keep], j[keep], len(xy))
    B = sp.vstack([(bars @ sp.diags_array(d[keep, k] / length)).tocsr()[h:] for k in (0, 1)])
    load = np.zeros(B.shape[0])
    load[-h // 2] = 1
    return cat(length, length), sp.hstack([B, -B]), load, load, 0, INF


def parity_decoding(rng, bits=6000, degree=6):
    checks = np.concatenate([rng.permutation(bits).reshape(-1, degree) for _ in range(3)])
    odd = [k for k in range(2**degree) if k.bit_count() % 2]
    signs = np.array([[1 if k >> b & 1 else -1 for b in range(degree)] for k in odd])
    rows = np.repeat(np.arange(len(checks) * len(signs)), degree)
    cols = np.repeat(checks, len(signs), 0).ravel()
    A = sp.coo_array((np.tile(signs.ravel(), len(checks)), (rows, cols)))
    limits = np.tile((signs > 0).sum(1) - 1, len(checks))
    return 1 + 0.78 * rng.normal(size=bits), A, -INF, limits, 0, 1


def correlation_clustering(rng, n=55):
    label, (i, j), pair = rng.integers(0, 5, n), np.triu_indices(n, 1), np.zeros((n, n), int)
    pair[i, j] = pair[j, i] = np.arange(len(i))
    triples = [(a, b, c) for a, b in zip(i, j, strict=True) for c in range(n) if c not in (a, b)]
    a, b, c = np.array(triples).T
    places = np.repeat(np.arange(len(a)), 3), np.c_[pair[a, b], pair[a, c], pair[b, c]].ravel()
    A = sp.coo_array((np.tile([1.0, -1, -1], len(a)), places))
    costs = np.where(label[i] == label[j], 1, -1) + 1.5 * rng.normal(size=len(i))
    return costs, A, -INF, 0, 0, 1


def _cyclic_step(hours, kept=1.0):
    return eye(hours) - kept * (eye(hours, k=-1) + eye(hours, k=hours - 1))


def island_grid(rng, hours=4380):
    """Capacities of wind, sun, gas and two stores, and their hourly dispatch."""
    t, one, unit = np.arange(hours), np.ones((hours, 1)), eye(hours)
    sun = np.sin(2 * np.pi * t / 24).clip(0) * rng.uniform(0.3, 1, hours // 24 + 1)[t // 24]
    wind = (0.4 + np.convolve(rng.normal(size=hours + 39), np.ones(40) / 22, "valid")).clip(0, 1)
    demand = 1 + 0.3 * np.sin(2 * np.pi * t / 24 - 1) + 0.05 * rng.normal(size=hours)
    rows = [[None] * 14 for _ in range(8)]  # 7 capacities; gas; charge, discharge and level, twice
    rows[0][:2], rows[0][7] = (wind[:, None], sun[:, None]), unit
    rows[1][2], rows[1][7] = -one, unit
    for store, efficiency in enumerate((0.95, 0.6)):
        level, power, energy = rows[2 + 3 * store : 5 + 3 * store]
        charge = 8 + 3 * store
        rows[0][charge], rows[0][charge + 1] = -unit, unit
        level[charge : charge + 3] = -efficiency * unit, unit / efficiency, _cyclic_step(hours)
        power[3 + 2 * store], power[charge], power[charge + 1] = -one, unit, unit
        energy[4 + 2 * store], energy[charge + 2] = -one, unit
    costs = cat(hours * np.array([12, 5, 6, 2, 1.5, 9, 0.05]), (180, hours), (0.01, 6 * hours))
    lower = cat(demand, (-INF, hours), *[(0, hours), (-INF, 2 * hours)] * 2)
    return costs, sp.block_array(rows), lower, cat((INF, hours), (0, 7 * hours)), 0, INF


def two_stage_supply(rng, plants=25, markets=40, cases=150):
    """Capacities now, and shipments in each of many scenarios."""
    tail, head = np.repeat(np.arange(plants), 8), rng.integers(markets, size=8 * plants)
    lanes = np.arange(len(tail))
    leaving = sp.coo_array((np.ones(len(tail)), (tail, lanes)))
    arriving = sp.coo_array((np.ones(len(tail)), (head, lanes)), (markets, len(tail)))
    A = sp.block_array([
        [sp.vstack([-eye(plants)] * cases), sp.kron(eye(cases), leaving), None],
        [None, sp.kron(eye(cases), arriving), eye(cases * markets)],
    ])  # fmt: skip
    costs = cat(rng.uniform(2, 4, plants), np.tile(rng.uniform(1, 5, len(tail)), cases) / cases,
                (25 / cases, cases * markets))  # fmt: skip
    lower = cat((-INF, cases * plants), rng.lognormal(2, 0.6, cases * markets))
    return costs, A, lower, cat((0, cases * plants), (INF, cases * markets)), 0, INF


def image_labelling(rng, side=45, labels=5):
    """The Potts model's relaxation."""
    n, D = side * side, arcs(*grid_edges(side), side * side).T
    jumps, e = sp.kron(D, eye(labels)), D.shape[0] * labels
    A = sp.block_array([[sp.kron(eye(n), np.ones((1, labels))), None], [jumps, -eye(e)]])
    return (
        cat(rng.random(n * labels), (0.3, e)),
        A,
        cat((1, n), (-INF, e)),
        cat((1, n), (0, e)),
        0,
        INF,
    )


def convex_regression(rng, n=260, p=3):
    """A plane at each point must lie below all other points; the deviations are least."""
    X = rng.normal(size=(n, p))
    i, j = np.nonzero(1 - np.eye(n))
    places = np.repeat(np.arange(len(i)), p), (p * i[:, None] + np.arange(p)).ravel()
    slopes, y = sp.coo_array(((X[j] - X[i]).ravel(), places)), (X**2).sum(1) + rng.normal(size=n)
    A = sp.block_array([[arcs(i, j, n).T, slopes, None, None], [eye(n), None, eye(n), -eye(n)]])
    lower = cat((-INF, n * (p + 1)), (0, 2 * n))
    return (
        cat((0, n * (p + 1)), (1, 2 * n)),
        A,
        cat((-INF, len(i)), y),
        cat((0, len(i)), y),
        lower,
        INF,
    )


def three_way_table(rng, n=26):
    """The cheapest table with given sums along each of its three axes."""
    cells, ones = rng.random(n**3), np.ones((1, n))
    sums = [sp.kron(sp.kron(a, b), c) for a, b, c in set_of_axes(ones, eye(n))]
    A = sp.vstack(sums)
    return rng.random(n**3), A, A @ cells, A @ cells, 0, INF


def set_of_axes(summed, kept):
    return [[summed if axis == k else kept for k in range(3)] for axis in range(3)]


def production_network(rng, goods=120, periods=150):
    """Goods are made from others, on shared machines, and may be stored."""
    parts = sp.triu(sp.random_array((goods, goods), density=0.04, rng=rng), 1).T
    machines = sp.coo_array(
        (rng.uniform(0.5, 2, goods), (rng.integers(10, size=goods), np.arange(goods))), (10, goods)
    )
    stock = sp.kron(eye(periods, k=-1) - eye(periods), eye(goods))
    A = sp.block_array([
        [sp.kron(eye(periods), eye(goods) - parts), stock, None],
        [sp.kron(eye(periods), machines), None, -eye(10 * periods)],
    ])  # fmt: skip
    season = 1 + 0.7 * np.sin(np.arange(periods) / 4)[:, None]
    demand = (season * rng.random((periods, goods))).ravel()
    usual = machines @ np.linalg.solve(np.eye(goods) - parts.toarray(), np.full(goods, 0.55))
    costs = cat(
        (0, goods * periods), np.tile(rng.uniform(0.1, 1, goods), periods), (8, 10 * periods)
    )
    return costs, A, cat(demand, (-INF, 10 * periods)), cat(demand, np.tile(usual, periods)), 0, INF


def grid_expansion(rng, nodes=10, hours=8760):
    """Plants, batteries and lines, sized with their hourly dispatch under a cap on CO2."""
    t, size = np.arange(hours), nodes * hours
    noise = [rng.normal(0, 0.05, hours) for _ in range(nodes + 1)]
    weather = np.array([np.convolve(own, np.ones(30), "same") for own in noise])
    wind = np.clip(0.35 + 0.6 * weather[:-1] + 0.6 * weather[-1], 0, 1).round(3)
    sun = (np.sin(t * np.pi / 12).clip(0) * rng.uniform(0.4, 1, (nodes, hours))).round(3)
    peak, day = rng.uniform(5, 20, (nodes, 1)), 1 + 0.3 * np.sin(t * np.pi / 12 - 1)
    load = (peak * (day + rng.normal(0, 0.05, (nodes, hours)))).round(2)
    tail = cat(np.arange(nodes), np.arange(0, nodes, 2))
    lines, head = len(tail), (tail + cat((1, nodes), (3, len(tail) - nodes))) % nodes
    at_node, on_line = (sp.kron(eye(count), np.ones((hours, 1))) for count in (nodes, lines))
    unit, flow = eye(size), eye(lines * hours)

    # 5 capacities; then wind, sun, gas, charge, discharge, level and flow.
    rows = [[None] * 12 for _ in range(11)]
    network = -sp.kron(arcs(tail, head, nodes), eye(hours))
    rows[0][5:] = unit, unit, unit, -unit, unit, None, network
    rows[1][8:11] = 0.95 * unit, -unit / 0.95, -sp.kron(eye(nodes), _cyclic_step(hours))
    shares = sp.diags_array(wind.ravel()), sp.diags_array(sun.ravel()), *[unit] * 3, 6 * unit
    for k, share in enumerate(shares):
        rows[2 + k][min(k, 3)], rows[2 + k][5 + k] = -share @ at_node, unit
    rows[8][4], rows[8][11], rows[9][4], rows[9][11] = -on_line, flow, -on_line, -flow
    rows[10][7] = np.ones((1, size))
    A = sp.block_array(rows)

    prices = zip((13, 5, 6, 7, 2), (*[nodes] * 4, lines), strict=True)
    build = hours * cat(*(price * rng.uniform(0.8, 1.2, count) for price, count in prices))
    running = (0.015, size), (0.01, size), (70, size), (0.1, 2 * size), (0, size + lines * hours)
    costs, limits = cat(build, *running), A.shape[0] - 2 * size
    row_lower = cat(load, (0, size), (-INF, limits))
    row_upper = cat(load, (0, size + limits - 1), [0.05 * load.sum()])
    lower = cat((0, len(costs) - lines * hours), (-INF, lines * hours))
    return costs, A, row_lower, row_upper, lower, INF


HARD = martingale_transport, truss_layout, parity_decoding, correlation_clustering
UNSEEN = (
    island_grid, two_stage_supply, image_labelling, convex_regression, three_way_table,
    production_network,
)  # fmt: skip
