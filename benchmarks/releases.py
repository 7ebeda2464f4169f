"""This tree against another, such as the last release, on a folder of models.

    python benchmarks/releases.py OTHER_TREE FOLDER [SECONDS]

The two take turns on each model, each in a process of its own, for about SECONDS. A ratio is the
median over those turns. The models at odd places in the alphabet are those to tune on, and the
others are held out.
"""

import math
import os
import statistics
import subprocess
import sys
from pathlib import Path

SERVER = """
import sys, time, warnings
import simplexjit as sj
warnings.simplefilter("ignore")
last, fields = None, {"relax_integers": True} if hasattr(sj.Params, "relax_integers") else {}
for path in map(str.strip, sys.stdin):
    if path != last:
        last, problem = path, sj.read(path)
    start, results = time.perf_counter(), []
    while time.perf_counter() < start + 0.005:
        results.append(sj.solve(problem, **fields))
    best = min(results, key=lambda result: result.stats.time)
    print(best.stats.time, best.iterations, best.objective, flush=True)
"""


def server(tree):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.Popen([sys.executable, "-c", SERVER], cwd=tree, env=environment, **pipes)


def solve(process, path):
    print(path.resolve(), file=process.stdin)
    return tuple(map(float, process.stdout.readline().split()))


def main(other, folder, seconds="0.2"):
    if hasattr(os, "sched_setaffinity"):  # shared cores differ in speed from moment to moment
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    servers, ratios = [server(Path(__file__).parent.parent), server(Path(other))], []
    for path in sorted(Path(folder).iterdir()):
        rounds = [[solve(process, path) for process in servers]]
        while sum(max(own[0], 0.005) for each in rounds for own in each) < float(seconds):
            rounds.append([solve(process, path) for process in servers])
        ours, theirs = map(min, zip(*rounds, strict=True))
        ratios.append(statistics.median(own[0] / other[0] for own, other in rounds))
        if not math.isclose(ours[2], theirs[2], rel_tol=1e-7, abs_tol=1e-7):
            print(f"{path.name}: the objectives are {ours[2]} and {theirs[2]}")
        name = path.name.partition(".")[0]
        print(f"{name:12}{1e3 * ours[0]:9.2f} ms{ratios[-1]:6.2f}{ours[1]:7.0f}{theirs[1]:7.0f}")
    for label, part in ("all", ratios), ("tuned", ratios[::2]), ("held out", ratios[1::2]):
        print(f"{label}: {statistics.geometric_mean(part):.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
