"""Reading and writing MPS and LP files, beside HiGHS.

python benchmarks/files.py FOLDER ...
"""

import statistics
import sys
import tempfile
import warnings
from pathlib import Path

import highspy
from peers import best_times

import simplexjit as sj


def highs_after_reading(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(path))
    return solver


def ratios_of(problem, path):
    """Both read the plain file that simplexjit writes."""
    sj.write(problem, path)
    reading = [lambda: sj.read(path), lambda: highs_after_reading(path)]
    (own, peer), (ours, theirs) = best_times(reading, 2)
    if own.A.nnz != problem.A.nnz or peer.getNumNz() < 0.99 * problem.A.nnz:
        raise SystemExit(f"{problem.name} was misread")
    _, written = best_times([lambda: sj.write(own, path), lambda: peer.writeModel(str(path))], 2)
    return ours / theirs, written[0] / written[1]


def main(folders):
    warnings.simplefilter("ignore", sj.FormatWarning)
    print(f"{'time over HiGHS':28}{'read MPS':>10}{'write MPS':>10}{'read LP':>10}{'write LP':>10}")
    table = {}
    with tempfile.TemporaryDirectory() as scratch:
        for path in (path for folder in folders for path in sorted(Path(folder).iterdir())):
            problem, name = sj.read(path), path.name.partition(".")[0]
            table[name] = [
                r for kind in ("mps", "lp") for r in ratios_of(problem, Path(scratch, f"a.{kind}"))
            ]
            print(f"{name:28}" + "".join(f"{ratio:10.2f}" for ratio in table[name]), flush=True)
    means = map(statistics.geometric_mean, zip(*table.values(), strict=True))
    print(f"{'geometric mean':28}" + "".join(f"{mean:10.2f}" for mean in means))


if __name__ == "__main__":
    main(sys.argv[1:])
