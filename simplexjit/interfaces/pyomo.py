"""A solver for Pyomo. Importing this module registers it as "simplexjit"."""

import contextlib
import datetime
import io
import math
import time
from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.common.tee import TeeStream
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import PersistentSolverConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core import ConcreteModel, Constraint, Objective
from pyomo.core.staleflag import StaleFlagManager

from ..params import override
from ..problem import is_relaxed
from ..result import Result, Status
from ..version import __version__
from .layers import Named
from .pyomo_model import Layout, Mirror, active

__all__ = ["SimplexJIT", "conflict", "relax"]

CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.ITERATION_LIMIT: TerminationCondition.iterationLimit,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.OBJECTIVE_LIMIT: TerminationCondition.objectiveLimit,
    Status.INTERRUPTED: TerminationCondition.interrupted,
    Status.FAILED: TerminationCondition.error,
}


class _Loader(SolutionLoader):
    def __init__(self, model: Any, translation: Layout, result: Result) -> None:
        self._pyomo_model, self.translation, self.result = model, translation, result

    def get_number_of_solutions(self) -> int:
        return int(self.result.status is Status.OPTIMAL)

    def _pairs(
        self, vector: np.ndarray, index: Any, wanted: Any, error: type[Exception]
    ) -> Iterable[Any]:
        if not self.get_number_of_solutions():
            raise error()
        items = index if wanted is None else wanted
        return [(item, float(vector[index[item]])) for item in items if item in index]

    def get_vars(self, vars_to_load: Any = None) -> Any:
        index = self.translation.column
        return ComponentMap(self._pairs(self.result.x, index, vars_to_load, util.NoSolutionError))

    def load_vars(self, vars_to_load: Any = None) -> None:
        """All variables go in the columns' order, which takes no look-up."""
        if vars_to_load is not None or not self.get_number_of_solutions():
            super().load_vars(vars_to_load)
            return
        for variable, value in zip(self.translation.column, self.result.x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def get_duals(self, cons_to_load: Any = None) -> Any:
        index = self.translation.row
        return dict(self._pairs(self.result.row_duals, index, cons_to_load, util.NoDualsError))

    def get_reduced_costs(self, vars_to_load: Any = None) -> Any:
        index, costs = self.translation.column, self.result.reduced_costs
        return ComponentMap(self._pairs(costs, index, vars_to_load, util.NoReducedCostsError))


def _named(model: Any) -> Named:
    problem = (mirror := Mirror(model)).update().problem
    rows = list(mirror.layout.row)
    return Named(problem, lambda i: rows[i].name, mirror.name_of)


def conflict(model: Any, **changes: Any) -> Any:
    """`simplexjit.conflict`, in the model's own names."""
    return _named(model).conflict(changes)


def relax(model: Any, **changes: Any) -> Any:
    """`simplexjit.relax`, in the model's own names."""
    return _named(model).relax(changes)


class SimplexJIT(SolverBase):
    """`solver_options` takes the fields of `Params`, and a whole one as "params".

    It is persistent: solving the same model again passes on what has changed, and starts warm.
    """

    CONFIG = PersistentSolverConfig()

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**keywords)
        self._mirror = Mirror(ConcreteModel())

    def is_persistent(self) -> bool:
        return True

    def set_instance(self, model: Any) -> None:
        """Forget the last model and its basis."""
        self._mirror = Mirror(model)

    def add_constraints(self, cons: Iterable[Any]) -> None:
        self._mirror.forget(added := dict.fromkeys(cons))
        self._mirror.constraints |= added

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        for constraint in cons:
            self._mirror.constraints.pop(constraint, None)

    def add_block(self, block: Any) -> None:
        self.add_constraints(active(block, Constraint))
        for objective in active(block, Objective):
            self.set_objective(objective)

    def remove_block(self, block: Any) -> None:
        self.remove_constraints(block.component_data_objects(Constraint))

    def set_objective(self, obj: Any) -> None:
        self._mirror.forget([None])
        self._mirror.objectives = [] if obj is None else [obj]

    def update_variables(self, variables: Iterable[Any]) -> None:
        for variable in variables:
            self._mirror.bounds.pop(id(variable), None)
        self.update_parameters()  # a fixed variable is one

    def update_parameters(self) -> None:
        self._mirror.has_new_numbers = True

    def _notice(self, *_: Any, **__: Any) -> None:
        """Variables and parameters come and go with the constraints that use them."""

    add_variables = add_parameters = remove_variables = remove_parameters = update = _notice

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def solve(self, model: Any, **keywords: Any) -> Any:
        timestamp, start = datetime.datetime.now(datetime.UTC), time.perf_counter()
        config = self.config(value=keywords, preserve_implicit=True)
        options = dict(config.solver_options.items())
        if config.time_limit is not None:
            options["time_limit"] = config.time_limit
        if config.threads:
            options["threads"] = config.threads
        if config.tee:
            options.setdefault("verbosity", 3)
        params = override(options.pop("params", None), options)
        StaleFlagManager.mark_all_as_stale()
        if self._mirror.model is not model:
            self._mirror = Mirror(model)
        solver, log = self._mirror.update(config.auto_updates), io.StringIO()
        translation, solver.params = self._mirror.layout, params
        is_relaxed(solver.problem, params, None, self._mirror.name_of, util.IncompatibleModelError)
        with contextlib.ExitStack() as stack:
            if params.verbosity:
                streams = stack.enter_context(TeeStream(log, *config.tee))
                stack.enter_context(contextlib.redirect_stdout(streams.STDOUT))
            result = solver.solve()

        results = self._results(translation, result)
        results.solution_loader = _Loader(model, translation, result)
        results.solver_config, results.solver_log = config, log.getvalue()
        results.timing_info.start_timestamp = timestamp
        results.timing_info.timer = config.timer or HierarchicalTimer()
        results.timing_info.wall_time = time.perf_counter() - start
        if result.status is not Status.OPTIMAL and config.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if result.status is not Status.OPTIMAL:
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        return results

    def _results(self, translation: Layout, result: Result) -> Any:
        results, is_optimal = Results(), result.status is Status.OPTIMAL
        results.solver_name, results.solver_version = self.name, self.version()
        results.termination_condition = CONDITIONS[result.status]
        results.solution_status = SolutionStatus["optimal" if is_optimal else "noSolution"]
        results.extra_info.iteration_count = result.iterations
        if translation.has_objective:
            no_bound = math.inf if translation.maximize else -math.inf
            results.incumbent_objective = result.objective if is_optimal else None
            results.objective_bound = result.objective if is_optimal else no_bound
        return results


SolverFactory.register("simplexjit", doc="The simplexjit LP solver")(SimplexJIT)
