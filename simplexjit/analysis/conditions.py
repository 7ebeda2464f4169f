"""Verifying a result in plain NumPy, independently of the kernels that produced it.

A residual beyond the tolerance refutes it. One within the error of the data, or the round-off of
the answer, is no fault. Between the two, plain sums cannot decide, and exact arithmetic does.
"""

import dataclasses
import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..params import Params, is_auto
from ..problem import Problem, require_problem, variable_label
from ..result import Result, Status, in_floats
from .arbiter import Literal, literal_answer
from .data_error import DataError, NoError, has_long_integers
from .measures import sums_of_products, units_of

EPSILON = 2.0**-52
ROUND_OFF = 16 * EPSILON  # of a sum, as a share of its terms' magnitudes
SOLVE_SHARE = 1e-4  # times the tolerance: the share of its terms that a sum may always miss by
ANSWER_NOISE = 2048 * EPSILON  # of its terms: what the round-off of a solve leaves in a sum
SURVIVES = 0.02  # of the error: a margin must exceed it. The rest is left to the solver's judgement
LARGE = 1e7  # a bound from here on magnifies round-off
NOISE = 128 * EPSILON  # a sum in a certificate that cancels to this share counts as zero
HUGE = 1e15  # a round bound from here on stands for none
DROWNING = 1e12  # values from here on excuse nothing if they come from resting on such a bound


class Residual(NamedTuple):
    """The worst violation of one condition, beside what is allowed there."""

    value: float
    allowed: float
    where: str = ""

    @property
    def ok(self) -> bool:
        return self.value <= self.allowed and self.value < math.inf


@dataclasses.dataclass(frozen=True, repr=False)
class Report:
    residuals: dict[str, Residual]

    @property
    def ok(self) -> bool:
        return all(residual.ok for residual in self.residuals.values())

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        lines = [
            f"{'ok' if r.ok else 'FAILS':5} {name:17} {r.value:9.2e} "
            f"(allowed {r.allowed:.2e}) {r.where}"
            for name, r in self.residuals.items()
        ]
        return "\n".join(line.rstrip() for line in lines)


Findings = Iterator[tuple[str, Residual]]


class _Checker:
    """Works on all variables at once: the columns, and then the rows' activities."""

    def __init__(self, problem: Problem, tolerance: float, error: NoError, is_exact: bool) -> None:
        self.problem, self.tolerance, self.must_survive = problem, tolerance, not is_exact
        self.error, self.is_undecided = error, False
        self.is_narrow = (
            False  # a certificate's margin is so small that the data's error may matter
        )
        start, self.rows, self.entries = problem._columns.arrays
        self.cols = np.repeat(np.arange(problem.num_cols), np.diff(start))
        self.lower = np.concatenate((problem.lower, problem.row_lower))
        self.upper = np.concatenate((problem.upper, problem.row_upper))
        self.sign = -1.0 if problem.maximize else 1.0

    @functools.cached_property
    def units(self) -> tuple[np.ndarray, np.ndarray]:
        return units_of(self.problem)

    def worst(self, values: np.ndarray, allowed: np.ndarray, first: int = 0) -> Residual:
        if not (values > 0).any() and not np.isnan(values).any():
            return Residual(0.0, float(allowed.min()) if len(allowed) else 0.0)
        k = int(np.argmax(np.where(values <= 0, 0.0, values / allowed)))  # a NaN comes first
        return Residual(
            float(values[k]), float(allowed[k]), variable_label(self.problem, first + k)
        )

    def extended(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return (x, A x), and the magnitude of the sum behind each entry."""
        sums = sums_of_products(self.rows, self.entries, x[self.cols], self.problem.num_rows)
        return np.append(x, sums[0]), np.append(abs(x), sums[1])

    def marginals(self, c: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return (c - Aᵀ y, y), and the magnitude of the sum behind each entry."""
        n = self.problem.num_cols
        factors = np.append(-self.entries, np.ones(n)), np.append(y[self.rows], c)
        sums = sums_of_products(np.append(self.cols, np.arange(n)), *factors, n)
        return np.append(sums[0], y), np.append(sums[1], abs(y))

    def allowance(self, size: np.ndarray, is_marginal: bool, *residuals: np.ndarray) -> np.ndarray:
        """The tolerance, in the smaller of the user's unit and the scaled one, plus round-off."""
        least = ROUND_OFF * size + self.tolerance * np.minimum(SOLVE_SHARE * size, 1.0)
        if all((residual <= least).all() for residual in residuals):
            return least  # which spares finding the units
        return ROUND_OFF * size + np.maximum(least, self.tolerance * self.units[is_marginal])

    def note_doubt(self, residual: np.ndarray, size: np.ndarray, error: np.ndarray) -> None:
        noise = ANSWER_NOISE * size + ANSWER_NOISE**2 * size.max(initial=0.0)
        self.is_undecided |= bool((residual > error + noise).any())

    def row_error(self, values: np.ndarray, size: np.ndarray) -> np.ndarray:
        """A column's entry is the error of its own bounds."""
        n = self.problem.num_cols
        error = self.error.of_sums(size + abs(values), values, False, True)
        return np.append(self.crossing_error()[:n], error[n:])

    def crossing_error(self) -> np.ndarray:
        is_crossed = self.lower > self.upper
        return (
            self.error.of_bounds(self.lower, self.upper) * is_crossed
            if is_crossed.any()
            else 0 * is_crossed
        )

    def column_error(self, marginal: np.ndarray, size: np.ndarray, has_costs: bool) -> np.ndarray:
        error = self.error.of_sums(size, marginal, True, has_costs)
        error[self.problem.num_cols :] = 0.0
        return error

    def excusing_size(self, values: np.ndarray, size: np.ndarray, is_pressed: Any) -> np.ndarray:
        """Resting on a huge bound for no reason must not buy an allowance."""
        lower, upper = self.lower, self.upper
        if not (abs(values) >= HUGE / 2).any() or max(lower.max(), -upper.min()) >= DROWNING:
            return size
        rests = (values >= 0.99 * upper) & _stands_for_none(upper)
        rests |= (values <= 0.99 * lower) & _stands_for_none(-lower)
        if not rests.any() or (rests & is_pressed).any():
            return size
        x = values[: self.problem.num_cols]
        return np.where(rests, size, self.extended(np.where(abs(x) < DROWNING, x, 0.0))[1])

    def feasibility(self, x: np.ndarray, activity: np.ndarray, is_pressed: Any) -> Findings:
        (values, size), n = self.extended(x), len(x)
        violation = np.maximum(self.lower - values, values - self.upper)
        error = abs(np.append(x, activity) - values)
        excused = self.row_error(values, size)
        self.note_doubt(violation, size, excused)
        allowed = self.allowance(size, False, violation, error) + excused
        yield "row activity", self.worst(error[n:], allowed[n:], n)
        size = self.excusing_size(values, size, is_pressed)
        allowed = self.allowance(size, False, violation) + self.row_error(
            np.minimum(abs(values), size), size
        )
        if (self.lower > self.upper).any():
            yield "crossed bounds", self.worst(self.lower - self.upper, self.crossing_error())
        yield "column bounds", self.worst(violation[:n], allowed[:n])
        yield "row bounds", self.worst(violation[n:], allowed[n:], n)

    def free_moves(self, values: np.ndarray, marginal: np.ndarray) -> np.ndarray:
        """Return how far each column can go alone, the way that its marginal says is better."""
        n = self.problem.num_cols
        rate, row = -np.sign(marginal[self.cols]) * self.entries, n + self.rows
        room = np.where(rate > 0, self.upper[row], self.lower[row]) - values[row]
        moves = np.append(np.full(n, np.inf), np.zeros(len(values) - n))
        np.minimum.at(moves, self.cols, np.where(rate != 0, room / rate, np.inf).clip(0))
        return np.where(moves < HUGE, moves, 0.0)

    def optimality(self, result: Result) -> Findings:
        problem, x, n = self.problem, result.x, self.problem.num_cols
        marginal, size = self.marginals(problem.c, result.row_duals)
        yield from self.feasibility(x, result.row_activity, abs(marginal) > ROUND_OFF * size)
        terms = np.append(problem.c, 1.0), np.append(x, problem.offset)
        (objective,), (magnitude,) = sums_of_products(np.zeros(n + 1, int), *terms, 1)
        slack = self.tolerance * max(1.0, abs(objective)) + ROUND_OFF * magnitude
        yield "objective", Residual(float(abs(result.objective - objective)), float(slack))

        # A marginal that is not zero must press the variable against a bound, and find it there.
        error = abs(np.append(result.reduced_costs, result.row_duals) - marginal)
        marginal, (values, value_size) = self.sign * marginal, self.extended(x)
        bound = np.where(marginal > 0, self.lower, self.upper)
        distance = np.where(marginal != 0, abs(values - bound), 0.0)
        given, excused = self.row_error(values, value_size), self.column_error(marginal, size, True)
        felt = distance * (abs(marginal) > NOISE * size)
        is_away = distance > self.allowance(value_size, False, felt) + given
        self.note_doubt(abs(marginal) * is_away, size, excused)
        allowed = self.allowance(size, True, error, abs(marginal) * is_away) + excused
        yield "reduced costs", self.worst(error[:n], allowed[:n])
        yield "dual signs", self.worst(np.where(np.isinf(bound), abs(marginal), 0.0), allowed)
        presses = np.where(is_away & np.isfinite(bound), abs(marginal), 0.0)
        yield "complementarity", self.worst(presses, allowed)

        # Even within the tolerance it adds to the gap, times the way that the variable could go.
        is_real = abs(marginal) > ANSWER_NOISE * size + excused
        is_open = is_real & is_away & (abs(bound) >= HUGE)
        way = np.where(is_real & ~is_open, values - bound, 0.0)
        if is_open.any():
            way += is_open * np.sign(marginal) * self.free_moves(values, marginal)
        far = np.where(is_away & ~is_real & np.isfinite(bound), distance, 0.0)
        self.is_undecided |= bool((abs(marginal) - excused).clip(0) @ far > slack)
        slack += (abs(marginal) * is_real) @ (ROUND_OFF * abs(values) + given)
        yield "gap", Residual(float(abs(marginal @ way)), float(slack))

    def ray(self, ray: np.ndarray) -> Findings:
        (change, size), n = self.extended(ray / (abs(ray).max(initial=0) or 1)), len(ray)
        is_blocked = np.isfinite(np.where(change > 0, self.upper, self.lower))
        allowed = NOISE * size + self.error.of_sums(size, change, False, False) * (
            np.arange(len(size)) >= n
        )
        yield "ray", self.worst(np.where(is_blocked, abs(change), 0.0), allowed)
        cost = self.sign * self.problem.c
        (slope,), (size,) = sums_of_products(np.zeros(n, int), cost, change[:n], 1)
        yield "ray slope", self.negative(slope, size, self.ray_error(change, 0 * change))

    def ray_error(self, ray: np.ndarray, marginals: np.ndarray) -> float:
        """Return what the error of the costs can make of the ray's slope."""
        size = self.marginals(self.problem.c, marginals[self.problem.num_cols :])[1]
        return float(abs(ray) @ self.column_error(marginals, size, True))

    def farkas(self, y: np.ndarray) -> Findings:
        """(Aᵀ y) @ x - y @ r is 0 wherever r = A x, so it must not be negative on the whole box."""
        weight, size = self.marginals(
            np.zeros(self.problem.num_cols), y / (abs(y).max(initial=0) or 1)
        )
        bound = np.where(weight > 0, self.lower, self.upper)
        zero = NOISE * size * (size != abs(weight)) + self.column_error(weight, size, False)
        yield "farkas signs", self.worst(np.where(np.isinf(bound), abs(weight), 0.0), zero)
        # A weight that may be zero is not multiplied by a bound that lies far out.
        is_spared = np.isinf(bound) | ((abs(weight) <= zero) & (abs(bound) >= LARGE))
        bound = np.where(is_spared, np.clip(0.0, self.lower, self.upper), bound)
        (total,), _ = sums_of_products(np.zeros(len(bound), int), -weight, bound, 1)
        error = self.farkas_error(weight, np.clip(0.0, self.lower, self.upper))
        yield "farkas gap", self.negative(total, size @ abs(bound), error)

    def farkas_error(self, y: np.ndarray, point: np.ndarray) -> float:
        """Return what the error of the rows, at this point, can make of the vector's margin."""
        n = self.problem.num_cols
        values, size = self.extended(np.clip(point, self.lower, self.upper)[:n])
        values[n:] = np.nan_to_num(np.where(y > 0, self.lower, self.upper)[n:], posinf=0, neginf=0)
        return float(abs(y[n:]) @ self.row_error(values, size)[n:])

    def negative(self, total: float, size: float, error: float) -> Residual:
        """The condition that a certificate's sum is below zero by more than the data's error."""
        noise = ROUND_OFF * size
        self.is_narrow = -total <= self.tolerance * (len(self.lower) + size)
        if abs(total) <= noise and size > 0:  # the certificate's own rounding hides the sign
            self.is_undecided = True
            return Residual(float(total), float(noise))
        return Residual(float(total), -max(SURVIVES * error * self.must_survive, math.ulp(0.0)))

    def arbitration(self, result: Result, truth: Literal) -> Residual:
        """A literal answer that differs refutes the result, if it survives the data's error."""
        n, where = self.problem.num_cols, f"the data as it is gives {truth.status.value}"
        if truth.status is Status.INFEASIBLE and result.status is not truth.status:
            weight = self.marginals(np.zeros(n), truth.certificate[n:])[0]
            error = self.farkas_error(weight, np.append(result.x, result.row_activity))
            return Residual(1.0, float(error > 0 and truth.margin <= error), where)
        if truth.status is Status.UNBOUNDED and result.status is Status.OPTIMAL:
            error = self.ray_error(truth.certificate, truth.marginals)
            return Residual(1.0, float(error > 0 and truth.margin <= error), where)
        values, size = self.extended(truth.values[:n])
        row_error = self.row_error(values, size)
        if truth.status is not result.status:  # a point, or a bound, that only the error makes
            size = self.marginals(self.problem.c, truth.marginals[n:])[1]
            has_error = row_error.any() or self.column_error(truth.marginals, size, True).any()
            return Residual(1.0, float(has_error), where)
        if truth.status is not Status.OPTIMAL:
            return Residual(0.0, 0.0)
        row_error = np.maximum(row_error, self.row_error(*self.extended(result.x)))
        duals = truth.marginals, np.append(result.reduced_costs, result.row_duals)
        error = abs(truth.marginals) @ row_error + max(self.ray_error(values, y) for y in duals)
        allowed = self.tolerance * max(1.0, abs(truth.objective)) + error
        return Residual(
            abs(self.sign * result.objective - truth.objective), float(allowed), "in the objective"
        )

    def crossed_bounds(self) -> Findings:
        excess = self.lower - self.upper - SURVIVES * self.must_survive * self.crossing_error()
        is_crossed = (excess > 0) | np.isposinf(self.lower) | np.isneginf(self.upper)
        for k in np.flatnonzero(is_crossed)[:1]:
            self.is_narrow = excess[k] <= self.tolerance * (1 + abs(self.lower[k]))
            yield "crossed bounds", Residual(0.0, 0.0, variable_label(self.problem, int(k)))


def _stands_for_none(upper: np.ndarray) -> np.ndarray:
    """Tell which bounds are huge, and a power of two or a decimal of one digit."""
    digits = upper / 10.0 ** np.floor(np.log10(upper))
    is_round = (abs(digits - digits.round()) < 1e-6) | (np.frexp(upper)[0] == 0.5)
    return (upper >= HUGE) & is_round


def _findings(checker: _Checker, result: Result) -> Findings:
    num_rows, num_cols = checker.problem.num_rows, checker.problem.num_cols
    point = {"x": num_cols, "row_activity": num_rows}
    needs = {
        Status.OPTIMAL: point | {"row_duals": num_rows, "reduced_costs": num_cols},
        Status.UNBOUNDED: point | {"ray": num_cols},
        Status.INFEASIBLE: {"farkas": num_rows},
    }
    if result.status not in needs:
        yield "status", Residual(math.inf, 0.0, f"{result.status.value} is no verdict")
        return
    if result.status is Status.INFEASIBLE and (crossed := list(checker.crossed_bounds())):
        yield from crossed
        return
    arrays: dict[str, Any] = {
        name: np.asarray(getattr(result, name), float) for name in needs[result.status]
    }
    for name, array in arrays.items():
        if array.shape != (needs[result.status][name],) or not np.isfinite(array).all():
            yield name, Residual(math.inf, 0.0, "is missing, of the wrong length, or not finite")
            return
    if result.status is Status.INFEASIBLE:
        yield from checker.farkas(arrays["farkas"])
        return
    if result.status is Status.OPTIMAL:
        yield from checker.optimality(dataclasses.replace(result, **arrays))
    else:
        yield from checker.feasibility(arrays["x"], arrays["row_activity"], False)
        yield from checker.ray(arrays["ray"])


def check(
    problem: Problem, result: Result, tolerance: float = 1e-6, data_error: float | str | None = None
) -> Report:
    """Verify the optimality conditions, or the certificate, against the problem's own data.

    A residual may be `tolerance`, both in the user's units and in the scaled model's, plus the
    error of the data. `data_error` is that of `Params`, and by default the result's own. A result
    without a verdict is never `ok`.
    """
    require_problem(problem)
    if not isinstance(result, Result):
        raise TypeError(f"result must be a simplexjit.Result, not {type(result).__name__}")
    given = (result.params if data_error is None else Params(data_error=data_error)).data_error
    is_exact, result = isinstance(result.objective, Fraction), in_floats(result)
    with np.errstate(all="ignore"):
        stated = None if is_auto(given) else float(given)
        checker = _Checker(problem, tolerance, NoError(), is_exact)
        report = Report(dict(_findings(checker, result)))
        is_delicate = stated == 0 or has_long_integers(problem)
        if not report.ok or checker.is_undecided or checker.is_narrow or is_delicate:
            checker = _Checker(problem, tolerance, DataError(problem, stated, tolerance), is_exact)
            report = Report(dict(_findings(checker, result)))
        is_open = report.ok and (checker.is_undecided or is_delicate)
        if is_open and (truth := literal_answer(problem, result, is_exact)) is not None:
            report.residuals["exact arithmetic"] = checker.arbitration(result, truth)
    return report
