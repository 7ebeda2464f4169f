"""Reading MPS: the headers, and the rows' bounds. The kernels of `mps_lines.py` read the rest."""

import decimal
import math
import re

import numpy as np

from ..inputs.arrays import INFINITE_BOUND
from ..linalg.sparse import NONE
from ..problem import Problem
from . import mps_lines as lines
from .draft import Draft, listed
from .files import MAX_TOKEN, FilePath, FormatError, Malformed, Notes
from .scan import HAS_REPEATS

SECTIONS = {
    "ROWS": (lines.ROWS, lines.scan_rows),
    "LAZYCONS": (lines.ROWS, lines.scan_rows),
    "COLUMNS": (lines.COLUMNS, lines.scan_columns),
    "RHS": (lines.RHS, lines.scan_row_values),
    "RANGES": (lines.RANGES, lines.scan_row_values),
    "BOUNDS": (lines.BOUNDS, lines.scan_bounds),
}
REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic"),
    **dict.fromkeys(("SOS", "SETS"), "SOS"),
    "CSECTION": "conic",
    "INDICATORS": "indicator",
    **dict.fromkeys(("GENCONS", "PWLOBJ", "USERCUTS"), "integer programming"),
}
SENSE = re.compile(r"(?:(MAX)|MIN)(?:IMI[SZ]E)?", re.IGNORECASE)
PULP_MAXIMIZE = re.compile(rb"\s*\*SENSE:MAX", re.IGNORECASE)  # a comment to all other readers
# PuLP 4 negates the costs under that comment, and PuLP 3 does not. They write 1 as e0 and as e+00.
PULP_EXPONENT = re.compile(rb"\s-?\d\.\d{12}e(?:\+|-0|(?P<unpadded>\d|-\d\s))")
FIELD = re.compile(rb"\S+")
EXACT = decimal.Context(prec=800)


def range_end(rhs: float, width: str, sign: int) -> float:
    """Add in decimal, so that any two bounds can be written and read back exactly."""
    size = abs(float(width))
    if size >= 2 * INFINITE_BOUND:
        return sign * math.inf
    exact = decimal.Decimal(width if size else 0).copy_sign(decimal.Decimal(sign))
    return float(EXACT.add(decimal.Decimal(repr(rhs)), exact))


class MpsReader(Draft):
    scan: lines.MpsScan

    def __init__(self, data: bytes, is_fixed: bool) -> None:
        kernels = (kernel for _, kernel in SECTIONS.values())
        super().__init__(lines.MpsScan(), data, lines.KEYWORDS, lines.next_line, *kernels)
        self.scan.is_fixed, self.scan.objective = is_fixed, NONE
        self.scan.fields = np.zeros(2 * lines.MOST_FIELDS, np.int64)
        self.seen: set[str] = set()
        self.maximize = PULP_MAXIMIZE.match(data) is not None
        if self.maximize and (number := PULP_EXPONENT.search(data)) and number["unpadded"]:
            self.cost_sign = -1.0

    def text_from(self, place: int) -> str:
        """Return the rest of the line at hand."""
        return self.data[place : self.scan.place].decode().strip()

    def read_title(self, header: str) -> None:
        """NAME, OBJSENSE or OBJNAME. The last two may have their value on the next line."""
        scan, text = self.scan, self.text_from(self.scan.end)
        if not text and header != "NAME":
            lines.next_line(scan)
            text = self.text_from(scan.start)
        if header == "NAME":
            self.name = text[:MAX_TOKEN]
        elif header == "OBJNAME" and "ROWS" in self.seen:
            raise Malformed("OBJNAME must come before ROWS")
        elif header == "OBJNAME":
            self.objective_name, scan.objective_name = text, np.frombuffer(text.encode(), np.int8)
        elif sense := SENSE.fullmatch(text):
            self.maximize, self.cost_sign = bool(sense[1]), 1.0
        else:
            raise Malformed(f"OBJSENSE must be MAX or MIN, not {text[:40]!r}")
        lines.next_line(scan)

    def check_header(self) -> str:
        header = self.word().upper()
        if self.scan.num_fields == 0:
            raise Malformed("the file ends without ENDATA: it is cut short, or is not MPS")
        if not self.scan.is_header or header.lower() not in lines.KEYWORDS[lines.FIRST_HEADER :]:
            raise Malformed("{} is not a section of MPS, such as ROWS")
        if header in REFUSED:
            raise Malformed(f"the {REFUSED[header]} section {header} is not supported")
        if header in self.seen:
            raise Malformed(f"the section {header} comes twice")
        self.seen.add(header)
        if (header in SECTIONS or header == "ENDATA") and "ROWS" not in self.seen:
            raise Malformed(f"{header} comes before ROWS")
        return header

    def read(self) -> Problem:
        scan = self.scan
        lines.next_line(scan)
        while (header := self.check_header()) != "ENDATA":
            scan.section, kernel = SECTIONS.get(header, (0, None))
            scan.name_start, scan.name_end, scan.first_set = 0, 0, np.empty(0, np.int8)
            self.read_title(header) if kernel is None else kernel(scan)
        if self.objective_name and scan.objective == NONE:
            raise Malformed(f"OBJNAME names {self.objective_name[:40]!r}, which is no N row")
        names = listed(scan.rows)
        bounds, is_row = self.row_bounds(names), np.arange(len(names)) != scan.objective
        self.objective_name = "" if scan.objective == NONE else names.pop(scan.objective)
        problem = self.finish(names, *(own[is_row] for own in bounds))
        for column in (np.asarray(scan.traits) & HAS_REPEATS).nonzero()[0].tolist():
            kind = "repeated entries are added up in the columns {}"
            self.notes.add(kind, (problem.col_names or ())[column])
        scan.section = 0
        if lines.next_line(scan) or scan.is_header:
            self.notes.add("the text after ENDATA is ignored: {}", self.word())
        return problem

    def row_bounds(self, names: list[str]) -> tuple[np.ndarray, np.ndarray]:
        scan = self.scan
        kinds, ranges = np.asarray(scan.row_kind), np.asarray(scan.range_field)
        rhs = np.where(np.asarray(scan.rhs_field), scan.row_lower[: len(names)], 0.0)
        if scan.objective != NONE:
            self.offset, rhs[scan.objective] = -float(rhs[scan.objective]), 0.0
        is_free = kinds == lines.FREE_ROW
        lower = np.where(is_free | (kinds == lines.AT_MOST), -math.inf, rhs)
        upper = np.where(is_free | (kinds == lines.AT_LEAST), math.inf, rhs)
        for row in (is_free & ((rhs != 0) | (ranges != 0))).nonzero()[0].tolist():
            self.notes.add("an RHS or range of an N row has no effect: {}", names[row])
        for row in (ranges * ~is_free).nonzero()[0].tolist():
            text = FIELD.match(self.data, ranges[row])
            width = text[0].decode().lower().replace("d", "e") if text else "0"
            if kinds[row] == lines.AT_MOST or (kinds[row] == lines.EQUATION and width[0] == "-"):
                lower[row] = range_end(float(rhs[row]), width, -1)
            else:
                upper[row] = range_end(float(rhs[row]), width, 1)
        return lower, upper


def read_mps(path: FilePath, data: bytes, is_fixed: bool | None) -> tuple[Problem, Notes]:
    """Unless told, try free and then fixed MPS. The one that got further says what is wrong."""
    errors: list[FormatError] = []
    for fixed in (False, True) if is_fixed is None else (is_fixed,):
        reader = MpsReader(data, fixed)
        try:
            with reader.reading(path, lines.WARNINGS):
                return reader.read(), reader.notes
        except FormatError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.line)
