"""The flags. Those of the solver are made from the fields of `Params`."""

import argparse
import dataclasses
import functools
from typing import Any, NoReturn

from ..analysis.forms import FORMS
from ..formats import FORMATS
from ..params import Params
from ..version import __version__
from .glpsol import add_glpsol, path_or_stream
from .questions import add_questions
from .settings import value_type

EXIT_CODES = """exit codes:
  0    a verdict: optimal, infeasible or unbounded
  1    no verdict: a limit was reached, or the solver failed
  2    bad input: a flag, a file or a rule
  130  interrupted
  141  the reader of the output has left"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(self.get_default("failure") or 2, f"{self.prog}: error: {message} (see --help)\n")


def _add_params(parser: argparse.ArgumentParser) -> None:
    note = "A rule of your own is FILE.py:NAME, or FILE.py:NAME(field=value)."
    group = parser.add_argument_group("parameters", note)
    for field in dataclasses.fields(Params):
        flag, meaning = "--" + field.name.replace("_", "-"), field.metadata["help"]
        if field.type in (bool, bool | str):
            group.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)
            continue
        kind, default = value_type(field), field.default
        if default is not None and field.name != "verbosity":
            meaning += f" (default: {default})"
        metavar = "NAME" if kind is str else "N" if kind is int else "X"
        group.add_argument(flag, type=kind, metavar=metavar, help=meaning)
    for method in "primal", "dual":
        shortcut: dict[str, Any] = {"dest": "method", "action": "store_const", "const": method}
        group.add_argument(f"--{method}", help=f"--method {method}", **shortcut)
    add = group.add_mutually_exclusive_group().add_argument
    add("--glpk", action="store_true", help="start from GLPK's defaults")
    add("--textbook", action="store_true", help="start from the method of the books, unaided")


def _add_sense(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    for flag, value in ("max", True), ("min", False):
        meaning = f"{flag}imise, whatever the file says"
        add(f"--{flag}", dest="maximize", action="store_const", const=value, help=meaning)


def _add_model(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=path_or_stream, help="an MPS or LP file, plain or compressed, or - for stdin")
    _add_sense(parser)
    add("--format", choices=FORMATS, help="the file's format, if its name does not tell")


def _add_solve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _add_model(parser)
    add("--exact", action="store_true", help="solve without tolerances, in fractions")
    add("--json", action="store_true", help="print the whole result as JSON")
    add("--report", action="store_true", help="print every row and column")
    add("-q", "--quiet", action="store_true", help="print no progress lines")
    add_file = functools.partial(add, type=path_or_stream, metavar="FILE")
    add_file("--solution", help="save the solution: JSON for .json, else a report")
    add_file("--read-basis", help="start from this MPS basis file")
    add_file("--write-basis", help="save the last basis as an MPS basis file")
    add("--plot-trace", metavar="FILE", help="draw the course of the solve into this picture")
    add = parser.add_argument_group("analysis").add_argument
    add("--check", action="store_true", help="verify the result, and print the worst residuals")
    add("--ranging", action="store_true", help="print the ranges of the costs and bounds")
    add("--conflict", action="store_true", help="if infeasible, print an irreducible conflict")
    for line, kind in ("row", "basic"), ("column", "non-basic"):
        meaning = f"print the tableau {line} of this {kind} variable"
        add(f"--tableau-{line}", metavar="NAME", action="append", default=[], help=meaning)
    add_questions(parser)
    _add_params(parser)


def _add_steps(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _add_model(parser)
    add("--fractions", action="store_true", help="show fractions in place of decimals")
    add("--pause", action="store_true", help="wait for Enter after each pivot")
    add("--choose", action="store_true", help="pick the pivots yourself")
    add("--form", choices=FORMS, default="bounded", help="of the tableau")
    add("--plot", metavar="FILE", help="for two or three variables, draw the region and the path")
    add("--html", metavar="PAGE", help="write a page in which a slider moves through the pivots")
    add("--latex", metavar="FILE", help="write the pivots as LaTeX")
    _add_params(parser)


def _add_compare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="model files, or folders of them")
    add(
        "-s", "--setting", action="append", default=[], metavar="[LABEL:]FIELD=VALUE,...",
        help="one setting to compare, such as devex:method=primal,pricing=devex; repeat it "
        "(default: the primal and the dual method)",
    )  # fmt: skip
    add("--repeats", type=int, default=1, metavar="N", help="solve at least this often")
    add("--csv", metavar="FILE", help="save the runs as CSV")
    add("--profile", metavar="FILE", help="draw a performance profile into this picture")
    measures = "time", "cpu_time", "work", "iterations"
    add("--measure", choices=measures, default="time", help="what the profile shows")
    _add_params(parser)


def _add_convert(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=path_or_stream, help="the model to read, or - for stdin")
    _add_sense(parser)
    meaning = "the file to write: .mps or .lp, then .gz, .bz2 or .xz; or - for stdout"
    parser.add_argument("target", type=path_or_stream, help=meaning)
    parser.add_argument("--format", choices=FORMATS, help="the target's format (MPS is free)")
    parser.add_argument("--from-format", choices=FORMATS, help="the source's format")


def build_parser() -> argparse.ArgumentParser:
    style: Any = {"epilog": EXIT_CODES, "formatter_class": argparse.RawDescriptionHelpFormatter}
    parser = _Parser(prog="simplexjit", description="Solve linear programs.", **style)
    parser.add_argument("--version", action="version", version=f"simplexjit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, meaning, add_flags in (
        ("solve", "solve a model", _add_solve),
        ("steps", "show a solve pivot by pivot, by default that of the books", _add_steps),
        ("compare", "compare settings over models", _add_compare),
        ("convert", "write a model in another format", _add_convert),
        ("glpsol", "take the flags of GLPK's glpsol", add_glpsol),
        ("compile", "compile the solver now, so that no later run has to", lambda _: None),
    ):
        add_flags(commands.add_parser(name, help=meaning, description=meaning, **style))
    return parser
