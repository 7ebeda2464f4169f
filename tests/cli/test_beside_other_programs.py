"""What glpsol and Clp make of the same files and flags."""

import shutil
import subprocess
import sys

import pulp
import pyomo.environ as pyo
import pytest

import simplexjit as sj

pytestmark = pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
OURS = [sys.executable, "-m", "simplexjit", "glpsol"]
LP = "Maximize\n obj: x\nSubject To\n c: x + {} >= 0\nBounds\n {}\nEnd\n"
MPS = "NAME t\nROWS\n N obj\n L c\nCOLUMNS\n{}\nRHS\n R c 9.5\nBOUNDS\n {}\nENDATA\n"
MARKED = " M 'MARKER' 'INTORG'\n x obj -1 c 1\n M 'MARKER' 'INTEND'"
RUNS = [
    ("--freemps", MPS.format(MARKED, "LO B x 0")),
    ("--freemps", MPS.format(" x obj -1 c 1e-13", "UP B x 5")),
    ("--freemps", "*SENSE:Maximize\n" + MPS.format(" x obj 3.000000000000e+00 c 1", "LO B x 0")),
    (
        "--min --freemps",
        "*SENSE:Maximize\n" + MPS.format(" x obj -3.000000000000e0 c 1", "LO B x 0"),
    ),
    ("--lp", LP.format("y", "0 <= x <= 5\nBinary\n x")),
    ("--lp", LP.format("y", "x <= 1e25")),
    ("--lp", "\\* constant term = 5 *\\\n" + LP.format("y", "x <= 1")),
    ("--lp", LP.format("inf", "x <= 1")),
    ("--seed 1 --mipgap 0.01 --wglp g --cpxlp", LP.format("y", "x <= 1")),
]


@pytest.mark.parametrize(("flags", "text"), RUNS, ids=range(len(RUNS)))
def test_glpsols_answer_or_a_warning(flags, text, tmp_path):
    (tmp_path / "m").write_text(text)
    answers = []
    for command in ["glpsol"], OURS:
        command = [*command, *flags.split(), "m", "--nomip", "-w", "w"]
        done = subprocess.run(command, capture_output=True, cwd=tmp_path, check=True)
        lines = (tmp_path / "w").read_text().splitlines()
        answers.append([line.split()[4:] for line in lines if line[0] == "s"])
    assert answers[0] == answers[1] or b"warning" in done.stderr


@pytest.mark.filterwarnings("ignore")
def test_pulp_and_pyomo_call_it_in_place_of_glpsol(tmp_path):
    script = tmp_path / "glpsol"  # glpsol answers --version, for which Pyomo waits only 2 s
    script.write_text(
        f'#!/bin/sh\n[ "$1" = --version ] && exec glpsol $1\nexec {" ".join(OURS)} "$@"\n'
    )
    script.chmod(0o755)
    lp, model = pulp.LpProblem("open", pulp.LpMaximize), pyo.ConcreteModel()
    lp += 2 * (x := lp.add_variable("x", 0))
    lp += x >= 1
    assert lp.solve(pulp.GLPK_CMD(path=str(script), msg=False)) != pulp.LpStatusOptimal
    model.x = pyo.Var(bounds=(1, 4))
    model.cost, model.row = pyo.Objective(expr=3 * model.x), pyo.Constraint(expr=model.x >= 2)
    pyo.SolverFactory("glpk", executable=str(script)).solve(model)
    assert model.x.value == 2


@pytest.mark.skipif(not shutil.which("clp"), reason="Clp is not installed")
def test_clp_needs_no_pivot_from_a_basis_file(tmp_path):
    problem = sj.Problem([-2, -5, -1], [[1, 2, 1], [3, 1, 1]], None, [12, 15], upper=[9, 4, 9])
    sj.write(problem, tmp_path / "m.mps", "fixed-mps")
    sj.write_basis(problem, sj.solve(problem).basis, tmp_path / "m.bas")
    command = ["clp", "m.mps", "-presolve", "off", "-basisI", "m.bas", "-primalS"]
    assert "- 0 iterations" in subprocess.check_output(command, cwd=tmp_path, text=True)
