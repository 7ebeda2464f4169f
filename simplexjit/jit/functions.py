"""The three kinds of compiled function: kernels, inline helpers and primitives."""

import ctypes
import inspect
from collections.abc import Callable
from types import MethodType
from typing import Any, ClassVar, TypeVar, cast

import llvmlite.binding as llvm

F = TypeVar("F", bound=Callable[..., Any])


class Compiled:
    """A Python function that is made to run as machine code."""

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
    """A small helper whose body is copied into each caller. Called from Python, it is Python."""

    def __init__(self, function: Callable[..., Any], boundscheck: bool = False) -> None:
        super().__init__(function)
        self.boundscheck = boundscheck

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def __get__(self, instance: object, owner: type) -> Any:
        return self if instance is None else MethodType(self.function, instance)


class Primitive(Compiled):
    """An operation that Python cannot spell; `lowering.py` emits its instructions."""


class Lender(Primitive):
    """A primitive whose body does the same in Python, for a rule that is interpreted."""

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class Kernel(Compiled):
    """A function that is compiled once, cached on disk, and called through its slot."""

    by_name: ClassVar[dict[str, "Kernel"]] = {}

    def __init__(self, function: Callable[..., Any], owner: type | None = None) -> None:
        super().__init__(function)
        if owner is not None:  # an inherited method is a kernel for each class
            self.name = f"{owner.__module__}.{owner.__name__}.{function.__name__}"
        annotations = inspect.get_annotations(function)
        code = function.__code__
        names = code.co_varnames[: code.co_argcount]
        self.parameters = [annotations.get(name, owner) for name in names]
        self.returns = annotations["return"]
        self.slot = ctypes.c_void_p()  # other kernels find this kernel's address here
        self.is_linked = False
        Kernel.by_name[self.name] = self

    def publish(self) -> str:
        """Return the symbol under which machine code finds the slot."""
        llvm.add_symbol(self.name, ctypes.addressof(self.slot))
        return self.name


def inline(function: F) -> F:
    return cast(F, Inline(function))


def primitive(function: F) -> F:
    return cast(F, Primitive(function))
