"""A seeded soak across strategies and disguises:

    `python tests/soak.py COUNT [FIRST_SEED] [--stages] [--form FORM] [--check-every N]`.

Each plain LP is built from small integers, and its answer is proved in exact arithmetic. It is then
solved in several forms: as it is, badly scaled, under each disguise, and under mixtures of them.
A third of the mixtures have units so wide that they need `data_error=0`.
Half of the cases have computed data instead, or are nearly singular.
These LPs are too small for a stage or a crossover, unless `--stages` takes the thresholds away.
"""

import argparse
import collections
import contextlib
import functools
import math
import sys
from unittest import mock

import numpy as np

import simplexjit as sj
from simplexjit.core.settings import NEVER
from simplexjit.course import choice
from simplexjit.crossover import policy
from simplexjit.testing import computed, disguises, generators

CHOICES = {
    "method": ["auto", "primal", "dual", "dual-primal"],
    "pricing": ["auto", "textbook", "pse", "steepest", "devex", "bland"],
    "ratio_test": ["auto", "textbook", "harris", "long-step"],
    "crash": ["auto", "standard", "triangular", "bixby"],
    "presolve": [True, False],
    "scaling": [True, True, True, False],
}
FORMS = ["plain", "rescaled", *disguises.DISGUISES, "mixture", "mixture", "mixture"]
OTHER_FORMS = [*computed.FAMILIES, "nearly singular"]
NEVER_ENDING = 20.0  # seconds: so a solve that cycles is reported
REPEATS = 5  # seeds that solve one LP of those, each with settings of its own
ALL_FORMS = [None] * len(OTHER_FORMS) + OTHER_FORMS


@functools.lru_cache(maxsize=1)
def plain_lp(number):
    rng = np.random.default_rng(number)
    size = rng.choice([4, 8, 8, 15, 30, 80], p=[0.2] * 4 + [0.19, 0.01])
    kind = generators.KINDS[number % len(generators.KINDS)]
    problem = kind(generators.from_generator(rng), size, size)
    return problem, sj.solve_exact(problem)


@functools.lru_cache(maxsize=1)
def other_lp(form, number):
    rng = np.random.default_rng([3, number])
    if form in computed.FAMILIES:
        problem, meant = computed.FAMILIES[form](rng)
    else:
        problem = meant = generators.nearly_singular(generators.from_generator(rng))
    return problem, sj.solve_exact(meant)


def case(seed, form_name=None):
    """Return the exact result of the plain problem, the problem to solve, and the parameters."""
    number, form = divmod(seed, len(FORMS))
    rng, form = np.random.default_rng([1, seed]), form_name or FORMS[form]
    draw = generators.from_generator(rng)
    settings = {name: values[rng.integers(len(values))] for name, values in CHOICES.items()}
    problem, truth = plain_lp(number) if form in FORMS else other_lp(form, seed // REPEATS)
    is_literal = False
    if form == "rescaled":
        problem = generators.badly_scaled(draw, problem, 12, base=rng.choice([2.0, 10.0]))
    elif form == "mixture":
        names = rng.permutation(list(disguises.DISGUISES))[: rng.integers(2, 6)]
        is_literal = seed % len(FORMS) == len(FORMS) - 1
        problem = disguises.disguised(draw, problem, truth, set(names), is_literal)
    elif form != "plain":
        problem = disguises.disguised(draw, problem, truth, {form})
    settings = settings if rng.random() < 0.5 else {}
    return truth, problem, sj.Params(**settings, data_error=0 if is_literal else "auto")


@contextlib.contextmanager
def crossing_over_at_once(source, passes=1000):
    """Take the first detour after one pivot, to so many passes of "pdhg", to the "barrier", or to
    that and then its optimal "face"."""

    def find_iterate(self, price, rest, barrier_cost):
        self.next_look = NEVER
        self._prepare()
        if source != "pdhg" and barrier_cost < math.inf:
            return (yield from self._run_barrier(math.inf if source == "face" else 0.0))
        yield from self._pdhg().run(self.iterate, passes * self.pass_work)
        return True

    with (
        mock.patch.multiple(policy, FIRST_LOOK=0, OVERHEAD=1, BARRIER_PASSES=0, PDHG_PASSES=0),
        mock.patch.object(policy.Crossover, "_find_iterate", find_iterate),
    ):
        yield


@contextlib.contextmanager
def without_thresholds(seed):
    """Let "auto" take each stage that can serve the LP, and cross over after the first pivot."""
    rng = np.random.default_rng([2, seed])
    shares = {"DUAL_SHARE": rng.choice([0.5, 2]), "SIFTING_RATIO": rng.choice([0.5, 10])}
    with (
        mock.patch.multiple(choice, SMALLEST=0, BLOCK_ROWS=rng.choice([0, 1000]), **shares),
        crossing_over_at_once(
            rng.choice(["pdhg", "pdhg", "barrier", "face"]), int(rng.choice([30, 1000]))
        ),
    ):
        yield


def judge(seed, has_stages=False, form=None, is_checked=True):
    """Return "right", "failed" (an honest refusal), or what is wrong."""
    truth, problem, params = case(seed, form)
    with without_thresholds(seed) if has_stages else contextlib.nullcontext():
        result = sj.solve(problem, params, time_limit=NEVER_ENDING)
    if result.status is sj.Status.FAILED:
        return "failed"
    if result.status is not truth.status:
        return f"wrong: {result.status.value}, not {truth.status.value}"
    error = abs(result.objective - truth.objective) / max(1, abs(truth.objective))
    if truth.status is sj.Status.OPTIMAL and error > 1e-6:
        return "wrong: objective"
    return "right" if not is_checked or sj.check(problem, result).ok else "wrong: check"


def soak(seeds, has_stages=False, forms=(None,), check_every=1):
    """A form of None stands for the plain LP's own forms, in turn."""
    verdicts = collections.defaultdict(list)
    for seed in seeds:
        form = forms[seed // len(FORMS) % len(forms)]
        verdict = judge(seed, has_stages, form, seed % check_every == 0)
        verdicts[verdict if verdict == "right" or not form else f"{form}: {verdict}"].append(seed)
    return verdicts


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("count", type=int)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("--stages", action="store_true")
    parser.add_argument("--form", choices=["integer", *OTHER_FORMS], help="only this one")
    parser.add_argument("--check-every", type=int, default=1, help="`check` is half of the time")
    parser.add_argument("--step", type=int, default=1, help=f"{REPEATS} solves no LP twice")
    asked = parser.parse_args()
    forms = [None if asked.form == "integer" else asked.form] if asked.form else ALL_FORMS
    seeds = range(asked.first, asked.first + asked.count * asked.step, asked.step)
    verdicts = soak(seeds, asked.stages, forms, asked.check_every)
    for verdict, seeds in sorted(verdicts.items()):
        print(f"{len(seeds):7} {verdict}", "" if verdict == "right" else seeds[:20])
    sys.exit(verdicts.keys() != {"right"})
