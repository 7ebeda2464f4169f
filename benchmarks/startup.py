"""The time in which a new process reads and solves a model, from an empty and a full cache.

python benchmarks/startup.py adlittle.mps.gz
"""

import functools
import os
import subprocess
import sys
import tempfile

from peers import best_times, timed

BASELINE = "import numba, scipy.sparse"


def run(code, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True, capture_output=True)


def main(path):
    solve = f"import simplexjit as sj; assert sj.solve(sj.read({path!r})).status.name == 'OPTIMAL'"
    with tempfile.TemporaryDirectory() as cache:
        _, cold = timed(lambda: run(solve, cache))
        calls = [functools.partial(run, code, cache) for code in (solve, BASELINE)]
        _, (warm, baseline) = best_times(calls)
    print(f"{BASELINE:28}{baseline:7.2f} s")
    print(f"{'from a full cache':28}{warm:7.2f} s {warm / baseline:6.1f} times that")
    print(f"{'from an empty cache':28}{cold:7.2f} s {cold / baseline:6.1f} times that")


if __name__ == "__main__":
    main(sys.argv[1])
