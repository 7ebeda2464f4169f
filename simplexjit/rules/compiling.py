"""A rule as machine code, and the layout of its data."""

import functools
from typing import Any

import numpy as np

from ..core.rule_set import Strategy
from ..jit import Struct, linker
from ..jit.calls import CallableKernel
from ..jit.functions import Inline
from ..jit.layout import WORD, Array, StructMeta
from ..jit.toolchain import load_compiler
from .caching import compile_cached
from .errors import RuleError, explain_compile_error, truncation
from .fields import ArrayField
from .kinds import Kind
from .members import Functions, as_field, described


def field_kinds(owner: str, attributes: dict[str, Any]) -> dict[str, Any]:
    kinds = {}
    for name, value in attributes.items():
        field = as_field(value)
        if field is None or name.startswith("_"):
            raise RuleError(
                f"{owner}.{name} is {described(value)}, but a compiled rule holds only numbers and "
                "arrays, under names that do not start with _. Give it such a value, or declare "
                "it with per_row, per_variable, fixed_size or the like, or use interpret_rules=True"
            )
        is_array = isinstance(field, ArrayField | np.ndarray)
        shape = field.shape if isinstance(field, np.ndarray) and field.ndim > 1 else ()
        kinds[name] = Array(field.dtype, True, shape) if is_array else type(field)
    return kinds


def new_struct(source: type, kinds: dict[str, Any]) -> StructMeta:
    namespace = {"__annotations__": kinds, "__module__": source.__module__}
    return StructMeta(source.__name__, (Struct,), namespace)


def set_template(strategy: Strategy, struct: StructMeta, attributes: dict[str, Any]) -> None:
    """Give the strategy the data that each copy of its rule starts with."""
    data, layout = struct(), []
    for name, field in struct._fields.items():
        value = as_field(attributes[name])
        if not isinstance(value, ArrayField):
            setattr(data, name, value)
        if field.is_vector:
            extent = value.extent if isinstance(value, ArrayField) else value.size
            layout += [field.word, value.dtype.itemsize, extent]
    strategy._owned["initial values"] = data
    strategy.template = np.array(data._words[: struct._size // WORD + 1], np.int64)
    strategy.arrays = np.array(layout, np.int32)


class CompiledRule:
    """Users' rules are compiled at their first use."""

    def __init__(
        self, kind: Kind, source: Any, functions: Functions, hooks: list[str],
        kinds: dict[str, Any] | None, boundscheck: bool, cache: bool,
    ) -> None:  # fmt: skip
        self.kind, self.functions = kind, functions
        self.hooks, self.boundscheck, self.cache = hooks, boundscheck, cache
        self.kernels: dict[str, CallableKernel] = {}
        self._code: dict[str, tuple[int, object]] = {}
        self.struct = None if kinds is None else new_struct(source, kinds)
        if self.struct is not None:
            self.struct._truncation = functools.partial(truncation, source.__name__, kinds)
            for name, function in functions.items():
                setattr(self.struct, name, Inline(function, boundscheck))

    def as_kernels(self) -> "CompiledRule":
        """Built-in rules are cached like any other kernel."""
        for hook in self.hooks:
            self.kernels[hook] = CallableKernel(self.functions[hook], self.struct)
            if self.struct is not None:
                self.struct._truncation = None
                setattr(self.struct, hook, self.kernels[hook])
        return self

    def address(self, hook: str) -> int:
        if hook in self.kernels:
            return self.kernels[hook].address
        if hook not in self._code:
            with linker.lock:
                self._code.setdefault(hook, self._compile(hook))
        return self._code[hook][0]

    def _compile(self, hook: str) -> tuple[int, object]:
        compile_rule = compile_cached if self.cache else load_compiler().compile_rule
        from numba.core.errors import NumbaError, UnsupportedBytecodeError

        view, returns = self.kind.hooks[hook]
        parameters = [view] if self.struct is None else [self.struct, view]
        function = self.functions[hook]
        try:
            return compile_rule(function, parameters, returns, self.boundscheck)
        except (NumbaError, UnsupportedBytecodeError) as error:
            raise RuleError(explain_compile_error(function, error)) from None

    def fill(self, strategy: Strategy, attributes: dict[str, Any]) -> None:
        for hook in self.hooks:
            setattr(strategy, hook, self.address(hook))
        if self.struct is not None:
            set_template(strategy, self.struct, attributes)

    def state_at(self, data: int) -> dict[str, Any]:
        assert self.struct is not None
        return {name: getattr(self.struct(data), name) for name in self.struct._fields}
