"""Where a solve stands before a pivot, worked out again from the tableau."""

import functools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..analysis.exact_tableau import as_fractions
from ..analysis.tableau import Tableau
from ..core.state import State
from ..course.exact_results import exact_data
from ..course.plan import Plan
from ..display.sheets import Sheet
from ..display.tables import short_number
from ..problem import Problem, names_of
from ..result import Basis
from .journal import Journal, Vertex

NOISE = 1e-9


class Lesson:
    """What all the steps of one solve share."""

    def __init__(
        self, problem: Problem, plan: Plan, journal: Journal, fractions: bool, form: str
    ) -> None:
        self.problem, self.plan, self.journal = problem, plan, journal
        self.fractions, self.form = fractions, form
        rows, cols = names_of(problem)
        self.names = cols + rows

    def tableau(self, statuses: np.ndarray, problem: Problem | None = None) -> Tableau:
        basis = Basis._split(statuses.copy(), self.problem.num_cols)
        return Tableau(problem or self.problem, basis, self.fractions, self.form)

    def is_positive(self, value: Any) -> bool:
        return bool(value > (0 if self.fractions else NOISE))


class Ratio(NamedTuple):
    variable: int
    distance: Any  # from its limit
    rate: Any

    @property
    def step(self) -> Any:
        return self.distance / self.rate


class Standing:
    def __init__(self, lesson: Lesson, method: str, phase: int, mark: int) -> None:
        self.lesson, self.method, self.phase, self._mark = lesson, method, phase, mark

    @functools.cached_property
    def vertex(self) -> Vertex:
        return self.lesson.journal.vertex(self._mark)

    @functools.cached_property
    def tableau(self) -> Tableau:
        """With the true costs and bounds."""
        tableau = self.lesson.tableau(self.vertex.status)
        if (self.method, self.phase) == ("primal", 1):
            cost, own = self._numbers[0], self.working
            total = sum(cost[k] * self.excess(k) for k in own.basic.tolist())
            tableau._infeasibility = total, own.reduced_costs
        return tableau

    @functools.cached_property
    def _numbers(self) -> tuple[np.ndarray, ...]:
        model, used = self.lesson.problem._model, self.vertex[1:]
        if not self.lesson.fractions:
            return used
        data = exact_data(self.lesson.problem)
        given = (model.cost, model.lower, model.upper), (data.cost, data.lower, data.upper)
        return tuple(map(as_fractions, used, *given))

    def _with_bounds(self, **changes: Any) -> Problem:
        (_, lower, upper), n = self._numbers, self.lesson.problem.num_cols
        return self.lesson.problem.replace(
            lower=lower[:n], upper=upper[:n], row_lower=lower[n:], row_upper=upper[n:], **changes
        )

    @functools.cached_property
    def working(self) -> Tableau:
        """The tableau of the LP that the phase solves, as a minimum."""
        problem, cost = self.lesson.problem, self._numbers[0]
        n, entries = problem.num_cols, exact_data(problem).entries
        charged = cost[:n]
        for i in np.flatnonzero(cost[n:]):  # a row's cost is charged to its columns
            row = problem.A[[i], :].toarray()[0]
            if self.lesson.fractions:
                row = as_fractions(row, row, {j: v for (k, j), v in entries.items() if k == i})
            charged = charged + cost[n + i] * row
        return self.lesson.tableau(self.vertex.status, self._with_bounds(c=charged, maximize=False))

    @functools.cached_property
    def shown(self) -> Tableau:
        """The books' forms show the LP of the dual's phase 1, which has bounds of its own."""
        if (self.method, self.phase) != ("dual", 1) or self.lesson.form == "bounded":
            return self.tableau
        auxiliary = self.lesson.tableau(self.vertex.status, self._with_bounds())
        auxiliary._counts_down = self.tableau._counts_down
        return auxiliary

    def sheet(self, pivot: tuple[int, int] | None = None) -> Sheet:
        return self.shown._sheet(pivot)

    def excess(self, k: int) -> Any:
        own = self.working
        excess = own.values[k] - min(max(own.values[k], own._lower[k]), own._upper[k])
        return excess if self.lesson.is_positive(abs(excess)) else 0

    def may_move(self, k: int, direction: Any) -> bool:
        behind = Basis.AT_LOWER if direction > 0 else Basis.AT_UPPER
        return self.vertex.status[k] in (Basis.FREE, behind)

    @property
    def sense(self) -> int:
        is_true_objective = self.phase == 2 or self.method == "dual"
        return -1 if self.lesson.problem.maximize and is_true_objective else 1

    @functools.cached_property
    def candidates(self) -> dict[int, Any]:
        if self.method == "dual":
            return {k: excess for k in self.working.basic.tolist() if (excess := self.excess(k))}
        return {
            k: self.sense * cost
            for k, cost in enumerate(self.working.reduced_costs.tolist())
            if self.lesson.is_positive(abs(cost)) and self.may_move(k, -cost)
        }

    def read(self, state: State) -> dict[int, float]:
        """Return the same from the engine, which is far quicker."""
        listed = np.flatnonzero(state.candidates.violation[: state.candidates.size])
        scale = np.asarray(state.scale)
        if self.method == "primal":
            unit = 1.0 if self.phase == 1 else state.cost_scale
            values = self.sense * np.asarray(state.reduced_cost)[listed] / scale[listed] / unit
        else:
            basic = state.basic_value, state.basic_lower, state.basic_upper
            values, lower, upper = (np.asarray(own)[listed] for own in basic)
            listed = np.asarray(state.basic)[listed]
            values = (values - values.clip(lower, upper)) * scale[listed]
        return dict(sorted(zip(listed.tolist(), values.tolist(), strict=True)))

    def rates(self, entering: int) -> np.ndarray:
        """Return how all variables change as this one moves the way that is better."""
        rates = self.working.column(entering)
        rates[entering] += 1
        return rates if self.working.reduced_costs[entering] < 0 else -rates

    def _primal_ratios(self, entering: int, crosses: int | None) -> Iterator[Ratio]:
        own, rates = self.working, self.rates(entering)
        for k in own.basic.tolist():
            rate, excess = rates[k], self.excess(k)
            if self.lesson.is_positive(abs(rate)) and excess * rate <= 0:
                ahead = (own._upper if rate > 0 else own._lower)[k] - own.values[k]
                yield Ratio(k, abs(excess if excess and k != crosses else ahead), abs(rate))
        yield Ratio(entering, own._upper[entering] - own._lower[entering], 1)

    def _dual_ratios(self, leaving: int) -> Iterator[Ratio]:
        for k, rate in enumerate(self.working.row(leaving)):
            direction = -self.excess(leaving) * rate
            if self.lesson.is_positive(abs(rate)) and self.may_move(k, direction):
                yield Ratio(k, abs(self.working.reduced_costs[k]), abs(rate))

    def ratios(self, priced: int, crosses: int | None = None) -> list[Ratio]:
        """Return all that block. In phase 1, one may cross its range and stop at the far bound."""
        is_primal = self.method == "primal"
        found = self._primal_ratios(priced, crosses) if is_primal else self._dual_ratios(priced)
        return [ratio for ratio in found if ratio.distance < math.inf]

    def candidate_line(self) -> tuple[str, list[str]]:
        titles = {
            ("primal", 1): "Change of the infeasibility per unit:",
            ("primal", 2): "Reduced costs:",
            ("dual", 1): "Beyond the bounds of phase 1:",
            ("dual", 2): "Beyond their bounds:",
        }
        shown = [(self.shown._shown(k), value) for k, value in self.candidates.items()]
        items = [f"{own.name} {short_number(own.sign * value)}" for own, value in shown]
        return titles[self.method, self.phase], items
