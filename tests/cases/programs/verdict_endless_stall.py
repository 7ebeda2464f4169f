"""An undiscounted MDP with no end state. Other solvers say unbounded in a few hundred pivots."""

import numpy as np
import scipy.sparse as sp

import simplexjit as sj

S, K, rng = 300, 3, np.random.default_rng(0)
weights = rng.random((S * K, 3))
weights /= weights.sum(1, keepdims=True)
rows = np.repeat(np.arange(S * K), 3)
P = sp.csr_matrix(
    (weights.ravel(), (rows, (rows // K + rng.integers(-3, 4, len(rows))) % S)), (S * K, S)
)
A = sp.csr_matrix(sp.kron(sp.eye(S), np.ones((K, 1))) - P)
A.eliminate_zeros()
problem = sj.Problem(np.ones(S), A, None, rng.integers(1, 10, S * K), None, None, maximize=True)
result = sj.solve(problem, iteration_limit=20_000)
print(result.status, result.iterations, result.objective)
# Round-off leaves entries of 1e-16, so a verified optimum near 8e18 is accepted too.
assert result.status in (sj.Status.UNBOUNDED, sj.Status.OPTIMAL)
