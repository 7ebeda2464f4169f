"""The problem object and the arrays, and the checks on which GLPK would abort the process."""

import math
import numbers
import operator
from collections.abc import Callable, Container, Iterable
from typing import Any, TextIO

from ..interfaces.editable import EditableModel, Line
from .constants import GLP_FR, GLP_FX, GLP_OFF, GLP_ON, GLP_UNDEF


class GlpkError(ValueError):
    """An invalid call, on which GLPK would have aborted the process."""


class Variable(Line):
    def __init__(self, is_row: bool) -> None:
        """As in GLPK, a new row is free and a new column is fixed at zero."""
        super().__init__(is_row, -math.inf if is_row else 0.0, math.inf if is_row else 0.0)
        self.type, self.scale = GLP_FR if is_row else GLP_FX, 1.0


class glp_prob:
    """A problem, with its basis and its solution."""

    snapshot: Any = None  # the last one, with what it was made of
    factor_control: Any = None

    def __init__(self) -> None:
        self.model = EditableModel()
        self.is_deleted = False
        self.objective_name: str | None = None
        self.is_scaled = False
        self.primal_status = self.dual_status = GLP_UNDEF
        self.objective, self.iterations, self.ray_variable = 0.0, 0, 0
        self.bad_bounds: set[Line] = set()  # double-bounded, with lower >= upper
        self.by_name: dict[bool, dict[str, Line]] = {}  # for rows and for columns, once asked for


def model_of(lp: glp_prob) -> EditableModel:
    if not isinstance(lp, glp_prob):
        raise TypeError(f"expected a problem from glp_create_prob, not {type(lp).__name__}")
    if lp.is_deleted:
        raise GlpkError("the problem has been deleted")
    return lp.model


def lines_of(lp: glp_prob, is_row: bool) -> list[Line]:
    return model_of(lp).rows if is_row else model_of(lp).cols


def line_at(lp: glp_prob, is_row: bool, number: int) -> Variable:
    lines = lines_of(lp, is_row)
    if not 1 <= operator.index(number) <= len(lines):
        noun = "row" if is_row else "column"
        raise GlpkError(f"{noun} number {number} is out of range: there are {len(lines)}")
    line = lines[number - 1]
    assert isinstance(line, Variable)
    return line


def one_of(name: str, value: int, allowed: Container[int]) -> int:
    if operator.index(value) not in allowed:
        raise GlpkError(f"{name} = {value} is invalid")
    return int(value)


def real(name: str, value: float, may_be_infinite: bool = False) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if math.isnan(value) or (math.isinf(value) and not may_be_infinite):
        raise GlpkError(f"{name} = {value} is invalid")
    return float(value)


def checked_name(name: str | None) -> str:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name must be a string or None, not {name!r}")
    if name and (len(name) > 255 or any(c < " " or c == "\x7f" for c in name)):
        raise GlpkError("a name has at most 255 characters, and no control characters")
    return name or ""


def items(name: str, array: Any, count: int) -> list[Any]:
    """Return array[1] to array[count]. Place 0 is unused, in lists and NumPy arrays too."""
    if operator.index(count) < 0 or (count > 0 and (array is None or len(array) <= count)):
        raise GlpkError(f"{name} must have the places 1 to {count}; place 0 is not used")
    return list(array[1 : count + 1]) if count else []


def fill(name: str, array: Any, values: list[Any]) -> None:
    if array is not None:
        items(name, array, len(values))
        array[1 : len(values) + 1] = values


class intArray(list[int]):
    """A list of so many integers. Routines use it from place 1 on."""

    def __init__(self, size: int) -> None:
        super().__init__([0] * size)


class doubleArray(list[float]):
    """A list of so many floats. Routines use it from place 1 on."""

    def __init__(self, size: int) -> None:
        super().__init__([0.0] * size)


def as_intArray(values: Iterable[int]) -> intArray:
    """Return the values in the places from 1 on."""
    array = intArray(1)
    array.extend(map(operator.index, values))
    return array


def as_doubleArray(values: Iterable[float]) -> doubleArray:
    """Return the values in the places from 1 on."""
    array = doubleArray(1)
    array.extend(map(float, values))
    return array


class Terminal:
    is_on = True
    hook: Callable[[str], object] | None = None  # a true answer keeps the text off the screen
    tee: TextIO | None = None


def glp_term_out(flag: int) -> int:
    """Switch all output on or off, and return the setting before."""
    before, Terminal.is_on = Terminal.is_on, one_of("flag", flag, (GLP_OFF, GLP_ON)) == GLP_ON
    return int(before)
