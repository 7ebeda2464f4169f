"""Calling kernels from Python. A kernel is loaded, or compiled, at its first call."""

import ctypes
import functools
from typing import Any, cast

from .functions import F, Kernel
from .layout import WORD, StructMeta, checked_span, is_span
from .linker import link

RETURNED_NONE = -2  # Numba's status for a function that returned nothing; 0 is for a value
_SCALARS: dict[object, Any] = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_int8}


class CallableKernel(Kernel):
    @property
    def address(self) -> int:
        """The machine code's address, once it and all that it calls are loaded."""
        if not self.is_linked:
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
    return cast(F, CallableKernel(function))
