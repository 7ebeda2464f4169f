"""Exact integer data, feasible at (N-1, N). A finite upper bound turns the verdict INFEASIBLE."""

import sys

import simplexjit as sj

N = 10**7
p = sj.Problem([1, 1], [[-(N + 1), N], [-N, N - 1]], [1, 0], [1, 0], 0, 5 * N)
assert -(N + 1) * (N - 1) + N * N == 1 and -N * (N - 1) + (N - 1) * N == 0
r = sj.solve(p)
print("bounded:", r.status, r.stats.escalations, "check ok:", sj.check(p, r).ok)
print("without the upper bounds:", sj.solve(p.replace(upper=None)).status)
print("exact:", sj.solve_exact(p).status)
sys.exit(r.status is not sj.Status.OPTIMAL)
