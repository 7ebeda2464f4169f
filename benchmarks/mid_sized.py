"""Mid-sized LPs on which the peers come closest. Each returns what `applications` do."""

import numpy as np
import scipy.sparse as sp
from applications import cat

INF, eye = np.inf, sp.eye_array


def crew_covering(rng, legs=600, pairings=40_000):
    """Each pairing covers some legs that follow each other within a day or two."""
    lengths = rng.integers(4, 14, pairings)
    pairing = np.repeat(np.arange(pairings), lengths)
    leg = np.cumsum(rng.integers(1, 30, len(pairing))) % legs
    A = sp.coo_array((np.ones(len(leg)), (leg, pairing)))
    return np.round(20 + lengths * rng.uniform(4, 8, pairings)), A, 1, INF, 0, INF


def unit_commitment(rng, units=60, hours=96):
    """The columns are each unit's state, start and output, hour by hour."""
    size, one = rng.uniform(50, 400, units), eye(units * hours)
    most, change = sp.diags_array(size.repeat(hours)), eye(hours) - eye(hours, k=-1)
    change, total = sp.kron(eye(units), change), sp.kron(np.ones((1, units)), eye(hours))
    recent = sp.block_diag([sum(eye(hours, k=-k) for k in range(2 + u % 6)) for u in range(units)])
    A = sp.block_array([
        [None, None, total], [total @ most, None, None], [most, None, -one],
        [-0.4 * most, None, one], [-change, one, None], [one, -recent, None],
        [0.25 * most, 0.5 * most, -change],
    ])  # fmt: skip
    demand = size.sum() * (0.55 + 0.25 * np.sin(np.arange(hours) / 3.82) + 0.03 * rng.random(hours))
    costs = [(rng.uniform(3, 9, units) * own).repeat(hours) for own in (size, 8 * size, 5)]
    lower = cat(demand, 1.1 * demand, (0, 5 * units * hours))
    return cat(*costs), A, lower, INF, 0, cat((1, 2 * units * hours), (INF, units * hours))


def k_medians(rng, points=220, medians=12):
    place = rng.random((points, 2))
    distance, ones = np.linalg.norm(place[:, None] - place, axis=2), np.ones((1, points))
    A = sp.block_array([
        [sp.kron(eye(points), ones), None], [None, ones],
        [eye(points**2), -sp.kron(ones.T, eye(points))],
    ])  # fmt: skip
    lower, upper = (cat((1, points), [medians], (side, points**2)) for side in (-INF, 0))
    return cat(distance.ravel(), (0, points)), A, lower, upper, 0, 1


def advert_allocation(rng, queries=20_000, advertisers=400, bids=8):
    query, owner = np.arange(queries).repeat(bids), rng.zipf(1.3, queries * bids) % advertisers
    bid, column = rng.lognormal(0, 0.6, len(query)), np.arange(len(query))
    A = sp.vstack([sp.coo_array((bid**0, (query, column))), sp.coo_array((bid, (owner, column)))])
    budgets = np.bincount(owner, bid) * rng.uniform(0.05, 0.3, advertisers)
    return -bid, A, -INF, cat(rng.integers(1, 20, queries) / 10, budgets), 0, INF


def hydro_tree(rng, dams=12, depth=7, branches=3):
    """In each node of the tree: the dams' levels, releases and spills, and three thermal plants."""
    level = np.arange(depth).repeat(branches ** np.arange(depth))
    nodes, child = len(level), np.arange(1, len(level))
    parent = sp.coo_array((child**0, (child, (child - 1) // branches)), (nodes, nodes))
    passed = sp.kron(eye(nodes), eye(dams) - eye(dams, k=-1))
    power, thermal = (sp.kron(eye(nodes), own) for own in (rng.random((1, dams)) + 0.5, [[1] * 3]))
    A = sp.block_array([
        [sp.kron(eye(nodes) - parent, eye(dams)), passed, passed, None],
        [None, power, None, thermal],
    ])  # fmt: skip
    sides = cat(rng.gamma(2, 1, nodes * dams) + 20 * (level == 0).repeat(dams), (20 * dams, nodes))
    costs = cat((0, 3 * nodes * dams), np.outer(1.0 / branches**level, [10, 40, 500]).ravel())
    upper = cat(np.repeat([60, 25, INF], nodes * dams), np.tile([3 * dams, 4 * dams, INF], nodes))
    return costs, A, sides, sides, 0, upper


FAMILIES = crew_covering, unit_commitment, k_medians, advert_allocation, hydro_tree
