"""What a kernel's machine code depends on, and a digest that changes whenever that does."""

import functools
import hashlib
import inspect
from collections.abc import Iterable, Iterator
from types import CodeType
from typing import Any, get_args

from .functions import Compiled, Inline, Kernel
from .layout import StructMeta
from .toolchain import instructions


def _structs_in(kinds: Iterable[Any]) -> Iterator[StructMeta]:
    for kind in kinds:
        if isinstance(kind, StructMeta):
            yield from _reachable(kind)
        else:
            yield from _structs_in(kind if isinstance(kind, list) else get_args(kind))


@functools.cache
def _reachable(struct: StructMeta) -> tuple[StructMeta, ...]:
    kinds = [field.kind for field in struct._fields.values()] + [struct._wraps]
    return tuple(dict.fromkeys([struct, *_structs_in(kinds)]))


@functools.cache
def _layout(struct: StructMeta) -> bytes:
    fields = [(name, field.kind) for name, field in struct._fields.items()]
    described = struct, fields, struct._exposed, struct._extents
    return hashlib.sha256(repr(described).encode()).digest()


@functools.cache
def _methods(struct: StructMeta) -> dict[str, Compiled]:
    members = {name: value for base in struct.__mro__[::-1] for name, value in vars(base).items()}
    return {name: value for name, value in members.items() if isinstance(value, Compiled)}


def layouts_and_methods(struct: StructMeta) -> tuple[Any, ...]:
    return *map(_layout, _reachable(struct)), *_methods(struct).values()


def _signature(function: Compiled) -> list[Any]:
    if isinstance(function, Kernel):
        return [*function.parameters, function.returns]
    return list(inspect.get_annotations(function.function).values())


@functools.cache
def _scan(function: Compiled, owner: StructMeta | None = None) -> tuple[bytes, tuple[Kernel, ...]]:
    """Return the function's digest and the kernels that it calls, inline helpers included.

    `owner` is the type of a method's `self`.
    """
    code, scope = function.function.__code__, function.function.__globals__
    assert not any(isinstance(constant, CodeType) for constant in code.co_consts)
    assert not code.co_freevars
    used = [scope[name] for name in code.co_names if name in scope]
    for module in filter(inspect.ismodule, used.copy()):  # as in `module.helper(module.LIMIT)`
        members = map(vars(module).get, code.co_names)
        used += [own for own in members if isinstance(own, Compiled | int | float | tuple)]
    kinds = [owner, *_signature(function)] + [value for value in used if isinstance(value, type)]
    for value in used:
        if isinstance(value, Compiled):
            kinds += _signature(value)
    structs = dict.fromkeys(_structs_in(kinds))
    owned = [(*member, struct) for struct in structs for member in _methods(struct).items()]
    methods = [(method, struct) for name, method, struct in owned if name in code.co_names]
    helpers = [(value, None) for value in used] + methods
    used += [method for method, _ in methods]

    bytecode, constants = instructions(code)
    digest = hashlib.sha256(bytecode)
    described = [value.__name__ if inspect.ismodule(value) else value for value in used]
    digest.update(repr((constants, code.co_names, described, kinds)).encode())
    digest.update(b"".join(map(_layout, structs)))
    callees = [value for value in used if isinstance(value, Kernel)]
    for value, struct in helpers:
        if isinstance(value, Inline) and value is not function:
            helper_digest, helper_callees = _scan(value, struct)
            digest.update(helper_digest)
            callees += helper_callees
    return digest.digest(), tuple(dict.fromkeys(callees))


def fingerprint(kernel: Kernel) -> bytes:
    """Digest the bytecode, constants, helpers, struct layouts and callees' signatures."""
    return _scan(kernel)[0]


def with_callees(roots: Iterable[Kernel]) -> list[Kernel]:
    """Return the kernels and all that they can reach."""
    found = dict.fromkeys(roots)
    pending = list(found)
    while pending:
        for callee in _scan(pending.pop())[1]:
            if callee not in found:
                found[callee] = None
                pending.append(callee)
    return list(found)
