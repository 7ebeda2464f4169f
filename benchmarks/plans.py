"""The default's time over that of the best plan that a user could name.

    python benchmarks/plans.py FOLDER ...

A plan is stopped once it has taken as long as the best so far.
"""

import statistics
import sys
import warnings

from models import models_in

import simplexjit as sj

PLANS = [
    {"method": "dual"},
    {"method": "primal"},
    {"method": "dual", "pricing": "devex"},
    {"method": "dual", "dualise": True},
    {"method": "primal", "dualise": True},
    {"sifting": True},
]
SHORT = 0.1  # seconds; a shorter solve is repeated, and is no candidate for the worst


def seconds_of(problem, limit, plan):
    result = sj.solve(problem, time_limit=limit, **plan)
    if result.status is sj.Status.TIME_LIMIT:
        return limit
    again = sj.solve(problem, **plan) if result.stats.time < SHORT else result
    return min(result.stats.time, again.stats.time)


def main(folders):
    warnings.simplefilter("ignore", sj.FormatWarning)
    for folder in folders:
        ratios, worst = [], (0.0, "")
        for name, problem in models_in(folder):
            default = best = seconds_of(problem, 60, {})
            for plan in PLANS:
                best = min(best, seconds_of(problem, best, plan))
            ratios.append(default / best)
            worst = max(worst, (ratios[-1], name)) if default > SHORT else worst
        mean = statistics.geometric_mean(ratios)
        print(f"{folder}: {mean:.2f}; the worst is {worst[0]:.2f}, {worst[1]}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
