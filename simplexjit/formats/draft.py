"""The Python side of a scan: it opens one, hears its warnings, and makes a problem of it."""

import contextlib
import functools
import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any
from unicodedata import normalize

import numpy as np

from ..inputs.arrays import INFINITE_BOUND, Columns, check_size
from ..jit import OwnedArena
from ..jit.calls import python_hook
from ..jit.linker import link
from ..problem import Problem
from . import scan as scanning
from .decimals import LARGEST_POWER
from .files import MAX_TOKEN, FilePath, Malformed, Notes, format_error, shown
from .scan import Scan
from .table import Names, add, new_names

NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?|inf|infinity)", re.I | re.A)
WIDE_BLANK = re.compile(r"[^\S\0-\x7f]")
PADDING = b"\n\0\0\0"  # so that no kernel looks past the end
CROSSING = "a negative upper bound leaves the lower bound of 0, and so crosses it: {}"
ONLY_DECLARED = "columns that appear only in BOUNDS, or among the integers, have no entries: {}"
MARKED = "glpsol would keep the upper bound of 1 on the marked columns {}"
WIDE_BINARY = "glpsol would keep the wider bounds of the binary columns {}"
HUGE = "a bound from 1e20 on is infinite here, and finite to glpsol: {}"


def number_in(word: str) -> float:
    """Return NaN if it is none."""
    is_number = len(word) <= MAX_TOKEN and NUMBER.fullmatch(word)
    return float(word.lower().replace("d", "e")) if is_number else math.nan


def finite_number(word: str) -> float:
    if not math.isfinite(value := number_in(word)):
        raise Malformed(f"{shown(word)} is not a finite number")
    return value


@functools.cache
def _tables(keywords: tuple[str, ...], *kernels: Any) -> tuple[Names, np.ndarray, OwnedArena]:
    """Load a reader's kernels. Return its keywords, each power of ten as two floats, and the
    arena that must outlive the keywords."""
    link([scanning.open_scan, scanning.compress, new_names, add, *kernels])
    table = new_names(arena := OwnedArena(), sum(map(len, keywords)) + len(keywords) + 1)
    for word in keywords:
        add(table, np.frombuffer(word.encode(), np.int8))
    powers = [Fraction(10) ** exponent for exponent in range(-LARGEST_POWER, LARGEST_POWER + 1)]
    return table, np.array([(float(p), float(p - Fraction(float(p)))) for p in powers]), arena


def listed(names: Names) -> list[str]:
    return bytes(names.text[: names.start[names.count]]).decode().split("\n")[:-1]


class Draft:
    """What a reader has beside its scan."""

    def __init__(self, scan: Scan, data: bytes, keywords: tuple[str, ...], *kernels: Any) -> None:
        self.scan, self.data, self.notes = scan, data, Notes()
        self.name = self.objective_name = ""
        self.maximize, self.offset, self.cost_sign = False, 0.0, 1.0
        scan.keywords, scan.powers, _ = _tables(keywords, *kernels)
        parts = np.frombuffer(data, np.int8), np.frombuffer(PADDING, np.int8)
        scan.text, scan.size = np.concatenate(parts), len(data)
        scan.arena = OwnedArena()
        scanning.open_scan(scan)

    def word(self) -> str:
        return self.data[self.scan.start : self.scan.end].decode(errors="replace")

    @contextlib.contextmanager
    def reading(self, path: FilePath, warnings: Sequence[str]) -> Iterator[None]:
        """Let the kernels call back, and give each of their complaints its word and its line."""

        def convert(start: int, end: int) -> int:
            return int(np.float64(number_in(self.data[start:end].decode())).view(np.int64))

        hooks = {
            "convert": python_hook(convert),
            "warn": python_hook(lambda kind, _: self.notes.add(warnings[kind], self.word())),
        }
        for name, (address, _) in hooks.items():
            setattr(self.scan, name, address)
        try:
            yield
        except Malformed as reason:
            is_at_end = self.scan.start >= len(self.data)
            place = len(self.data.rstrip()) if is_at_end else self.scan.start
            word = "the end of the file, which may be cut short"
            word = word if is_at_end else shown(self.word())
            line = self.data.count(b"\n", 0, place) + 1
            text = self.data[self.data.rfind(b"\n", 0, place) + 1 :].partition(b"\n")[0].decode()
            hint = "; the line has a blank that is not ASCII's" * bool(WIDE_BLANK.search(text))
            raise format_error(path, line, str(reason).replace("{}", word, 1) + hint) from None

    def _column_bounds(self, names: list[str], traits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A column between integer markers is binary unless it has a bound."""
        lower, upper = (np.array(own[: len(names)]) for own in (self.scan.lower, self.scan.upper))
        has_lower, has_upper = lower == lower, upper == upper
        is_binary, is_marked = traits & scanning.IS_BINARY > 0, traits & scanning.IS_MARKED > 0
        for notes, kind, applies in (
            (self.notes, CROSSING, (upper < 0) & ~has_lower),
            (self.notes, ONLY_DECLARED, traits & scanning.IS_ONLY_DECLARED),
            (self.notes.unlike_glpk, MARKED, is_marked & has_lower & ~has_upper),
            (self.notes.unlike_glpk, WIDE_BINARY, is_binary & ((lower < 0) | (upper > 1))),
            (self.notes.unlike_glpk, HUGE, _is_huge(lower) | _is_huge(upper)),
        ):
            for column in applies.nonzero()[0].tolist():
                notes.add(kind, names[column])
        lower[~has_lower], upper[~has_upper] = 0.0, math.inf
        is_binary |= is_marked & ~has_lower & ~has_upper
        lower[is_binary], upper[is_binary] = lower[is_binary].clip(0), upper[is_binary].clip(max=1)
        return lower, upper

    def finish(self, row_names: list[str], row_lower: Any, row_upper: Any) -> Problem:
        scan, names, count = self.scan, listed(self.scan.cols), self.scan.num_entries
        check_size("the model", (len(row_names), len(names)), count)
        if not self.data.isascii() and len({normalize("NFC", own) for own in names}) < len(names):
            raise Malformed("two columns look alike, and differ in how their accents are encoded")
        start, costs = np.zeros(len(names) + 1, np.int32), np.zeros(len(names))
        index, value = np.empty(count, np.int32), np.empty(count)
        count = scanning.compress(scan, Columns(len(row_names), start, index, value).struct, costs)
        traits = np.asarray(scan.traits[: len(names)])
        for row in (_is_huge(row_lower) | _is_huge(row_upper)).nonzero()[0].tolist():
            self.notes.unlike_glpk.add(HUGE, row_names[row])
        if not math.isfinite(self.offset):
            raise Malformed("the objective's constant is infinite")
        return Problem(
            self.cost_sign * costs,
            Columns(len(row_names), start, index[:count], value[:count]),
            row_lower,
            row_upper,
            *self._column_bounds(names, traits),
            self.cost_sign * self.offset,
            self.maximize,
            row_names,
            names,
            self.name,
            self.objective_name,
            traits & (scanning.IS_INTEGER | scanning.IS_BINARY | scanning.IS_MARKED) > 0,
        )


def _is_huge(bounds: np.ndarray) -> np.ndarray:
    return (abs(bounds) >= INFINITE_BOUND) & (abs(bounds) < math.inf)
