"""A real SIGINT early in Solver.solve() loses rows that add_rows had accepted."""

import os
import signal
import sys

import numpy as np
import scipy.sparse as sp

import simplexjit as sj

n = 400_000
solver = sj.Solver(sj.Problem(np.ones(n), sp.csr_matrix(np.ones((1, n))), 1, None), method="dual")
solver.solve()
solver.add_rows(sp.csr_matrix(np.ones((5, n))), 7, None)  # the optimum is now 7
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGPROF, lambda *_: os.kill(os.getpid(), signal.SIGINT))
try:
    signal.setitimer(signal.ITIMER_PROF, 0.005)
    solver.solve()
except KeyboardInterrupt:
    print("interrupted")
r = solver.solve()
print(r.status, r.objective, "rows:", solver.problem.num_rows, "(expected 7.0 and 6)")
sys.exit(solver.problem.num_rows != 6 or abs(r.objective - 7) > 1e-6)
