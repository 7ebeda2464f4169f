"""Families that invite quadratic time, each at two sizes ten times apart.

python benchmarks/growth.py [LARGER_SIZE [FAMILY ...]]

"user" is the growth without the system's time. That goes into fresh pages of memory, and on a
virtual machine the first few hundred megabytes may cost much less than the rest.
"""

import resource
import sys

import numpy as np
import scipy.sparse as sp
from large import in_new_process, megabytes

import simplexjit as sj

eye = sp.eye_array


def band(n, width=3):
    values = [4.0 if offset == 0 else -1.0 for offset in range(-(width // 2), width // 2 + 1)]
    return sp.diags_array(values, offsets=range(-(width // 2), width // 2 + 1), shape=(n, n))


def falling_bounds(rng, n):
    """Singleton rows on one column, each tighter than the one that presolve saw before."""
    return sj.Problem([-1], np.ones((n, 1)), None, 1.0 + np.arange(n)), {}


def long_equation(rng, n):
    """Free columns whose entries in the one equation are too small to pivot on."""
    A = sp.vstack([np.append(np.full(n, 1e-3), 1.0)[None], eye(n, n + 1) + eye(n, n + 1, k=1)])
    bounds = np.append(1.0, np.zeros(n)), np.append(1.0, np.ones(n))
    return sj.Problem(0, A, *bounds, None, None), {}


def _factorising(A):
    n = A.shape[0]
    start = sj.Basis(np.full(n, sj.Basis.FIXED), np.full(n, sj.Basis.BASIC))
    return sj.Problem(1, A, 1, 1, None, None), {"basis": start}


def band_with_dense_column(rng, n):
    return _factorising(sp.hstack([band(n).tocsc()[:, :-1], rng.uniform(1, 2, (n, 1))]))


def band_with_dense_row(rng, n):
    return _factorising(sp.vstack([band(n).tocsr()[:-1], rng.uniform(1, 2, (1, n))]))


def _local(rng, n):
    A = sp.hstack(
        [eye(n), eye(n) + sp.diags_array(rng.random(n - 1) < 0.5, offsets=1, dtype=float)]
    )
    return sj.Problem(rng.uniform(1, 3, 2 * n), A, rng.uniform(1, 2, n), None)


def tiny_dual_pivots(rng, n):
    return _local(rng, n), {"method": "dual", "presolve": False}


def tiny_primal_pivots(rng, n):
    problem = _local(rng, n)
    packing = problem.replace(c=-problem.c, row_lower=None, row_upper=problem.row_lower)
    return packing, {"method": "primal", "presolve": False}


def many_duplicates(rng, n):
    pattern = rng.uniform(1, 2, (50, 3))
    rows = pattern[rng.integers(50, size=n)] * rng.integers(1, 9, (n, 1))
    return sj.Problem(1, rows, rng.uniform(1, 2, n), None), {"presolve": True}


def long_chain(rng, n):
    """A chain of doubleton equations, under one long row."""
    A = sp.vstack([eye(n - 1, n) - eye(n - 1, n, k=1), rng.uniform(1, 2, (1, n))])
    sides = np.append(np.zeros(n - 1), 1.0)
    return sj.Problem(rng.uniform(1, 2, n), A, sides, sides), {}


def long_row(rng, n):
    """Pairs that share one budget."""
    A = sp.vstack([sp.kron(eye(n), np.ones((1, 2))), rng.uniform(1, 2, (1, 2 * n))])
    return sj.Problem(-rng.uniform(1, 2, 2 * n), A, None, np.append(np.ones(n), 1.4 * n)), {}


def long_column(rng, n):
    """Demands that one shared reserve can serve."""
    A = sp.hstack([_local(rng, n).A, rng.uniform(0.5, 1, (n, 1))])
    return sj.Problem(
        np.append(rng.uniform(1, 3, 2 * n), 0.5 * n), A, rng.uniform(1, 2, n), None
    ), {}


def inventory(rng, n):
    """A network that is one long path."""
    A = sp.hstack([eye(n), eye(n, k=-1) - eye(n)])
    demand = rng.uniform(1, 2, n)
    return sj.Problem(np.append(rng.uniform(1, 3, n), np.full(n, 0.2)), A, demand, demand), {}


FAMILIES = [
    falling_bounds, long_equation, band_with_dense_column, band_with_dense_row, tiny_dual_pivots,
    tiny_primal_pivots, many_duplicates, long_chain, long_row, long_column, inventory,
]  # fmt: skip


LIMIT = 40.0  # seconds


def user_time():
    return resource.getrusage(resource.RUSAGE_SELF).ru_utime


def costs_of(family, size):
    rng = np.random.default_rng(0)
    for n in 3000, size:  # the first loads the kernels
        problem, options = family(rng, n)
        with open("/proc/self/clear_refs", "w") as file:
            file.write("5")  # forgets the peak so far
        before, start = megabytes("VmRSS"), user_time()
        result = sj.solve(problem, time_limit=LIMIT, **options)
    memory, user = megabytes("VmHWM") - before, user_time() - start
    is_right = result.status is sj.Status.OPTIMAL and sj.check(problem, result).ok
    return result.stats.time if is_right else np.inf, memory, result.iterations, user


def main(size="1000000", *names):
    print(f"{'':24}{'seconds':>18}{'growth':>8}{'user':>8}{'MB':>8}{'growth':>8}{'pivots':>9}")
    for family in FAMILIES:
        if not names or family.__name__ in names:
            small, large = (
                in_new_process(costs_of, family, n) for n in (int(size) // 10, int(size))
            )
            print(
                f"{family.__name__:24}{small[0]:9.3f}{large[0]:9.3f}{large[0] / small[0]:8.1f}"
                f"{large[3] / small[3]:8.1f}"
                f"{large[1]:8.0f}{large[1] / max(small[1], 1):8.1f}{large[2]:9}",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
