"""Optimal transport through `linprog`, beside POT's network simplex.

python benchmarks/transport.py
"""

import applications
import numpy as np
import ot
from peers import best_times

import simplexjit as sj


def main():
    problem = applications.generate(applications.optimal_transport)
    (sources, sinks), A = np.split(problem.row_lower.copy(), 2), problem.A.copy()
    cost = problem.c.reshape(len(sources), -1).copy()
    calls = [
        lambda: sj.linprog(problem.c, A_eq=A, b_eq=problem.row_lower).fun,
        lambda: np.vdot(ot.emd(sources, sinks, cost), cost),
    ]
    values, (ours, theirs) = best_times(calls)
    if not np.isclose(*values):
        raise SystemExit(f"the objectives are {values}")
    print(f"linprog {ours:.3f} s, ot.emd {theirs:.3f} s, ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
