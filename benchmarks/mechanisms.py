"""What each mechanism of the default earns: the time without it, over the time with it.

    python benchmarks/mechanisms.py FOLDER ... [--limit SECONDS]

A mechanism is switched off only on the models whose log says that it ran. Such a solve is stopped
at `MOST` times the default's time, so the figures err against the mechanism.
"""

import argparse
import contextlib
import io
import math
import statistics
import warnings
from unittest import mock

from models import models_in

import simplexjit as sj
from simplexjit._precompile import all_kernels
from simplexjit.course import choice, plan
from simplexjit.crossover import policy, sources
from simplexjit.jit.linker import link

MOST = 3.0


def without_stage(name):
    options = plan._options
    return mock.patch.object(
        plan, "_options", lambda params: {k: v for k, v in options(params).items() if k != name}
    )


def never(name):
    return mock.patch.object(choice, name, lambda _: False)


def without_face():
    run = sources.BarrierSource.run
    return mock.patch.object(sources.BarrierSource, "run", lambda *a: run(*a[:2], 0.0))


def without_barrier():
    find = policy.Crossover._find_iterate
    return mock.patch.object(policy.Crossover, "_find_iterate", lambda *a: find(*a[:3], math.inf))


# By name: what the log says, and how it is switched off.
MECHANISMS = {
    "network simplex": ("Solving a network", lambda: without_stage("network")),
    "blocks": ("blocks apart", lambda: without_stage("blocks")),
    "dualising": ("Solving the dual", lambda: without_stage("dualise")),
    "sifting": ("Sifting", lambda: without_stage("sifting")),
    "value iteration": ("value iteration", lambda: without_stage("leontief")),
    "short edges": ("most columns are arcs", lambda: never("has_embedded_network")),
    "long steps for wide LPs": ("long steps suit", lambda: never("suits_long_steps")),
    "no presolve if dense": ("the LP is dense", lambda: never("is_dense")),
    "PDHG": ("Running PDHG", lambda: mock.patch.object(policy, "PDHG_PASSES", 1e12)),
    "barrier method": ("Running the barrier", without_barrier),
    "its run on the face": ("optimal face", without_face),
}


def seconds_of(problem, limit, **params):
    plan._cached_plan.cache_clear()
    sj.solve(sj.Problem([1], [[1]], 1, 2), time_limit=limit, **params)  # makes the plan
    return min(sj.solve(problem, time_limit=limit, **params).stats.time, limit)


def main(folders, limit):
    warnings.simplefilter("ignore", sj.FormatWarning)
    link(all_kernels())
    ratios = {name: {} for name in MECHANISMS}
    for model, problem in (each for folder in folders for each in models_in(folder)):
        with contextlib.redirect_stdout(log := io.StringIO()):
            usual = seconds_of(problem, limit, verbosity=3, log_every=10**9)
        fired = [name for name, (sign, _) in MECHANISMS.items() if sign in log.getvalue()]
        if fired and usual < 1.0:
            usual = seconds_of(problem, limit)  # the log's own time would count
        for name in fired if usual < limit else ():
            with MECHANISMS[name][1]():
                ratios[name][model] = seconds_of(problem, MOST * usual) / usual
    print(f"{'':26}{'models':>7}{'mean':>7}  the least gain")
    for name, own in ratios.items():
        worst = min(own, key=own.get, default=None)
        figures = (
            f"{statistics.geometric_mean(own.values()):7.2f}  {own[worst]:.2f} {worst}"
            if own
            else ""
        )
        print(f"{name:26}{len(own):7}{figures}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--limit", type=float, default=30.0)
    main(**vars(parser.parse_args()))
