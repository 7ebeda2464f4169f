"""Verifying a result in plain NumPy, independently of the kernels that produced it.

A residual beyond its leeway refutes the result. Among integers a smaller one may be real too, and
exact arithmetic then decides.
"""

import contextlib
import dataclasses
import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core import accuracy
from ..core.accuracy import CLEAR, DEFAULT_TOLERANCE, DUST, ENTRY_ERROR, HUGE, LARGE, ROUND_OFF
from ..core.outcomes import INFEASIBLE, OPTIMAL, UNBOUNDED
from ..course.exact_results import exact_data
from ..exact.answer import solve_in_fractions
from ..exact.budget import WORK, Budget
from ..exact.lp import ONLY_FLOATS
from ..params import Params, is_auto, override
from ..problem import Problem, require_problem, variable_label
from ..result import Result, Status, in_floats
from .measures import sums_of_products, unit_shares

LAST_PLACES = 4 * accuracy.LAST_PLACES  # the solver's answers lie well inside
FEW_ENTRIES = 100  # so few integers are always checked exactly, which takes about a millisecond
PRIMAL, DUAL = 0, 1
STATUS_OF = {OPTIMAL: Status.OPTIMAL, INFEASIBLE: Status.INFEASIBLE, UNBOUNDED: Status.UNBOUNDED}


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


def _are_whole(numbers: np.ndarray) -> np.ndarray:
    return numbers == np.rint(numbers)


class _Checker:
    """Works on all variables at once: the columns, and then the rows' activities.

    A pair holds something of the PRIMAL side, the bounds, and of the DUAL side, the costs.
    """

    def __init__(self, problem: Problem, tolerance: float, params: Params, is_exact: bool) -> None:
        self.problem, self.tolerance, self.is_exact = problem, tolerance, is_exact
        self.is_literal, self.is_undecided = params.data_error == 0, False
        start, self.rows, self.entries = problem._columns.arrays
        self.cols = np.repeat(np.arange(problem.num_cols), np.diff(start))
        self.lower = np.concatenate((problem.lower, problem.row_lower))
        self.upper = np.concatenate((problem.upper, problem.row_upper))
        self.sign = -1.0 if problem.maximize else 1.0

        model, stated = problem._model, 0.0 if is_auto(params.data_error) else params.data_error
        stated = max(float(stated), model.entry_error) * (not self.is_literal)
        own = np.maximum([model.bound_error, model.cost_error], model.entry_error)
        own *= not self.is_literal
        self.errors, self.promised = np.maximum(own, stated), (params.primal_tol, params.dual_tol)
        self.is_word_taken = (self.errors == 0) & (np.array(self.promised) <= DEFAULT_TOLERANCE)

        sizes = abs(self.entries) * (not self.is_literal)
        self.is_dust = (sizes < max(DUST, model.entry_error)) & (not self.is_literal)
        computed = np.minimum(ENTRY_ERROR * sizes, DEFAULT_TOLERANCE) + LAST_PLACES * sizes
        self.coarse_errors = 2 * (stated * sizes + np.where(self.is_dust, sizes, computed))
        self.entry_errors = np.where(_are_whole(sizes), 2 * stated * sizes, self.coarse_errors)

    @functools.cached_property
    def shares(self) -> tuple[np.ndarray, np.ndarray]:
        return unit_shares(self.problem, ~self.is_dust)

    def error_of_sums(self, vector: np.ndarray, side: int) -> np.ndarray:
        """Return by variable what the entries' errors make of A x, or on the DUAL side of Aᵀ y.

        The vector has those sums too. If computed entries cancel in one, it was solved from them,
        and has their error in the other sums as well.
        """
        rows = self.problem.num_cols + self.rows
        own, other = (self.cols, rows) if side == DUAL else (rows, self.cols)
        errors = np.bincount(own, self.entry_errors * abs(vector[other]), len(vector))
        if (abs(vector) < errors).any():
            errors = np.bincount(own, self.coarse_errors * abs(vector[other]), len(vector))
        return errors + 0.0

    def has_leeway(self, side: int, numbers: np.ndarray, errors: np.ndarray) -> bool:
        """Not if these numbers, and the entries that made these errors, are all integers."""
        is_exact = self.is_literal or (_are_whole(numbers).all() and not errors.any())
        return not (is_exact and self.is_word_taken[side])

    def worst(self, values: np.ndarray, allowed: np.ndarray, first: int = 0) -> Residual:
        if not (values > 0).any() and not np.isnan(values).any():
            return Residual(0.0, float(allowed.min()) if len(allowed) else 0.0)
        k = int(np.argmax(np.where(values <= 0, 0.0, values / allowed)))  # a NaN comes first
        where = variable_label(self.problem, first + k)
        return Residual(float(values[k]), float(allowed[k]), where)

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

    def leeway(self, size: np.ndarray, side: int, *residuals: np.ndarray) -> np.ndarray:
        """The tolerance in the line's unit, and the relative error of its terms."""
        least = (LAST_PLACES + 4 * self.errors[side]) * size
        if residuals and all((residual <= least).all() for residual in residuals):
            return least  # which spares finding the units
        tolerance = max(self.tolerance, 2 * (self.promised[side] + self.errors[side]))
        return least + np.maximum(tolerance * self.shares[side], (CLEAR * size).clip(max=tolerance))

    def note_doubt(self, residual: np.ndarray, size: np.ndarray, error: np.ndarray) -> None:
        """In a sum of integer entries, a miss beyond the answer's own round-off may be real."""
        noise = np.minimum(CLEAR * size, self.tolerance) + CLEAR**2 * size.max(initial=0.0)
        self.is_undecided |= bool(((residual > noise) & (error == 0)).any())

    def excusing_size(self, values: np.ndarray, size: np.ndarray, is_pressed: Any) -> np.ndarray:
        """Resting for no reason on a bound that stands for none must not buy any leeway."""
        rests = np.isclose(values, self.upper) | np.isclose(values, self.lower)
        forced = max(HUGE, self.lower.max(initial=0), -self.upper.min(initial=0))
        rests &= abs(values) >= 100 * forced
        if not rests.any() or (rests & is_pressed).any():
            return size
        x = values[: self.problem.num_cols]
        return np.where(rests, size, self.extended(np.where(abs(x) < HUGE, x, 0.0))[1])

    def feasibility(self, x: np.ndarray, activity: np.ndarray, is_pressed: Any) -> Findings:
        (values, size), n = self.extended(x), len(x)
        violation = np.maximum(self.lower - values, values - self.upper)
        error = abs(np.append(x, activity) - values)
        is_whole = _are_whole(self.lower) & _are_whole(self.upper)
        self.note_doubt(violation * is_whole, size, self.error_of_sums(values, PRIMAL))
        yield "row activity", self.worst(error[n:], self.leeway(size, PRIMAL, error)[n:], n)
        allowed = self.leeway(self.excusing_size(values, size, is_pressed), PRIMAL, violation)
        yield "column bounds", self.worst(violation[:n], allowed[:n])
        yield "row bounds", self.worst(violation[n:], allowed[n:], n)
        for k in np.flatnonzero(self.lower > self.upper).tolist():
            if not self.has_leeway(PRIMAL, np.array([self.lower[k], self.upper[k]]), error[:0]):
                crossing = self.lower[k] - self.upper[k]
                yield "crossed bounds", Residual(crossing, 0.0, variable_label(self.problem, k))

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
        felt = distance * (abs(marginal) > LAST_PLACES * size)
        given = self.leeway(value_size, PRIMAL, felt)
        is_away, noise = distance > given, self.error_of_sums(marginal, DUAL)
        self.note_doubt(abs(marginal) * is_away, size, noise)
        allowed = self.leeway(size, DUAL, error, abs(marginal) * is_away)
        yield "reduced costs", self.worst(error[:n], allowed[:n])
        yield "dual signs", self.worst(np.where(np.isinf(bound), abs(marginal), 0.0), allowed)
        presses = np.where(is_away & np.isfinite(bound), abs(marginal), 0.0)
        yield "complementarity", self.worst(presses, allowed)

        # Even within the tolerance it adds to the gap, times the way that the variable could go.
        is_real = abs(marginal) > (CLEAR + 4 * self.errors[DUAL]) * size + noise + DUST
        is_open = is_real & is_away & (abs(bound) >= HUGE)
        way = np.where(is_real & is_away & ~is_open, values - bound, 0.0)
        if is_open.any():
            way += is_open * np.sign(marginal) * self.free_moves(values, marginal)
        far = np.where(is_away & ~is_real & np.isfinite(bound) & (noise == 0), distance, 0.0)
        self.is_undecided |= bool(abs(marginal) @ far > slack)
        yield "gap", Residual(float(abs(marginal @ way)), float(slack))

    def ray(self, ray: np.ndarray) -> Findings:
        (change, size), n = self.extended(ray / (abs(ray).max(initial=0) or 1)), len(ray)
        is_blocked = np.isfinite(np.where(change > 0, self.upper, self.lower))
        allowed = LAST_PLACES * size + self.error_of_sums(change, PRIMAL)
        yield "ray", self.worst(np.where(is_blocked, abs(change), 0.0), allowed)
        cost = np.append(self.sign * self.problem.c, 0 * change[n:])
        (slope,), (size,) = sums_of_products(np.zeros(len(cost), int), cost, change, 1)
        weight = self.ray_weight(change, abs(change) <= allowed)
        yield "ray slope", self.negative(slope, size, DUAL, weight)

    def ray_weight(self, change: np.ndarray, is_level: Any) -> np.ndarray:
        """Return by how much each line's tolerance counts against a ray."""
        n, is_held = self.problem.num_cols, np.isfinite(self.lower) | np.isfinite(self.upper)
        errors = self.error_of_sums(change, PRIMAL) * is_held * is_level
        counts = self.has_leeway(DUAL, self.problem.c[change[:n] != 0], errors)
        return abs(change) * (np.arange(len(change)) < n) * counts

    def farkas_weight(self, y: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return by variable its weight, the size and the error of that, and by how much its
        tolerance counts against the vector."""
        weight, size = self.marginals(0 * self.problem.c, y / (abs(y).max(initial=0) or 1))
        error = self.error_of_sums(weight, DUAL)
        zero = LAST_PLACES * size * (size != abs(weight)) + error
        bounds = np.where(weight > 0, self.lower, self.upper)[abs(weight) > zero]
        return weight, size, zero, abs(weight) * self.has_leeway(PRIMAL, bounds, error)

    def farkas(self, y: np.ndarray) -> Findings:
        """(Aᵀ y) @ x - y @ r is 0 wherever r = A x, so it must not be negative on the whole box."""
        weight, size, zero, counted = self.farkas_weight(y)
        bound = np.where(weight > 0, self.lower, self.upper)
        yield "farkas signs", self.worst(np.where(np.isinf(bound), abs(weight), 0.0), zero)
        # A weight that may be zero is not multiplied by a bound that lies far out.
        is_spared = np.isinf(bound) | ((abs(weight) <= zero) & (abs(bound) >= LARGE))
        bound = np.where(is_spared, np.clip(0.0, self.lower, self.upper), bound)
        (total,), _ = sums_of_products(np.zeros(len(bound), int), -weight, bound, 1)
        yield "farkas gap", self.negative(total, size @ abs(bound), PRIMAL, counted)

    def negative(self, total: float, size: float, side: int, weight: np.ndarray) -> Residual:
        """A certificate's sum must be below zero by half of its lines' tolerances."""
        if abs(total) <= 2 * ROUND_OFF * size and size > 0:  # its own rounding hides the sign
            self.is_undecided = True
            return Residual(float(total), float(2 * ROUND_OFF * size))
        half = self.promised[side] / 2 * weight * (not self.is_exact)
        half, n = half if total < -half.sum() else half * self.shares[side], self.problem.num_cols
        most = accuracy.MOST_ADDED * half[:n].max(initial=0.0) if side == PRIMAL else math.inf
        least = min(half[:n].sum(), most) + half[n:].sum()
        return Residual(float(total), -max(float(least), math.ulp(0.0)))

    def arbitration(self, result: Result) -> Findings:
        """Solve exactly, from the result's basis. The residuals were within their leeway, so
        another answer refutes the result only where there is no leeway."""
        model, n = self.problem._model, self.problem.num_cols
        basis = result.basis._joined() if result.basis else np.zeros(0)
        data = exact_data(self.problem) if self.is_exact else ONLY_FLOATS
        start, budget = np.resize(basis, len(self.lower)), Budget(work=WORK)
        truth = solve_in_fractions(model, start, budget, data, not self.is_exact)
        status = STATUS_OF.get(truth.outcome)
        if status is result.status is Status.OPTIMAL:
            values, duals = truth.values.astype(float), truth.marginals.astype(float)
            size = self.marginals(self.problem.c, duals[n:])[1]
            error = self.error_of_sums(duals, DUAL) + (LAST_PLACES + self.errors[DUAL]) * size
            has_leeway = self.has_leeway(DUAL, self.problem.c, self.entry_errors)
            allowed = error[:n] @ abs(values[:n]) if has_leeway else 0.0
            if self.has_leeway(PRIMAL, np.append(self.lower, self.upper), self.entry_errors):
                allowed += abs(duals) @ self.leeway(self.extended(values[:n])[1], PRIMAL)
            allowed += self.tolerance * max(1.0, abs(truth.objective))
            miss = abs(self.sign * result.objective - truth.objective)
            yield "exact arithmetic", Residual(miss, float(allowed), "in the objective")
        elif status is not None and status is not result.status:
            is_explained = self.entry_errors.any()
            if status is Status.INFEASIBLE:
                is_explained = self.farkas_weight(truth.certificate[n:].astype(float))[-1].any()
            elif status is Status.UNBOUNDED and result.status is Status.OPTIMAL:
                change = truth.certificate.astype(float)
                weight, slope = self.ray_weight(change, True), abs(self.problem.c @ change[:n])
                size = self.marginals(self.problem.c, truth.marginals[n:].astype(float))[1]
                is_explained = slope <= weight @ self.leeway(size, DUAL) > 0
            where = f"the data as it is gives {status.value}"
            yield "exact arithmetic", Residual(1.0, float(is_explained), where)

    def crossed_bounds(self) -> Findings:
        """Yield a pair that crosses by more than half of the tolerance on either side."""
        is_void = np.isposinf(self.lower) | np.isneginf(self.upper)
        for k in np.flatnonzero((self.lower > self.upper) | is_void):
            pair = np.array([self.lower[k], self.upper[k]])
            counts = self.has_leeway(PRIMAL, pair, pair[:0]) and not (self.is_exact or is_void[k])
            if not counts or pair[0] - pair[1] > self.promised[PRIMAL] * self.shares[PRIMAL][k]:
                yield "crossed bounds", Residual(0.0, 0.0, variable_label(self.problem, int(k)))
                return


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
    arrays: Any = {name: np.asarray(getattr(result, name), float) for name in needs[result.status]}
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

    A residual may be `tolerance`, shrunk by small units, plus the error of the data. `data_error`
    is that of `Params`, and by default the result's own. A result without a verdict is never `ok`.
    """
    require_problem(problem)
    if not isinstance(result, Result):
        raise TypeError(f"result must be a simplexjit.Result, not {type(result).__name__}")
    params = override(result.params, {} if data_error is None else {"data_error": data_error})
    is_exact, result = isinstance(result.objective, Fraction), in_floats(result)
    with np.errstate(all="ignore"):
        checker = _Checker(problem, tolerance, params, is_exact)
        report = Report(dict(_findings(checker, result)))
        is_cheap = len(checker.entries) < FEW_ENTRIES and not checker.entry_errors.any()
        if report.ok and (checker.is_undecided or checker.is_literal or is_cheap):
            with contextlib.suppress(OverflowError):  # the exact answer is beyond the floats
                report.residuals.update(checker.arbitration(result))
    return report
