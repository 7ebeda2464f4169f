"""The three kinds of compiled function: kernels, inline helpers and primitives."""

import ctypes
import functools
import inspect
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar, cast

from .layout import WORD, StructMeta, checked_span, is_span

F = TypeVar("F", bound=Callable[..., Any])

RETURNED_NONE = -2  # Numba's status for a function that returned nothing; 0 is for a value
_SCALARS: dict[object, Any] = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_int8}


class Compiled:
    """A Python function that is only ever run as machine code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.name = f"{function.__module__}.{function.__qualname__}"
        self.__doc__ = function.__doc__
        self.__module__ = function.__module__

    def __repr__(self) -> str:
        return self.name

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError(f"{self.name} can be called only from compiled code")


class Inline(Compiled):
    """A small helper whose body is copied into each caller."""

    def __init__(self, function: Callable[..., Any], boundscheck: bool = False) -> None:
        super().__init__(function)
        self.boundscheck = boundscheck


class Primitive(Compiled):
    """An operation that Python cannot spell; `lowering.py` emits its instructions."""


class Kernel(Compiled):
    """A function that is compiled once, cached on disk, and callable from Python."""

    by_name: ClassVar[dict[str, "Kernel"]] = {}

    def __init__(self, function: Callable[..., Any], first: object = None) -> None:
        super().__init__(function)
        annotations = inspect.get_annotations(function)
        code = function.__code__
        names = code.co_varnames[: code.co_argcount]
        self.parameters = [annotations.get(name, first) for name in names]
        self.returns = annotations["return"]
        self.slot = ctypes.c_void_p()  # other kernels find this kernel's address here
        self.is_linked = False
        Kernel.by_name[self.name] = self

    @property
    def address(self) -> int:
        """The machine code's address, once it and all that it calls are loaded."""
        if not self.is_linked:
            from .linker import link

            link([self])
        return cast(int, self.slot.value)

    @functools.cached_property
    def _entry(self) -> Any:
        """The kernel as a C function: status = f(&result, &exception, arguments...)."""
        types: list[Any] = [ctypes.c_void_p, ctypes.c_void_p]
        for kind in self.parameters:
            is_pair = is_span(kind)
            types += [ctypes.c_int64] * 2 if is_pair else [_SCALARS.get(kind, ctypes.c_int64)]
        return ctypes.CFUNCTYPE(ctypes.c_int, *types)(self.address)

    @functools.cached_property
    def _outputs(self) -> Any:
        """A C type with room for the result and for an exception."""
        fields = [("result", _SCALARS.get(self.returns, ctypes.c_int64)), ("error", ctypes.c_int64)]
        return type("Outputs", (ctypes.Structure,), {"_fields_": fields})

    def __call__(self, *arguments: Any) -> Any:
        outputs, returns = self._outputs(), self.returns
        address = ctypes.addressof(outputs)
        flat = [address, address + WORD]
        for kind, argument in zip(self.parameters, arguments, strict=True):
            if type(kind) is StructMeta:
                flat.append(argument._address)
            elif kind in _SCALARS:
                flat.append(argument)
            else:
                flat += checked_span(kind, argument)
        status = self._entry(*flat)
        if status and status != RETURNED_NONE:
            from .compiler import raise_again

            raise_again(status, outputs.error)
        if type(returns) is StructMeta:
            return returns(outputs.result, arguments)
        return None if returns is None else returns(outputs.result)


def kernel(function: F) -> F:
    return cast(F, Kernel(function))


def inline(function: F) -> F:
    return cast(F, Inline(function))


def primitive(function: F) -> F:
    return cast(F, Primitive(function))
