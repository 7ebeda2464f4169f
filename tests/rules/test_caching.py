"""A rule with `cache=True` is compiled once, and again whenever what it reads has changed."""

import pytest
from support import ROOT, run_python

PROGRAM = """
import numba, numpy as np, simplexjit as sj
from simplexjit.jit import compiler
from support import sparse_lp

POWER, TABLE = 1.0, np.array([1.0, 1.0])

@numba.njit
def damped(length):
    return length ** POWER

def make(floor, cache):
    @sj.pricing.primal_rule(cache=cache)
    class Short:
        uses = sj.pricing.per_variable(int)

        def select(self, view):
            choice, best = view.candidates[0], 0.0
            for k in view.candidates:
                rows, values = view.column(k)
                length = floor + np.abs(view.ftran(rows, values)[1]).sum() + self.uses[k]
                merit = TABLE[k % 2] * view.violation[k] / damped(length)
                if merit > best:
                    choice, best = k, merit
            return choice

        def update(self, view):
            self.uses[view.entering] += 1
    return Short

def pivots(cache):
    result = sj.solve(sparse_lp(30, 45), pricing=make(1.0, cache), presolve=False, trace=True)
    return result.trace["entering"].tolist()

calls, compile_rule = [], compiler.compile_rule
compiler.compile_rule = lambda *given: calls.append(1) or compile_rule(*given)
cached, compilations = pivots(True), len(calls)
assert cached == pivots(True) == pivots(False)
print(compilations, hash(tuple(cached)))
"""


@pytest.fixture
def run(tmp_path):
    """Run a program whose rules, but not the package's kernels, are kept in an empty folder."""
    start = (
        "import pathlib, simplexjit.jit.cache as c\n"
        f"c.folders().insert(0, pathlib.Path({str(tmp_path)!r}))\n"
    )
    return lambda program: run_python(start + program, cwd=ROOT / "tests").stdout.split()


def test_a_rule_is_compiled_again_only_when_it_has_changed(run):
    compilations, pivots = run(PROGRAM)
    assert compilations == "2" and run(PROGRAM) == ["0", pivots]
    for edit in ("= 1.0, np", "= 0.1, np"), ("[1.0, 1.0]", "[1.0, 9.0]"), ("make(1.0", "make(1e3"):
        compilations, others = run(PROGRAM.replace(*edit))
        assert compilations == "2" and others != pivots


@pytest.mark.parametrize(
    "line", ["print('pivot', view.entering, self.uses[:1])", "with numba.objmode(): print(POWER)"]
)
def test_a_rule_that_calls_python_works_in_the_next_process(run, line):
    printing = PROGRAM.replace("+= 1\n", f"+= 1\n            {line}\n")
    (*first, _, _), (*second, compilations, _) = run(printing), run(printing)
    assert first and first == second and compilations != "0"
