"""Between the kernels and the readers in Python, which keep the headers and all that is rare."""

import functools
import math
import re
from fractions import Fraction
from typing import Any

import numpy as np

from ...inputs.arrays import MAX_DIMENSION, Columns
from ...jit import OwnedArena
from ...jit.calls import python_hook
from ...jit.linker import link
from ...linalg.sparse import NONE
from ...problem import Problem
from ..draft import OBJECTIVE, Draft, Malformed, checked_token
from ..files import Notes
from ..lp_reader import finish_lp
from ..lp_tokens import FIRST_COMMENTS, OBJECTIVE_WORDS, SECTIONS, TWO_WORD_SECTIONS
from ..mps_reader import MpsReader
from . import lp, mps
from .numbers import LARGEST_POWER
from .scan import IS_INTEGER, IS_MARKED, IS_ONLY_BOUNDED, Scan, compress, make_room
from .table import Names, add, new_names

PADDING = b"\n\0\0\0"  # so that no kernel looks past the end
OTHER_SPACES = re.compile(r"[^\S\0-\x7f]")
MPS_KERNELS = {
    "ROWS": mps.scan_rows,
    "LAZYCONS": mps.scan_rows,
    "COLUMNS": mps.scan_columns,
    "RHS": mps.scan_rhs,
    "BOUNDS": mps.scan_bounds,
}
LP_KERNELS = [lp.advance, lp.scan_objective, lp.scan_constraints, lp.scan_bounds, lp.scan_integers]
LP_HEADER = re.compile(rb"([\w.]+)(?:[ \t]+(\w+))?[ \t]*(?=[\n\\])")


def _require(is_plain: object) -> None:
    if not is_plain:
        raise Malformed("this is for the reader in Python")


@functools.cache
def _powers_of_ten() -> np.ndarray:
    powers = [Fraction(10) ** exponent for exponent in range(-LARGEST_POWER, LARGEST_POWER + 1)]
    return np.array([(float(power), float(power - Fraction(float(power)))) for power in powers])


def _listed(names: Names) -> list[str]:
    return bytes(names.text[: names.start[names.count]]).decode().split("\n")[:-1]


class ScannedDraft(Draft):
    """A draft whose entries and bounds stay where the kernels put them."""

    def __init__(
        self, scan: Scan, data: bytearray, keywords: list[str], kernels: list[Any]
    ) -> None:
        super().__init__()
        link([make_room, compress, new_names, add, *kernels])
        self.scan, self.arena, numbers = scan, OwnedArena(), self.bounds
        scan.size = len(data) - len(PADDING) + 1
        scan.text, scan.powers = np.frombuffer(data, np.int8), _powers_of_ten()

        def convert(start: int, end: int) -> int:
            try:
                value = numbers[data[start:end].decode()]
            except Malformed:
                value = math.nan
            return int(np.float64(value).view(np.int64))

        address, self._hook = python_hook(convert)
        setattr(scan, "convert", address)  # noqa: B010
        scan.words = new_names(self.arena, len(keywords), 20 * len(keywords))
        for word in keywords:
            add(scan.words, np.frombuffer(word.encode(), np.int8))
        make_room(self.arena, scan, MAX_DIMENSION)

    def having(self, trait: int) -> list[int]:
        return np.flatnonzero(
            np.asarray(self.scan.col_traits[: self.scan.cols.count]) & trait
        ).tolist()

    def column_names(self) -> list[str]:
        return _listed(self.scan.cols)

    def given_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        count = self.scan.cols.count
        return self.scan.lower[:count], self.scan.upper[:count]

    def costs_and_matrix(
        self, names: list[str], warns_of_repeats: bool
    ) -> tuple[np.ndarray, Columns]:
        scan, count, costs = self.scan, self.scan.num_entries, np.zeros(len(names))
        self.entry_rows, self.entry_cols = scan.entry_row[:count], scan.entry_col[:count]
        self.entry_values = scan.entry_value[:count]
        size = np.count_nonzero(
            np.not_equal(self.entry_rows, OBJECTIVE) & np.not_equal(self.entry_values, 0)
        )
        arrays = np.zeros(len(names) + 1, np.int32), np.empty(size, np.int32), np.empty(size)
        matrix = Columns(len(self.row_names), *arrays)
        if compress(OwnedArena(), scan, matrix.struct, costs):
            return costs, matrix
        return super().costs_and_matrix(names, warns_of_repeats)


def _take_rows(reader: MpsReader, scan: mps.MpsScan) -> None:
    names = reader.draft.row_names = _listed(scan.rows)
    reader.objective_name = None if scan.objective == NONE else names.pop(scan.objective)
    reader.row_index = {} if reader.objective_name is None else {reader.objective_name: OBJECTIVE}


def scan_mps(data: bytearray) -> tuple[Problem, Notes]:
    scan, reader = mps.MpsScan(), MpsReader(is_fixed=False)
    draft = reader.draft = ScannedDraft(scan, data, mps.KEYWORDS, list(MPS_KERNELS.values()))
    scan.fields = np.zeros(2 * mps.MOST_FIELDS, np.int64)
    scan.objective, scan.objective_rhs = NONE, math.nan
    head, entries = data[: data.find(b"*") + 20], data.find(b"\nCOLUMNS")
    reader.read_pulp_sense((head + data[entries : entries + 2**16]).decode(errors="ignore"))
    while scan.place < scan.size:
        section, end = reader.section, data.index(b"\n", scan.place)
        line, scan.place = data[scan.place : end].decode(), end + 1
        if section in MPS_KERNELS:
            _require(reader.read_header(line))
        else:
            _require(section != "RANGES" or "$" not in line)
            reader.read_line(line, has_comments=False)
        if reader.section != section and reader.section == "RANGES":
            _take_rows(reader, scan)
            reader.row_index |= {name: row for row, name in enumerate(draft.row_names)}
        elif reader.section != section and reader.section in MPS_KERNELS:
            _require("OBJNAME" not in reader.seen and MPS_KERNELS[reader.section](scan))
    _require(reader.section == "ENDATA")
    _take_rows(reader, scan)
    count = len(draft.row_names)
    draft.integers, reader.marked = set(draft.having(IS_INTEGER)), draft.having(IS_MARKED)
    reader.only_bounded = draft.having(IS_ONLY_BOUNDED)
    rhs = np.append(scan.row_lower[:count], scan.objective_rhs)
    return reader.finish(np.asarray(scan.row_kind[:count]).view("S1"), rhs), draft.notes


def _take_header(scan: lp.LpScan, data: bytearray) -> tuple[str, str]:
    """A keyword must stand alone on its line. Return it, and the section that it opens."""
    match = LP_HEADER.match(data, scan.start)
    _require(match and scan.kind == lp.KEYWORD and (scan.starts_line or scan.start == 0))
    assert match is not None
    first, second = (word.decode().lower() for word in match.groups(b""))
    section = TWO_WORD_SECTIONS.get((first, second)) if second else SECTIONS.get(first)
    scan.place = match.end()
    lp.advance(scan)
    _require(section)
    return first, str(section)


def scan_lp(data: bytearray) -> tuple[Problem, Notes]:
    scan = lp.LpScan()
    draft = ScannedDraft(scan, data, lp.KEYWORDS, LP_KERNELS)
    scan.is_in_names = np.array(
        [b > 32 and chr(b) not in lp.NOT_IN_NAMES for b in range(256)], np.int8
    )
    scan.lowered = np.zeros(lp.LONGEST_KEYWORD, np.int8)
    scan.comments = np.zeros(FIRST_COMMENTS, np.int64)
    lp.advance(scan)
    word, section = _take_header(scan, data)
    _require(section == "objective")
    draft.maximize = OBJECTIVE_WORDS[word]
    if scan.kind == lp.LABEL:
        draft.objective_name = checked_token(data[scan.start : scan.end].decode())
        lp.advance(scan)
    _require(lp.scan_objective(scan))
    draft.offset, section = scan.constant, _take_header(scan, data)[1]
    _require(section == "constraints")
    while section != "end":
        if section == "constraints":
            _require(lp.scan_constraints(scan))
        elif section == "bounds":
            _require(lp.scan_bounds(scan))
        elif section in ("general", "binary"):
            _require(lp.scan_integers(scan, section == "binary"))
        section = _take_header(scan, data)[1]
        _require(section != "objective")
    _require(scan.start >= scan.size)
    count, draft.row_names = scan.rows.count, _listed(scan.rows)
    draft.row_lower, draft.row_upper = scan.row_lower[:count], scan.row_upper[:count]
    draft.integers = set(draft.having(IS_INTEGER))
    starts = scan.comments[: scan.num_comments].tolist()
    comments = [data[start : data.index(b"\n", start)].decode() for start in starts]
    return finish_lp(draft, comments), draft.notes


def scan_model(data: bytearray, is_lp: bool) -> tuple[Problem, Notes] | None:
    """Read UTF-8 with "\\n" between its lines, or return None if that is for Python."""
    if not data.isascii() and OTHER_SPACES.search(data.decode()):
        return None
    data += PADDING
    try:
        return scan_lp(data) if is_lp else scan_mps(data)
    except Malformed:
        return None
