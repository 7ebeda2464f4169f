"""Prove a folder's optima with `solve_exact`, beside `glpsol --xcheck`.

    python benchmarks/exact.py FOLDER

glpsol's time is that of its process less that of `glpsol --check`, so neither includes reading.
A model that is not proved within the limit is charged the limit.
"""

import argparse
import statistics
import subprocess
import tempfile
from pathlib import Path

from peers import timed

import simplexjit as sj

REPEATED_BELOW = 0.5  # seconds


def best_time(call):
    value, seconds = timed(call)
    return value, min(seconds, timed(call)[1]) if seconds < REPEATED_BELOW else seconds


def glpsol(path, limit):
    def run(flag):
        command = ["glpsol", "--freemps", path, flag]
        return subprocess.run(command, capture_output=True, text=True, timeout=limit).stdout

    try:
        log, seconds = best_time(lambda: run("--xcheck"))
    except subprocess.TimeoutExpired:
        return limit
    is_proved = "OPTIMAL SOLUTION FOUND" in log.partition("glp_exact")[2]
    return max(seconds - best_time(lambda: run("--check"))[1], 1e-4) if is_proved else limit


def ours(problem, limit):
    result, seconds = best_time(lambda: sj.solve_exact(problem, time_limit=limit))
    return min(seconds, limit) if result.status is sj.Status.OPTIMAL else limit


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=60.0, help="seconds for one solve")
    arguments, times = parser.parse_args(), []
    print(f"{'seconds':20}{'simplexjit':>12}{'glpsol':>12}")
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted(arguments.folder.iterdir()):
            problem, copy = sj.read(path), Path(folder) / "model.mps"
            sj.write(problem.replace(row_names=None, col_names=None, name=""), copy)
            times.append((ours(problem, arguments.limit), glpsol(copy, arguments.limit)))
            print(
                f"{path.name.partition('.')[0]:20}{times[-1][0]:12.4f}{times[-1][1]:12.4f}",
                flush=True,
            )
    proved = [sum(time < arguments.limit for time in column) for column in zip(*times, strict=True)]
    print(f"{'proved':20}{proved[0]:12}{proved[1]:12}")
    ratio = statistics.geometric_mean(own / theirs for own, theirs in times)
    print(f"geometric mean of the time over glpsol's: {ratio:.3f}")


if __name__ == "__main__":
    main()
