"""Keeping a user's compiled rule on disk, under a digest of all that its code depends on."""

import hashlib
from collections.abc import Iterator
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from ..jit import cache
from ..jit.fingerprint import layouts_and_methods
from ..jit.toolchain import described_code, load_compiler
from .members import names_in


def _described(value: Any, seen: set[Any]) -> Iterator[bytes]:
    """Follow a function to the globals, the modules' members and the closure that it reads."""
    value = getattr(value, "py_func", getattr(value, "function", value))
    if isinstance(value, FunctionType) and value not in seen:
        seen.add(value)
        yield repr(described_code(value.__code__)).encode()
        names = sorted(names_in(value.__code__))
        used = [*map(value.__globals__.get, names), value.__defaults__]
        used += [cell.cell_contents for cell in value.__closure__ or ()]
        for own in used:  # which grows
            if isinstance(own, ModuleType) and (value, own) not in seen:
                seen.add((value, own))
                used += map(vars(own).get, names)
        value = tuple(used)
    if isinstance(value, tuple):
        for own in value:
            yield from _described(own, seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape)).encode() + value.tobytes()
    else:
        yield repr(getattr(value, "__name__", value)).encode()


def compile_cached(function: Any, parameters: list[Any], *options: Any) -> tuple[int, object]:
    """`compile_rule`, unless an earlier process has done that."""
    used = function, options, *map(layouts_and_methods, parameters)
    digest, compiler = hashlib.sha256(b"|".join(_described(used, set()))).digest(), load_compiler()
    if (code := cache.load("rule", digest)) is not None:
        return compiler.load_rule(*code)
    # The digest goes into its symbol, which so differs from that of any other process's rule.
    twin = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    twin.__qualname__ = f"{function.__qualname__}_{digest[:8].hex()}"
    address, result = compiler.compile_rule(twin, parameters, *options)
    if (saved := compiler.save_rule(result)) is not None:
        cache.store("rule", digest, cache.MachineCode(*saved))
    return address, result
