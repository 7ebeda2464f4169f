"""`simplexjit glpsol`: glpsol's flags for LPs, its conventions and its files."""

import argparse
import contextlib
import sys
import warnings
from typing import Any

import numpy as np

from .. import formats
from ..formats.files import StandardStream, write_lines
from ..glpk import constants as glp
from ..glpk.reports import plain_lines, range_lines, read_plain, solution_lines
from ..glpk.snapshot import Snapshot
from ..glpk.solving import feasibility_of
from ..glpk.terminal import glp_close_tee, glp_open_tee, on_terminal
from ..inputs.edits import restricted
from ..problem import Problem
from ..result import Basis, Result, Status, in_floats
from ..solver import solve, solve_exact
from ..version import __version__

# For each field of the options, the flags that set it and the value that each gives it.
SWITCHES: dict[str, dict[str, Any]] = {
    "format": {"--lp": "lp", "--cpxlp": "lp", "--mps": "fixed-mps", "--freemps": "mps"},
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
WITHOUT_EFFECT = ("--simplex", "--luf", "--btf", "--ft", "--cbg", "--cgr")
OUT_OF_SCOPE = {
    "-m --model --math -d --data": "MathProg; convert it with glpsol --check --math FILE --wlp NEW",
    "--interior": "interior-point method",
    "--glp --wglp --mincost --maxflow --cnf --wcnf": "format but MPS and LP",
    "--memlim": "limit on memory",
}
VERDICTS = {
    Status.OPTIMAL: "OPTIMAL LP SOLUTION FOUND",
    Status.INFEASIBLE: "LP HAS NO PRIMAL FEASIBLE SOLUTION",
    Status.UNBOUNDED: "LP HAS UNBOUNDED PRIMAL SOLUTION",
    Status.TIME_LIMIT: "TIME LIMIT EXCEEDED; SEARCH TERMINATED",
}


def path_or_stream(text: str) -> Any:
    return StandardStream() if text == "-" else text


class _Refuse(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *arguments: Any) -> None:
        parser.error(f"{arguments[-1]}: simplexjit has no {self.const}")


def add_glpsol(parser: argparse.ArgumentParser) -> None:
    add, parser.allow_abbrev = parser.add_argument, False
    add("file", type=path_or_stream, help="the model; without a flag for its format, in MPS")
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
        "--wlp --wcpxlp": "write the model in the LP format",
    }.items():
        add(*flags_of_file.split(), type=path_or_stream, metavar="FILE", help=meaning)
    add("--log", metavar="FILE", help="copy the output into this file")
    add("--tmlim", type=float, metavar="SECONDS", help="stop after this time")
    add("--name", help="rename the problem")
    add("-v", "--version", action="version", version=f"simplexjit {__version__}")
    add(*WITHOUT_EFFECT, action="store_true", help="accepted, and without effect")
    for refused, what in OUT_OF_SCOPE.items():
        add(*refused.split(), action=_Refuse, nargs=0, const=what, help=argparse.SUPPRESS)


def _read(options: argparse.Namespace) -> Problem:
    """In MPS, GLPK takes the objective's RHS as the constant itself, and drops free rows."""
    problem, notes = formats.read_with_notes(options.file, options.format or "mps")
    if any(kind.startswith("integer") for kind in notes.by_kind):
        if not (options.nomip or options.check):
            raise ValueError("the model has integer columns; --nomip solves its relaxation")
        if options.nomip:
            notes.by_kind = {k: v for k, v in notes.by_kind.items() if not k.startswith("integer")}
    notes.issue(options.file)
    if options.format != "lp":
        is_kept = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
        problem = restricted(problem, is_kept, np.ones(problem.num_cols, bool))
        problem = problem.replace(offset=-problem.offset)
    changes = {k: v for k in ("maximize", "name") if (v := getattr(options, k)) is not None}
    if options.hide:
        changes |= {"row_names": None, "col_names": None, "name": "", "objective_name": ""}
    return problem.replace(**changes)


def _snapshot(problem: Problem, result: Result) -> Snapshot:
    if result.basis is None or result.status is Status.FAILED:
        zeros = np.zeros(problem.num_rows + problem.num_cols)
        status = np.where(np.arange(len(zeros)) < problem.num_rows, glp.GLP_BS, glp.GLP_NL)
        return Snapshot(problem, status, zeros, zeros, 0.0, (glp.GLP_UNDEF, glp.GLP_UNDEF))
    bounds = (
        np.append(problem.lower, problem.row_lower),
        np.append(problem.upper, problem.row_upper),
    )
    primal, dual = feasibility_of(result, *bounds, problem.maximize)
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
    fields = {k: v for k in STRATEGIES if (v := getattr(options, k)) is not None}
    if options.ini:
        status = read_plain(problem, options.ini).status
        fields["basis"] = Basis(status[: problem.num_rows], status[problem.num_rows :])
    run = solve_exact if options.exact else solve
    result = in_floats(run(problem, time_limit=options.tmlim, verbosity=2, **fields))
    print(VERDICTS.get(result.status, result.message))
    if result.status is Status.OPTIMAL:
        print(f"Objective:  {result.objective:.12g}")
    print(f"Time used:   {result.stats.time:.1f} secs")
    return _snapshot(problem, result)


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
    if options.check:
        return None
    return read_plain(problem, options.read) if options.read else _solve(problem, options)


def run_glpsol(options: argparse.Namespace) -> int:
    """As with glpsol, any run that comes to its end has the exit code 0."""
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
