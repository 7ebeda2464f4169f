"""An interface for optlang, and so for COBRApy. Import it, then `model.solver = "simplexjit"`.

optlang needs a solver's classes to share one module. Re-solves start from the last basis.
"""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import optlang
from optlang import interface, symbolics

from ..params import DEFAULT, Params, override
from ..problem import Problem, is_relaxed, names_of
from ..result import Status
from .editable import EditableModel, Line
from .layers import Named
from .optlang_arrays import Contents, contents_in, contents_of, linear_terms, lp_text, read_lp_text

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable", "conflict", "relax"]

STATUSES = {status: status.value for status in Status} | {
    Status.OBJECTIVE_LIMIT: interface.CUTOFF,
    Status.FAILED: interface.NUMERIC,
}


def _limits(item: Any) -> tuple[float, float]:
    lower = -math.inf if item.lb is None else float(item.lb)
    return lower, math.inf if item.ub is None else float(item.ub)


def _solved(item: Any, read: str) -> float | None:
    """Return an item's value or marginal, if it is in a model that has been solved."""
    model = item.problem
    if model is None or model._live.result is None:
        return None
    model.update()
    return float(getattr(model._live, read)(item._line)) if item.problem is model else None


class Variable(interface.Variable):
    @interface.Variable.type.setter
    def type(self, value: str) -> None:
        interface.Variable.type.fset(self, value)
        if self.problem is not None and value != "continuous":
            self.problem._has_integers = True

    def _get_primal(self) -> float | None:
        return _solved(self, "value")

    @property
    def dual(self) -> float | None:
        return _solved(self, "marginal")


class _Linear:
    """A sum that is symbolic outside a model. Inside, the model's coefficients are the truth."""

    _problem: Any
    _expression: Any
    _is_stale = False  # the expression is older than the coefficients
    _constant = 0.0

    def __init__(
        self, expression: Any, *arguments: Any, sloppy: bool = False, **keywords: Any
    ) -> None:
        super().__init__(expression, *arguments, sloppy=sloppy, **keywords)  # type: ignore[call-arg]
        if not sloppy:
            self._require_linear()

    def _coefficients(self) -> Mapping[Line, float]:
        raise NotImplementedError

    def _store(self, coefficients: dict[Line, float]) -> None:
        raise NotImplementedError

    def _require_linear(self) -> None:
        if not self.is_Linear:  # type: ignore[attr-defined]
            raise ValueError(f"simplexjit solves only linear problems, and {self} is not linear")

    def _model(self) -> "Model":
        if self._problem is not None:
            self._problem.update()
        if self._problem is None:
            raise ValueError("coefficients can be read and set only inside a model")
        return self._problem

    def _get_expression(self) -> Any:
        if self._is_stale and self._problem is not None:
            owner = self._problem._variable_of
            terms = [symbolics.Real(a) * owner[line] for line, a in self._coefficients().items()]
            terms += [symbolics.Real(self._constant)] if self._constant else []
            self._expression = symbolics.add(terms)
            self._is_stale = False
        return self._expression

    def _load_expression(self) -> None:
        """Make the model's coefficients those of the expression."""
        constant, terms = linear_terms(self, self._expression)
        model = self._problem
        strangers = [variable for variable in terms if variable.problem is not model]
        model._add_variables(sorted(strangers, key=lambda variable: variable.name))
        self._constant, self._is_stale = float(constant), False
        new = {variable._line: float(value) for variable, value in terms.items()}
        self._store(dict.fromkeys(self._coefficients(), 0.0) | new)

    def _become(self, expression: Any) -> Any:
        before = self._expression
        self._expression = expression.expand()
        try:
            self._require_linear()
        except ValueError:
            self._expression = before
            raise
        if self._problem is not None:
            self._model()
            self._load_expression()
        return self

    def __iadd__(self, other: Any) -> Any:
        return self._become(self._get_expression() + other)

    def __isub__(self, other: Any) -> Any:
        return self._become(self._get_expression() - other)

    def __imul__(self, other: Any) -> Any:
        return self._become(self._get_expression() * other)

    def __itruediv__(self, other: Any) -> Any:
        return self._become(self._get_expression() / other)

    @property
    def problem(self) -> Any:
        return getattr(self, "_problem", None)

    @problem.setter
    def problem(self, model: Any) -> None:
        self._get_expression()  # it must outlive the model's coefficients
        self._problem = model

    def set_linear_coefficients(self, coefficients: Mapping[Variable, float]) -> None:
        model = self._model()
        self._store({model._line_of(v): float(value) for v, value in coefficients.items()})
        self._is_stale = True

    def get_linear_coefficients(self, variables: Iterable[Variable]) -> dict[Variable, float]:
        model = self._model()
        return {v: self._coefficients().get(model._line_of(v), 0.0) for v in variables}


class Constraint(_Linear, interface.Constraint):
    _INDICATOR_CONSTRAINT_SUPPORT = False
    _line: Line

    def _coefficients(self) -> Mapping[Line, float]:
        return self._line.entries

    def _store(self, coefficients: dict[Line, float]) -> None:
        self._problem._live.set_entries(self._line, coefficients)
        self._store_bounds()

    def _store_bounds(self) -> None:
        if self.problem is not None:
            lower, upper = _limits(self)
            shift = self._constant
            self._problem._live.set_bounds(self._line, lower - shift, upper - shift)

    @interface.Constraint.lb.setter
    def lb(self, value: float | None) -> None:
        interface.Constraint.lb.fset(self, value)
        self._store_bounds()

    @interface.Constraint.ub.setter
    def ub(self, value: float | None) -> None:
        interface.Constraint.ub.fset(self, value)
        self._store_bounds()

    @property
    def primal(self) -> float | None:
        value = _solved(self, "value")
        return None if value is None else value + self._constant

    @property
    def dual(self) -> float | None:
        return _solved(self, "marginal")


class Objective(_Linear, interface.Objective):
    def _coefficients(self) -> Mapping[Line, float]:
        return self._problem._costs

    def _store(self, coefficients: dict[Line, float]) -> None:
        for line, cost in coefficients.items():
            self._problem._live.set_cost(line, cost)
            self._problem._costs[line] = cost
            if not cost:
                del self._problem._costs[line]

    @property
    def value(self) -> float | None:
        result = None if self._problem is None else self._problem._live.result
        return None if result is None else float(result.objective)


class Configuration(interface.MathematicalProgrammingConfiguration):
    """`params` holds all settings, custom rules included. The other properties are views of it."""

    _integrality = 1e-5  # it is kept for the next solver, and has no effect here

    def __init__(self, problem: Any = None, params: Params = DEFAULT, **settings: Any) -> None:
        self.params = params
        super().__init__(problem=problem)
        for name, value in settings.pop("tolerances", {}).items():
            if name in self._tolerance_functions():
                setattr(self.tolerances, name, value)
        for name in ("verbosity", "timeout", "presolve"):
            if name in settings:
                setattr(self, name, settings[name])

    @property
    def params(self) -> Params:
        return self._params

    @params.setter
    def params(self, params: Params) -> None:
        self._params = override(params, {})

    def _view(field: str) -> Any:
        def write(self: "Configuration", value: Any) -> None:
            self.params = override(self.params, {field: value})

        return property(lambda self: getattr(self.params, field), write)

    verbosity, presolve = _view("verbosity"), _view("presolve")
    relax_integers = _view("relax_integers")

    @property
    def timeout(self) -> float | None:
        """A whole number is an integer, as GLPK's interface needs."""
        seconds = self.params.time_limit
        return int(seconds) if seconds is not None and seconds.is_integer() else seconds

    @timeout.setter
    def timeout(self, seconds: float | None) -> None:
        self.params = override(self.params, {"time_limit": seconds})

    def _tolerance_functions(self) -> dict[str, Any]:
        view = Configuration._view
        views = {"feasibility": view("primal_tol"), "optimality": view("dual_tol")}
        views["integrality"] = property(
            lambda self: self._integrality, lambda self, value: setattr(self, "_integrality", value)
        )
        return {
            name: (own.fget.__get__(self), own.fset.__get__(self)) for name, own in views.items()
        }

    def __getstate__(self) -> dict[str, Any]:
        return {"params": self.params, "tolerances": {"integrality": self._integrality}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)


class Model(interface.Model):
    def _initialize_problem(self) -> None:
        self.problem = self._live = EditableModel()
        self._variable_of: dict[Line, Variable] = {}
        self._has_integers = False  # or has had
        self._costs: dict[Line, float] = {}  # those that are not zero

    def _initialize_model_from_problem(self, problem: Any) -> None:
        raise TypeError("a simplexjit Model is built from variables and constraints, not `problem`")

    def _line_of(self, variable: Variable) -> Line:
        if variable.problem is not self:
            variable = self._variables[variable.name]
        return variable._line

    @interface.Model.objective.setter
    def objective(self, objective: Objective) -> None:
        if not isinstance(objective, Objective):
            objective = Objective.clone(objective, model=self)
        interface.Model.objective.fset(self, objective)
        objective._load_expression()

    def _add_variables(self, variables: list[Variable]) -> None:
        for variable in variables:
            super()._add_variables([variable])
            line = variable._line = Line(False, *_limits(variable))
            self._variable_of[line] = variable
            self._has_integers |= variable.type != "continuous"
            self._live.add(line)

    def _remove_variables(self, variables: list[Variable]) -> None:
        lines = [self._line_of(v) for v in variables if v.name in self._variables]
        super()._remove_variables(variables)
        crossed = {row for line in lines for row in line.entries}
        for constraint in self._constraints:
            constraint._is_stale |= constraint._line in crossed
        for line in lines:
            self._objective._is_stale |= bool(self._costs.pop(line, 0.0))
            del self._variable_of[line]
        self._live.delete(lines)

    def _add_constraints(self, constraints: list[Constraint], sloppy: bool = False) -> None:
        for constraint in constraints:
            super()._add_constraints([constraint], sloppy=True)
            constraint._line = Line(True, *_limits(constraint))
            self._live.add(constraint._line)
            constraint._load_expression()

    def _remove_constraints(self, constraints: list[Constraint]) -> None:
        own = self._constraints
        lines = [own[c.name]._line for c in constraints if c.name in own]
        super()._remove_constraints(constraints)
        self._live.delete(lines)

    def _set_variable_bounds_on_problem(self, var_lb: list[Any], var_ub: list[Any]) -> None:
        for variable, _ in var_lb + var_ub:
            if variable.problem is self:
                self._live.set_bounds(variable._line, *_limits(variable))

    def optimize(self) -> str:
        """Every status is definite, so optlang's second attempt with presolve is not needed."""
        self.update()
        return self._solve(self.configuration.params.presolve is True or self._live.result is None)

    def _solve(self, is_cold: bool) -> str:
        live, params = self._live, self.configuration.params
        if self._has_integers:
            is_relaxed(self._named_problem(), params)
        live.maximize, live.offset = self._objective.direction == "max", self._objective._constant
        self._status = STATUSES[live.solve(params, is_cold).status]
        return str(self._status)

    @property
    def result(self) -> Any:
        """The `Result` of the last solve, or None."""
        return self._live.result

    def _named_problem(self) -> Problem:
        self.update()
        return self._live.problem().replace(
            row_names=[c.name for c in self._constraints],
            col_names=[v.name for v in self._variables],
            maximize=self._objective.direction == "max",
            offset=self._objective._constant,
            integrality=[v.type != "continuous" for v in self._variables],
        )

    def to_lp(self) -> str:
        return lp_text(self._named_problem())

    @classmethod
    def from_lp(cls, lp_form: str) -> "Model":
        new = cls(name=(problem := read_lp_text(lp_form)).name or None)
        new._fill(contents_in(problem))
        return new

    def _fill(self, contents: Contents) -> None:
        """Expressions are built only when they are asked for."""
        self._add_variables([Variable(*own) for own in contents.variables])
        cols, zero = self._live.cols, symbolics.Zero
        for name, lower, upper, constant, numbers, values in contents.constraints:
            constraint = Constraint(zero, lb=lower, ub=upper, name=name, sloppy=True)
            interface.Model._add_constraints(self, [constraint], sloppy=True)
            line = constraint._line = Line(True, *_limits(constraint))
            self._live.add(line)
            constraint._constant, constraint._is_stale = constant, True
            constraint._store({cols[j]: a for j, a in zip(numbers, values, strict=True)})
        name, direction, constant, numbers, values = contents.objective
        objective = self.objective = Objective(zero, name=name, direction=direction, sloppy=True)
        objective._store({cols[j]: a for j, a in zip(numbers, values, strict=True)})
        objective._constant, objective._is_stale = constant, True

    @classmethod
    def clone(cls, model: Any, use_json: bool = True, use_lp: bool = False) -> "Model":
        new = cls(name=model.name)
        new._fill(contents_of(model))
        new.configuration = Configuration.clone(model.configuration, problem=new)
        return new

    def __getstate__(self) -> dict[str, Any]:
        contents, basis = contents_of(self), self._live.basis()
        state = {"name": self.name, "contents": tuple(contents), "basis": basis}
        return state | {"params": self.configuration.params, "status": self.status}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "contents" in state:
            interface.Model.__init__(self, name=state["name"])
            self._fill(Contents(*state["contents"]))
        else:  # optlang's JSON, of the first release
            super().__setstate__(state)
        self.configuration.params = state["params"]
        if state["status"] == interface.OPTIMAL and "basis" in state:
            live, basis = self._live, state["basis"]
            for line, status in zip(live.cols + live.rows, basis._joined().tolist(), strict=True):
                live.set_status(line, status)
            self._solve(is_cold=False)
        elif state["status"] == interface.OPTIMAL:
            self.optimize()


def _named(model: Any) -> Named:
    problem = Model.clone(getattr(model, "solver", model))._named_problem()
    rows, cols = names_of(problem)
    return Named(problem, rows.__getitem__, cols.__getitem__)


def conflict(model: Any, **changes: Any) -> Any:
    """`simplexjit.conflict`, in the model's own names."""
    return _named(model).conflict(changes)


def relax(model: Any, **changes: Any) -> Any:
    """`simplexjit.relax`, in the model's own names."""
    return _named(model).relax(changes)


# COBRApy finds its solvers among optlang's names when it is imported, and prints a module's name.
optlang.simplexjit_interface = sys.modules["optlang.simplexjit_interface"] = sys.modules[__name__]
if "cobra.util.solver" in sys.modules:
    sys.modules["cobra.util.solver"].solvers["simplexjit"] = sys.modules[__name__]
__name__ = "optlang.simplexjit_interface"
