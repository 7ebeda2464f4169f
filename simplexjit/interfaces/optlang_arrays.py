"""What an optlang model holds, as plain lists. It goes through SymPy only where it must."""

import itertools
import math
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from optlang.expression_parsing import parse_optimization_expression

from .. import formats
from ..problem import Problem, names_of

GLPK_INTERFACE = "optlang.glpk_interface"


class Contents(NamedTuple):
    variables: list[Any]  # name, lower, upper, and perhaps the type
    constraints: list[Any]  # name, lower, upper, constant, columns, coefficients
    objective: Any  # name, direction, constant, columns, coefficients


def linear_terms(owner: Any, expression: Any) -> tuple[Any, dict[Any, Any]]:
    if expression.is_Number:
        return expression, {}
    constant, terms, products = parse_optimization_expression(owner, expression=expression)
    if products:
        raise ValueError(f"simplexjit solves only linear problems, and {owner} is not linear")
    return constant, terms


def _own_sum(item: Any) -> tuple[float, list[int], list[float]]:
    entries = item._coefficients()
    return item._constant, [line.position for line in entries], list(entries.values())


def _symbolic_sum(item: Any, column: dict[str, int]) -> tuple[float, list[int], list[float]]:
    if not item.is_Linear:
        raise ValueError(f"simplexjit solves only linear problems, and {item} is not linear")
    constant, terms = linear_terms(item, item.expression)
    return float(constant), [column[v.name] for v in terms], list(map(float, terms.values()))


def _glpk_sums(model: Any) -> list[tuple[float, list[int], list[float]]]:
    """Read the rows from GLPK itself, which spares building their expressions."""
    glpk, lp = sys.modules[GLPK_INTERFACE], model.problem
    size = len(model.variables) + 1
    index, value, sums = glpk.intArray(size), glpk.doubleArray(size), []
    column = {variable._index: j for j, variable in enumerate(model.variables)}
    for constraint in model.constraints:
        places = range(1, glpk.glp_get_mat_row(lp, constraint._index, index, value) + 1)
        sums.append((0.0, [column[index[k]] for k in places], [value[k] for k in places]))
    return sums


def contents_in(problem: Problem) -> Contents:
    def limits(*bounds: float) -> list[float | None]:
        return [bound if abs(bound) < math.inf else None for bound in bounds]

    (rows, cols), A, used = names_of(problem), problem.A.tocsr(), problem.c.nonzero()[0]
    spans = itertools.pairwise(A.indptr)
    sums = [(A.indices[a:b].tolist(), A.data[a:b].tolist()) for a, b in spans]
    kinds = np.where(problem.integrality, "integer", "continuous").tolist()
    by_column = zip(cols, problem.lower.tolist(), problem.upper.tolist(), kinds, strict=True)
    by_row = zip(rows, problem.row_lower.tolist(), problem.row_upper.tolist(), sums, strict=True)
    title = problem.objective_name or None, "max" if problem.maximize else "min"
    return Contents(
        [(name, *limits(*bounds), kind) for name, *bounds, kind in by_column],
        [(name, *limits(lower, upper), 0.0, *own) for name, lower, upper, own in by_row],
        (*title, problem.offset, used.tolist(), problem.c[used].tolist()),
    )


def read_lp_text(text: str) -> Problem:
    problem, notes = formats.parse("the LP text", text.encode(), "lp")
    notes.issue("the LP text")
    return problem


def lp_text(problem: Problem) -> str:
    with tempfile.TemporaryDirectory() as folder:
        formats.write(problem, path := Path(folder, "model.lp"))
        return path.read_text(encoding="utf-8")


def contents_of(model: Any) -> Contents:
    model.update()
    variables, constraints, objective = model.variables, model.constraints, model.objective
    for constraint in constraints:
        if constraint.indicator_variable is not None:
            raise ValueError(
                f"simplexjit has no indicator constraints, and {constraint.name} is one"
            )
    if hasattr(model, "_live"):
        sums = list(map(_own_sum, [*constraints, objective]))
    else:
        column = {variable.name: j for j, variable in enumerate(variables)}
        is_glpk = any(kind.__module__ == GLPK_INTERFACE for kind in type(model).__mro__)
        sums = _glpk_sums(model) if is_glpk else [_symbolic_sum(row, column) for row in constraints]
        sums.append(_symbolic_sum(objective, column))
    return Contents(
        [(variable.name, variable.lb, variable.ub, variable.type) for variable in variables],
        [(c.name, c.lb, c.ub, *terms) for c, terms in zip(constraints, sums, strict=False)],
        (objective.name, objective.direction, *sums[-1]),
    )
