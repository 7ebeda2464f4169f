"""A small LP as the books write it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .sheets import Sheet, Term, product
from .tables import short_number


def number(value: Any) -> str:
    return short_number(value, 0.0) if value else "0"


def range_text(name: str, lower: Any, upper: Any) -> str:
    if lower == upper:
        return f"{name} = {number(lower)}"
    if upper == math.inf:
        return f"{name} is free" if lower == -math.inf else f"{name} >= {number(lower)}"
    return f"{number(lower)} <= " * bool(lower > -math.inf) + f"{name} <= {number(upper)}"


def _sum(factors: np.ndarray, names: Sequence[str]) -> list[Term]:
    terms = [product(v, name, 0.0) if v else Term() for v, name in zip(factors, names, strict=True)]
    first = next((k for k, term in enumerate(terms) if term.sign), None)
    if first is None:
        return [Term(number="0"), *terms[1:]]
    terms[first] = terms[first]._replace(sign=terms[first].sign.strip("+"))
    return terms


def algebra(problem: Any, rows: Sequence[str], cols: Sequence[str]) -> Sheet:
    sense = "maximise" if problem.maximize else "minimise"
    sign = "+" if problem.offset > 0 else "-"
    offset = Term(sign, number(abs(problem.offset))) if problem.offset else Term()
    cells = [[Term(name=sense), *_sum(problem.c, cols), offset]]
    bounds = problem.row_lower, problem.row_upper
    for name, line, lower, upper in zip(rows, problem.A.toarray(), *bounds, strict=True):
        sides = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
        for relation, bound in [side for side in sides if abs(side[1]) < math.inf] or sides[-1:]:
            cells.append([Term(name=f"{name}:"), *_sum(line, cols), Term(relation, number(bound))])
    return Sheet(cells, False, 1, notes=list(map(range_text, cols, problem.lower, problem.upper)))
