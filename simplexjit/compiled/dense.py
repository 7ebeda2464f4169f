"""Solving one dense LP from compiled code."""

import threading
from typing import Any, NamedTuple

import llvmlite.binding as llvm
import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, overload, register_jitable

from ..batch import entry
from ..batch.entry import solve_frame
from ..course.messages import MEANINGS
from ..course.plan import Plan, plan_for
from ..inputs.arrays import is_sparse
from ..jit.linker import link
from ..jit.toolchain import load_compiler
from ..params import Params, asks_for_stage, is_auto, override
from ..result import Status

OPTIMAL, ITERATION_LIMIT, INFEASIBLE, UNBOUNDED, FAILED, OBJECTIVE_LIMIT = range(6)
_CODES = {
    Status.OPTIMAL: OPTIMAL,
    Status.ITERATION_LIMIT: ITERATION_LIMIT,
    Status.INFEASIBLE: INFEASIBLE,
    Status.UNBOUNDED: UNBOUNDED,
    Status.OBJECTIVE_LIMIT: OBJECTIVE_LIMIT,
}
CODE_OF = np.full(max(MEANINGS) + 1, FAILED)
CODE_OF[list(MEANINGS)] = [_CODES.get(meaning[0], FAILED) for meaning in MEANINGS.values()]

# For each handle, the address of its settings. Callers find the table by a symbol,
# so code that Numba cached in another process stays valid.
_MAX_HANDLES = 4096
_TABLE = np.zeros(_MAX_HANDLES, np.int64)
_TABLE_SYMBOL = "simplexjit.compiled.settings"
_plans: dict[Plan, int] = {}
_lock = threading.Lock()


class Answer(NamedTuple):
    """Unless the status is OPTIMAL, the values are NaN."""

    status: int
    objective: float
    x: np.ndarray
    row_duals: np.ndarray
    iterations: int


def require_compilable(params: Params) -> None:
    if params.method == "race" or params.time_limit is not None or params.trace or params.verbosity:
        raise ValueError("compiled code has no race, time limit, trace or log")
    if asks_for_stage(params):
        raise ValueError("compiled code has no network simplex, dualising, sifting or blocks")


def prepare(params: Params | None = None, **changes: Any) -> int:
    """Return a handle for these parameters, to pass into compiled code and on to `solve`."""
    require_compilable(params := override(params, changes))
    plan = plan_for(override(params, {"presolve": False}) if is_auto(params.presolve) else params)
    with _lock:
        if plan not in _plans and len(_plans) == _MAX_HANDLES:
            raise ValueError(f"at most {_MAX_HANDLES} different parameters can be prepared")
        handle = _plans.setdefault(plan, len(_plans))
        _TABLE[handle] = plan.settings._address
    return handle


@intrinsic
def _load_table_word(_: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table = builder.module.globals.get(_TABLE_SYMBOL)
        if table is None:
            kind = ir.ArrayType(ir.IntType(64), _TABLE.size)
            table = ir.GlobalVariable(builder.module, kind, _TABLE_SYMBOL)
        return builder.load(builder.gep(table, [ir.IntType(64)(0), arguments[0]]))

    return numba.int64(numba.int64), emit


@intrinsic
def _use(_: Any, array: Any) -> Any:
    return numba.none(array), lambda context, *_: context.get_dummy_value()


def _table_word(index: int) -> int:
    return int(_TABLE[index])


def keep_until_here(array: Any) -> None:
    """Numba frees an array after its last use, and a kernel that has its address is not one."""


def _dense(A: Any) -> Any:
    return A.toarray() if is_sparse(A) else A


# Those three run as they are under NUMBA_DISABLE_JIT.
overload(_table_word, strict=False)(lambda index: lambda index: _load_table_word(index))
overload(keep_until_here, strict=False)(lambda array: lambda array: _use(array))
overload(_dense, strict=False)(lambda A: lambda A: A)


@register_jitable
def solve(
    c: np.ndarray,
    A: np.ndarray,
    row_lower: np.ndarray,
    row_upper: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    maximize: bool = False,
    handle: int = 0,
) -> Answer:
    """Solve the LP of `Problem` with these arrays. `handle` comes from `prepare`."""
    return _solve(c, _dense(A), row_lower, row_upper, lower, upper, maximize, handle)


@numba.njit(nogil=True)
def _solve(
    c: Any, A: Any, row_lower: Any, row_upper: Any, lower: Any, upper: Any, maximize: bool,
    handle: int,
) -> Answer:  # fmt: skip
    m, n = A.shape
    if len(c) != n or len(lower) != n or len(upper) != n:
        raise ValueError("c, lower and upper need one entry for each column of A")
    if len(row_lower) != m or len(row_upper) != m:
        raise ValueError("row_lower and row_upper need one entry for each row of A")
    if m * n >= 2**31 - 1:
        raise ValueError("A has too many entries")
    if not 0 <= handle < _MAX_HANDLES or _table_word(handle) == 0:
        raise ValueError("handle does not come from prepare in this process")
    data, answer = np.empty(3 * n + 2 * m + m * n), np.empty(n + m + 1)
    for j in range(n):
        data[j], data[n + j], data[2 * n + j] = c[j], lower[j], upper[j]
    for i in range(m):
        data[3 * n + i], data[3 * n + m + i] = row_lower[i], row_upper[i]
        for j in range(n):
            data[3 * n + 2 * m + i * n + j] = A[i, j]
    frame = np.zeros(entry.FRAME_SIZE, np.int64)
    frame[entry.DATA], frame[entry.ANSWER] = data.ctypes.data, answer.ctypes.data
    frame[entry.NUM_ROWS], frame[entry.NUM_COLS], frame[entry.MAXIMIZE] = m, n, maximize
    outcome = solve_frame(frame.ctypes.data, _table_word(handle))
    keep_until_here(data)
    return Answer(CODE_OF[outcome], answer[-1], answer[:n], answer[n:-1], frame[entry.ITERATIONS])


load_compiler()  # which teaches Numba to call kernels
prepare()
link([solve_frame])
llvm.add_symbol(_TABLE_SYMBOL, _TABLE.ctypes.data)
