"""Problems and helpers that many tests share."""

import csv
import functools
import importlib
import itertools
import json
import os
import runpy
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import swiglpk as glp

import simplexjit as sj
from simplexjit.interfaces.linprog_inputs import inputs_of

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
MODELS = os.environ.get("SIMPLEXJIT_MODELS")
needs_models = pytest.mark.skipif(not MODELS, reason="SIMPLEXJIT_MODELS is not set")

METHODS = ["primal", "dual"]
PRICINGS = ["textbook", "pse", "steepest", "sketch", "short-edge", "devex", "bland"]
RATIO_TESTS = ["textbook", "lowest-index", "harris", "long-step"]
CRASHES = ["standard", "triangular", "bixby", "dual"]


def combinations(**choices):
    return [dict(zip(choices, each, strict=True)) for each in itertools.product(*choices.values())]


def references(*sets):
    if not MODELS:
        return []
    with open(Path(MODELS) / "reference.csv") as file:
        return [row for row in csv.DictReader(file) if not sets or row["set"] in sets]


@functools.lru_cache(maxsize=64)
def public_model(folder, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sj.FormatWarning)
        return sj.read(Path(MODELS) / folder / f"{name}.mps.gz")


def dense_lp(m, n, seed=0):
    """Feasible at zero, and not degenerate."""
    rng = np.random.default_rng(seed)
    A, b, c = rng.uniform(0.1, 1, (m, n)), rng.uniform(1, 2, m), rng.uniform(0.5, 1, n)
    return sj.Problem(c, A, None, b, maximize=True)


def sparse_lp(m, n, seed=0, per_column=4):
    """Optimal and not degenerate, and both methods need both phases from the standard basis."""
    rng = np.random.default_rng(seed)
    rows, cols = rng.integers(m, size=per_column * n), np.repeat(np.arange(n), per_column)
    values = rng.uniform(0.5, 2, len(rows)) * rng.choice([-1, 1], len(rows))
    A = scipy.sparse.csc_array((values, (rows, cols)), (m, n))
    activity, is_equation = A @ rng.uniform(0, 1, n), rng.random(m) < 0.4
    upper = np.where(rng.random(n) < 0.3, rng.uniform(1, 3, n), np.inf)
    c = A.T @ rng.uniform(0, 1, m) + rng.uniform(0.1, 1, n)
    row_lower = activity - ~is_equation * rng.uniform(0, 1, m)
    return sj.Problem(c, A, row_lower, np.where(is_equation, activity, np.inf), 0, upper, offset=3)


def example(name):
    return runpy.run_path(str(ROOT / "examples" / f"{name}.py"))


def same_numbers(first, second):
    names = "c", "row_lower", "row_upper", "lower", "upper"
    return (
        all(getattr(first, k).tobytes() == getattr(second, k).tobytes() for k in names)
        and first.A.toarray().tobytes() == second.A.toarray().tobytes()
        and (first.offset, first.maximize) == (second.offset, second.maximize)
    )


def run_python(code, cwd=None, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done


def first_pivot(problem, **params):
    return sj.solve(
        problem, presolve=False, scaling=False, crash="standard", trace=True, **params
    ).trace[0]


def glpk_after_reading(path):
    glp.glp_term_out(glp.GLP_OFF)
    lp, kind = glp.glp_create_prob(), glp.GLP_MPS_DECK if "fixed" in path.name else glp.GLP_MPS_FILE
    is_lp = path.suffix == ".lp"
    assert (
        glp.glp_read_lp(lp, None, str(path))
        if is_lp
        else glp.glp_read_mps(lp, kind, None, str(path))
    ) == 0
    glp.glp_simplex(lp, None)
    return lp


def case_problem(name):
    """Read a model of `tests/cases`; a .json one holds the arguments of `linprog`."""
    if not name.endswith(".json"):
        return sj.read(CASES / name)
    return inputs_of(
        **dict.fromkeys(["A_ub", "b_ub", "A_eq", "b_eq", "bounds"])
        | json.loads((CASES / name).read_text())
    ).problem()


def klee_minty(n, base=2):
    powers = np.subtract.outer(np.arange(n), np.arange(n))
    A = np.where(powers > 0, 2.0 * float(base) ** powers, powers == 0)
    sides = (5.0 if base == 2 else base**2.0) ** (np.arange(n) + (base == 2))
    return sj.Problem(float(base) ** np.arange(n)[::-1], A, None, sides, maximize=True)


BEALE = sj.Problem(
    [-0.75, 150, -0.02, 6],
    [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]],
    None,
    [0, 0, 1],
)


def benchmark_module(name):
    sys.path.append(str(ROOT / "benchmarks"))
    return importlib.import_module(name)


def network_lp(rng, nodes, arcs):
    """A network of any verdict, with all kinds of bound, under signs and scaling."""
    A = np.zeros((nodes + 1, arcs))
    for arc in range(arcs):
        np.add.at(A[:, arc], rng.integers(nodes + 1, size=2), [1, -1])
    A, x = A[:nodes], rng.integers(-1, 3, arcs)
    sides, is_bounded = [], rng.random() < 0.6
    for centre in A @ x + (rng.random() < 0.2) * rng.integers(-2, 3, nodes), x:
        gaps = rng.choice([0, 0, 1, 2, 9 if is_bounded else np.inf, np.inf], (2, len(centre)))
        sides += [centre - gaps[0], centre + gaps[1]]
    plain = sj.Problem(rng.integers(-2, 6, arcs), A, *sides, maximize=bool(rng.integers(2)))
    rows, cols = (rng.choice([1, -1, 0.25, -4, 3], size) for size in (nodes, arcs))
    cols = np.where(cols == 3, 1, cols)
    row_ends, col_ends = np.sort(rows * sides[:2], axis=0), np.sort(sides[2:] / cols, axis=0)
    return sj.Problem(
        plain.c * cols, rows[:, None] * A * cols, *row_ends, *col_ends, maximize=plain.maximize
    )
