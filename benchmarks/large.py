"""The peak memory of solving a large file, and how costs grow with the size of a model.

python benchmarks/large.py pds-60.mps.gz
"""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import families

import simplexjit as sj

GROWING = {families.minimum_cost_flow: (30, 300), families.lot_sizing: (30, 300)}
OURS = """
import sys, simplexjit as sj
assert sj.solve(sj.read(sys.argv[1])).status is sj.Status.OPTIMAL
"""
HIGHS = """
import sys, highspy
solver = highspy.Highs()
solver.setOptionValue("output_flag", False)
solver.setOptionValue("solver", "simplex")
solver.readModel(sys.argv[1])
solver.run()
assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
"""


def megabytes(field):
    with open("/proc/self/status") as file:
        return next(int(line.split()[1]) / 1e3 for line in file if line.startswith(field))


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def solve_rightly(problem):
    result = sj.solve(problem)
    if not sj.check(problem, result).ok:
        raise SystemExit(result.message)
    return result


def peak_of(script, path):
    """The process imports nothing but its solver."""
    script += "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    return int(subprocess.check_output([sys.executable, "-c", script, path])) / 1e3


def costs_of(family, size):
    """Return the nonzeros, the memory that a solve adds, and its best time for each pivot."""
    solve_rightly(families.generate(family, 1))
    problem = families.generate(family, size)
    with open("/proc/self/clear_refs", "w") as file:
        file.write("5")  # forgets the peak so far
    before = megabytes("VmRSS")
    results = [solve_rightly(problem)]
    memory = megabytes("VmHWM") - before
    results += [sj.solve(problem) for _ in range(4)]
    return problem.A.nnz, memory, min(1e6 * r.stats.time / r.iterations for r in results)


def main(path):
    ours, highs = peak_of(OURS, path), peak_of(HIGHS, path)
    print(f"Peak of a process that reads and solves: {ours:.0f} MB, HiGHS {highs:.0f} MB\n")
    print(f"{'':20}{'nonzeros':>10}{'MB':>10}{'µs a pivot':>12}")
    for family, sizes in GROWING.items():
        small, large = (in_new_process(costs_of, family, size) for size in sizes)
        for label, costs in (family.__name__, small), ("", large):
            print(f"{label:20}{costs[0]:10}{costs[1]:10.1f}{costs[2]:12.2f}")
        growth = [after / before for before, after in zip(small, large, strict=True)]
        print(f"{'  growth':20}{growth[0]:10.1f}{growth[1]:10.1f}{growth[2]:12.1f}")


if __name__ == "__main__":
    main(sys.argv[1])
