"""Following an LP along a direction of its costs or bounds.

Each solve gives a verdict, and the stretch of t on which its basis or its certificate holds. The
span is covered by such *pieces*, from left to right. The next solve is a little beyond the last
piece, and warm. If its own piece does not reach back, the gap is probed too.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..analysis.conflicts import support, weights
from ..inputs.arrays import refuse, vector
from ..params import Params
from ..problem import Problem, require_problem
from ..result import VERDICTS, Basis, Result, Status
from ..solver import Allowance, Solver
from .path import Path, Region
from .slopes import Slopes, follow_bounds, follow_costs
from .vectors import axes_of, by_side, finite

CLOSE = 1e-11  # of t, or of 1: two values of t that differ by less are one
LONGEST_PROBE = 1e-3  # likewise
FAR = 1e3  # a span that starts beyond it is approached from zero
SAME_SLOPE = 1e-10  # of its terms


class Piece(NamedTuple):
    start: float
    end: float
    beyond: float  # how far past the end to solve next
    t: float
    status: Status
    objective: float = 0.0
    x: Any = None
    slope: float = 0.0
    size: float = 0.0
    rate: np.ndarray | None = None  # of x


class Sweep:
    def __init__(self, solver: Solver, costs: np.ndarray | None, bounds: np.ndarray) -> None:
        problem = self.problem = solver.problem
        self.solver, self.costs, self.sign = solver, costs, -1.0 if problem.maximize else 1.0
        self.bounds = problem._bounds()
        self.moves = bounds * np.isfinite(self.bounds)
        slopes = self.slopes = Slopes()
        slopes.lower, slopes.upper = self.moves
        slopes.rate = self.rate = np.empty(bounds.shape[1])
        slopes.cost = self.sign * (0 * problem.c if costs is None else costs)
        self.allowance = Allowance()
        self.last: tuple[Piece, Basis | None] | None = None  # that was optimal

    def probe(self, t: float) -> Piece:
        solver, slopes, job = self.solver, self.slopes, self.solver._engine.job
        if self.costs is None:
            solver._write_all_bounds(_moved(self.bounds, t * self.moves))
        else:
            solver.set_costs(np.arange(len(self.costs)), _moved(self.problem.c, t * self.costs))
        result = self.allowance.solve(solver)
        if result.status is Status.INFEASIBLE and self.costs is None:
            return self._until_feasible(t, result)
        if result.ray is not None and self.costs is not None:
            gain = -self.sign * (self.problem.c + t * self.costs) @ result.ray
            rate = -self.sign * self.costs @ result.ray
            return _while_positive(t, result, gain, rate)
        if result.status not in (Status.OPTIMAL, Status.UNBOUNDED):
            start = -math.inf if result.status is Status.INFEASIBLE else t
            return Piece(start, math.inf, 0.0, t, result.status)
        if self.costs is None:
            follow_bounds(job, solver._engine.model, slopes)
        else:
            follow_costs(job, slopes)
        rate = None if self.costs is not None else self.rate[: self.problem.num_cols].copy()
        ends = t + slopes.back, t + slopes.ahead, slopes.beyond
        point = result.status, result.objective, result.x.copy()
        piece = Piece(*ends, t, *point, self.sign * slopes.slope, slopes.size, rate)
        return self._joined(piece, result.basis) if result.status is Status.OPTIMAL else piece

    def _joined(self, piece: Piece, basis: Basis | None) -> Piece:
        """A basis that is optimal at two values of t is so between them.

        Round-off in the rates of a degenerate one may say that it holds at t alone.
        """
        if self.last is not None and self.last[1] == basis:
            last = self.last[0]
            piece = piece._replace(start=min(piece.start, last.start), end=max(piece.end, last.end))
        self.last = piece, basis
        return piece

    def _until_feasible(self, t: float, result: Result) -> Piece:
        bounds = self.solver._bounds()
        if result.farkas is None:  # two bounds have crossed
            with np.errstate(invalid="ignore"):
                excess = np.nan_to_num(bounds[0] - bounds[1], nan=math.inf, posinf=math.inf)
            k = np.argmax(excess)
            return _while_positive(t, result, excess[k], self.moves[0, k] - self.moves[1, k])
        weight = weights(self.problem, result)[0]
        is_used = support(weight) & np.isfinite(bounds)
        margin = np.sum(np.where(is_used, bounds, 0.0) @ weight)
        rate = np.sum(np.where(is_used, self.moves, 0.0) @ weight)
        return _while_positive(t, result, margin, rate)

    def cover(self, first: float, last: float) -> list[Piece]:
        """Return pieces that follow each other, cut to the span."""
        unit, pieces = _unit(first, last), list[Piece]()
        waiting = [self.probe(first if first > -FAR else min(0.0, last))]
        while (start := waiting[-1].start) > first and waiting[-1].status in VERDICTS:
            waiting.append(self.probe(max(start - max(abs(start), 1.0), first)))
        covered, least = first, 0.0
        while waiting or covered < last:
            least = max(least, close := CLOSE * _size(covered, unit))
            if not waiting:
                longest = LONGEST_PROBE * min(last - first, FAR * _size(covered, unit))
                reach = max(min(pieces[-1].beyond, longest), least)
                waiting.append(self.probe(min(covered + reach, last)))
            elif waiting[-1].start > covered + close and waiting[-1].status in VERDICTS:
                waiting.append(self.probe((covered + waiting[-1].start) / 2))
            else:
                piece = waiting.pop()
                is_last = piece.end > last - CLOSE * _size(last, unit)
                end = max(last if is_last else piece.end, covered)
                least = 2 * least if end - covered <= 2 * least else 0.0  # so that it ends
                pieces.append(piece._replace(start=covered, end=end))
                covered = end
                is_inside = piece.t < piece.end <= last + close and piece.end < math.inf
                if piece.status is not Status.OPTIMAL and is_inside:
                    waiting.append(self.probe(end))  # where the certificate fails, if only there
        return pieces


def _unit(first: float, last: float) -> float:
    return min(max(abs(first), abs(last)), 1.0)


def _size(t: float, unit: float) -> float:
    return max(abs(t), unit) if abs(t) < math.inf else unit


def _along(value: Any, way: float, rate: Any) -> Any:
    """The way may be infinite."""
    return value if rate is None else value + np.where(rate == 0, 0.0, way) * rate


def _moved(data: np.ndarray, change: np.ndarray) -> np.ndarray:
    """What cancels but for the round-off of t is zero."""
    total = data + change
    total[abs(total) <= 1e-14 * abs(change)] = 0.0
    return total


def _while_positive(t: float, result: Result, margin: float, rate: float) -> Piece:
    way = max(margin, 0.0) / abs(rate) if rate else math.inf
    start, end = t - way if rate > 0 else -math.inf, t + way if rate < 0 else math.inf
    return Piece(start, end, math.inf, t, result.status)


def _path_of(problem: Problem, pieces: list[Piece], unit: float, iterations: int) -> Path:
    def is_long(piece: Piece) -> bool:
        return piece.end - piece.start > CLOSE * _size(piece.start, unit)

    regions: list[Region] = []
    for piece in pieces:
        status = piece.status
        if regions and regions[-1].status is status:
            regions[-1] = regions[-1]._replace(end=piece.end)
        elif is_long(piece) or status is not Status.INFEASIBLE or len(pieces) == 1:
            regions.append(Region(piece.start, piece.end, status))
    optimal = [piece for piece in pieces if piece.status is Status.OPTIMAL]
    optimal = list(filter(is_long, optimal)) or optimal[:1]
    corners = [
        (piece.start, piece)
        for before, piece in zip([None, *optimal], optimal, strict=False)
        if before is None
        or abs(piece.slope - before.slope) > SAME_SLOPE * (piece.size + before.size)
    ]
    if optimal and optimal[-1].end > corners[-1][0]:
        corners.append((optimal[-1].end, optimal[-1]))
    solutions = np.empty((len(corners), problem.num_cols))
    for solution, (t, piece) in zip(solutions, corners, strict=True):
        solution[:] = _along(piece.x, t - piece.t, piece.rate)
    return Path(
        np.array([t for t, _ in corners]) + 0.0,
        np.array([_along(piece.objective, t - piece.t, piece.slope) for t, piece in corners]),
        solutions,
        np.array([piece.slope for _, piece in corners[:-1]]) + 0.0,
        tuple(regions),
        iterations,
    )


def parametric(
    problem: Problem,
    params: Params | None = None,
    *,
    costs: Any = None,
    row_bounds: Any = None,
    col_bounds: Any = None,
    span: tuple[float, float] = (0, 1),
    basis: Basis | None = None,
    **changes: Any,
) -> Path:
    """Solve for every t in the span, where the costs, or the bounds, move by t times a direction.

    A direction is a vector, a Series, or a dict by name. It moves both bounds of a row or a column;
    a tuple of two directions moves the lower and the upper ones apart. The span may be infinite.
    Limits apply to the whole path.

    >>> path = parametric(Problem([1, 2], [[1, 1]], 1, None), costs=[1, 0], span=(0, 3))
    >>> path.breakpoints, path.objectives
    (array([0., 1., 3.]), array([1., 2., 2.]))
    """
    require_problem(problem)
    if (costs is None) == (row_bounds is None and col_bounds is None):
        raise ValueError("give a direction for either the costs, or row_bounds and col_bounds")
    if np.shape(span) != (2,) or not (ends := vector("span", span, 2))[0] <= ends[1]:
        raise ValueError(f"span must be a pair of numbers, the smaller first, not {span!r}")
    rows, cols = axes_of(problem)
    moves = []
    for axis, name, given in (cols, "col_bounds", col_bounds), (rows, "row_bounds", row_bounds):
        moves.append(by_side(axis, name, 0 if given is None else given, 0.0))
        refuse(name, moves[-1].sum(axis=0), np.isinf(moves[-1]).any(axis=0))
    direction = None if costs is None else finite(cols, "costs", costs)
    sweep = Sweep(Solver(problem, params, basis=basis, **changes), direction, np.hstack(moves))
    pieces = sweep.cover(*ends.tolist())
    return _path_of(problem, pieces, _unit(*ends), sweep.allowance.iterations)
