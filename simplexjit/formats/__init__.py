"""Reading and writing models, bases and solutions."""

import re
from collections.abc import Iterator
from fractions import Fraction

from ..inputs.spelling import unknown_name
from ..problem import Problem, require_problem
from .basis_files import read_basis, write_basis
from .files import (
    FilePath,
    FormatError,
    FormatWarning,
    Notes,
    format_error,
    read_utf8,
    refuse_control_characters,
    suffix_of,
    write_lines,
)
from .foreign import foreign_format
from .lp_reader import read_lp
from .lp_writer import lp_lines
from .mps_reader import read_mps
from .mps_writer import MpsWriter
from .solutions import read_solution, write_solution

__all__ = [
    "FormatWarning", "read", "read_basis", "read_solution", "write", "write_basis", "write_solution"
]  # fmt: skip

FORMATS = ("mps", "free-mps", "fixed-mps", "lp")
_BY_SUFFIX = {".mps": "mps", ".lp": "lp"}
_MPS_START = re.compile(rb"(?:\s++|\*[^\n]*+)*+(?:NAME|ROWS|OBJSENSE|OBJNAME)\b", re.IGNORECASE)


def _format_of(path: FilePath, format: str | None) -> str | None:
    if format is not None and format not in FORMATS:
        raise ValueError(unknown_name("format", str(format), list(FORMATS)))
    return format or _BY_SUFFIX.get(suffix_of(path))


def read(path: FilePath, format: str | None = None) -> Problem:
    """Read an MPS or CPLEX LP file, plain or compressed.

    `format` is "mps", "free-mps", "fixed-mps" or "lp". Without it, the extension or else the
    content decides. A malformed file is a ValueError that gives the line.
    """
    problem, notes = read_with_notes(path, format)
    notes.issue(path, stacklevel=3)
    return problem


def read_with_notes(path: FilePath, format: str | None) -> tuple[Problem, Notes]:
    format = _format_of(path, format)
    return parse(path, read_utf8(path), format)


def parse(
    path: FilePath, data: bytes, format: str | None, is_inf_a_name: bool = False
) -> tuple[Problem, Notes]:
    """The path is only for messages. To glpsol, inf in a sum is a column."""
    is_lp = format == "lp" or (format is None and not _MPS_START.match(data))
    refuse_control_characters(path, data, b"\\" if is_lp else b"*")
    try:
        if is_lp:
            return read_lp(path, data, is_inf_a_name)
        return read_mps(path, data, {"free-mps": False, "fixed-mps": True}.get(format or ""))
    except FormatError as error:
        advice = foreign_format(data)
        raise (format_error(path, 1, advice) if advice else error) from None


def write(problem: Problem, path: FilePath, format: str | None = None) -> None:
    """Write a model, compressed if the name ends in .gz, .bz2 or .xz. MPS is free by default."""
    require_problem(problem)
    format, notes = _format_of(path, format), Notes()
    if format is None:
        raise ValueError(f"{path}: the format is unknown; use .mps or .lp, or name the format")

    for argument, numbers in problem._exact.items():
        if any(Fraction(repr(float(number))) != number for number in numbers.values()):
            notes.add("fractions and long integers are rounded to floats, in {}", argument)

    def lines_then_warnings() -> Iterator[str]:
        if format == "lp":
            yield from lp_lines(problem, notes)
        else:
            yield from MpsWriter(problem, format == "fixed-mps", notes).lines()
        notes.issue(path)  # before the old file is replaced, in case warnings are errors

    write_lines(path, lines_then_warnings())
