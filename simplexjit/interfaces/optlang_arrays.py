"""What an optlang model holds, as plain lists, read without SymPy where its solver allows."""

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


def _glpk_sums(model: Any, column: dict[str, int]) -> list[tuple[float, list[int], list[float]]]:
    import swiglpk as glp

    lp, sums = model.problem, []
    own = [-1] + [column[glp.glp_get_col_name(lp, j + 1)] for j in range(len(column))]
    index, value = glp.intArray(len(own)), glp.doubleArray(len(own))
    for constraint in model.constraints:
        places = range(1, 1 + glp.glp_get_mat_row(lp, constraint._index, index, value))
        sums.append((0.0, [own[index[k]] for k in places], [value[k] for k in places]))
    return sums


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
        is_glpk = type(model).__module__.startswith("optlang.glpk")
        sums = (
            _glpk_sums(model, column)
            if is_glpk
            else [_symbolic_sum(c, column) for c in constraints]
        )
        sums.append(_symbolic_sum(objective, column))
    return Contents(
        [(variable.name, variable.lb, variable.ub) for variable in variables],
        [(c.name, c.lb, c.ub, *terms) for c, terms in zip(constraints, sums, strict=False)],
        (objective.name, objective.direction, *sums[-1]),
    )
