"""Verifying a result in plain NumPy, independently of the kernels that produced it."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..problem import Problem, require_problem, variable_label
from ..result import Result, Status

ROUND_OFF = 1e-12  # of a sum, as a share of its terms' magnitudes
NOISE = 1e-8  # a sum in a certificate that cancels to this share counts as zero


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

    def __init__(self, problem: Problem, tolerance: float) -> None:
        self.problem, self.tolerance = problem, tolerance
        self.A, self.magnitudes = problem.A, abs(problem.A)
        self.lower = np.concatenate((problem.lower, problem.row_lower))
        self.upper = np.concatenate((problem.upper, problem.row_upper))
        self.sign = -1.0 if problem.maximize else 1.0

    def worst(self, values: np.ndarray, allowed: np.ndarray, first: int = 0) -> Residual:
        if not (values > 0).any() and not np.isnan(values).any():
            return Residual(0.0, float(allowed.min()) if len(allowed) else 0.0)
        k = int(np.argmax(np.where(values <= 0, 0.0, values / allowed)))  # a NaN comes first
        return Residual(
            float(values[k]), float(allowed[k]), variable_label(self.problem, first + k)
        )

    def extended(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return (x, A x), and the magnitude of the sum behind each entry."""
        return np.append(x, self.A @ x), np.append(np.zeros(len(x)), self.magnitudes @ abs(x))

    def allowance(self, size: np.ndarray, magnitude: np.ndarray) -> np.ndarray:
        return np.asarray(self.tolerance * np.maximum(1.0, abs(size)) + ROUND_OFF * magnitude)

    def feasibility(self, x: np.ndarray, activity: np.ndarray) -> Findings:
        values, magnitude = self.extended(x)
        n, allowed = len(x), self.allowance(values, magnitude)
        violation = np.maximum(self.lower - values, values - self.upper)
        yield "column bounds", self.worst(violation[:n], allowed[:n])
        yield "row bounds", self.worst(violation[n:], allowed[n:], n)
        yield "row activity", self.worst(abs(activity - values[n:]), allowed[n:], n)

    def optimality(self, result: Result) -> Findings:
        problem, x, y = self.problem, result.x, result.row_duals
        objective = problem.c @ x + problem.offset
        allowed = self.allowance(objective, abs(problem.c) @ abs(x))
        yield "objective", Residual(float(abs(result.objective - objective)), float(allowed))

        reduced_costs = problem.c - self.A.T @ y
        allowed = self.allowance(problem.c, self.magnitudes.T @ abs(y))
        yield "reduced costs", self.worst(abs(result.reduced_costs - reduced_costs), allowed)

        # A marginal that is not zero must press the variable against a bound, and find it there.
        marginal = self.sign * np.append(reduced_costs, y)
        allowed = np.append(allowed, np.full(len(y), self.tolerance))
        bound = np.where(marginal > 0, self.lower, self.upper)
        yield "dual signs", self.worst(np.where(np.isinf(bound), abs(marginal), 0.0), allowed)
        values, magnitude = self.extended(x)
        presses = (abs(marginal) > allowed) & np.isfinite(bound)
        distance = np.where(presses, abs(values - bound), 0.0)
        yield "complementarity", self.worst(distance, self.allowance(values, magnitude))

    def ray(self, ray: np.ndarray) -> Findings:
        change, magnitude = self.extended(ray)
        is_blocked = np.isfinite(np.where(change > 0, self.upper, self.lower))
        yield "ray", self.worst(np.where(is_blocked, abs(change), 0.0), NOISE * magnitude)
        slope, size = self.sign * self.problem.c @ ray, abs(self.problem.c) @ abs(ray)
        yield "ray slope", _negative(slope, size)

    def farkas(self, y: np.ndarray) -> Findings:
        """(Aᵀ y) @ x - y @ r is 0 wherever r = A x, so it must not be negative on the whole box."""
        weight = np.append(self.A.T @ y, -y)
        magnitude = np.append(self.magnitudes.T @ abs(y), np.zeros(len(y)))
        bound = np.where(weight > 0, self.upper, self.lower)
        is_open = np.isinf(bound)
        yield "farkas signs", self.worst(np.where(is_open, abs(weight), 0.0), NOISE * magnitude)
        terms = weight[~is_open] * bound[~is_open]
        yield "farkas gap", _negative(terms.sum(), abs(terms).sum())

    def crossed_bounds(self) -> Findings:
        is_crossed = (self.lower > self.upper) | np.isposinf(self.lower) | np.isneginf(self.upper)
        for k in np.flatnonzero(is_crossed)[:1]:
            yield "crossed bounds", Residual(0.0, 0.0, variable_label(self.problem, int(k)))


def _negative(total: Any, size: Any) -> Residual:
    """The condition that a sum is below zero by more than its round-off."""
    return Residual(float(total), -max(0.01 * ROUND_OFF * float(size), math.ulp(0.0)))


def _findings(problem: Problem, result: Result, tolerance: float) -> Findings:
    checker, num_rows, num_cols = _Checker(problem, tolerance), problem.num_rows, problem.num_cols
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
    yield from checker.feasibility(arrays["x"], arrays["row_activity"])
    if result.status is Status.OPTIMAL:
        yield from checker.optimality(dataclasses.replace(result, **arrays))
    else:
        yield from checker.ray(arrays["ray"])


def check(problem: Problem, result: Result, tolerance: float = 1e-6) -> Report:
    """Verify the optimality conditions, or the certificate, against the problem's own data.

    A residual may be `tolerance` times the larger of 1 and the value that it belongs to, plus the
    round-off of its sum. A result without a verdict, such as a limit, is never `ok`.
    """
    require_problem(problem)
    if not isinstance(result, Result):
        raise TypeError(f"result must be a simplexjit.Result, not {type(result).__name__}")
    with np.errstate(all="ignore"):
        return Report(dict(_findings(problem, result, tolerance)))
