"""A rule as ordinary Python, which the compiled loops call back."""

import functools
import operator
import os
import sys
from typing import Any

import numpy as np

from ..core.rule_set import Strategy
from ..core.state import State
from ..jit.calls import python_hook
from ..jit.layout import StructMeta
from ..jit.primitives import read_only
from .compiling import field_kinds, new_struct, set_template
from .errors import RuleError, truncation
from .fields import ArrayField
from .kinds import Kind
from .members import Functions, own_copy

STARTED = "is started"  # a field of each copy's data, under a name that no attribute can have


def is_jit_disabled() -> bool:
    if numba := sys.modules.get("numba"):
        return bool(numba.config.DISABLE_JIT)
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class PythonView:
    """A view for one call, with the attributes and the methods that compiled code has."""

    def __init__(self, view: StructMeta, state: State) -> None:
        vars(self).update(_view=view, _state=state)

    def __getattr__(self, name: str) -> Any:
        if name not in self._view._exposed:
            if name not in dir(self):
                raise AttributeError(f"{self._view.__name__} has no {name!r}", name=name, obj=self)
            return functools.partial(getattr(self._view, name), self)
        where = self._view._exposed[name]
        value = operator.attrgetter(where.path)(self._state)
        if where.length is not None:
            value = value[: operator.attrgetter(where.length)(self._state)]
        if isinstance(value, np.ndarray) and not where.writable:
            value = read_only(value)
        vars(self)[name] = np.float64(value) if isinstance(value, float) else value
        return vars(self)[name]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{name} of a view cannot be assigned to")

    def __dir__(self) -> list[str]:
        return [name for name in dir(self._view) if not name.startswith("__")]


def _typed_subclass(source: type, kinds: dict[str, Any]) -> type:
    """Its numbers keep their types, as they do in compiled code."""

    def set_attribute(self: object, name: str, value: Any) -> None:
        kind = kinds.get(name)
        if kind in (int, bool) and not (abs(value) < np.inf and kind(value) == value):
            error, message = truncation(source.__name__, kinds, name)
            raise error(message)
        object.__setattr__(self, name, value if kind is None else kind(value))

    return type(source.__name__, (source,), {"__setattr__": set_attribute})


class InterpretedRule:
    """The loops allocate its declared arrays. All else is kept in an instance of its class."""

    def __init__(self, kind: Kind, source: Any, functions: Functions, hooks: list[str]) -> None:
        self.kind, self.source, self.functions, self.hooks = kind, source, functions, hooks
        self.struct: StructMeta | None = None
        self._instances: dict[int, Any] = {}  # by the address of their data

    def fill(self, strategy: Strategy, attributes: dict[str, Any]) -> None:
        for hook in self.hooks:
            call = functools.partial(self._call, hook)
            address, strategy._owned[f"{hook} code"] = python_hook(call)
            setattr(strategy, hook, address)
        if isinstance(self.source, type):
            self._attributes = attributes
            scalars = {k: type(v) for k, v in attributes.items() if type(v) in (int, float, bool)}
            self._class = _typed_subclass(self.source, scalars)
            self._arrays = [k for k, value in attributes.items() if isinstance(value, ArrayField)]
            held = {f"array {k}": attributes[k] for k in self._arrays} | {STARTED: False}
            self.struct = new_struct(self.source, field_kinds(self.source.__name__, held))
            set_template(strategy, self.struct, held)

    def _instance(self, address: int) -> Any:
        assert self.struct is not None
        data = self.struct(address)
        if not getattr(data, STARTED):
            setattr(data, STARTED, True)
            instance: Any = object.__new__(self._class)
            self._instances[address] = instance
            for name, value in self._attributes.items():
                if name in self._arrays:
                    vars(instance)[name] = getattr(data, f"array {name}")
                else:
                    vars(instance)[name] = own_copy(value)
        return self._instances[address]

    def _call(self, hook: str, data: int, state: int) -> int | None:
        (view, returns), function = self.kind.hooks[hook], self.functions[hook]
        own = [] if self.struct is None else [self._instance(data)]
        with np.errstate(all="ignore"):
            value = function(*own, PythonView(view, State(state)))
        if returns is None and value is None:
            return None
        if returns is None or not isinstance(value, int | np.integer):
            wanted = "nothing" if returns is None else "an integer"
            raise RuleError(f"the rule {function.__qualname__} must return {wanted}, not {value!r}")
        return max(min(int(value), 2**62), -(2**62))

    def state_at(self, data: int) -> dict[str, Any]:
        return dict(vars(self._instance(data)))
