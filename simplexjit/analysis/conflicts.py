"""Why a problem is infeasible: an irreducible set of its bounds.

The non-basic variables are independent. So a proof that is one row of a tableau is irreducible
as it stands (Gleeson and Ryan, 1990). Any other is filtered (Chinneck and Dravnieks, 1991).
"""

import collections
import contextlib
import dataclasses
import re
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..display.tables import Cells, Tabular, listed, shortened
from ..inputs.edits import restricted
from ..inputs.lookup import named_axis
from ..params import Params, override
from ..problem import Problem, is_relaxed, placer, require_problem
from ..result import Basis, Result, Status
from ..solver import Allowance, Solver
from ..solving import solve_exact

SIDES = ("lower", "upper")
NO_BOUND = np.array([[-np.inf], [np.inf]])
NOISE = 1e-14  # a column's weight that cancels to this share of its terms is zero
DOUBTFUL = 1e-9  # a smaller share, or such a share of the largest weight, may be round-off
MOST_EXACT_MEMBERS = 2000
MOST_SHOWN, MOST_OF_MANY = 20, 5
INDEX = re.compile(r"(?<=.)\s*[\[(].*|(?<=\D)[_#]?\d[\d_,]*$")


class Member(NamedTuple):
    """One bound of one row or column."""

    kind: str  # "row" or "column"
    position: int
    name: str
    side: str  # "lower" or "upper"
    bound: float

    def __str__(self) -> str:
        return f"{self.kind} {self.name} {self._inequality()}"

    def _inequality(self) -> str:
        return f"{'>=' if self.side == 'lower' else '<='} {self.bound:.12g}"


@dataclasses.dataclass(frozen=True, repr=False)
class Conflict(Tabular):
    """Bounds that cannot all hold. Those that weigh most in the proof come first.

    If `is_irreducible`, they can once any one is taken away. That is False after a limit or
    Ctrl-C, and there are no members if it came before the first proof.
    """

    members: tuple[Member, ...]
    is_irreducible: bool

    @property
    def groups(self) -> dict[str, int]:
        """The number of members in each family: `balance[3,17]` is of `balance`."""
        stems = [INDEX.sub("", own.name) for own in self.members]
        counts = collections.Counter(stems)  # a lone co2 keeps its digit
        names = (
            own.name if counts[stem] == 1 and own.name[-1].isdigit() else stem
            for own, stem in zip(self.members, stems, strict=True)
        )
        return dict(collections.Counter(names))

    def _heading(self) -> str:
        if not (self.members or self.is_irreducible):
            return "The search was stopped before it found a conflict."
        ending = "." if self.is_irreducible else "; perhaps fewer cannot."
        if len(self.members) > MOST_SHOWN:
            counts = [f"{count:,} of {family}" for family, count in self.groups.items()]
            ending += f" They are {listed(counts, 8)}. These weigh most:"
        return "These bounds cannot all hold" + ending

    def _tables(self) -> list[Cells]:
        shown = self.members[: MOST_OF_MANY if len(self.members) > MOST_SHOWN else None]
        columns = {key: [getattr(own, key) for own in shown] for key in ("name", "kind")}
        return [shortened(columns | {"bound": [own._inequality() for own in shown]})]


def weights(problem: Problem, result: Result) -> tuple[np.ndarray, bool]:
    """Return each variable's weight in the proof, which is positive for a lower bound. Tell too
    whether round-off may have decided which are zero."""
    assert result.farkas is not None and result.basis is not None
    y, n, (start, rows, entries) = result.farkas, problem.num_cols, problem._columns.arrays
    owner, products = np.repeat(np.arange(n), np.diff(start)), entries * y[rows]
    cols, terms = 0.0 - np.bincount(owner, products, n), np.bincount(owner, abs(products), n)
    is_unsure = (abs(cols) < DOUBTFUL * terms) & (cols != 0) & (result.basis.cols != Basis.BASIC)
    cols[abs(cols) <= np.where(result.basis.cols == Basis.BASIC, DOUBTFUL, NOISE) * terms] = 0.0
    is_small = (y != 0) & (abs(y) < DOUBTFUL * abs(y).max(initial=0))
    return np.append(cols, y), bool(is_unsure.any() or is_small.any())


def support(weight: np.ndarray) -> np.ndarray:
    """Return which lower bounds (first row) and upper bounds these weights rest on."""
    return np.array([weight > 0, weight < 0])


def _is_one_row(weight: np.ndarray, basis: Any) -> bool:
    return np.count_nonzero(weight[basis._joined() == Basis.BASIC]) == 1


class _Search:
    """`members` always has a proof, so the search can be stopped at any time."""

    def __init__(self, problem: Problem, params: Params, is_trusted: np.ndarray) -> None:
        self.problem, self.solver, self.allowance = problem, Solver(problem, params), Allowance()
        self.bounds = problem._bounds()
        self.trusted = np.isfinite(self.bounds) & is_trusted
        self.members, self.weight = np.zeros_like(self.trusted), np.ones(len(is_trusted))
        self.is_irreducible = False

    def solve_with(self, kept: np.ndarray, **changes: Any) -> Result:
        self.solver._write_all_bounds(np.where(kept | self.trusted, self.bounds, NO_BOUND))
        return self.allowance.solve(self.solver, **changes)

    def take(self, result: Result) -> bool:
        """Keep only the bounds of its proof. Tell whether that is one row of a tableau."""
        weight, is_unsure = weights(self.problem, result)
        is_one_row, rows = _is_one_row(weight, result.basis), weight[self.problem.num_cols :] != 0
        self.weight, self.members = weight, support(weight) & np.isfinite(self.bounds)
        if is_unsure and np.count_nonzero(self.members) <= MOST_EXACT_MEMBERS:
            is_one_row = self.take_exactly(rows) or is_one_row
        self.members &= ~self.trusted
        return is_one_row and not self.trusted.any()

    def take_exactly(self, rows: np.ndarray) -> bool:
        cols = abs(self.problem.A).T @ rows > 0
        part = restricted(self.problem, rows, cols).replace(c=0.0)
        result = solve_exact(part, method="dual", **self.allowance.left(self.solver.params))
        if result.farkas is None:
            return False
        entries, exact = part.A.tocoo(), np.append(np.zeros(part.num_cols, object), result.farkas)
        for row, col, value in zip(entries.row, entries.col, entries.data.tolist(), strict=True):
            exact[col] -= Fraction(repr(value)) * result.farkas[row]
        self.weight[:], self.weight[np.append(cols, rows)] = 0.0, exact / abs(exact).max()
        self.members = support(self.weight)
        return _is_one_row(exact, result.basis)

    def run(self, first: Result) -> None:
        if self.take(first):
            self.is_irreducible = True
            return
        self.solver.set_costs(np.arange(self.problem.num_cols), 0.0)
        result = self.solve_with(self.members, method="dual")
        if result.status is Status.INFEASIBLE and self.take(result):
            self.is_irreducible = True
            return
        for side, k in np.argwhere(self.members):
            if self.members[side, k]:
                trial = self.members.copy()
                trial[side, k] = False
                result = self.solve_with(trial)
                if result.status is Status.INFEASIBLE:
                    self.weight = weights(self.problem, result)[0]
                    self.members = trial & support(self.weight)
                elif result.status is not Status.OPTIMAL:
                    return
        self.is_irreducible = True

    def take_crossed_bounds(self) -> None:
        members, bounds = self.bounds == -NO_BOUND, self.bounds
        if members.any():
            members.flat[np.argmax(members) + 1 :] = False
        else:
            with np.errstate(invalid="ignore"):  # others may cross by round-off alone
                crossing = np.nan_to_num((bounds[0] - bounds[1]) / abs(bounds).sum(axis=0), nan=-1)
            members[:, np.argmax(crossing)] = True
        self.members, self.is_irreducible = members, True


def conflict(
    problem: Problem, params: Params | None = None, *, trusted: Any = (), **changes: Any
) -> Conflict:
    """Find rows and column bounds of an infeasible problem that contradict each other.

    The `trusted` rows are taken to hold, and are not blamed. Limits apply to the whole search.
    """
    require_problem(problem)
    is_relaxed(problem, params := override(params, changes))
    if (params.objective_lower, params.objective_upper) != (None, None):
        params = override(params, {"objective_lower": None, "objective_upper": None})
    n, problem = problem.num_cols, problem._with_checked(integrality=0 * problem.integrality)
    is_trusted = np.zeros(n + problem.num_rows, bool)
    if np.size(trusted):
        rows = named_axis("row", problem.num_rows, problem.row_names)
        is_trusted[n + rows.indices(trusted)] = True
    search = _Search(problem, params, is_trusted)
    with contextlib.suppress(KeyboardInterrupt):
        result = search.allowance.solve(search.solver)
        if result.status in (Status.OPTIMAL, Status.UNBOUNDED, Status.FAILED):
            reason = result.message if result.status is Status.FAILED else "the problem is feasible"
            raise ValueError(f"there is no conflict to find: {reason}")
        if result.status is Status.INFEASIBLE:
            search.take_crossed_bounds() if result.farkas is None else search.run(result)
    if search.is_irreducible and not search.members.any():
        raise ValueError("the trusted rows contradict each other")
    place, (sides, lines) = placer(problem), search.members.nonzero()
    bounds = search.bounds[sides, lines]
    order = np.lexsort((sides, lines, lines < n, -abs(search.weight[lines] * bounds)))
    triples = zip(*(own[order].tolist() for own in (sides, lines, bounds)), strict=True)
    found = [Member(*place(k), SIDES[side], bound) for side, k, bound in triples]
    return Conflict(tuple(found), search.is_irreducible)
