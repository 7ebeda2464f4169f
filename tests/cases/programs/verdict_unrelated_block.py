"""An independent block, whose optimum is 1, must not change the answer of the other."""

import sys

import numpy as np
import scipy.sparse as sp

import simplexjit as sj


def padded(p, k=300):
    one, inf = np.ones(k), np.full(k, np.inf)
    A = sp.block_diag([p.A, sp.csc_matrix(np.ones((k, k)))])
    return sj.Problem(np.r_[p.c, one], A, np.r_[p.row_lower, one], np.r_[p.row_upper, inf])


c, bad = [10000, -10000.00000005], False
for p in sj.Problem(c, [[1, -1], [1, 1]], [0, None], [0, 2e9]), sj.Problem(c, [[1, -1]], 0, 0):
    alone, beside = sj.solve(p), sj.solve(padded(p))
    print(
        "alone:",
        alone.status,
        alone.objective,
        "| beside:",
        beside.status,
        beside.objective - 1,
        "check ok:",
        sj.check(padded(p), beside).ok,
    )
    bad |= alone.status is not beside.status or abs(alone.objective - beside.objective + 1) > 1e-3
sys.exit(int(bad))
