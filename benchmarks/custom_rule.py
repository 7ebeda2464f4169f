"""What a user's copy of the textbook rule costs: at its first use, and at each pivot.

python benchmarks/custom_rule.py 25fv47.mps.gz
"""

import functools
import sys

from peers import best_times, timed

import simplexjit as sj


def largest_violation(view):
    choice, largest = view.candidates[0], 0.0
    for k in view.candidates:
        if view.violation[k] > largest:
            choice, largest = k, view.violation[k]
    return choice


def main(path):
    problem = sj.read(path)
    for method, decorator in ("primal", sj.pricing.primal_rule), ("dual", sj.pricing.dual_rule):
        builtin, own = (
            functools.partial(sj.solve, problem, method=method, pricing=pricing)
            for pricing in ("textbook", decorator(largest_violation))
        )
        builtin()
        _, first = timed(own)
        results, seconds = best_times([builtin, own], repeats=25)
        each = 1e6 * seconds / [result.iterations for result in results]
        print(f"{method}: the first use adds {first - seconds[1]:.2f} s")
        print(f"  a pivot: {each[1]:.2f} µs, built-in {each[0]:.2f}, ratio {each[1] / each[0]:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
