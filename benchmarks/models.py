"""Solve a folder of models beside HiGHS, Clp, Glop and GLPK, and verify every answer.

    python benchmarks/models.py FOLDER [--csv times.csv] [--profile profile.png]

Each solver has a process of its own, because some cannot share one and some have no time limit.
They take turns on each model, so only one runs at a time and all meet the same noise.
An optimum is right if it is within 1e-7 relative of one that `simplexjit.check` has proved.
"""

import argparse
import contextlib
import csv
import math
import multiprocessing
import statistics
import warnings
from pathlib import Path
from typing import NamedTuple

import applications
import large_families
import mid_sized
import peers
import shapes

import simplexjit as sj
from simplexjit.comparison.plots import plot_profile

OURS = "simplexjit"
TOLERANCE = 1e-7
LONG_SOLVE = 10.0  # seconds; a solve that takes longer is not repeated
SHORTEST_LIMIT = 1.0
LOADING = 20.0  # seconds on top of the limit, before a solver's process is stopped
WITHOUT_LIMIT = ("Clp",)  # which loads in a moment, and must be stopped at the limit
GENERATED = {
    "applications": applications.APPLICATIONS,
    "shapes": shapes.TUNED,
    "held-out": shapes.HELD_OUT,
    "hard": large_families.HARD,
    "unseen": large_families.UNSEEN,
    "mid-sized": mid_sized.FAMILIES,
    "year": [large_families.grid_expansion],
}


class Timing(NamedTuple):
    status: str
    objective: float
    pivots: int
    seconds: float


def serve(name, connection):
    with contextlib.suppress(EOFError):  # the benchmark has ended
        while True:
            connection.send(peers.SOLVERS[name](*connection.recv()))


class Worker:
    def __init__(self, name):
        self.name, self.process = name, None

    def solve(self, problem, limit):
        if self.process is None:
            context = multiprocessing.get_context("spawn")
            self.connection, theirs = context.Pipe()
            self.process = context.Process(target=serve, args=(self.name, theirs), daemon=True)
            self.process.start()
            theirs.close()
        self.connection.send((problem, limit))
        try:
            if self.connection.poll(limit + (1.0 if self.name in WITHOUT_LIMIT else LOADING)):
                return Timing(*self.connection.recv())
        except EOFError:
            pass
        self.process.kill()
        self.process = None
        return Timing("stopped", math.nan, 0, limit)


def is_right(timing, truth):
    if timing.status != truth.status.value:
        return False
    error = abs(timing.objective - truth.objective) / max(1.0, abs(truth.objective))
    return truth.status is not sj.Status.OPTIMAL or error <= TOLERANCE


def time_model(problem, workers, repeats, limit, only_fastest):
    """Return each solver's best timing. A wrong or late answer is charged the limit."""
    truth = sj.solve(problem)
    if not sj.check(problem, truth).ok:
        raise SystemExit(f"{problem.name}: no answer could be proved: {truth.message}")
    best, peers_limit = {}, limit
    for _ in range(repeats):
        for worker in workers:
            known = best.get(worker.name)
            if known is not None and (known.seconds > LONG_SOLVE or known.status != "right"):
                continue
            allowed = limit if worker.name == OURS else peers_limit
            timing = worker.solve(problem, allowed)
            if known is None and not (is_right(timing, truth) and timing.seconds <= allowed):
                status = "late" if timing.seconds >= allowed else "wrong"
                best[worker.name] = timing._replace(status=status, seconds=limit)
            elif known is None or (is_right(timing, truth) and timing.seconds < known.seconds):
                best[worker.name] = timing._replace(status="right")
            if only_fastest and worker.name != OURS:
                peers_limit = min(peers_limit, max(best[worker.name].seconds, SHORTEST_LIMIT))
    return best


def cell(timing):
    time = f"{1e3 * timing.seconds:.2f}" if timing.status == "right" else timing.status
    return f"{time:>11}{timing.pivots:>8}"


def summarise(timings, names):
    print(f"\nTime of {OURS} over each solver's, on the models that both solved")
    print(f"{'':12}{'right':>8}{'total s':>10}{'geom. mean':>12}{'pivots':>8}{'worst':>8}")
    for name in names:
        pairs = {
            model: (own[OURS], own[name])
            for model, own in timings.items()
            if own[name].status == own[OURS].status == "right"
        }
        ratios = {model: ours.seconds / theirs.seconds for model, (ours, theirs) in pairs.items()}
        pivots = [max(ours.pivots, 1) / max(theirs.pivots, 1) for ours, theirs in pairs.values()]
        total = sum(own[name].seconds for own in timings.values())
        line = f"{name:12}{f'{len(pairs)}/{len(timings)}':>8}{total:10.2f}"
        if ratios and name != OURS:
            worst = max(ratios, key=ratios.get)
            line += f"{statistics.geometric_mean(ratios.values()):12.3f}"
            line += f"{statistics.geometric_mean(pivots):8.2f}{ratios[worst]:8.2f} {worst}"
        print(line)
    ratios = {
        model: own[OURS].seconds / min(own[name].seconds for name in names[1:])
        for model, own in timings.items()
    }
    worst, mean = max(ratios, key=ratios.get), statistics.geometric_mean(ratios.values())
    print(f"Over the fastest peer on each: {mean:.3f}; the worst is {ratios[worst]:.2f}, {worst}")


def models_in(folder):
    for family in GENERATED.get(folder, ()):
        yield family.__name__, applications.generate(family)
    for path in [] if folder in GENERATED else sorted(Path(folder).iterdir()):
        yield path.name.partition(".")[0], sj.read(path).replace(integrality=None)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", help="or one of the made sets: " + ", ".join(GENERATED))
    parser.add_argument("--peers", nargs="+", default=["HiGHS", "Clp", "Glop", "GLPK"],
                        choices=[name for name in peers.SOLVERS if name != OURS])  # fmt: skip
    parser.add_argument("--repeats", type=int, default=5, help="a time is the best of this many")
    parser.add_argument("--limit", type=float, default=60.0, help="seconds for one solve")
    parser.add_argument("--fastest", action="store_true", help="stop a peer once another is faster")
    parser.add_argument("--csv", type=Path, help="write every timing here")
    parser.add_argument("--profile", type=Path, help="draw the performance profile here")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", sj.FormatWarning)

    names, timings = [OURS, *arguments.peers], {}
    workers = [Worker(name) for name in names]
    print(" " * 26 + "".join(f"{name:>19}" for name in names))
    print(f"{'model':26}" + f"{'ms':>11}{'pivots':>8}" * len(names))
    for model, problem in models_in(arguments.folder):
        timings[model] = time_model(
            problem, workers, arguments.repeats, arguments.limit, arguments.fastest
        )
        print(f"{model:26}" + "".join(cell(timings[model][name]) for name in names), flush=True)
    summarise(timings, names)

    if arguments.csv:
        with arguments.csv.open("w", newline="") as file:
            rows = [(model, name, *own[name]) for model, own in timings.items() for name in names]
            csv.writer(file).writerows([("model", "solver", *Timing._fields), *rows])
    if arguments.profile:
        costs = {
            name: [
                t[name].seconds if t[name].status == "right" else math.inf for t in timings.values()
            ]
            for name in names
        }
        plot_profile(costs, "time", arguments.profile)


if __name__ == "__main__":
    main()
