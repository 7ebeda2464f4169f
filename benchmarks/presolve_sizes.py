"""The rows plus columns that presolve leaves, over what HiGHS's presolve leaves.

python benchmarks/presolve_sizes.py FOLDER
"""

import statistics
import sys
from pathlib import Path

from peers import load_highs

import simplexjit as sj


def main(folder):
    ratios = []
    for path in sorted(Path(folder).iterdir()):
        problem = sj.read(path)
        stats, highs = (
            sj.solve(problem, presolve=True, iteration_limit=0).stats,
            load_highs(problem),
        )
        highs.presolve()
        reduced = highs.getPresolvedLp()
        ours, theirs = (
            stats.presolved_rows + stats.presolved_cols,
            reduced.num_row_ + reduced.num_col_,
        )
        ratios.append(max(ours, 1) / max(theirs, 1))
        print(f"{path.name:24}{ours:8}{theirs:8}{ratios[-1]:8.2f}")
    print(f"geometric mean {statistics.geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main(sys.argv[1])
