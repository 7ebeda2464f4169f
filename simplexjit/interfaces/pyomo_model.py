"""A Pyomo model as a `Solver`, which is told only what has changed since the last solve."""

import math
from typing import Any, NamedTuple

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.config import AutoUpdateConfig
from pyomo.core import Constraint, Objective, maximize, value
from pyomo.core.base.block import BlockData
from pyomo.repn import generate_standard_repn

from ..inputs.arrays import from_triplets
from ..problem import Problem
from ..solver import Solver
from .warm import carried_basis

# Of these only constraints, objectives and variables restrict a solution, and those are passed on.
ACCEPTED = frozenset((
    "Block", "Constraint", "Objective", "Var", "Param", "Expression", "Set", "SetOf", "RangeSet",
    "ContinuousSet", "Suffix", "Port", "BooleanVar", "ExternalFunction", "BuildAction",
    "BuildCheck",
))  # fmt: skip


def _leaves(*expressions: Any) -> tuple[list[Any], list[tuple[Any, Any]]]:
    """Return the variables in them, and each named expression with what that now stands for."""
    variables, named, pending = {}, [], list(expressions)
    while pending:
        node = pending.pop()
        if not hasattr(node, "is_potentially_variable") or not node.is_potentially_variable():
            continue
        if node.is_variable_type():
            variables[id(node)] = node
            continue
        if node.is_named_expression_type():
            named.append((node, node.expr))
        pending.extend(node.args)
    return list(variables.values())[::-1], named


class Form:
    """A linear sum whose numbers may be expressions of parameters and of fixed variables."""

    def __init__(self, source: Any, body: Any, bounds: tuple[Any, Any], name: Any) -> None:
        linear = generate_standard_repn(body, compute_values=False, quadratic=False)
        if not linear.is_linear():  # but perhaps with the present values, and then only for now
            linear, source = generate_standard_repn(body, quadratic=False), None
        if not linear.is_linear():
            raise util.IncompatibleModelError(f"simplexjit cannot solve {name}: it is not linear")
        self.source, self.bounds, self.constant = source, bounds, linear.constant
        self.variables, self.coefficients = list(linear.linear_vars), list(linear.linear_coefs)
        self.is_mutable = not set(map(type, self.coefficients)) <= {int, float}
        mentioned, self.named = _leaves(*bounds, body)
        self.fixed = [variable for variable in mentioned if variable.fixed]
        listed = set(map(id, self.variables))
        idle = [v for v in mentioned if not v.fixed and id(v) not in listed]  # and need a value too
        self.variables += idle
        self.coefficients += [0.0] * len(idle)
        self.evaluate()

    def still_holds(self, source: Any) -> bool:
        is_same = source is self.source and all(named.expr is expr for named, expr in self.named)
        return is_same and all(variable.fixed for variable in self.fixed)

    def evaluate(self) -> None:
        self.values = list(map(value, self.coefficients)) if self.is_mutable else self.coefficients
        (lower, upper), self.offset = map(_evaluated, self.bounds), value(self.constant)
        least = -math.inf if lower is None else lower - self.offset
        self.limits = least, math.inf if upper is None else upper - self.offset


def _evaluated(bound: Any) -> Any:
    return None if bound is None else value(bound)


def _is_integer(variable: Any) -> bool:
    if not (variable.is_integer() or variable.is_continuous()):
        raise util.IncompatibleModelError(
            f"simplexjit cannot solve {variable.name}: it is discrete"
        )
    return bool(variable.is_integer())


def _refuse_other_components(model: Any) -> None:
    if not isinstance(model, BlockData):
        raise util.IncompatibleModelError(
            f"simplexjit solves a ConcreteModel or a Block, not a {type(model).__name__}; "
            "models of pyomo.kernel are not supported"
        )
    for kind in model.collect_ctypes(active=True):
        is_accepted = kind.__name__ in ACCEPTED and kind.__module__.startswith("pyomo.")
        for component in () if is_accepted else model.component_data_objects(kind, active=True):
            raise util.IncompatibleModelError(
                f"simplexjit cannot solve {component.name}: it is not linear as it stands. "
                f"A {kind.__name__} must be transformed into constraints, or deactivated"
            )


class Layout(NamedTuple):
    """Where each component went."""

    row: dict[Any, int]
    column: Any
    has_objective: bool
    maximize: bool


def active(block: Any, kind: Any) -> list[Any]:
    return list(block.component_data_objects(kind, active=True))


class Mirror:
    """What `auto_updates` does not look for stays as it was, until the user tells of a change."""

    def __init__(self, model: Any) -> None:
        self.model, self.layout = model, Layout({}, ComponentMap(), False, False)
        self.solver: Solver | None = None
        _refuse_other_components(model)
        self.constraints = dict.fromkeys(active(model, Constraint))
        self.objectives = active(model, Objective)
        self.bounds: dict[int, Any] = {}  # by the variable's id, as they were last read
        self.has_new_numbers = False
        self._forms: dict[Any, Form] = {}  # by constraint, and under None the objective's
        self._laid_out: list[Form] = []
        self._variables: list[Any] = []
        self._cols = self._values = np.empty(0)

    def _current_forms(self, objectives: list[Any], auto: Any) -> dict[Any, Form]:
        known, forms = self._forms, {}
        if newly_fixed := {id(variable) for variable in self._variables if variable.fixed}:
            known = {k: f for k, f in known.items() if newly_fixed.isdisjoint(map(id, f.variables))}
        looks = auto.update_constraints
        for constraint in self.constraints:
            form = known.get(constraint)
            if form is None or not form.still_holds(constraint.expr if looks else form.source):
                lower, body, upper = constraint.to_bounded_expression()
                form = Form(constraint.expr, body, (lower, upper), constraint)
            forms[constraint] = form
        cost, form = objectives[0].expr if objectives else 0, known.get(None)
        source = cost if auto.update_objective or form is None else form.source
        is_known = form is not None and form.still_holds(source)
        forms[None] = known[None] if is_known else Form(cost, cost, (None, None), "the objective")
        return forms

    def _lay_out(self, forms: dict[Any, Form]) -> Layout:
        column = ComponentMap()
        variables = (variable for form in forms.values() for variable in form.variables)
        cols = [column.setdefault(variable, len(column)) for variable in variables]
        self._variables, self._cols = list(column), np.array(cols, int)
        self._values = np.array([a for form in forms.values() for a in form.values], float)
        row = {constraint: i for i, constraint in enumerate(forms) if constraint is not None}
        return self.layout._replace(row=row, column=column)

    def name_of(self, column: int) -> str:
        return str(self._variables[column].name)

    def forget(self, keys: Any) -> None:
        """Have these constraints read again; None is the objective."""
        for key in keys:
            self._forms.pop(key, None)

    def update(self, auto: Any = None) -> Solver:
        try:
            return self._update(AutoUpdateConfig() if auto is None else auto)
        except BaseException:
            self._forms, self.solver = {}, None
            raise

    def _update(self, auto: Any) -> Solver:
        _refuse_other_components(self.model)
        if auto.check_for_new_or_removed_constraints:
            self.constraints = dict.fromkeys(active(self.model, Constraint))
        if auto.check_for_new_objective:
            self.objectives = active(self.model, Objective)
        objectives = self.objectives
        if len(objectives) > 1:
            raise util.IncompatibleModelError("simplexjit needs at most one active objective")
        forms, old, solver = self._current_forms(objectives, auto), self.layout, self.solver
        is_same = list(forms.values()) == self._laid_out
        self._laid_out = list(forms.values())
        layout, self._forms = old if is_same else self._lay_out(forms), forms
        is_max = bool(objectives) and objectives[0].sense == maximize
        self.layout = layout._replace(has_objective=bool(objectives), maximize=is_max)

        *rows, objective = forms.values()
        for form in forms.values() if auto.update_parameters or self.has_new_numbers else ():
            form.evaluate()
        self.has_new_numbers = False
        starts = np.cumsum([0, *(len(form.variables) for form in forms.values())])
        values, size = self._values.copy(), starts[-2]
        for k, form in enumerate(forms.values()):
            if form.is_mutable:
                values[starts[k] : starts[k + 1]] = form.values
        is_same &= np.array_equal(values[:size], self._values[:size])
        self._values, domains = values, {id(v.domain): v.domain for v in self._variables}
        integrality = np.zeros(len(self._variables), bool)
        if any(domain.get_interval()[2] != 0 for domain in domains.values()):
            integrality[:] = list(map(_is_integer, self._variables))
        held = {} if auto.update_vars else self.bounds
        pairs = [held.get(id(variable)) or variable.bounds for variable in self._variables]
        self.bounds = dict(zip(map(id, self._variables), pairs, strict=True))
        bounds = np.array(pairs, float).reshape(-1, 2)
        bounds = np.where(np.isnan(bounds), [-math.inf, math.inf], bounds)
        limits = np.array([form.limits for form in rows], float).reshape(-1, 2)
        costs = np.bincount(self._cols[size:], values[size:], len(bounds))
        offset = objective.offset

        is_same &= solver is not None and np.array_equal(solver.problem.integrality, integrality)
        if solver and is_same and (solver.problem.offset, old.maximize) == (offset, is_max):
            _pass_changes(solver, costs, limits, bounds)
            return solver
        numbers = np.repeat(np.arange(len(rows)), np.diff(starts[:-1]))
        A = from_triplets("A", (len(rows), len(bounds)), numbers, self._cols[:size], values[:size])
        sides = limits[:, 0], limits[:, 1], bounds[:, 0], bounds[:, 1]
        self.solver = Solver(Problem(costs, A, *sides, offset, is_max, integrality=integrality))
        if solver is not None and (basis := solver.basis) is not None:
            keys = (list(map(id, part)) for each in (old, layout) for part in each[:2])
            self.solver.basis = carried_basis(basis, *keys)
        return self.solver


def _pass_changes(
    solver: Solver, costs: np.ndarray, limits: np.ndarray, bounds: np.ndarray
) -> None:
    problem = solver.problem
    if len(changed := np.flatnonzero(costs != problem.c)):
        solver.set_costs(changed, costs[changed])
    for setter, new, lower, upper in (
        (solver.set_row_bounds, limits, problem.row_lower, problem.row_upper),
        (solver.set_col_bounds, bounds, problem.lower, problem.upper),
    ):
        if len(changed := np.flatnonzero((new[:, 0] != lower) | (new[:, 1] != upper))):
            setter(changed, new[changed, 0], new[changed, 1])
