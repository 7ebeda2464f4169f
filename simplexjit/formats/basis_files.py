"""MPS basis files. They list how a basis differs from the standard one."""

import contextlib
import re

import numpy as np

from ..problem import Problem, require_problem
from ..result import Basis, joined_statuses, settled_statuses
from .files import FilePath, Malformed, Notes, format_error, read_text, shown, write_lines
from .mps_writer import FREE_NAMING
from .names import writable_names, writable_title


def write_basis(problem: Problem, basis: Basis, path: FilePath) -> None:
    """Save a basis under the names that the problem has in a free MPS file."""
    require_problem(problem)
    joined_statuses(basis, problem.num_rows, problem.num_cols)
    entered = np.flatnonzero(basis.cols == Basis.BASIC)
    left = np.flatnonzero(basis.rows != Basis.BASIC)
    if len(entered) != len(left):
        raise ValueError("basis does not have one basic variable for each row")
    notes = Notes()
    rows, cols = writable_names(problem, FREE_NAMING, notes)
    lines = [f"NAME          {writable_title(problem, notes)}".rstrip()]
    for col, row in zip(entered, left, strict=True):
        kind = "XU" if basis.rows[row] == Basis.AT_UPPER else "XL"
        lines.append(f" {kind} {cols[col]:8}  {rows[row]}")
    # Clp skips a line that has no second name.
    lines += [f" UL {cols[col]:8}  _dummy_" for col in np.flatnonzero(basis.cols == Basis.AT_UPPER)]
    notes.issue(path)
    write_lines(path, [*lines, "ENDATA"])


class _BasisReader:
    def __init__(self, problem: Problem) -> None:
        rows, cols = writable_names(problem, FREE_NAMING, Notes())
        n = problem.num_cols
        by_col = *enumerate(problem.col_names or ()), *enumerate(cols)
        by_row = *enumerate(problem.row_names or (), n), *enumerate(rows, n)
        self.cols, self.rows = ({name: k for k, name in own} for own in (by_col, by_row))
        self.statuses = np.full(n + problem.num_rows, Basis.BASIC, np.int8)
        self.statuses[:n] = Basis.AT_LOWER
        self.seen: set[int] = set()

    def changes(self, fields: list[str]) -> dict[int, int]:
        kind = fields[0].upper() if fields else ""
        if kind not in ("XU", "XL", "UL", "LL") or len(fields) < 2 + (kind[0] == "X"):
            raise Malformed("expected XU or XL with a column and a row, or UL or LL with a column")
        status = Basis.AT_UPPER if "U" in kind else Basis.AT_LOWER
        try:
            if kind[0] == "X":
                return {self.cols[fields[1]]: Basis.BASIC, self.rows[fields[2]]: status}
            return {self.cols[fields[1]]: status}
        except KeyError as error:
            raise Malformed(f"the problem has no {shown(error.args[0])} of that kind") from None

    def read_entry(self, line: str) -> None:
        changes = None  # the fixed layout is tried first, for names that hold spaces
        fixed = [line[1:3].strip(), line[4:13].strip(), *filter(None, [line[13:23].strip()])]
        with contextlib.suppress(Malformed):
            changes = self.changes(fixed)
        changes = changes or self.changes(re.findall(r"\S+", line, re.ASCII))
        for variable, status in changes.items():
            if variable in self.seen:
                raise Malformed("a row or column is listed twice")
            self.seen.add(variable)
            self.statuses[variable] = status


def read_basis(problem: Problem, path: FilePath) -> Basis:
    """Read an MPS basis file for this problem."""
    require_problem(problem)
    reader, number = _BasisReader(problem), 1
    for number, line in enumerate(read_text(path).split("\n"), 1):
        word = line.split(None, 1)[0].upper() if line.strip() else "*"
        if word == "ENDATA":
            lower, upper = problem._bounds()
            return Basis._split(settled_statuses(reader.statuses, lower, upper), problem.num_cols)
        if word != "NAME" and word[0] != "*":
            try:
                reader.read_entry(line)
            except Malformed as reason:
                raise format_error(path, number, reason) from None
    raise format_error(path, number, "the file ends without ENDATA: it may be cut short")
