"""The linear program that goes in."""

import functools
import html
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .core.integrality import IntegerColumns, first_open_integer
from .core.lp import Model
from .display.algebra import algebra
from .display.sheets import Sheet, Typeset
from .inputs.arrays import (
    Columns,
    bound_vector,
    columns_of,
    finite_vector,
    in_single_precision,
    integrality_vector,
    name_tuple,
    note_precision,
    real_array,
)
from .inputs.labels import (
    COLUMN_AXES,
    ROW_AXES,
    align,
    closed,
    has_labels,
    names_along,
    opened,
    unsorted,
)
from .inputs.rationals import exact_entries, exact_vector, held_as_given
from .params import Params

_ARGUMENTS = (
    "c", "_columns", "row_lower", "row_upper", "lower", "upper", "offset", "maximize",
    "row_names", "col_names", "name", "objective_name", "integrality",
)  # fmt: skip
MOST_SHOWN = 12  # rows, and columns, of a problem that prints as algebra


class Problem(Typeset):
    """Minimise `c @ x + offset` subject to `row_lower <= A @ x <= row_upper, lower <= x <= upper`.

    `A` is anything dense or SciPy-sparse, and scalars broadcast. A bound that is None, or of
    magnitude 1e20 or more, is infinite. The data is copied and checked, and cannot be changed.
    The labels of pandas objects become the names, and the data is aligned by them.
    `integrality` marks integer columns, as in SciPy; a solve then needs `relax_integers=True`.

    >>> Problem([1, 2], [[1, 1]], row_lower=1, row_upper=None, name="tiny")
    <Problem 'tiny': minimise, 1 row, 2 columns, 2 nonzeros>
    """

    c: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    offset: float
    maximize: bool
    row_names: tuple[str, ...] | None
    col_names: tuple[str, ...] | None
    name: str
    objective_name: str
    integrality: np.ndarray  # 1 for an integer column, and else 0
    _columns: Columns
    _exact: dict[str, dict[Any, Fraction]]  # by argument: the numbers that floats would round
    _singles: frozenset[str]  # the arguments that came as float32

    def __init__(
        self,
        c: Any,
        A: Any,
        row_lower: Any,
        row_upper: Any,
        lower: Any = 0,
        upper: Any = math.inf,
        offset: float = 0,
        maximize: bool = False,
        row_names: Any = None,
        col_names: Any = None,
        name: str = "",
        objective_name: str = "",
        integrality: Any = None,
    ) -> None:
        given = {"A": A, "c": c, "row_lower": row_lower, "row_upper": row_upper}
        given |= {"lower": lower, "upper": upper, "integrality": integrality}
        singles = in_single_precision(**given) - {"integrality"}
        if has_labels(*given.values()):
            given = {key: opened(key, value, key != "A") for key, value in given.items()}
            col_names = names_along(given, COLUMN_AXES, col_names, "col_names")
            row_names, given = names_along(given, ROW_AXES, row_names, "row_names"), closed(given)
        given = {key: held_as_given(key, value) for key, value in given.items()}
        A, c, row_lower, row_upper, lower, upper, integrality = given.values()
        del given["A"], given["integrality"]
        c = real_array("c", c)
        columns = columns_of("A", A, empty_shape=(0, c.size))
        num_rows, num_cols = columns.num_rows, columns.num_cols
        if c.ndim == 1 and len(c) != num_cols:
            raise ValueError(f"c has {len(c)} entries, but A has {num_cols} columns")
        if not isinstance(maximize, bool | np.bool_):
            raise TypeError(f"maximize must be True or False, not {maximize!r}")
        for key, text in ("name", name), ("objective_name", objective_name):
            if not isinstance(text, str):
                raise TypeError(f"{key} must be a string, not {text!r}")
        vectors = {
            "c": finite_vector("c", c, num_cols),
            "row_lower": bound_vector("row_lower", row_lower, num_rows, -math.inf),
            "row_upper": bound_vector("row_upper", row_upper, num_rows, math.inf),
            "lower": bound_vector("lower", lower, num_cols, -math.inf),
            "upper": bound_vector("upper", upper, num_cols, math.inf),
        }
        vectors["integrality"] = integrality_vector(integrality, num_cols)
        for array in (*vectors.values(), *columns.arrays):
            array.flags.writeable = False
        vars(self).update(
            vectors,
            _columns=columns,
            _singles=singles,
            offset=float(finite_vector("offset", offset, 1)[0]),
            maximize=bool(maximize),
            row_names=name_tuple("row_names", row_names, num_rows),
            col_names=name_tuple("col_names", col_names, num_cols),
            name=name,
            objective_name=objective_name,
        )
        exact: dict[str, Any] = {"A": exact_entries(A), "offset": exact_vector(offset, 1)}
        exact |= {key: exact_vector(given[key], len(vectors[key])) for key in given}
        vars(self)["_exact"] = {key: entries for key, entries in exact.items() if entries}

    @property
    def A(self) -> Any:
        """The matrix, as a read-only `scipy.sparse.csc_array`."""
        return self._columns.to_scipy()

    @property
    def num_rows(self) -> int:
        """The number of constraints."""
        return len(self.row_lower)

    @property
    def num_cols(self) -> int:
        """The number of variables."""
        return len(self.c)

    def replace(self, **changes: Any) -> "Problem":
        """Return a problem that differs in these arguments."""
        arguments = {"A" if name == "_columns" else name: vars(self)[name] for name in _ARGUMENTS}
        if not self.integrality.any():  # so that the number of columns can change
            arguments["integrality"] = None
        singles = self._singles.difference(changes)
        if has_labels(*changes.values()):
            singles |= in_single_precision(**changes)
            changes = {key: opened(key, value, key != "A") for key, value in changes.items()}
            for side, axes in ("row_names", ROW_AXES), ("col_names", COLUMN_AXES):
                if side not in changes and (order := arguments[side] or unsorted(changes, axes)):
                    align(changes, axes, order)
                else:
                    changes[side] = names_along(changes, axes, changes.get(side), side)
        problem = Problem(**arguments | closed(changes))
        problem._exact.update({k: kept for k, kept in self._exact.items() if k not in changes})
        return problem._with_singles(singles)

    def _with_singles(self, singles: frozenset[str]) -> "Problem":
        """Note more arguments as float32, in a problem that nobody has seen yet."""
        vars(self)["_singles"] = self._singles | singles
        return self

    def _with_checked(self, **changes: Any) -> "Problem":
        """`replace`, for new arrays that need no check and no copy."""
        problem, own = object.__new__(Problem), vars(self)
        for value in changes.values():
            for array in value.arrays if isinstance(value, Columns) else [value]:
                if isinstance(array, np.ndarray):
                    array.setflags(write=False)
        changed = {"A" if name == "_columns" else name for name in changes}
        exact = {key: kept for key, kept in self._exact.items() if key not in changed}
        vars(problem).update({name: own[name] for name in _ARGUMENTS}, **changes, _exact=exact)
        vars(problem)["_singles"] = self._singles
        return problem

    def _with_numbers_of(self, model: Model) -> "Problem":
        """Take its costs and bounds, and its matrix if this problem has none."""
        (m, n, count), lower, upper = model.size, np.array(model.lower), np.array(model.upper)
        changes: dict[str, Any] = {"c": (-1 if self.maximize else 1) * np.array(model.cost) + 0.0}
        if self._columns is None:
            own = model.columns
            arrays = map(np.array, (own.start, own.index[:count], own.value[:count]))
            changes["_columns"] = Columns(m, *arrays)
        changes |= {"lower": lower[:n], "upper": upper[:n]}
        return self._with_checked(**changes, row_lower=lower[n:], row_upper=upper[n:])

    def _bounds(self) -> np.ndarray:
        """Return the lower and the upper ones of all variables, as two rows."""
        return np.array([self._model.lower, self._model.upper])

    def _new_model(self) -> Model:
        """Return the form that kernels read, with costs and bounds of its own."""
        model, sign = Model(), -1.0 if self.maximize else 1.0
        model.size = len(self.row_lower), len(self.c), len(self._columns.index)
        model.num_rows, model.num_cols, _ = model.size
        model.columns = self._columns.struct
        model.maximize, model.offset = self.maximize, sign * self.offset
        model.cost, model.lower = sign * self.c, np.concatenate((self.lower, self.row_lower))
        model.upper = np.concatenate((self.upper, self.row_upper))
        note_precision(model, self._singles)
        return model

    @functools.cached_property
    def _integer_columns(self) -> IntegerColumns | None:
        if not self.integrality.any():
            return None
        integers = IntegerColumns()
        integers.index = self.integrality.nonzero()[0]
        integers.row_length = np.bincount(self._columns.index, minlength=self.num_rows)
        return integers

    @functools.cached_property
    def _model(self) -> Model:
        return self._new_model()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Problem cannot be changed; use replace({name}=...) or a Solver")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Problem cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: own for name in ("_exact", "_singles") if (own := vars(self)[name])} or None
        return Problem, tuple(vars(self)[name] for name in _ARGUMENTS), state

    def _summary(self) -> str:
        sizes = {"row": self.num_rows, "column": self.num_cols, "nonzero": len(self._columns.value)}
        counts = [f"{size:,} {noun}{'s' * (size != 1)}" for noun, size in sizes.items()]
        counts += [f"{count:,} integer" for count in [self.integrality.sum()] if count]
        return ", ".join(["maximise" if self.maximize else "minimise", *counts])

    def __repr__(self) -> str:
        return f"<Problem{f' {self.name!r}' if self.name else ''}: {self._summary()}>"

    def _is_small(self) -> bool:
        return self.num_rows <= MOST_SHOWN and 0 < self.num_cols <= MOST_SHOWN

    def _sheet(self) -> Sheet:
        return algebra(self, *names_of(self))

    def __str__(self) -> str:
        return self._sheet().text() if self._is_small() else repr(self)

    def _repr_latex_(self) -> str | None:
        return super()._repr_latex_() if self._is_small() else None

    def _as_code(self) -> str:
        """Return an expression that makes the same numbers."""

        def listed(bounds: np.ndarray, missing: float) -> list[float | None]:
            return [None if v == missing else max(min(v, 1e20), -1e20) for v in bounds.tolist()]

        arguments = {
            "c": self.c.tolist(),
            "A": self.A.toarray().tolist(),
            "row_lower": listed(self.row_lower, -math.inf),
            "row_upper": listed(self.row_upper, math.inf),
            "lower": listed(self.lower, -math.inf),
            "upper": listed(self.upper, math.inf),
            "offset": self.offset,
            "maximize": self.maximize,
        }
        return f"sj.Problem({', '.join(f'{name}={value}' for name, value in arguments.items())})"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """Hypothesis shows a failing example as code, and IPython shows it as `print` does."""
        is_example = type(printer).__module__.startswith("hypothesis.")
        printer.text(self._as_code() if is_example else str(self))

    def _repr_html_(self) -> str:
        name = html.escape(self.name and f" {self.name}")
        title = f"<p><b>Problem</b>{name}: {self._summary()}</p>"
        return title + self._sheet().html() if self._is_small() else title


def names_of(problem: Problem) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the names of the rows and of the columns; r0, r1 and x0, x1 where there are none."""
    rows = problem.row_names or tuple(f"r{row}" for row in range(problem.num_rows))
    return rows, problem.col_names or tuple(f"x{col}" for col in range(problem.num_cols))


def placer(problem: Problem) -> Callable[[int], tuple[str, int, str]]:
    """Return a function from a variable's number to its kind, its position and its name."""
    (rows, cols), n = names_of(problem), problem.num_cols
    return lambda k: ("column", k, cols[k]) if k < n else ("row", k - n, rows[k - n])


def variable_label(problem: Problem | None, variable: int, num_cols: int | None = None) -> str:
    """Name a column, or a row, which comes after all columns, for a message."""
    num_cols = (problem.num_cols if problem else 0) if num_cols is None else num_cols
    is_row = variable >= num_cols
    index = variable - is_row * num_cols
    names = (problem.col_names, problem.row_names)[is_row] if problem else None
    return f"{'row' if is_row else 'column'} {index if names is None else repr(names[index])}"


def is_relaxed(
    problem: Problem,
    params: Params,
    model: Model | None = None,
    name_of: Callable[[int], str] | None = None,
    error: type[Exception] = ValueError,
) -> bool:
    """Tell whether some integer column is not fixed, and refuse that unless it may be relaxed.

    The model has the present bounds, after edits.
    """
    integers = problem._integer_columns
    if integers is None or (free := first_open_integer(model or problem._model, integers)) < 0:
        return False
    if not params.relax_integers:
        label = name_of(free) if name_of else variable_label(problem, free)
        raise error(
            f"simplexjit solves no integer programs, and {label} is integer; "
            "relax_integers=True, or --relax-integers, solves the relaxation"
        )
    return True


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a simplexjit.Problem, not {type(problem).__name__}")
