"""If only one block is a network, result.params must not say method="network"."""

import numpy as np
import scipy.sparse as sp

import simplexjit as sj

n, rng = 1500, np.random.default_rng(0)
tail = np.r_[np.arange(n), rng.integers(0, n, 4 * n)]
head, arc = (tail + np.r_[np.ones(n, int), rng.integers(1, n, 4 * n)]) % n, np.arange(5 * n)
N = sp.csc_matrix((np.repeat([1.0, -1.0], 5 * n), (np.r_[tail, head], np.r_[arc, arc])))
b = rng.integers(-5, 6, n) * 1.0
b[0] -= b.sum()
A = sp.block_diag([N, sp.random(600, 900, 0.02, random_state=1) + sp.eye(600, 900)])
p = sj.Problem(rng.uniform(1, 20, A.shape[1]), A, np.r_[b, np.ones(600)], np.r_[b, [np.inf] * 600])
r = sj.solve(p)
print(r.status, r.params)
sj.solve(p, r.params)  # ValueError: the problem is no network
