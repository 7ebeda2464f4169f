"""A `Solver` for compiled code. Each method is written once, and serves Python and Numba alike."""

import functools
import math
import weakref
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils
from numba.np.arrayobj import populate_array

from ..batch import live
from ..batch.entry import FRAME_SIZE, ITERATIONS, NUM_COLS, NUM_ROWS
from ..course.plan import plan_for
from ..jit import Kernel
from ..jit.linker import link
from ..params import Params, override
from ..problem import Problem, is_relaxed, require_problem
from .dense import CODE_OF, keep_until_here, require_compilable

FRAME = numba.int64[::1]
_plans: set[Any] = set()  # kernels hold their addresses


class SolverType(numba.types.Type):
    def __init__(self) -> None:
        super().__init__("simplexjit.compiled.Solver")


@extending.register_jitable
def _part(solver: Any, part: int, of_rows: bool) -> np.ndarray:
    values = np.empty(solver.num_rows if of_rows else solver.num_cols)
    first = of_rows * solver.num_cols
    live.copy_part(solver._address, part, first, len(values), values.ctypes.data)
    return values


@extending.register_jitable
def _add(solver: Any, is_row: bool, lines: Any, values: Any, numbers: Any) -> None:
    index, value = _indices(lines), np.asarray(values).astype(np.float64)
    if index.ndim != 1 or index.shape != value.shape:
        raise ValueError("indices and values must be vectors of one length")
    value = np.append(value, np.array(numbers))
    live.add_line(solver._address, is_row, len(index), index.ctypes.data, value.ctypes.data)
    keep_until_here((index, value))


@extending.register_jitable
def _indices(lines: Any) -> np.ndarray:
    index = np.asarray(lines).astype(np.int64)
    if (index != np.asarray(lines)).any():
        raise ValueError("indices must be integers")
    return index


@extending.register_jitable
def _tableau_line(solver: Any, variable: int, is_row: bool) -> np.ndarray:
    rates = np.zeros(solver.num_cols + solver.num_rows)
    live.copy_live_line(solver._address, variable, is_row, rates.ctypes.data)
    return rates


class Solver:
    """A sparse LP that keeps its basis, factors and weights. Make it in Python, and use it there
    or in `@njit` code. One thread uses it at a time, so each turn of a `prange` needs a `copy`.

    >>> solver = Solver(Problem([1, 2], [[1, 1]], 1, None))
    >>> solver.set_col_bounds(0, 0, 0.25)
    >>> solver.solve(), solver.objective
    (0, 1.75)
    """

    _numba_type_ = SolverType()
    _frame: np.ndarray

    def __init__(self, problem: Problem, params: Params | None = None, **changes: Any) -> None:
        require_problem(problem)
        require_compilable(params := override(params, changes))
        is_relaxed(problem, params)
        plans, cold, warm = live.Live(), plan_for(params), plan_for(params, is_warm=True)
        _plans.update((cold, warm))
        plans.cold, plans.warm = cold.settings, warm.settings
        self._frame = _blank(self)._frame
        live.open_live(self._address, problem._model, plans)

    _address = property(lambda self: self._frame.ctypes.data)
    num_rows = property(lambda self: self._frame[NUM_ROWS], doc="The number of rows.")
    num_cols = property(lambda self: self._frame[NUM_COLS], doc="The number of columns.")
    iterations = property(lambda self: self._frame[ITERATIONS], doc="The last solve's pivots.")
    x = property(lambda self: _part(self, live.VALUES, False), doc="A new array of values.")
    row_activity = property(lambda self: _part(self, live.VALUES, True), doc="A @ x.")
    reduced_costs = property(lambda self: _part(self, live.REDUCED_COSTS, False), doc="c-Aᵀy")
    row_duals = property(lambda self: _part(self, live.REDUCED_COSTS, True), doc="The vector y.")
    farkas = property(lambda self: _part(self, live.FARKAS, True), doc="NaN unless INFEASIBLE.")
    ray = property(lambda self: _part(self, live.RAY, False), doc="NaN unless UNBOUNDED.")

    @property
    def objective(self) -> float:
        """That of the last solve, also at a limit."""
        return float(self._frame.view(np.float64)[live.OBJECTIVE])

    def solve(self, iteration_limit: int = -1, cutoff: float = math.nan) -> int:
        """Return the status. It is OBJECTIVE_LIMIT once the optimum is proved past the cutoff."""
        return int(CODE_OF[live.solve_live(self._address, iteration_limit, cutoff)])

    def set_costs(self, col: int, value: float) -> None:
        """Change one cost."""
        live.write_cost(self._address, col, value)

    def set_col_bounds(self, col: int, lower: float, upper: float) -> None:
        """Change the bounds of one column."""
        live.write_bounds(self._address, False, col, lower, upper)

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        """Change the bounds of one row."""
        live.write_bounds(self._address, True, row, lower, upper)

    def add_row(self, cols: Any, values: Any, lower: float, upper: float) -> None:
        """Append a row with these entries. It starts basic."""
        _add(self, True, cols, values, (0.0, float(lower), float(upper)))

    def add_col(self, cost: float, rows: Any, values: Any, lower: float, upper: float) -> None:
        """Append a column with these entries. It starts non-basic."""
        _add(self, False, rows, values, (float(cost), float(lower), float(upper)))

    def delete_rows(self, rows: Any) -> None:
        """Later rows move up."""
        index = _indices(rows).ravel()
        live.remove_rows(self._address, len(index), index.ctypes.data)
        keep_until_here(index)

    def get_basis(self) -> np.ndarray:
        """Return the statuses of the columns and then the rows, as in `Basis`."""
        status = np.empty(self.num_cols + self.num_rows, np.int8)
        live.copy_basis(self._address, status.ctypes.data)
        return status

    def set_basis(self, basis: np.ndarray) -> None:
        """Take one from `get_basis`. Rows that were added since are basic."""
        status = np.asarray(basis).astype(np.int8).ravel()
        live.write_basis(self._address, len(status), status.ctypes.data)
        keep_until_here(status)

    def tableau_row(self, variable: int) -> np.ndarray:
        """As `Tableau.row`."""
        return _tableau_line(self, variable, True)

    def tableau_column(self, variable: int) -> np.ndarray:
        """As `Tableau.column`."""
        return _tableau_line(self, variable, False)

    def copy(self) -> "Solver":
        """Return a solver with the same problem, parameters and basis."""
        other = _blank(self)
        live.copy_live(other._address, self._address)
        return other

    def __reduce__(self) -> Any:
        raise TypeError("a compiled Solver cannot be pickled or copied that way; call its copy()")


def _around(frame: np.ndarray) -> Solver:
    solver = object.__new__(Solver)
    solver._frame = frame
    return solver


def _close(memory: np.ndarray) -> None:
    live.close_live(memory.ctypes.data)


def _blank(_: Solver) -> Solver:
    """Return a solver with an empty frame, whose arena is released with the frame."""
    memory = bytearray(8 * FRAME_SIZE)
    frame = np.frombuffer(memory, np.int64)
    weakref.finalize(frame, _close, np.frombuffer(memory, np.int64)).atexit = False
    return _around(frame)


@extending.intrinsic
def _blank_in_numba(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, pointer, kind = cgutils.intp_t, cgutils.voidptr_t, numba.none(numba.int64)
        close = context.compile_subroutine(builder, lambda frame: live.close_live(frame), kind)
        shape = ir.FunctionType(ir.VoidType(), [pointer, word, pointer])
        destructor = ir.Function(builder.module, shape, builder.module.get_unique_name("close"))
        destructor.linkage, body = "internal", ir.IRBuilder(destructor.append_basic_block())
        address = body.ptrtoint(destructor.args[0], word)
        context.call_internal_no_propagate(body, close.fndesc, kind, [address])
        body.ret_void()
        owner = context.nrt.meminfo_alloc_dtor(builder, word(8 * FRAME_SIZE), destructor)
        data, frame = context.nrt.meminfo_data(builder, owner), context.make_array(FRAME)
        cgutils.memset(builder, data, word(8 * FRAME_SIZE), 0)
        data, frame = builder.bitcast(data, word.as_pointer()), frame(context, builder)
        populate_array(frame, data, [word(FRAME_SIZE)], [word(8)], word(8), owner)
        return cgutils.make_anonymous_struct(builder, [frame._getvalue()])

    return SolverType()(), emit


@extending.register_model(SolverType)
class _Model(extending.models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("frame", FRAME)])


@extending.unbox(SolverType)
def _unbox(_: Any, solver: Any, c: Any) -> Any:
    frame = c.unbox(FRAME, own := c.pyapi.object_getattr_string(solver, "_frame"))
    c.pyapi.decref(own)
    value = cgutils.make_anonymous_struct(c.builder, [frame.value])
    return extending.NativeValue(value, frame.is_error)


@extending.box(SolverType)
def _box(_: Any, solver: Any, c: Any) -> Any:
    frame = c.box(FRAME, c.builder.extract_value(solver, 0))
    around = c.pyapi.unserialize(c.pyapi.serialize_object(_around))
    boxed = c.pyapi.call_function_objargs(around, [frame])
    c.pyapi.decref(frame), c.pyapi.decref(around)
    return boxed


def _teach_numba(name: str, member: Any) -> None:
    function = getattr(member, "fget", member)
    typer = functools.wraps(function)(lambda *_, **__: function)
    overload = extending.overload_method if function is member else extending.overload_attribute
    overload(SolverType, name, strict=False)(typer)


extending.make_attribute_wrapper(SolverType, "frame", "_frame")
extending.overload(_blank, strict=False)(lambda _: lambda _: _blank_in_numba())
for _name, _member in vars(Solver).items():
    if isinstance(_member, property) or (callable(_member) and _name[0] != "_"):
        _teach_numba(_name, _member)
link([own for own in vars(live).values() if isinstance(own, Kernel)])
