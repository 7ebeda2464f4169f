"""The forms in which a tableau is shown.

The books have only variables that are at least 0 and rest at 0. So for their forms each variable x
is shown as sign * (x - origin): a row as its slack, and a column as its distance from a bound.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..display.algebra import number, range_text
from ..display.sheets import Sheet, Term, product
from ..display.tables import short_number
from ..inputs.spelling import unknown_name

FORMS = ("bounded", "dictionary", "slack")
MOST_SHOWN, CORNER = 10_000, 20  # a tableau with more entries prints only its corner
DOTS = Term(name="...")


def checked_form(form: Any) -> str:
    if not isinstance(form, str) or form not in FORMS:
        raise ValueError(unknown_name("form", str(form), list(FORMS)))
    return form


class Variable(NamedTuple):
    position: int
    name: str
    value: Any
    lower: Any
    upper: Any
    unit: float  # in which a number is round-off or not
    sign: int = 1


class Line(NamedTuple):
    """A basic variable or an objective, and the rate at which it follows each variable."""

    own: Variable
    rates: np.ndarray

    def rate(self, other: Variable) -> tuple[Any, float]:
        return self.own.sign * other.sign * self.rates[other.position], self.own.unit / other.unit


def as_in_books(given: Variable, is_row: bool, counts_down: bool, is_basic: bool) -> Variable:
    """One that rests on its far bound is replaced by its distance from that (Dantzig, 1955)."""
    _, name, value, lower, upper, *_ = given
    origin, sign = (upper, -1) if counts_down else (lower, 1)
    if abs(origin) == math.inf:
        return given
    distance, width = sign * (value - origin), upper - lower
    if not is_basic and distance:
        name = f"({number(width if is_row else value)} - {name})"
        return given._replace(name=name, value=0 * value, lower=0, upper=width, sign=-sign)
    if not is_row and counts_down:
        name = f"({number(origin)} - {name})"
    elif not is_row and origin:
        name = f"({name} {'-' if origin > 0 else '+'} {number(abs(origin))})"
    return given._replace(name=name, value=distance, lower=0, upper=width, sign=sign)


def _amount(value: Any, unit: float = 0.0) -> Term:
    return Term(number=short_number(value, unit) if value else "0")


def _notes(variables: Sequence[Variable]) -> list[str]:
    odd = [own for own in variables if (own.lower, own.upper) != (0, math.inf)]
    return [range_text(own.name, own.lower, own.upper) for own in odd]


def _bounded(lines: list[Line], objectives: list[Line], others: list[Variable]) -> Sheet:
    def bound(value: Any) -> Term:
        return _amount(value) if abs(value) < math.inf else Term()

    titles = ["", "value", *(own.name for own in others), "lower", "upper"]
    cells = [[Term(name=title) for title in titles]]
    for title in "value", "lower", "upper":
        numbers = [bound(getattr(own, title)) for own in others]
        cells.append([Term(name=f"({title})"), Term(), *numbers, Term(), Term()])
    for line in lines + objectives:
        own, rates = line.own, [_amount(*line.rate(other)) for other in others]
        value = _amount(own.value, own.unit)
        cells.append([Term(name=own.name), value, *rates, bound(own.lower), bound(own.upper)])
    return Sheet(cells, True)


def _dictionary(lines: list[Line], objectives: list[Line], others: list[Variable]) -> Sheet:
    """Chvátal (1983): each line says what a basic variable, or an objective, equals."""
    cells = []
    for line in lines + objectives:
        rates = [(other.name, *line.rate(other)) for other in others]
        constant = _amount(line.own.value, line.own.unit)._replace(sign="=")
        terms = (product(rate, name, unit) for name, rate, unit in rates)
        cells.append([Term(name=line.own.name), constant, *terms])
    return Sheet(cells, False)


def _slack(lines: list[Line], objectives: list[Line], variables: list[Variable]) -> Sheet:
    """Each line is an equation, with all the variables on its left."""
    cells = [[Term(name=title) for title in ("", *(own.name for own in variables), "rhs")]]
    for line in lines + objectives:
        entries = []
        for other in variables:
            rate, unit = line.rate(other)
            entries.append(_amount(1 if other.position == line.own.position else -rate, unit))
        cells.append([Term(name=line.own.name), *entries, _amount(line.own.value, line.own.unit)])
    return Sheet(cells, True)


def objective_line(name: str, value: Any, rates: np.ndarray, unit: float, is_negated: bool) -> Line:
    """The slack tableau shows -z for a minimum, so that no entry is negative at any optimum."""
    sign = -1 if is_negated else 1
    own = Variable(-1, "-" * is_negated + name, sign * value, -math.inf, math.inf, unit, sign)
    return Line(own, rates)


def sheet_of(
    form: str, lines: list[Line], objectives: list[Line], others: list[Variable],
    pivot: tuple[int, int] | None, is_cut: bool,
) -> Sheet:  # fmt: skip
    """`others` are the non-basic variables, and the pivot is the leaving and the entering one."""
    variables = sorted([*others, *(line.own for line in lines)], key=lambda own: own.position)
    across = variables if form == "slack" else others
    draw = {"bounded": _bounded, "dictionary": _dictionary, "slack": _slack}[form]
    sheet = draw(lines, objectives, across)
    sheet.foot = len(sheet.cells) - len(objectives)
    sheet.notes = () if form == "bounded" else _notes(variables)
    rows, columns = [line.own.position for line in lines], [own.position for own in across]
    if pivot is not None and pivot[0] in rows and pivot[1] in columns:
        first_column = 1 if form == "slack" else 2
        row = sheet.foot - len(rows) + rows.index(pivot[0])
        sheet.marked = row, first_column + columns.index(pivot[1])
    if is_cut:
        sheet.cells.insert(sheet.foot, [DOTS] * len(sheet.cells[0]))
        sheet.cells, sheet.foot = [[*row, DOTS] for row in sheet.cells], sheet.foot + 1
    return sheet
