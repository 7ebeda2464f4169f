"""Names that a format can hold."""

import itertools
import re
from collections.abc import Collection, Container, Sequence
from typing import NamedTuple

from ..problem import Problem, names_of
from .files import Notes

REPLACED = "names that the format cannot hold, or that repeat, are replaced: {}"


class Naming(NamedTuple):
    """What a format allows."""

    valid: re.Pattern[str]
    length: int
    reserved: Collection[str] = ()  # in lower case

    def allows(self, name: str) -> bool:
        is_valid = len(name) <= self.length and name.isprintable() and self.valid.fullmatch(name)
        return bool(is_valid) and name.lower() not in self.reserved

    def allows_all(self, names: Sequence[str]) -> bool:
        """The same for many names at once, which must also differ."""
        text = "\n".join(names)
        return (
            max(map(len, names), default=0) <= self.length
            and "".join(names).isprintable()
            and re.fullmatch(f"(?:(?>{self.valid.pattern})\n)*+", text + "\n") is not None
            and len(set(names)) == len(names)
            and set(self.reserved).isdisjoint(text.lower().split("\n"))
        )


def unused(stem: str, taken: Container[str]) -> str:
    names = itertools.chain([stem], (f"{stem}{k}" for k in itertools.count(1)))
    return next(name for name in names if name not in taken)


def _fitted(names: Sequence[str], letter: str, naming: Naming, notes: Notes | None) -> list[str]:
    if naming.allows_all(names):
        return list(names)
    first_use = {name: k for k, name in reversed(list(enumerate(names))) if naming.allows(name)}
    taken, fitted, serial = set(first_use), list(names), 0
    for k, name in enumerate(names):
        if first_use.get(name) == k:
            continue
        plain = re.sub(r"[^A-Za-z0-9_.]", "_", name)
        for new in plain, f"{letter}_{plain}", f"{letter}{k}":
            if naming.allows(new) and new not in taken:
                break
        while new in taken or not naming.allows(new):
            new, serial = f"{letter}{serial:x}", serial + 1
        fitted[k] = new
        taken.add(new)
        if notes is not None:
            notes.add(REPLACED, name)
    return fitted


def writable_names(problem: Problem, naming: Naming, notes: Notes) -> tuple[list[str], list[str]]:
    """Return distinct, valid names for the rows and for the columns."""
    rows, cols = names_of(problem)
    row_names = _fitted(rows, "r", naming, notes if problem.row_names else None)
    return row_names, _fitted(cols, "x", naming, notes if problem.col_names else None)


def writable_title(problem: Problem, notes: Notes) -> str:
    """Return the problem's name as one line of plain text."""
    title = "".join(c if c.isprintable() and c != "\\" else " " for c in problem.name[:255]).strip()
    if title != problem.name:
        notes.add("the name of the problem is changed to fit one line: {}", problem.name)
    return title


def writable_objective(
    problem: Problem, naming: Naming, taken: Container[str], notes: Notes
) -> str:
    name = problem.objective_name
    if name and naming.allows(name) and name not in taken:
        return name
    if name:
        notes.add(REPLACED, name)
    return unused("obj", taken)
