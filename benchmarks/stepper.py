"""What a `Stepper`'s pivot costs beyond a compiled one, on the models of under 1,000 rows.

python benchmarks/stepper.py FOLDER
"""

import functools
import statistics
import sys
import warnings
from pathlib import Path

from peers import best_times

import simplexjit as sj


def step_through(problem, params):
    stepper = sj.Stepper(problem, params)
    while stepper.result is None:
        stepper.pivot()
    return stepper.result


def main(folder):
    warnings.simplefilter("ignore", sj.FormatWarning)
    problems = [own for own in map(sj.read, sorted(Path(folder).iterdir())) if own.num_rows < 1000]
    for method in "primal", "dual":
        params, extra = sj.Params(method=method, presolve=False), {}
        for problem in problems:
            calls = [functools.partial(way, problem, params) for way in (step_through, sj.solve)]
            (result, _), (stepped, whole) = best_times(calls, 2)
            extra[problem.name] = 1e6 * (stepped - whole) / result.iterations
        worst = max(extra, key=extra.get)
        median = statistics.median(extra.values())
        print(f"{method}: {median:.1f} µs as the median, and {extra[worst]:.1f} on {worst}")


if __name__ == "__main__":
    main(*sys.argv[1:])
