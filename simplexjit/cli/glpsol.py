"""`simplexjit glpsol`: glpsol's flags for LPs, its conventions and its files."""

import argparse
import contextlib
import re
import sys
import warnings
from typing import Any

import numpy as np

from .. import formats
from ..formats.files import Notes, StandardStream, read_utf8, write_lines
from ..formats.glpk_native import glpk_lines, read_glpk
from ..glpk import constants as glp
from ..glpk.near_fractions import with_near_fractions
from ..glpk.reports import plain_lines, range_lines, read_plain, solution_lines
from ..glpk.snapshot import Snapshot
from ..glpk.solving import feasibility_of
from ..glpk.terminal import glp_close_tee, glp_open_tee, on_terminal
from ..inputs.edits import restricted
from ..params import Params
from ..problem import Problem, is_relaxed
from ..result import Basis, Result, Status, in_floats
from ..solving import solve, solve_exact
from ..version import __version__
from .common import refuse_overwriting

# For each field of the options, the flags that set it and the value that each gives it.
SWITCHES: dict[str, dict[str, Any]] = {
    "format": {
        "--lp": "lp",
        "--cpxlp": "lp",
        "--mps": "fixed-mps",
        "--freemps": "mps",
        "--glp": "glp",
    },
    "maximize": {"--max": True, "--min": False},
    "method": {"--primal": "primal", "--dual": "dual-primal"},
    "crash": {"--std": "standard", "--adv": "triangular", "--bib": "bixby"},
    "pricing": {"--steep": "pse", "--nosteep": "textbook"},
    "ratio_test": {"--relax": "harris", "--norelax": "textbook", "--flip": "long-step"},
    "presolve": {"--presol": True, "--nopresol": False},
    "scaling": {"--scale": True, "--noscale": False},
    "exact": {"--exact": True, "--xcheck": True},
    "check": {"--check": True},
    "nomip": {"--nomip": True},
    "hide": {"--hide": True},
}
STRATEGIES = ("method", "crash", "pricing", "ratio_test", "presolve", "scaling")
WRITTEN = {"wmps": "fixed-mps", "wfreemps": "free-mps", "wlp": "lp"}
# These tune what is not here: GLPK's factorisations, its interior-point method, and its search.
WITHOUT_EFFECT = """--simplex --luf --btf --ft --cbg --cgr --nord --qmd --amd --symamd --first
    --last --mostf --drtom --pcost --dfs --bfs --bestp --bestb --intopt --nointopt --binarize
    --fpump --gomory --mir --cover --clique --cuts"""
VALUES_WITHOUT_EFFECT = "--seed --mipgap --objbnd --memlim -y --display"
OUT_OF_SCOPE = {
    "-m --model --math -d --data": "MathProg; convert it with glpsol --check --math FILE --wlp NEW",
    "--interior": "interior-point method that ends inside the region; its answers are vertices",
    "--mincost --maxflow --cnf --wcnf": "format but MPS, LP and GLPK's own",
    "--minisat": "solver for satisfiability",
}
EXIT_FAILURE = 1
# To glpsol these are comments like any other.
MEANINGFUL_COMMENT = re.compile(rb"^\*SENSE:Max.*|\\\* constant term = \S+ \*\\", re.I | re.M)
SMALLEST_ENTRY = 1e-12  # glpsol drops smaller ones from an MPS file
VERDICTS = {
    Status.OPTIMAL: "OPTIMAL LP SOLUTION FOUND",
    Status.INFEASIBLE: "LP HAS NO PRIMAL FEASIBLE SOLUTION\n"
    "PROBLEM HAS NO PRIMAL FEASIBLE SOLUTION",
    Status.UNBOUNDED: "LP HAS UNBOUNDED PRIMAL SOLUTION\nPROBLEM HAS NO DUAL FEASIBLE SOLUTION",
    Status.TIME_LIMIT: "TIME LIMIT EXCEEDED; SEARCH TERMINATED",
}


def path_or_stream(text: str) -> Any:
    return StandardStream() if text == "-" else text


class _Refuse(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *arguments: Any) -> None:
        parser.error(f"{arguments[-1]}: simplexjit has no {self.const}")


def _limit_or_file(text: str) -> Any:
    """`--proxy` may have a number, so the word after it may as well be the model."""
    return None if text.isdigit() else path_or_stream(text)


def add_glpsol(parser: argparse.ArgumentParser) -> None:
    add, parser.allow_abbrev = parser.add_argument, False
    parser.epilog = "The exit code is 0, or 1 after an error."
    parser.set_defaults(failure=EXIT_FAILURE)
    add("file", nargs="?", type=path_or_stream, help="the model; in MPS, unless a flag says so")
    for field, flags in SWITCHES.items():
        for flag, value in flags.items():
            add(flag, dest=field, action="store_const", const=value, help=f"{field}: {value}")
    for flags_of_file, meaning in {
        "-o --output": "write the solution for people",
        "-w --write": "write the solution in plain text",
        "-r --read": "read such a solution, in place of solving",
        "--ini": "start from the basis of such a solution",
        "--ranges --bounds": "write the ranges of the costs and bounds",
        "--wmps": "write the model in fixed MPS",
        "--wfreemps": "write the model in free MPS",
        "--wglp": "write the model in GLPK's own format",
        "--wlp --wcpxlp": "write the model in the LP format",
    }.items():
        add(*flags_of_file.split(), type=path_or_stream, metavar="FILE", help=meaning)
    add("--log", metavar="FILE", help="copy the output into this file")
    add("--tmlim", type=float, metavar="SECONDS", help="stop after this time")
    add("--name", help="rename the problem")
    # Clients take the first number in this line for GLPK's version.
    add("-v", "--version", action="version", version=f"glpsol 5.0 by simplexjit {__version__}")
    add(*WITHOUT_EFFECT.split(), action="store_true", help="accepted, and without effect")
    add(*VALUES_WITHOUT_EFFECT.split(), metavar="VALUE", help="the same")
    add("--proxy", nargs="?", type=_limit_or_file, help="the same")
    for refused, what in OUT_OF_SCOPE.items():
        add(*refused.split(), action=_Refuse, nargs=0, const=what, help=argparse.SUPPRESS)


def _parse(path: Any, format: str) -> tuple[Problem, Notes]:
    if format == "glp":
        return read_glpk(path), Notes()
    data = read_utf8(path)
    head = MEANINGFUL_COMMENT.sub(b"", data[:10_000])
    problem, notes = formats.parse(path, head + data[10_000:], format, is_inf_a_name=True)
    notes.by_kind |= notes.unlike_glpk.by_kind
    for comment in MEANINGFUL_COMMENT.findall(data[:10_000]):
        notes.add("as in glpsol, {} is only a comment", comment.decode())
    return problem, notes


def _read(options: argparse.Namespace) -> Problem:
    """In MPS, GLPK takes the objective's RHS as the constant itself, and drops free rows."""
    options.file = options.file or options.proxy
    if not options.file:
        raise ValueError("no model is given (see --help)")
    problem, notes = _parse(options.file, options.format or "mps")
    notes.issue(options.file)
    if options.format not in ("lp", "glp"):
        is_kept = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
        problem = restricted(problem, is_kept, np.ones(problem.num_cols, bool))
        A, c = problem.A.copy(), problem.c.copy()
        for numbers in A.data, c:
            numbers[abs(numbers) < SMALLEST_ENTRY] = 0.0
        problem = problem.replace(A=A, c=c, offset=-problem.offset)
    changes = {k: v for k in ("maximize", "name") if (v := getattr(options, k)) is not None}
    if options.hide:
        changes |= {"row_names": None, "col_names": None, "name": "", "objective_name": ""}
    return problem.replace(**changes)


def _snapshot(problem: Problem, result: Result, is_presolved: bool) -> Snapshot:
    """After presolve glpsol has no point but an optimum, and its clients count on that."""
    is_lost = is_presolved and result.status not in (Status.OPTIMAL, Status.INFEASIBLE)
    if result.basis is None or result.status is Status.FAILED or is_lost:
        zeros = np.zeros(problem.num_rows + problem.num_cols)
        status = np.where(np.arange(len(zeros)) < problem.num_rows, glp.GLP_BS, glp.GLP_NL)
        return Snapshot(problem, status, zeros, zeros, 0.0, (glp.GLP_UNDEF, glp.GLP_UNDEF))
    lower, upper = problem._bounds()
    primal, dual = feasibility_of(result, lower, upper, problem.maximize)
    return Snapshot(
        problem,
        np.append(result.basis.rows, result.basis.cols),
        np.append(result.row_activity, result.x),
        np.append(result.row_duals, result.reduced_costs),
        result.objective,
        (glp.GLP_NOFEAS if result.status is Status.INFEASIBLE else primal,
         glp.GLP_NOFEAS if result.status is Status.UNBOUNDED else dual),
    )  # fmt: skip


def _solve(problem: Problem, options: argparse.Namespace) -> Snapshot:
    if is_relaxed(problem, Params(relax_integers=True)) and not options.nomip:
        raise ValueError("the model has integer columns; --nomip solves its relaxation")
    fields = {k: v for k in STRATEGIES if (v := getattr(options, k)) is not None}
    if options.ini:
        status = read_plain(problem, options.ini).status
        fields["basis"] = Basis(status[: problem.num_rows], status[problem.num_rows :])
    run, own = (solve_exact, with_near_fractions(problem)) if options.exact else (solve, problem)
    result = run(own, time_limit=options.tmlim, verbosity=2, relax_integers=True, **fields)
    result = in_floats(result)
    print(VERDICTS.get(result.status, result.message))
    if result.status is Status.OPTIMAL:
        print(f"Objective:  {result.objective:.12g}")
    print(f"Time used:   {result.stats.time:.1f} secs")
    is_presolved = options.presolve is not False and not (options.exact or options.ini)
    return _snapshot(problem, result, is_presolved)


def _work(options: argparse.Namespace) -> Snapshot | None:
    problem = _read(options)
    print(problem._summary())
    for flag, format in WRITTEN.items():
        if (path := getattr(options, flag)) and format == "lp":
            formats.write(problem, path, format)
        elif path:
            if problem.maximize:
                warnings.warn("as in glpsol, MPS gets no sense: read it with --max", stacklevel=1)
            formats.write(problem.replace(offset=-problem.offset, maximize=False), path, format)
    if options.wglp:
        write_lines(options.wglp, glpk_lines(problem))
    if options.check:
        return None
    return read_plain(problem, options.read) if options.read else _solve(problem, options)


def run_glpsol(options: argparse.Namespace) -> int:
    """As with glpsol, any run that comes to its end has the exit code 0."""
    outputs = options.output, options.write, options.ranges, options.log
    refuse_overwriting([options.file or options.proxy], outputs)
    with contextlib.ExitStack() as stack:
        if options.log:
            if glp_open_tee(options.log):
                raise ValueError(f"{options.log} cannot be written")
            stack.callback(glp_close_tee)
        stack.enter_context(on_terminal())
        point = _work(options)
    if point is None:
        return 0
    for path, lines in (options.output, solution_lines), (options.write, plain_lines):
        if path:
            write_lines(path, lines(point))
    if options.ranges and point.is_optimal:
        write_lines(options.ranges, range_lines(point, range(len(point.value))))
    elif options.ranges:
        print("simplexjit: no ranges: they need an optimum", file=sys.stderr)
    return 0
