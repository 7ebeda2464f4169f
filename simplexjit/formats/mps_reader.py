"""Reading MPS, free or fixed."""

import decimal
import math
import re
from collections.abc import Callable, Container

import numpy as np

from ..inputs.arrays import INFINITE_BOUND
from ..problem import Problem
from .draft import NUMBER, OBJECTIVE, Draft, Malformed, checked_token, spread
from .files import FilePath, FormatError, Notes, format_error, line_blocks, shown

FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
FIXED_GAPS = ((0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, 72))
SENSES = {
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), True),
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), False),
}
REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic"),
    **dict.fromkeys(("SOS", "SETS"), "SOS"),
    "CSECTION": "conic",
    "INDICATORS": "indicator",
    **dict.fromkeys(("GENCONS", "PWLOBJ", "USERCUTS"), "integer programming"),
}
BOUNDS_WITH_VALUE = frozenset(("UP", "LO", "FX", "LI", "UI"))
BOUNDS_WITHOUT_VALUE = {
    "FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf), "BV": (0.0, 1.0)
}  # fmt: skip
PULP_MAXIMIZE = re.compile(r"\s*\*SENSE:MAX", re.IGNORECASE)  # a comment to all other readers
# PuLP 4 negates the costs under that comment, and PuLP 3 does not. They write 1 as e0 and as e+00.
PULP_EXPONENT = re.compile(r"\s-?\d\.\d{12}e(?:\+|-0|(?P<unpadded>\d|-\d\s))")
EXACT = decimal.Context(prec=800)


def fixed_fields(line: str, name_above: str = "") -> list[str]:
    """Return the fields that are not blank, which may hold spaces. A blank name repeats."""
    line = line.expandtabs()
    for start in (14, 39):
        if line[start : start + 2].rstrip() == "$":
            line = line[:start]
    if any(line[start:end].strip() for start, end in FIXED_GAPS):
        raise Malformed("a field is outside its columns of fixed MPS")
    fields = [line[start:end].strip() for start, end in FIXED_FIELDS]
    if fields[2] and not fields[1]:
        fields[1] = name_above
    return list(filter(None, fields))


def range_end(rhs: float, width: str, sign: int) -> float:
    """Add in decimal, so that any two bounds can be written and read back exactly."""
    size = abs(float(width))
    if size >= 2 * INFINITE_BOUND:
        return sign * math.inf
    exact = decimal.Decimal(width if size else 0).copy_sign(decimal.Decimal(sign))
    return float(EXACT.add(decimal.Decimal(repr(rhs)), exact))


def undeclared(noun: str, name: str) -> Malformed:
    return Malformed(f"the {noun} {shown(name)} is not declared")


class MpsReader:
    def __init__(self, is_fixed: bool) -> None:
        self.is_fixed = is_fixed
        self.draft = Draft()
        self.line = 0
        self.section = ""
        self.seen: set[str] = set()
        # Not bound: that cycle would keep the file's text until the next collection.
        self.read_entry: Callable[[MpsReader, list[str]], None] = MpsReader.read_nothing
        self.objective_name: str | None = None
        self.row_index: dict[str, int] = {}
        self.row_kinds: list[str] = []
        self.rhs: dict[int, float] = {}
        self.ranges: dict[int, str] = {}
        self.set_name: str | None = None  # of the first RHS, RANGES or BOUNDS set
        self.column_name, self.column, self.is_integer = "", 0, False
        self.marked: list[int] = []
        self.only_bounded: list[int] = []
        self.last_set = ""  # which a line without a set's name belongs to

    def read_pulp_sense(self, text: str) -> None:
        self.draft.maximize = PULP_MAXIMIZE.match(text) is not None
        number = PULP_EXPONENT.search(text) if self.draft.maximize else None
        self.draft.is_negated = number is not None and number["unpadded"] is not None

    def read(self, text: str) -> Problem:
        has_comments = "$" in text
        self.read_pulp_sense(text)
        for lines in line_blocks(text):
            for line in lines:
                self.line += 1
                self.read_line(line, has_comments)
        if self.section != "ENDATA":
            self.line = max(self.line, 1)
            raise Malformed("the file ends without ENDATA: it is cut short, or is not MPS")
        return self.finish(
            np.array(self.row_kinds, "S1"), spread(self.rhs, len(self.row_kinds) + 1)
        )

    def read_line(self, line: str, has_comments: bool) -> None:
        if not line or (line[0] != " " and (line[0] == "*" or self.read_header(line))):
            return
        above = self.column_name if self.section == "COLUMNS" else self.last_set
        if fields := fixed_fields(line, above) if self.is_fixed else line.split():
            self.read_entry(self, self.without_comment(fields) if has_comments else fields)

    def without_comment(self, fields: list[str]) -> list[str]:
        for place in range(2, len(fields)):
            name = fields[place]
            if name[0] == "$" and name not in self.row_index and name not in self.draft.col_index:
                return fields[:place]
        return fields

    def read_header(self, line: str) -> bool:
        """Tell whether the line starts a section. Free MPS may also have data in column 1."""
        words = line.split(None, 2)
        if not words or line[0].isspace():
            return False
        word, rest = words[0].upper(), line[len(words[0]) :].strip()
        own = MpsReader
        readers = {
            "NAME": own.read_nothing, "OBJSENSE": own.read_sense, "OBJSENS": own.read_sense,
            "OBJNAME": own.read_objective_name, "ROWS": own.read_row, "LAZYCONS": own.read_row,
            "COLUMNS": own.read_column, "RHS": own.read_rhs, "RANGES": own.read_range,
            "BOUNDS": own.read_bound, "ENDATA": own.read_trailer,
        }  # fmt: skip
        if len(words) == 3 and self.section in ("COLUMNS", "RHS", "RANGES"):
            return False
        if word in REFUSED:
            raise Malformed(f"the {REFUSED[word]} section {word} is not supported")
        if word not in readers or self.section == "ENDATA":
            if not rest and self.section not in ("OBJSENSE", "OBJNAME", "ENDATA"):
                raise Malformed(f"{shown(words[0])} is not a section of MPS")
            return False
        if word in self.seen:
            raise Malformed(f"the section {word} comes twice")
        if word in ("COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA") and "ROWS" not in self.seen:
            raise Malformed(f"{word} comes before ROWS")
        self.seen.add(word)
        self.section, self.read_entry, self.set_name = word, readers[word], None
        self.last_set = ""
        if word == "NAME":
            self.draft.name = checked_token(rest)
        elif rest and word.startswith("OBJ"):
            self.read_entry(self, [rest])
        return True

    def read_nothing(self, fields: list[str]) -> None:
        raise Malformed(f"expected a section of MPS, such as ROWS, but found {shown(fields[0])}")

    def read_trailer(self, fields: list[str]) -> None:
        self.draft.notes.add("the text after ENDATA is ignored: {}", fields[0])

    def read_sense(self, fields: list[str]) -> None:
        if len(fields) != 1 or fields[0].upper() not in SENSES:
            raise Malformed(f"OBJSENSE must be MAX or MIN, not {shown(' '.join(fields))}")
        self.draft.maximize, self.draft.is_negated = SENSES[fields[0].upper()], False

    def read_objective_name(self, fields: list[str]) -> None:
        if "ROWS" in self.seen:
            raise Malformed("OBJNAME must come before ROWS")
        self.objective_name = " ".join(fields)

    def read_row(self, fields: list[str]) -> None:
        kind, name = fields[0].upper(), fields[-1]
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            raise Malformed("a row needs a type (N, L, G or E) and a name")
        if name in self.row_index:
            raise Malformed(f"the row {shown(name)} is declared twice")
        if kind == "N" and self.objective_name in (None, name):
            self.objective_name, self.row_index[name] = checked_token(name), OBJECTIVE
        else:
            self.row_index[name] = self.draft.add_row(name, -math.inf, math.inf)
            self.row_kinds.append(kind)

    def read_marker(self, fields: list[str]) -> None:
        kind = fields[-1].strip("'\"").upper()
        if kind not in ("INTORG", "INTEND"):
            what = "SOS markers are" if kind.startswith("SOS") else f"the marker {shown(kind)} is"
            raise Malformed(f"{what} not supported")
        self.is_integer = kind == "INTORG"

    def read_column(self, fields: list[str]) -> None:
        draft, count = self.draft, len(fields)
        row = self.row_index.get(fields[1]) if count == 3 or count == 5 else None
        if row is None:
            if count in (3, 4) and fields[-2].strip("'\"").upper() == "MARKER":
                self.read_marker(fields)
                return
            if count not in (3, 5):
                raise Malformed("a column needs a name, then one or two pairs of row and value")
            raise undeclared("row", fields[1])
        if fields[0] != self.column_name:
            self.column_name, self.column = fields[0], draft.column(fields[0])
            if self.is_integer:
                self.marked.append(self.column)
        draft.entry_rows.append(row)
        draft.entry_values.append(draft.coefficients[fields[2]])
        draft.entry_cols.append(self.column)
        if count == 5:
            if (row := self.row_index.get(fields[3])) is None:
                raise undeclared("row", fields[3])
            draft.entry_rows.append(row)
            draft.entry_values.append(draft.coefficients[fields[4]])
            draft.entry_cols.append(self.column)

    def is_first_set(self, name: str) -> bool:
        self.last_set = name
        if self.set_name is None:
            self.set_name = name
        elif name != self.set_name:
            self.draft.notes.add(f"only the first {self.section} set is used, not {{}}", name)
        return name == self.set_name

    def row_values(self, fields: list[str], given: Container[int]) -> list[tuple[int, str]]:
        if not 2 <= len(fields) <= 5:
            raise Malformed(f"{self.section} needs a set name, then pairs of row and value")
        first, pairs = len(fields) % 2, []
        if (name := fields[0] if first else self.last_set) and not self.is_first_set(name):
            return []
        for place in range(first, len(fields), 2):
            name = fields[place]
            if name not in self.row_index:
                raise undeclared("row", name)
            if self.row_index[name] in given:
                self.draft.notes.add(f"the last of two {self.section} values is used: {{}}", name)
            pairs.append((self.row_index[name], fields[place + 1]))
        return pairs

    def read_rhs(self, fields: list[str]) -> None:
        for row, value in self.row_values(fields, self.rhs):
            numbers = self.draft.coefficients if row == OBJECTIVE else self.draft.bounds
            self.rhs[row] = numbers[value]

    def read_range(self, fields: list[str]) -> None:
        for row, value in self.row_values(fields, self.ranges):
            self.ranges[row] = value.lower().replace("d", "e") if self.draft.bounds[value] else "0"

    def read_bound(self, fields: list[str]) -> None:
        draft, kind, count = self.draft, fields[0].upper(), len(fields)
        lower: float | None
        upper: float | None
        if kind in BOUNDS_WITH_VALUE and count in (3, 4):
            place, value = count - 2, draft.bounds[fields[-1]]
            side = kind[0]
            lower, upper = None if side == "U" else value, None if side == "L" else value
        elif kind in BOUNDS_WITHOUT_VALUE and 2 <= count <= 4:
            has_set = count == 4 or (count == 3 and fields[1] not in draft.col_index)
            if count == 3 and NUMBER.fullmatch(fields[2]) and fields[2] not in draft.col_index:
                has_set = False
            place = 2 if has_set or (count == 3 and fields[2] in draft.col_index) else 1
            lower, upper = BOUNDS_WITHOUT_VALUE[kind]
        elif kind in ("SC", "SI"):
            raise Malformed(f"semi-continuous bounds ({kind}) are not supported")
        else:
            raise Malformed("a bound needs a type such as UP, a set name, a column and a value")
        if (name := fields[1] if place == 2 else self.last_set) and not self.is_first_set(name):
            return
        if place == 1 and fields[1] == self.last_set and fields[1] not in draft.col_index:
            raise Malformed("a bound needs a type such as UP, a set name, a column and a value")
        if (column := draft.col_index.get(fields[place])) is None:
            self.only_bounded.append(column := draft.column(fields[place]))
        if lower is not None:
            draft.lower[column] = lower
        if upper is not None:
            draft.upper[column] = upper
        if kind in {"BV", "LI", "UI"}:
            draft.integers.add(column)

    def set_row_bounds(self, kinds: np.ndarray, rhs: np.ndarray) -> None:
        """`rhs` is NaN where none is given, and ends with the objective's."""
        draft, rhs = self.draft, np.where(np.isnan(rhs), 0.0, rhs)
        draft.offset, rhs = 0.0 - float(rhs[OBJECTIVE]), rhs[:OBJECTIVE]
        lower = draft.row_lower = np.where((kinds == b"G") | (kinds == b"E"), rhs, -math.inf)
        upper = draft.row_upper = np.where((kinds == b"L") | (kinds == b"E"), rhs, math.inf)
        for row in np.flatnonzero((kinds == b"N") & (rhs != 0)).tolist() + list(self.ranges):
            if row == OBJECTIVE or kinds[row] == b"N":
                name = self.objective_name if row == OBJECTIVE else draft.row_names[row]
                draft.notes.add("an RHS or range of an N row has no effect: {}", name or "")
                self.ranges.pop(row, None)
        for row, width in self.ranges.items():
            if kinds[row] == b"L" or (kinds[row] == b"E" and float(width) < 0):
                lower[row] = range_end(float(upper[row]), width, -1)
            else:
                upper[row] = range_end(float(lower[row]), width, 1)

    def finish(self, kinds: np.ndarray, rhs: np.ndarray) -> Problem:
        draft = self.draft
        if self.objective_name is not None and self.row_index.get(self.objective_name) != OBJECTIVE:
            raise Malformed(f"OBJNAME names {shown(self.objective_name)}, which is no N row")
        self.set_row_bounds(kinds, rhs)
        draft.objective_name = self.objective_name or ""
        return draft.finish(True, self.marked, self.only_bounded)


def read_mps(path: FilePath, text: str, is_fixed: bool | None = None) -> tuple[Problem, Notes]:
    """Unless told, try free and then fixed MPS. The one that got further says what is wrong."""
    errors: list[FormatError] = []
    for fixed in (False, True) if is_fixed is None else (is_fixed,):
        reader = MpsReader(fixed)
        try:
            return reader.read(text), reader.draft.notes
        except Malformed as reason:
            errors.append(format_error(path, reader.line, reason))
    raise max(errors, key=lambda error: error.line)
