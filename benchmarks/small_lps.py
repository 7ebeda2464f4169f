"""Small dense LPs: one `linprog` call beside SciPy's, and `solve_batch` beside QuantEcon.

python benchmarks/small_lps.py
"""

import functools
import resource
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import scipy.optimize
from peers import best_times
from quantecon.optimize import linprog_simplex

import simplexjit as sj

SIZES = {(5, 10): 40_000, (20, 40): 8000, (50, 100): 1500}  # and the items of a batch
CALLS = 200


def dense_lps(count, m, n):
    """Maximise c @ x subject to A @ x <= b and x >= 0."""
    draw = np.random.default_rng(0).uniform
    return draw(0.5, 1, (count, n)), draw(0.1, 1, (count, m, n)), draw(1, 2, (count, m))


def call_each(linprog, c, A, b):
    return [-linprog(-c[k], A[k], b[k]).fun for k in range(len(c))]


@numba.njit(nogil=True)
def quantecon_loop(c, A, b):
    values = np.empty(len(c))
    for k in range(len(c)):
        values[k] = linprog_simplex(c[k], A_ub=A[k], b_ub=b[k]).fun
    return values


def quantecon_halves(*lps):
    """Two threads that share nothing: the speed-up that the machine allows at this moment."""
    with ThreadPoolExecutor(2) as pool:
        halves = pool.map(quantecon_loop, *(np.array_split(array, 2) for array in lps))
        return np.concatenate(list(halves))


def batch(threads, c, A, b, **params):
    return sj.solve_batch(c, A, None, b, maximize=True, threads=threads, **params).objective


def microseconds(count, shape, *solvers):
    lps = dense_lps(count, *shape)
    values, seconds = best_times([functools.partial(solver, *lps) for solver in solvers])
    for other in values[1:]:
        np.testing.assert_allclose(other, values[0], rtol=1e-5)  # QuantEcon's tolerance is 1e-6
    return 1e6 * seconds / count


def resident_megabytes():
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * resource.getpagesize() / 1e6


def memory_growth(solve, count=100_000):
    for k in range(count // 10):
        solve(k)
    before = resident_megabytes()
    for k in range(count):
        solve(k)
    return resident_megabytes() - before


def main():
    print("One call, µs:  size  simplexjit       SciPy   speed-up")
    for shape in SIZES:
        calls = [functools.partial(call_each, f) for f in (sj.linprog, scipy.optimize.linprog)]
        ours, theirs = microseconds(CALLS, shape, *calls)
        print(f"{shape!s:>19}{ours:12.1f}{theirs:12.1f}{theirs / ours:11.1f}")

    print("\nEach LP of a batch, µs:   tableau      sparse   QuantEcon   2 threads' gain, theirs")
    for shape, count in SIZES.items():
        ours = [functools.partial(batch, threads) for threads in (1, 2)]
        ours.append(functools.partial(batch, 1, method="primal"))  # which skips the tableau
        one, two, sparse, theirs, halves = microseconds(
            count, shape, *ours, quantecon_loop, quantecon_halves
        )
        line = f"{shape!s:>19}{one:14.2f}{sparse:12.2f}{theirs:12.2f}"
        print(f"{line}{one / two:18.2f}{theirs / halves:8.2f}")

    c, A, b = dense_lps(100, 5, 10)
    solver = sj.Solver(sj.Problem(c[0], A[0], None, b[0], maximize=True))

    def solve_again(k):
        solver.set_costs(np.arange(10), c[k % 100])
        solver.solve()

    print("\nGrowth of the resident memory over 100,000 solves, MB")
    print(f"  linprog {memory_growth(lambda k: sj.linprog(-c[k % 100], A[k % 100], b[0])):.2f}")
    print(f"  Solver  {memory_growth(solve_again):.2f}")


if __name__ == "__main__":
    main()
