import dataclasses
import gzip
import io
import json

import pytest
from support import CASES, ROOT, same_numbers

import simplexjit as sj
from simplexjit.cli import main

BAKERY = ROOT / "examples" / "bakery.lp"
BEST = sj.solve(sj.read(BAKERY)).objective


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_command(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run_command


def test_results_on_stdout_and_progress_on_stderr(run):
    code, out, err = run("solve", BAKERY)
    assert code == 0 and f"objective: {BEST:.12g}" in out and "obj =" in err and "obj =" not in out
    assert run("solve", BAKERY, "-q")[2] == ""


def test_json_has_the_results_fields(run):
    record = json.loads(
        run("solve", BAKERY, "--json", "--method", "primal", "--no-presolve", "--check")[1]
    )
    assert {field.name for field in dataclasses.fields(sj.Result)} < record.keys()
    assert (record["status"], record["objective"], record["check"]["ok"]) == (
        "optimal",
        pytest.approx(BEST),
        True,
    )
    assert (record["params"]["method"], record["params"]["presolve"]) == ("primal", False)


def test_help_and_version(run):
    text = run("solve", "--help")[1]
    assert all(
        f"--{field.name.replace('_', '-')}" in text for field in dataclasses.fields(sj.Params)
    )
    assert "exit codes" in text
    assert run("--version")[1] == f"simplexjit {sj.__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "missing.mps"], "missing.mps: No such file"),
        (["solve", CASES / "not-a-model.lp"], "line 1"),
        (["solve", BAKERY, "--pricing", "devx"], "did you mean 'devex'"),
        (["solve", BAKERY, "--time-limit", "soon"], "--time-limit"),
        (["solve", BAKERY, "--crash", f"{ROOT}/examples/crash.py:Nobody"], "Nobody"),
        (["convert", BAKERY, "out.xlsx"], "format"),
        (["compare", BAKERY, "-s", "primal"], "FIELD=VALUE"),
    ],
)
def test_bad_input_is_one_line(run, arguments, words):
    code, out, err = run(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1) and words in err


def test_a_limit_has_its_own_exit_code_and_a_basis_resumes(run):
    assert run("solve", BAKERY, "--iteration-limit", 0, "--no-presolve")[0] == 1
    run("solve", BAKERY, "--write-basis", "a.bas", "--solution", "a.json", "--plot-trace", "a.png")
    assert "iterations: 0" in run("solve", BAKERY, "--read-basis", "a.bas")[1]
    assert sj.read_solution("a.json").objective == BEST


def test_a_rule_from_a_file(run):
    out = run("solve", BAKERY, "--json", "--pricing", f"{ROOT}/examples/random_edge.py:RandomEdge")[
        1
    ]
    assert json.loads(out)["params"]["pricing"] == "RandomEdge"


def test_analysis(run):
    arguments = (
        "solve",
        BAKERY,
        "--report",
        "--ranging",
        "--tableau-row",
        "bread",
        "--tableau-column",
        "flour",
    )
    out = run(*arguments)[1]
    assert all(words in out for words in ("reduced cost", "cost from", "tableau row of bread"))
    assert len(json.loads(run(*arguments, "--json")[1])["ranging"]["costs"]) == 3
    problem = sj.read(BAKERY)
    sj.write(problem.replace(row_lower=[None, None, None, 45]), "a.lp")
    assert "  row orders >= 45\n" in run("solve", "a.lp", "--conflict")[1]


def test_convert_and_compare(run, tmp_path):
    assert run("convert", BAKERY, "a.mps.gz")[0] == 0
    assert same_numbers(sj.read("a.mps.gz"), sj.read(BAKERY))
    settings = "-s", "mine:pricing=devex,presolve=false", "-s", "method=primal"
    code, out, _ = run("compare", ".", BAKERY, *settings, "--csv", "a.csv", "--profile", "a.png")
    assert code == 0 and "mine pivots" in out and out.count("2/2") == 2
    assert (tmp_path / "a.csv").exists() and (tmp_path / "a.png").exists()


def test_a_rule_takes_parameters_and_twelve_settings_fit(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    rule = f"{ROOT / 'examples' / 'tabu.py'}:Tabu(priority=[1, 9, 1], detours=2)"
    record = json.loads(run("solve", BAKERY, "--textbook", "--pricing", rule, "--json")[1])
    assert record["rule_state"]["pricing"]["priority"] == [1, 9, 1]
    assert run("solve", BAKERY, "--pricing", rule.replace("2)", "exit(7))"))[0] == 2
    settings = [f"own:pricing={rule},method=primal"] + [
        f"method=primal,pricing=steepest,log_every={k}" for k in range(1, 12)
    ]
    code, out, _ = run("compare", BAKERY, *(word for text in settings for word in ("-s", text)))
    assert code == 0 and out.count("1/1") == 12 and max(map(len, out.splitlines())) <= 80


def test_sense_methods_hints_and_trace(run):
    assert run("convert", BAKERY, "a.mps", "--min")[0] == 0
    assert f"objective: {BEST:.12g}" in run("solve", "a.mps", "--max")[1]
    for method in "primal", "dual":
        assert (
            json.loads(run("solve", BAKERY, f"--{method}", "--json")[1])["params"]["method"]
            == method
        )
    out = run("solve", BAKERY, "--trace")[1]
    assert "--report" in out and "entering" in out and "croissants" in out
    assert "--conflict" in run("solve", CASES / "huge-bounds-infeasible.lp")[1]


def test_standard_input_and_output(run, tmp_path, monkeypatch):
    code, out, _ = run("convert", BAKERY, "-")
    assert code == 0 and out.endswith("ENDATA\n") and not list(tmp_path.iterdir())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(out.encode()))))
    assert f"objective: {BEST:.12g}" in run("solve", "-")[1]


@pytest.mark.parametrize(
    "flags", ["", "--primal --std --nosteep --norelax --nopresol", "--dual --bib --flip --xcheck"]
)
def test_glpsol(run, tmp_path, flags):
    files = "-o", "a.txt", "-w", "a.sol", "--ranges", "a.rng", "--wfreemps", "a.mps", "--log", "log"
    code, out, _ = run("glpsol", "--lp", BAKERY, "--tmlim", 9, *files, *flags.split())
    assert code == 0 and "OPTIMAL LP SOLUTION FOUND" in out == (tmp_path / "log").read_text()
    assert "Objective:  profit = 1508.4 (MAXimum)" in (tmp_path / "a.txt").read_text()
    assert "192.00000" in (tmp_path / "a.rng").read_text()
    assert "*     0: obj =   1.5084" in run("glpsol", "a.mps", "--max", "--ini", "a.sol")[1]


def test_glpsol_keeps_glpks_conventions_and_refuses_what_it_cannot_do(run):
    problem = sj.read(CASES / "rhs-on-objective.mps")
    expected = sj.solve(problem).objective - 2 * problem.offset
    assert f"Objective:  {expected:.12g}" in run("glpsol", CASES / "rhs-on-objective.mps")[1]
    integer = CASES / "marker-default-bounds.mps"
    assert "--nomip" in run("glpsol", integer)[2] and run("glpsol", integer, "--nomip")[0] == 0
    assert "MathProg" in run("glpsol", "-m", "a.mod")[2]
