"""What comes out of a solve."""

import dataclasses
import enum
import functools
import html
from collections.abc import Iterable, Sequence
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ._stored import Stored
from .core import statuses as codes
from .display.tables import data_frame, html_table, number_text, shortened, wrapped_table
from .inputs.lookup import Axis, named_axis
from .params import Params

STATUS_WORDS = np.array(["", "basic", "lower", "upper", "free", "fixed"])


class Status(enum.Enum):
    """How a solve ended. The first three, and OBJECTIVE_LIMIT, come with a checked proof."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    OBJECTIVE_LIMIT = "objective_limit"
    INTERRUPTED = "interrupted"
    FAILED = "failed"

    def __repr__(self) -> str:
        return f"Status.{self.name}"


VERDICTS = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


class ReturnCode(enum.IntEnum):
    """The codes of `glp_simplex`, with GLPK's numbers."""

    OK = 0
    EBADB = 1
    ESING = 2
    ECOND = 3
    EBOUND = 4
    EFAIL = 5
    EOBJLL = 6
    EOBJUL = 7
    EITLIM = 8
    ETMLIM = 9
    ENOPFS = 10
    ENODFS = 11
    ESTOP = 13


class ColdSolve(NamedTuple):
    passes: float = 0.0  # over the LP, in counted work; 0 if that is unknown
    has_stage: bool = False  # that is worth keeping after a large edit


@dataclasses.dataclass(frozen=True, eq=False)
class Basis:
    """The status of each row and column, as read-only arrays of the constants below.

    They have the values of GLPK's GLP_BS, GLP_NL, GLP_NU, GLP_NF and GLP_NS. In a start basis any
    non-basic status will do: the bounds decide, and only a boxed variable has a choice.
    """

    BASIC = codes.BASIC
    AT_LOWER = codes.AT_LOWER
    AT_UPPER = codes.AT_UPPER
    FREE = codes.FREE
    FIXED = codes.FIXED
    _last_cold = ColdSolve()  # of its LP, so that a warm solve knows what else it could do

    rows: np.ndarray
    cols: np.ndarray

    def __post_init__(self) -> None:
        for name in ("rows", "cols"):
            object.__setattr__(self, name, status_vector(f"basis.{name}", getattr(self, name)))

    @classmethod
    def _split(cls, status: np.ndarray, num_cols: int) -> "Basis":
        """Wrap the solver's own statuses, which need no check."""
        basis = object.__new__(cls)
        status.setflags(write=False)
        own = basis.__dict__
        own["rows"], own["cols"] = status[num_cols:], status[:num_cols]
        return basis

    def _joined(self) -> np.ndarray:
        return np.concatenate((self.cols, self.rows))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis):
            return NotImplemented
        return np.array_equal(self.rows, other.rows) and np.array_equal(self.cols, other.cols)

    def __reduce__(self) -> tuple[Any, ...]:
        return Basis, (self.rows, self.cols)


def status_vector(name: str, statuses: Any) -> np.ndarray:
    array = np.asarray(statuses)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(f"{name} must be a vector of statuses, such as Basis.BASIC")
    if array.size and not (array.min() >= Basis.BASIC and array.max() <= Basis.FIXED):
        raise ValueError(f"{name} holds a number that is no status; they run from 1 to 5")
    array = array.astype(np.int8)
    array.flags.writeable = False
    return array


def settled_statuses(statuses: Any, lower: Any, upper: Any) -> np.ndarray:
    """Return the statuses, with each non-basic one as its bounds allow."""
    settled = np.array(statuses, np.int8)
    codes.settle_statuses(settled, np.asarray(lower, float), np.asarray(upper, float))
    return settled


def joined_statuses(basis: Basis, num_rows: int, num_cols: int) -> np.ndarray:
    """Return the statuses of all variables, for a problem of this size."""
    if not isinstance(basis, Basis):
        raise TypeError(f"basis must be a simplexjit.Basis, not {type(basis).__name__}")
    if (len(basis.rows), len(basis.cols)) != (num_rows, num_cols):
        raise ValueError(
            f"basis has {len(basis.rows)} rows and {len(basis.cols)} columns, "
            f"but the problem has {num_rows} and {num_cols}"
        )
    return basis._joined()


TRACE_FIELDS = [
    ("iteration", np.int64), ("phase", np.int8), ("entering", np.int64), ("leaving", np.int64),
    ("step", float), ("objective", float), ("infeasibility", float),
]  # fmt: skip


@dataclasses.dataclass
class Stats(Stored):
    """Times in seconds, and counts. The kinds of iteration are parts of `Result.iterations`."""

    time: float
    phase_one_iterations: int
    cleanup_iterations: int  # after a perturbation or a postsolve
    proof_iterations: int  # to prove presolve's finding that there is no optimum
    presolved_rows: int
    presolved_cols: int
    factorisations: int
    fallbacks: int  # departures from the strategies, to escape stalling or numerical trouble
    repairs: int  # basic variables replaced to keep the basis non-singular
    step_times: dict[str, float] | None = None
    escalations: tuple[str, ...] = ()  # what it took to settle a doubtful verdict
    interventions: dict[str, int] = dataclasses.field(default_factory=dict)  # beside the rules
    work: int = 0  # entries that the loops have visited: a measure of time that repeats exactly


class _Same:
    """A cache key that costs nothing however many names there are."""

    def __init__(self, names: tuple[str, ...] | None) -> None:
        self.names = names

    def __hash__(self) -> int:
        return id(self.names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.names is self.names


@functools.lru_cache(maxsize=4)
def _axes(num_rows: int, rows: _Same, num_cols: int, cols: _Same) -> tuple[Axis, Axis]:
    """The results of one problem share their index of names."""
    return named_axis("row", num_rows, rows.names), named_axis("column", num_cols, cols.names)


@dataclasses.dataclass(eq=False, repr=False)
class Result(Stored):
    """The outcome of a solve, in the user's units and sense.

    Unless the status is OPTIMAL, the values are those of the basis at which the solve ended, except
    duals beside a certificate. They are NaN, and the basis is None, if it never began.
    """

    status: Status
    code: ReturnCode
    message: str
    objective: float
    x: np.ndarray
    row_activity: np.ndarray
    row_duals: np.ndarray
    reduced_costs: np.ndarray
    basis: Basis | None
    ray: np.ndarray | None
    farkas: np.ndarray | None
    iterations: int
    params: Params
    stats: Stats
    trace: np.ndarray | None = None
    trace_start: np.void | None = None  # a row like the trace's, for the starting point
    rule_state: dict[str, SimpleNamespace] = dataclasses.field(default_factory=dict)
    row_names: tuple[str, ...] | None = None
    col_names: tuple[str, ...] | None = None
    is_relaxation: bool = False  # the problem has integer columns, and they were relaxed

    def _look_up(self, name: Any, vectors: Sequence[tuple[Axis, np.ndarray]]) -> Any:
        if not isinstance(name, str):
            if isinstance(name, bytes) or not hasattr(name, "__iter__"):
                raise TypeError(f"a name, or a list of names, is needed, not {name!r}")
            return np.array([self._look_up(each, vectors) for each in name])
        for axis, vector in vectors:
            if name in axis:
                return vector[axis.index(name)]
        known = [*(vectors[0][0].names or ()), *(vectors[1][0].names or ())]
        return Axis("row or column", len(known), tuple(known)).index(name)  # which raises

    def _axes(self) -> tuple[Axis, Axis]:
        rows, cols = _Same(self.row_names), _Same(self.col_names)
        return _axes(len(self.row_activity), rows, len(self.x), cols)

    def value(self, name: str | Iterable[str]) -> Any:
        """Return the value of the column with this name, or else the activity of the row."""
        rows, cols = self._axes()
        return self._look_up(name, [(cols, self.x), (rows, self.row_activity)])

    def dual(self, name: str | Iterable[str]) -> Any:
        """Return the dual of the row with this name, or else the reduced cost of the column."""
        rows, cols = self._axes()
        return self._look_up(name, [(rows, self.row_duals), (cols, self.reduced_costs)])

    def _columns(self, of_rows: bool) -> dict[str, Any]:
        rows, cols = self._axes()
        by_row = {"row": rows.names, "activity": self.row_activity, "dual": self.row_duals}
        by_col = {"column": cols.names, "value": self.x, "reduced_cost": self.reduced_costs}
        columns: dict[str, Any] = by_row if of_rows else by_col
        if self.basis is not None:
            columns["status"] = STATUS_WORDS[self.basis.rows if of_rows else self.basis.cols]
        return columns

    def col_frame(self) -> Any:
        """Return a pandas frame of each column's value, reduced cost and status."""
        return data_frame(self._columns(False), bool(self.col_names))

    def row_frame(self) -> Any:
        """Return a pandas frame of each row's activity, dual and status."""
        return data_frame(self._columns(True), bool(self.row_names))

    def _has_tables(self) -> bool:
        return self.status is Status.OPTIMAL and bool(self.row_names or self.col_names)

    def _tables(self) -> list[list[list[str]]]:
        sides = (False, True)[: 1 + bool(len(self.row_activity))] if self._has_tables() else ()
        return [shortened(self._columns(of_rows)) for of_rows in sides]

    def _facts(self) -> dict[str, str]:
        facts = {"status": self.status.value, "message": self.message}
        if self.status not in (Status.INFEASIBLE, Status.UNBOUNDED, Status.FAILED):
            facts["objective"] = number_text(self.objective)
        if self.status is Status.OPTIMAL and not self._has_tables():
            exactly: Any = {"object": number_text}
            facts["x"] = np.array2string(self.x, 200, 6, threshold=8, formatter=exactly)
        return facts | {"iterations": f"{self.iterations:,}", "time": f"{self.stats.time:.3g} s"}

    def __repr__(self) -> str:
        facts = [f"{name:>10}: {text}" for name, text in self._facts().items()]
        return "\n\n".join(map("\n".join, [facts, *map(wrapped_table, self._tables())]))

    def _repr_html_(self) -> str:
        rows = [f"<tr><th>{k}</th><td>{html.escape(v)}</td></tr>" for k, v in self._facts().items()]
        return f"<table>{''.join(rows)}</table>" + "".join(map(html_table, self._tables()))


def in_floats(result: Result) -> Result:
    """Return an exact result with the nearest floats, and any other as it is."""
    if not isinstance(result.objective, Fraction):
        return result
    fields = vars(result) | {"trace": None}
    arrays = {k: own.astype(float) for k, own in fields.items() if isinstance(own, np.ndarray)}
    return dataclasses.replace(result, objective=float(result.objective), **arrays)
