"""iterate_values makes up to 1,000 sweeps without a look at the clock, or at Ctrl-C."""

import sys
import time

import numpy as np
import scipy.sparse as sp

import simplexjit as sj


def mdp(S, actions=4, k=8):
    n, rng = S * actions, np.random.default_rng(0)
    where = rng.integers(0, S, n * k), np.repeat(np.arange(n), k)
    P = sp.csc_matrix((np.full(n * k, 0.999 / k), where), (S, n))
    E = sp.csc_matrix((np.ones(n), (np.arange(n) // actions, np.arange(n))), (S, n))
    return sj.Problem(rng.uniform(1, 2, n), E - P, 1, 1)


sj.solve(mdp(500), time_limit=10)  # loads the kernels
p, start = mdp(25_000), time.process_time()
r = sj.solve(p, time_limit=0.2)
cpu = time.process_time() - start
print(r.status, f"after {cpu:.1f} s of CPU, with time_limit=0.2")
sys.exit(cpu > 1.0)
