"""Calling kernels from Python. A kernel is loaded, or compiled, at its first call."""

import ctypes
import operator
import pickle
import threading
import traceback
from collections.abc import Callable
from typing import Any, NoReturn, cast

from .functions import F, Kernel
from .layout import WORD, StructMeta, checked_span, is_span
from .linker import link
from .primitives import nothing
from .toolchain import code_settings, load_compiler

RETURNED_NONE = -2  # Numba's status for a function that returned nothing; 0 is for a value
PYTHON_ERROR = -1  # and for an exception that Python code raised
RAISED = 1  # and for one that compiled code raised
_SCALARS: dict[object, Any] = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_int8}
_WORD = ctypes.c_void_p  # for addresses and lengths: it converts twice as fast as c_int64
CALLER_FILE = "<simplexjit kernel call>"
_CALLER = f"""
def call({{given}}):
    outputs = Outputs()
    address = addressof(outputs)
    try:
        status = entry(address, address + {WORD}, {{passed}})
    except SystemError as error:  # an `objmode` block in a rule has left its exception set
        raise error.__cause__ or error from None
    if status and status != {RETURNED_NONE}:
        fail(status, outputs.error)
    return {{value}}
"""


class _Raised(threading.local):
    def __init__(self) -> None:
        self.errors: list[BaseException] = []


_raised = _Raised()
_HOOK = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(ctypes.c_int64), *[ctypes.c_int64] * 3)


def python_hook(function: Callable[[int, int], int | None]) -> tuple[int, object]:
    """Let kernels call a Python function of two addresses. Return its own, and what keeps it alive.

    Its exception unwinds the kernels, and is raised again where Python called them.
    """

    def call(result: Any, _: int, first: int, second: int) -> int:
        try:
            if (value := function(first, second)) is not None:
                result[0] = value
        except BaseException as error:
            _raised.errors.append(error)
            return PYTHON_ERROR
        return 0

    hook = _HOOK(call)  # `ctypes.cast` would tie it, and all that it holds, into a cycle
    return cast(int, ctypes.c_void_p.from_address(ctypes.addressof(hook)).value), hook


class _ExceptionRecord(ctypes.Structure):
    _fields_ = (
        ("pickle", ctypes.c_void_p),
        ("size", ctypes.c_int32),
        ("digest", ctypes.c_void_p),
        ("unpacker", ctypes.c_void_p),
        ("num_values", ctypes.c_int32),  # that were known only at run time
    )


def _raise_again(status: int, address: int) -> NoReturn:
    """A constant exception is raised without importing Numba, which needs time and memory."""
    if status == RAISED and (record := _ExceptionRecord.from_address(address)).num_values == 0:
        kind, arguments, _ = pickle.loads(ctypes.string_at(record.pickle, record.size))
        raise kind(*arguments or ())
    load_compiler().raise_again(status, address)
    raise AssertionError


class CallableKernel(Kernel):
    @property
    def address(self) -> int:
        """The machine code's address, once it and all that it calls are loaded."""
        if not self.is_linked:
            link([self])
        return cast(int, self.slot.value)

    def _failure(self, status: int, address: int) -> NoReturn:
        if status == PYTHON_ERROR and _raised.errors:
            raise _raised.errors.pop()
        _raise_again(status, address)

    def _write_caller(self) -> Callable[..., Any]:
        """The kernel is a C function: status = f(&result, &exception, arguments...).

        A loop over the parameters would take longer than most small kernels do.
        """
        types: list[Any] = [_WORD, _WORD]
        passed, returns = [], self.returns
        for k, kind in enumerate(self.parameters):
            types += [_WORD] * 2 if is_span(kind) else [_SCALARS.get(kind, _WORD)]
            plain = f"a{k}" if kind in _SCALARS else f"a{k}._address"
            passed.append(f"*span(kinds[{k}], a{k})" if is_span(kind) else plain)
        fields = [("result", _SCALARS.get(returns, ctypes.c_int64)), ("error", ctypes.c_int64)]
        names = {
            "entry": ctypes.CFUNCTYPE(ctypes.c_int, *types)(self.address),
            "Outputs": type("Outputs", (ctypes.Structure,), {"_fields_": fields}),
            "addressof": ctypes.addressof, "span": checked_span, "kinds": list(self.parameters),
            "fail": self._failure, "returns": returns,
        }  # fmt: skip
        given = "".join(f"a{k}, " for k in range(len(passed)))
        owners = f", ({given})" if type(returns) is StructMeta else ""
        value = "None" if returns is None else f"returns(outputs.result{owners})"
        source = _CALLER.format(given=given, passed=", ".join(passed), value=value)
        exec(compile(source, CALLER_FILE, "exec"), names)
        return cast(Callable[..., Any], names["call"])

    def _caller(self, *arguments: Any) -> Any:
        """Only the first call comes here."""
        caller = vars(self)["_caller"] = self._write_caller()
        return caller(*arguments)

    __call__: Any = property(operator.attrgetter("_caller"))  # a method would add a frame


def kernel(function: F) -> F:
    return cast(F, CallableKernel(function))


def invariant(function: F) -> F:
    """A kernel of assertions under NUMBA_BOUNDSCHECK=1. Otherwise its calls are not compiled."""
    is_checked = code_settings().get("BOUNDSCHECK", "0") not in ("0", "False")
    return kernel(function) if is_checked else cast(F, nothing)


def is_from_kernel(error: BaseException) -> bool:
    """Tell whether an exception came out of a kernel, and not from the Python around one."""
    frames = traceback.walk_tb(error.__traceback__)
    return any(frame.f_code.co_filename == CALLER_FILE for frame, _ in frames)
