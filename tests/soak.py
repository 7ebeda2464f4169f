"""A seeded soak across strategies: `python tests/soak.py COUNT [FIRST_SEED]`.

Each LP is built from small integers, and its verdict is taken from SciPy in that form. Half are
then solved with their rows and columns scaled over twelve orders of magnitude.
"""

import collections
import sys

import numpy as np

import simplexjit as sj
from simplexjit.testing import generators, scipy_reference

CHOICES = {
    "method": ["auto", "primal", "dual", "dual-primal"],
    "pricing": ["auto", "textbook", "pse", "steepest", "devex", "bland"],
    "ratio_test": ["auto", "textbook", "harris", "long-step"],
    "crash": ["auto", "standard", "triangular", "bixby"],
    "presolve": [True, False],
}


def case(seed):
    """Return the plain problem, the one to solve, and the parameters."""
    rng = np.random.default_rng(seed)
    draw, size = (
        generators.from_generator(rng),
        rng.choice([4, 8, 8, 15, 30, 80], p=[0.2] * 4 + [0.17, 0.03]),
    )
    plain = problem = generators.KINDS[seed % len(generators.KINDS)](draw, size, size)
    settings = {name: values[rng.integers(len(values))] for name, values in CHOICES.items()}
    if rng.random() < 0.5:
        problem = generators.badly_scaled(draw, plain, 12, base=rng.choice([2.0, 10.0]))
    else:
        settings["scaling"] = bool(rng.integers(2))
    return plain, problem, sj.Params(**settings, iteration_limit=100_000)


def judge(seed, reference=scipy_reference):
    """Return "right", "failed" (an honest refusal), or what is wrong."""
    plain, problem, params = case(seed)
    result = sj.solve(problem, params)
    if result.status is sj.Status.FAILED:
        return "failed"
    try:
        status, objective = reference(plain)
    except RuntimeError:
        return (
            "proved, where SciPy has no verdict" if sj.check(problem, result).ok else "wrong: check"
        )
    if result.status is not status:
        return f"wrong: {result.status.value}, not {status.value}"
    if status is sj.Status.OPTIMAL and abs(result.objective - objective) > 1e-6 * max(
        1, abs(objective)
    ):
        return "wrong: objective"
    return "right" if sj.check(problem, result).ok else "wrong: check"


def soak(seeds, reference=scipy_reference):
    verdicts = collections.defaultdict(list)
    for seed in seeds:
        verdicts[judge(seed, reference)].append(seed)
    return verdicts


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    verdicts = soak(range(first, first + count))
    for verdict, seeds in sorted(verdicts.items()):
        print(f"{len(seeds):7} {verdict}", "" if verdict == "right" else seeds[:20])
    sys.exit(any(verdict.startswith("wrong") for verdict in verdicts))
