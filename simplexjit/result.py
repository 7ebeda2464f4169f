"""What comes out of a solve."""

import dataclasses
import decimal
import enum
import html
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import numpy as np

from ._stored import Stored
from .core import statuses as codes
from .params import Params

LONGEST_SHOWN = 130  # bits of a fraction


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

    rows: np.ndarray
    cols: np.ndarray

    def __post_init__(self) -> None:
        for name in ("rows", "cols"):
            object.__setattr__(self, name, status_vector(f"basis.{name}", getattr(self, name)))

    @classmethod
    def _split(cls, status: np.ndarray, num_cols: int) -> "Basis":
        """Wrap the solver's own statuses, which need no check."""
        basis = object.__new__(cls)
        status.flags.writeable = False
        vars(basis).update(rows=status[num_cols:], cols=status[:num_cols])
        return basis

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
    return np.concatenate((basis.cols, basis.rows))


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


def number_text(number: Any) -> str:
    """Show a float, or a fraction: as it is if that is short, and else rounded."""
    if not isinstance(number, Fraction):
        return f"{number:.12g}"
    if number.numerator.bit_length() + number.denominator.bit_length() <= LONGEST_SHOWN:
        return str(number)
    return f"{decimal.Context(12).divide(number.numerator, number.denominator):g}..."


@dataclasses.dataclass(eq=False, repr=False)
class Result(Stored):
    """The outcome of a solve, in the user's units and sense.

    Unless the status is OPTIMAL, the values are those of the basis at which the solve ended. They
    are NaN, and the basis is None, if it never began.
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

    def _facts(self) -> dict[str, str]:
        facts = {"status": self.status.value, "message": self.message}
        if self.status not in (Status.INFEASIBLE, Status.UNBOUNDED, Status.FAILED):
            facts["objective"] = number_text(self.objective)
        if self.status is Status.OPTIMAL:
            facts["x"] = np.array2string(
                self.x, 200, 6, threshold=8, formatter={"object": number_text}
            )
        return facts | {"iterations": f"{self.iterations:,}", "time": f"{self.stats.time:.3g} s"}

    def __repr__(self) -> str:
        return "\n".join(f"{name:>10}: {text}" for name, text in self._facts().items())

    def _repr_html_(self) -> str:
        rows = [f"<tr><th>{k}</th><td>{html.escape(v)}</td></tr>" for k, v in self._facts().items()]
        return f"<table>{''.join(rows)}</table>"


def in_floats(result: Result) -> Result:
    """Return an exact result with the nearest floats, and any other as it is."""
    if not isinstance(result.objective, Fraction):
        return result
    arrays = {
        k: v.astype(float)
        for k, v in vars(result).items()
        if k != "trace" and isinstance(v, np.ndarray)
    }
    return dataclasses.replace(result, objective=float(result.objective), **arrays)
