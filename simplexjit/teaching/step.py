"""One pivot, worked out again from its tableau and put into words."""

import functools
import html
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ..analysis.tableau import Tableau
from ..course.exact_results import exact_data
from ..formats.tables import html_table, short_number, wrapped_items, wrapped_table
from ..params import Params
from ..problem import Problem, names_of
from ..result import Basis, settled_statuses
from .recorder import Pivot

NOISE = 1e-9


def point_of(problem: Problem, statuses: np.ndarray, fractions: bool) -> Tableau:
    return Tableau(problem, Basis._split(statuses.copy(), problem.num_cols), fractions)


class Step:
    """A pivot. `tableau` is that before it, and `x`, `objective` and `basis` are those after it.

    `candidates` are what pricing chose from: by name, their reduced costs (primal) or how far they
    are beyond their bounds (dual). `ratios` are, by name, the steps at which each would block.
    `leaving` is the same as `entering` if that variable only moves to its other bound.
    """

    def __init__(
        self, problem: Problem, iteration: int, pivot: Pivot, params: Params, fractions: bool
    ) -> None:
        self._problem, self._pivot, self._params, self._fractions = (
            problem,
            pivot,
            params,
            fractions,
        )
        self._vertex, rows_and_cols = pivot.before, names_of(problem)
        self._names = rows_and_cols[1] + rows_and_cols[0]
        self.iteration, self.method, self.phase = iteration, self._vertex.method, self._vertex.phase
        self.entering, self.leaving = self._names[pivot.entering], self._names[pivot.leaving]

    @functools.cached_property
    def tableau(self) -> Tableau:
        return point_of(self._problem, self._vertex.status, self._fractions)

    @functools.cached_property
    def _after(self) -> Tableau:
        return point_of(self._problem, self._pivot.status, self._fractions)

    @property
    def x(self) -> np.ndarray:
        return self._after.values[: self._problem.num_cols]

    @property
    def objective(self) -> Any:
        return self._after.objective

    @property
    def basis(self) -> Basis:
        problem = self._problem
        bounds = (
            np.append(problem.lower, problem.row_lower),
            np.append(problem.upper, problem.row_upper),
        )
        return Basis._split(settled_statuses(self._pivot.status, *bounds), problem.num_cols)

    @functools.cached_property
    def _phase_tableau(self) -> tuple[Tableau, np.ndarray, np.ndarray]:
        """Return the tableau of the LP that the phase solves, as a minimum, and its bounds."""
        problem, vertex, n = self._problem, self._vertex, self._problem.num_cols
        model, data = problem._model, exact_data(problem)

        def numbers(used: np.ndarray, own: Any, exact: Any) -> np.ndarray:
            if not self._fractions:
                return used
            decimals = [Fraction(repr(v)) if math.isfinite(v) else v for v in used.tolist()]
            for k, value in exact.items():
                decimals[k] = value if used[k] == own[k] else decimals[k]
            return np.array(decimals, object)

        lower = numbers(vertex.lower, model.lower, data.lower)
        upper = numbers(vertex.upper, model.upper, data.upper)
        cost = numbers(vertex.cost, model.cost, data.cost)
        for i in np.flatnonzero(cost[n:]):  # a row's cost is charged to its columns
            row = problem.A[[i], :].toarray()[0]
            cost = cost + cost[n + i] * np.append(
                numbers(row, row, {j: v for (k, j), v in data.entries.items() if k == i}),
                [0] * problem.num_rows,
            )
        own = problem.replace(
            c=cost[:n],
            maximize=False,
            lower=lower[:n],
            upper=upper[:n],
            row_lower=lower[n:],
            row_upper=upper[n:],
        )
        return point_of(own, vertex.status, self._fractions), lower, upper

    def _is_positive(self, value: Any) -> bool:
        return bool(value > (0 if self._fractions else NOISE))

    def _excess(self, k: int) -> Any:
        tableau, lower, upper = self._phase_tableau
        excess = tableau.values[k] - min(max(tableau.values[k], lower[k]), upper[k])
        return excess if self._is_positive(abs(excess)) else 0

    def _may_move(self, k: int, direction: Any) -> bool:
        return self._vertex.status[k] in (
            Basis.FREE,
            Basis.AT_LOWER if direction > 0 else Basis.AT_UPPER,
        )

    @functools.cached_property
    def _candidates(self) -> dict[int, Any]:
        tableau = self._phase_tableau[0]
        if self.method == "dual":
            return {k: excess for k in tableau.basic.tolist() if (excess := self._excess(k))}
        sign = -1 if self._problem.maximize and self.phase == 2 else 1
        return {
            k: sign * cost
            for k, cost in enumerate(tableau.reduced_costs)
            if self._is_positive(abs(cost)) and self._may_move(k, -cost)
        }

    def _primal_ratios(self) -> Iterator[tuple[int, Any, Any]]:
        (tableau, lower, upper), entering = self._phase_tableau, self._pivot.entering
        rates = tableau.column(entering) * (1 if tableau.reduced_costs[entering] < 0 else -1)
        for k in tableau.basic.tolist():
            value, rate, excess = tableau.values[k], rates[k], self._excess(k)
            if self._is_positive(abs(rate)) and excess * rate <= 0:
                ahead = (upper if rate > 0 else lower)[k]
                status = self._pivot.status[k] if k == self._pivot.leaving else Basis.BASIC
                has_crossed = status == (Basis.AT_UPPER if rate > 0 else Basis.AT_LOWER)
                yield k, abs(excess if excess and not has_crossed else ahead - value), abs(rate)
        yield entering, upper[entering] - lower[entering], 1

    def _dual_ratios(self) -> Iterator[tuple[int, Any, Any]]:
        tableau, leaving = self._phase_tableau[0], self._pivot.leaving
        for k, rate in enumerate(tableau.row(leaving)):
            if self._is_positive(abs(rate)) and self._may_move(k, -self._excess(leaving) * rate):
                yield k, abs(tableau.reduced_costs[k]), abs(rate)

    @functools.cached_property
    def _ratios(self) -> list[tuple[int, Any, Any]]:
        """Each variable that blocks, with its distance from its limit and its rate."""
        found = self._primal_ratios() if self.method == "primal" else self._dual_ratios()
        return [ratio for ratio in found if ratio[1] < math.inf]

    @property
    def candidates(self) -> dict[str, Any]:
        return {self._names[k]: value for k, value in self._candidates.items()}

    @property
    def ratios(self) -> dict[str, Any]:
        return {self._names[k]: distance / rate for k, distance, rate in self._ratios}

    def _why_priced(self, k: int) -> str:
        sizes = {other: abs(value) for other, value in self._candidates.items()}
        if list(sizes) == [k]:
            return "it is the only candidate"
        if (
            self._params.pricing == "textbook"
            and k in sizes
            and not self._is_positive(max(sizes.values()) - sizes[k])
        ):
            return (
                "it gains the most for each unit"
                if self.method == "primal"
                else "it is furthest from its bound"
            )
        if self._params.pricing == "bland":
            return "it is the first candidate"
        return f"the pricing rule {self._params.pricing} chooses it"

    def _why_blocking(self, k: int) -> str:
        steps = {other: distance / rate for other, distance, rate in self._ratios}
        if k not in steps or self._is_positive(steps[k] - min(steps.values())):
            return f"the ratio test {self._params.ratio_test} goes on to it"
        ties = sum(not self._is_positive(step - steps[k]) for step in steps.values())
        return "it has the least ratio" + (
            f", and {self._params.ratio_test} breaks the tie" if ties > 1 else ""
        )

    def _title(self) -> str:
        stage = "clean-up" if self._vertex.is_cleanup else f"phase {self.phase}"
        return f"Pivot {self.iteration}: {self.method}, {stage}"

    def _sentences(self) -> list[tuple[str, list[str]]]:
        """Each line's start, and the items that follow it."""
        pivot, names, show = self._pivot, self._names, short_number
        priced = [f"{names[k]} {show(value)}" for k, value in self._candidates.items()]
        ratios = [
            f"{names[k]} {_bracketed(distance)} / {_bracketed(rate)} = {show(distance / rate)}"
            for k, distance, rate in self._ratios
        ]
        if self.method == "primal":
            measure = (
                "Change of the infeasibility per unit:" if self.phase == 1 else "Reduced costs:"
            )
            blocks = (
                "only moves to its other bound" if pivot.leaving == pivot.entering else "leaves"
            )
            lines = [
                (measure, priced),
                (f"{self.entering} enters: {self._why_priced(pivot.entering)}.", []),
                ("Ratios:", ratios),
                (f"{self.leaving} {blocks}: {self._why_blocking(pivot.leaving)}.", []),
            ]
        else:
            lines = [
                (
                    "Beyond the bounds of phase 1:" if self.phase == 1 else "Beyond their bounds:",
                    priced,
                ),
                (f"{self.leaving} leaves: {self._why_priced(pivot.leaving)}.", []),
                ("Ratios:", ratios),
                (f"{self.entering} enters: {self._why_blocking(pivot.entering)}.", []),
            ]
        point = [f"{name} = {show(value)}" for name, value in zip(names, self.x, strict=False)]
        return [*lines, ("Now", [*point, f"objective = {show(self.objective)}"])]

    def _cells(self) -> tuple[list[list[str]], Any]:
        return self.tableau._cells((self._pivot.leaving, self._pivot.entering))

    def __repr__(self) -> str:
        lines = [self._title(), *wrapped_table(self._cells()[0]), ""]
        for start, items in self._sentences():
            lines += wrapped_items(start, items)
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        lines = (html.escape(f"{start} {', '.join(items)}") for start, items in self._sentences())
        return f"<h4>{self._title()}</h4>{html_table(*self._cells())}<p>{'<br>'.join(lines)}</p>"


def _bracketed(number: Any) -> str:
    text = short_number(number)
    return f"({text})" if "/" in text else text
