"""What an optlang model holds, as plain lists. Only other solvers' models go through SymPy."""

from typing import Any, NamedTuple

from optlang.expression_parsing import parse_optimization_expression


class Contents(NamedTuple):
    variables: list[Any]  # name, lower, upper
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


def contents_of(model: Any) -> Contents:
    model.update()
    variables, constraints, objective = model.variables, model.constraints, model.objective
    for variable in variables:
        if variable.type != "continuous":
            raise ValueError(
                f"simplexjit has no integer variables, and {variable.name} is {variable.type}"
            )
    if hasattr(model, "_live"):
        sums = list(map(_own_sum, [*constraints, objective]))
    else:
        column = {variable.name: j for j, variable in enumerate(variables)}
        sums = [_symbolic_sum(item, column) for item in (*constraints, objective)]
    return Contents(
        [(variable.name, variable.lb, variable.ub) for variable in variables],
        [(c.name, c.lb, c.ub, *terms) for c, terms in zip(constraints, sums, strict=False)],
        (objective.name, objective.direction, *sums[-1]),
    )
