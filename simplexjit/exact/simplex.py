"""The dual simplex until the basis is feasible, and then the primal until it is optimal.

The dual needs no phase 1, because the costs that have the wrong sign are shifted for it. After a
run of degenerate pivots both take Bland's rule, so they end.
"""

import math
from fractions import Fraction

import numpy as np

from ..core import outcomes
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FIXED, FREE, nonbasic_status
from .basis import ExactBasis
from .budget import Budget, OutOfBudget
from .elimination import Singular
from .lp import IntegerLP
from .numbers import Vector, as_vector

STALL_PIVOTS = 10  # degenerate pivots in a row, before Bland's rule
SHIFT_BITS = 64  # the costs are made this much finer, so that a shift can be small


def least_ratio(candidates: np.ndarray, tops: np.ndarray, bottoms: np.ndarray) -> int:
    """Return the first candidate with the least |top / bottom|."""
    best = candidates[0]
    for k in candidates[1:]:
        if tops[best] and abs(tops[k] * bottoms[best]) < abs(tops[best] * bottoms[k]):
            best = k
    return int(best)


class ExactSimplex:
    """After `solve`, the values and the reduced costs are those of `status`, if `is_evaluated`."""

    def __init__(
        self, lp: IntegerLP, status: np.ndarray, budget: Budget, hint: np.ndarray | None = None
    ) -> None:
        self.lp, self.budget, self.status = lp, budget, np.array(status, np.int8)
        self.iterations = self.degenerate_run = 0
        self.is_evaluated = False
        self.certificate: Vector | None = None
        self.hint = hint  # [A -I]ᵀ y, for a floating-point Farkas vector y
        if np.count_nonzero(self.status == BASIC) != lp.num_rows:
            self.status[: lp.num_cols], self.status[lp.num_cols :] = AT_LOWER, BASIC
        # A variable whose huge bounds were hidden may stay at zero, between them.
        holds_zero = (lp.lower <= 0) & (lp.upper >= 0) & ~lp.is_fixed
        fits = (self.status == BASIC) | ((self.status == FREE) & holds_zero)
        is_at_lower = (self.status == AT_LOWER) & lp.has_lower
        fits |= np.where(lp.is_fixed, self.status == FIXED, is_at_lower)
        for k in np.flatnonzero(~fits):
            self.set_nonbasic(int(k), self.status[k] == AT_UPPER)

    def set_nonbasic(self, k: int, prefers_upper: bool) -> None:
        lp = self.lp
        lower = lp.lower[k] if lp.has_lower[k] else -math.inf
        upper = lp.upper[k] if lp.has_upper[k] else math.inf
        self.status[k] = nonbasic_status(lower, upper, prefers_upper)

    def evaluate(self) -> None:
        lp, status, self.is_evaluated = self.lp, self.status, False
        nonbasic = np.where(status == AT_UPPER, lp.upper, lp.lower)
        nonbasic[(status == BASIC) | (status == FREE)] = 0
        self.basis = ExactBasis(lp, status == BASIC, self.budget)
        self.values = self.basis.values(nonbasic)
        self.reduced_costs = self.basis.reduced_costs(lp.cost)
        self.is_evaluated = True

    def excess(self) -> np.ndarray:
        """Return how far each variable is above its upper bound, or (negative) below its lower."""
        lp, (value, denominator) = self.lp, self.values
        above, below = value - lp.upper * denominator, value - lp.lower * denominator
        return np.where(lp.has_upper & (above > 0), above, below * (lp.has_lower & (below < 0)))

    def attractive(self, reduced_costs: np.ndarray) -> np.ndarray:
        may_rise = (self.status == AT_LOWER) | (self.status == FREE)
        may_fall = (self.status == AT_UPPER) | (self.status == FREE)
        return np.flatnonzero((may_rise & (reduced_costs < 0)) | (may_fall & (reduced_costs > 0)))

    def price(self, candidates: np.ndarray, violations: np.ndarray) -> int:
        is_stalling = self.degenerate_run > STALL_PIVOTS
        return int(candidates[0 if is_stalling else np.argmax(abs(violations))])

    def unit_vector(self, k: int, sign: int) -> np.ndarray:
        vector = np.zeros(len(self.status), object)
        vector[k] = sign
        return vector

    def pivot(self, entering: int, leaving: int, at_upper: bool, is_degenerate: bool) -> None:
        if self.iterations >= self.budget.iterations:
            raise OutOfBudget(outcomes.ITERATION_LIMIT)
        self.status[entering] = BASIC
        self.set_nonbasic(leaving, at_upper)
        self.iterations += 1
        self.degenerate_run = self.degenerate_run + 1 if is_degenerate else 0
        self.evaluate()

    def shifted_costs(self) -> np.ndarray | None:
        """Return costs for which the basis is dual feasible, or None if it is so already."""
        reduced, denominator = self.reduced_costs
        wrong = self.attractive(reduced)
        if len(wrong) == 0:
            return None
        must_be_exact = (self.status[wrong] == FREE).any()  # its reduced cost has to be zero
        cost = self.lp.cost * (denominator if must_be_exact else 1 << SHIFT_BITS)
        for k in wrong:
            shift = abs(reduced[k])
            if not must_be_exact:
                shift = (shift << SHIFT_BITS) // denominator + 1
            cost[k] -= shift if reduced[k] > 0 else -shift
        return cost

    def violation_row(self, weights: np.ndarray) -> Vector:
        """Return the reduced costs of a weighted sum of violations. For one, it is the pivot row.

        If none of them is attractive, the duals of that objective are a Farkas vector.
        """
        row = self.basis.reduced_costs(weights)
        self.certificate = Vector(row.numerators - weights * row.denominator, row.denominator)
        return row

    def follows_hint(self, hint: np.ndarray) -> bool:
        """Tell whether the violations that a floating-point proof rests on cannot be reduced."""
        excess, weights = self.excess(), np.zeros(len(hint), object)
        used = np.flatnonzero(((excess > 0) & (hint > 0)) | ((excess < 0) & (hint < 0)))
        powers = np.round(np.log2(abs(hint[used] / hint[used[:1]])))  # scale factors are such
        shares = [
            Fraction(math.copysign(2.0**power, hint[k])) / int(self.lp.scale[k])
            for k, power in zip(used, powers, strict=True)
        ]
        weights[used] = as_vector(shares).numerators
        return len(used) > 0 and len(self.attractive(self.violation_row(weights).numerators)) == 0

    def run_dual(self, limit: Fraction | None) -> int:
        """Return RUNNING once the basis is feasible."""
        if not self.excess().any():
            return outcomes.RUNNING
        if self.hint is not None and self.follows_hint(self.hint):
            return outcomes.INFEASIBLE
        cost = self.shifted_costs()
        while len(violated := np.flatnonzero(excess := self.excess())):
            if cost is None and limit is not None and self.lp.objective(self.values) >= limit:
                return outcomes.OBJECTIVE_LIMIT
            leaving = self.price(violated, excess[violated] // self.lp.scale[violated])
            row = self.violation_row(self.unit_vector(leaving, 1 if excess[leaving] > 0 else -1))
            candidates = self.attractive(row.numerators)
            if len(candidates) == 0:
                return outcomes.INFEASIBLE
            reduced = (self.reduced_costs if cost is None else self.basis.reduced_costs(cost))[0]
            entering = least_ratio(candidates, reduced, row.numerators)
            self.pivot(entering, leaving, excess[leaving] > 0, not reduced[entering])
        return outcomes.RUNNING

    def run_primal(self) -> int:
        lp, self.degenerate_run = self.lp, 0
        while len(candidates := self.attractive(reduced := self.reduced_costs.numerators)):
            entering = self.price(candidates, reduced[candidates] * lp.scale[candidates])
            edge = self.basis.values(self.unit_vector(entering, 1 if reduced[entering] < 0 else -1))
            rises, falls = edge.numerators > 0, edge.numerators < 0
            blocking = np.flatnonzero((rises & lp.has_upper) | (falls & lp.has_lower))
            if len(blocking) == 0:
                self.certificate = edge
                return outcomes.UNBOUNDED
            room = np.where(rises, lp.upper, lp.lower) * self.values[1] - self.values[0]
            leaving = least_ratio(blocking, room, edge.numerators)
            self.pivot(entering, leaving, rises[leaving], not room[leaving])
        return outcomes.OPTIMAL

    def solve(self, objective_limit: Fraction | None = None) -> int:
        """Return the outcome. Auxiliary variables take the places of dependent columns."""
        while True:
            try:
                self.evaluate()
                outcome = self.run_dual(objective_limit)
                return self.run_primal() if outcome == outcomes.RUNNING else outcome
            except Singular as singular:
                self.status[self.lp.num_cols + np.array(singular.rows)] = BASIC
                for column in singular.cols:
                    self.set_nonbasic(column, False)
            except OutOfBudget as stop:
                return stop.outcome

    def certificate_for(self, outcome: int) -> np.ndarray:
        """Return the ray or the Farkas vector, by variable, with a largest entry of 1."""
        assert self.certificate is not None
        n, entries = self.lp.num_cols, self.certificate.numerators
        if outcome == outcomes.UNBOUNDED:
            entries = self.lp.values_of(Vector(entries, 1))
            return entries / abs(entries[:n]).max()
        entries = self.lp.marginals_of(Vector(np.append(np.zeros(n, object), entries[n:]), 1))
        return entries / abs(entries).max()
