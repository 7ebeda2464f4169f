"""What each command does."""

import argparse
import contextlib
import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .. import analysis, formats
from ..display.tables import printable, table
from ..formats.files import StandardStream, suffix_of
from ..formats.solutions import plain, report_lines, solution_record, summary_lines
from ..problem import Problem, names_of
from ..result import VERDICTS, Result, Status
from ..solving import solve, solve_exact
from .common import EXIT_NO_VERDICT, EXIT_VERDICT, read_model, refuse_overwriting
from .glpsol import run_glpsol
from .lesson import run_steps
from .questions import Finding, answers, solve_in_turn
from .settings import params_of, setting_of


def _ranging(problem: Problem, result: Result) -> Finding:
    ranges, (rows, cols) = analysis.ranging(problem, result), names_of(problem)
    by_col = zip(cols, problem.c, *ranges.costs.T, *ranges.col_bounds.T, strict=True)
    by_row = zip(rows, result.row_activity, *ranges.row_bounds.T, strict=True)
    lines = [*table(["column", "cost", "cost from", "cost to", "bound from", "bound to"], by_col)]
    lines += ["", *table(["row", "activity", "bound from", "bound to"], by_row)]
    found = {name: getattr(ranges, name) for name in ("costs", "col_bounds", "row_bounds")}
    return "ranging", found, lines


def _tableau(problem: Problem, result: Result, options: argparse.Namespace) -> Iterator[Finding]:
    assert result.basis is not None
    tableau = analysis.Tableau(problem, result.basis)
    for kind, names in ("row", options.tableau_row), ("column", options.tableau_column):
        found = {}
        lines: list[str] = []
        for name in names:
            rates = getattr(tableau, kind)(name)
            found[name] = [(tableau.names[k], rates[k]) for k in np.flatnonzero(rates)]
            lines += table([f"tableau {kind} of {printable(name)}", "rate"], found[name])
        if names:
            yield f"tableau_{kind}s", found, lines


def _findings(problem: Problem, result: Result, options: argparse.Namespace) -> Iterator[Finding]:
    def applies(flag: str, needs: str, holds: bool) -> bool:
        if not holds:
            print(f"simplexjit: no {flag}: it needs {needs}", file=sys.stderr)
        return holds

    if options.check:
        report = analysis.check(problem, result)
        residuals = {name: residual._asdict() for name, residual in report.residuals.items()}
        yield "check", {"ok": report.ok, "residuals": residuals}, repr(report).splitlines()
    if options.ranging and applies("ranging", "an optimum", result.status is Status.OPTIMAL):
        yield _ranging(problem, result)
    if options.relax:
        applies("relaxation", "an infeasible model", result.status is Status.INFEASIBLE)
    is_infeasible = result.status is Status.INFEASIBLE
    if options.conflict and applies("conflict", "an infeasible model", is_infeasible):
        found = analysis.conflict(problem, params_of(options), verbosity=0, trace=False)
        title = "conflict:" if found.is_irreducible else "conflict (perhaps not irreducible):"
        lines = [title, *(f"  {printable(str(member))}" for member in found.members)]
        yield "conflict", [member._asdict() for member in found.members], lines
    wants_tableau = options.tableau_row or options.tableau_column
    if wants_tableau and applies("tableau", "a basis", bool(result.basis)):
        yield from _tableau(problem, result, options)


def _trace_lines(problem: Problem, trace: np.ndarray) -> list[str]:
    rows, cols = names_of(problem)
    names = cols + rows
    pivots = (
        (k, phase, names[entering], names[leaving], *rest)
        for k, phase, entering, leaving, *rest in trace.tolist()
    )
    return list(table(list(trace.dtype.names or ()), pivots))


def _hints(result: Result, options: argparse.Namespace) -> Iterator[str]:
    if not options.report and result.basis is not None:
        yield "--report prints every row and column"
    if not options.conflict and result.status is Status.INFEASIBLE:
        yield "--conflict finds the constraints that contradict each other"


def _write_files(problem: Problem, result: Result, options: argparse.Namespace) -> None:
    if options.solution:
        formats.write_solution(problem, result, options.solution)
    if options.write_basis and result.basis is not None:
        formats.write_basis(problem, result.basis, options.write_basis)
    elif options.write_basis:
        print("simplexjit: no basis to write: the solve never began", file=sys.stderr)
    if options.plot_trace:
        from ..comparison import plot_trace

        plot_trace(result, options.plot_trace)


def run_solve(options: argparse.Namespace) -> int:
    params = params_of(options, verbosity=0 if options.quiet else 2, trace=bool(options.plot_trace))
    outputs = options.solution, options.write_basis, options.plot_trace, options.plot_path
    refuse_overwriting([options.file], outputs)
    problem = read_model(options.file, options.format, options)
    basis = formats.read_basis(problem, options.read_basis) if options.read_basis else None
    with contextlib.redirect_stdout(sys.stderr):
        if options.then:
            result = solve_in_turn(problem, params, basis, options)
        else:
            result = (solve_exact if options.exact else solve)(problem, params, basis=basis)

    _write_files(problem, result, options)  # first, since the reader of stdout may leave
    findings = [*_findings(problem, result, options), *answers(problem, result, params, options)]
    if options.json:
        record = solution_record(problem, result)
        record |= {key: plain(value) for key, value, _ in findings}
        print(json.dumps(record, allow_nan=False))
    else:
        print("\n".join((report_lines if options.report else summary_lines)(problem, result)))
        for hint in _hints(result, options):
            print(f"{'hint':>10}: {hint}")
        for step, seconds in (result.stats.step_times or {}).items():
            print(f"{step:>10}: {seconds:.3g} s")
        if options.trace and result.trace is not None:
            print("", *_trace_lines(problem, result.trace), sep="\n")
        for *_, lines in findings:
            print("", *lines, sep="\n")
    return EXIT_VERDICT if result.status in VERDICTS else EXIT_NO_VERDICT


def model_files(paths: list[str]) -> list[Path]:
    """Replace each folder by the models in it."""
    files = []
    for path in map(Path, paths):
        if not path.is_dir():
            path.stat()  # a missing file is reported before the first solve
            files.append(path)
        elif found := sorted(p for p in path.iterdir() if suffix_of(p) in (".mps", ".lp")):
            files += found
        else:
            raise ValueError(f"{path} holds no .mps or .lp files")
    return files


def run_compare(options: argparse.Namespace) -> int:
    from ..comparison import compare
    from ..plotting import new_figure

    base = params_of(options, verbosity=0)
    texts = options.setting or ["primal:method=primal", "dual:method=dual"]
    settings = dict(setting_of(text, base) for text in texts)
    if len(settings) < len(texts):
        raise ValueError("two settings have the same label")
    if options.profile:
        new_figure()  # a missing Matplotlib is reported before the work, not after it
    refuse_overwriting(files := model_files(options.files), [options.csv, options.profile])
    with contextlib.redirect_stdout(sys.stderr):
        comparison = compare(files, settings, repeats=options.repeats)
    if options.csv:
        comparison.to_csv(options.csv)
    if options.profile:
        comparison.plot_profile(options.profile, options.measure)
    print(comparison)
    return EXIT_VERDICT if all(run.verified for run in comparison.runs) else EXIT_NO_VERDICT


def run_convert(options: argparse.Namespace) -> int:
    format = options.format or ("mps" if isinstance(options.target, StandardStream) else None)
    formats.write(read_model(options.source, options.from_format, options), options.target, format)
    return EXIT_VERDICT


def run_compile(_: argparse.Namespace) -> int:
    from .._precompile import all_kernels
    from ..jit import cache, shipped
    from ..jit.linker import link

    start, kernels = time.perf_counter(), all_kernels()
    link(kernels)
    place = "the package" if all(map(shipped.load, kernels)) else cache.writable_folder()
    if place is None:
        raise ValueError("there is no writable cache folder: set NUMBA_CACHE_DIR to one")
    print(f"{len(kernels)} kernels ready after {time.perf_counter() - start:.1f} s, in {place}")
    return EXIT_VERDICT


COMMANDS = {
    "solve": run_solve,
    "steps": run_steps,
    "compare": run_compare,
    "convert": run_convert,
    "glpsol": run_glpsol,
    "compile": run_compile,
}
