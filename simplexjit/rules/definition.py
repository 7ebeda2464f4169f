"""Reading a function or a class as a rule."""

import functools
import inspect
from typing import Any

from . import members
from .compiling import CompiledRule, field_kinds
from .fields import ArrayField
from .kinds import Kind

PACKAGE = __name__.partition(".")[0]


class Definition:
    """The code of a rule, and the attributes that it starts with."""

    def __init__(self, kind: Kind, source: Any, boundscheck: bool = True, **traits: bool) -> None:
        source = getattr(source, "py_func", source)
        self.kind, self.source, self.boundscheck, self.traits = kind, source, boundscheck, traits
        self.is_class = inspect.isclass(source)
        if self.is_class:
            self.functions = members.methods_of(source)
            self.defaults = members.class_attributes(source)
            self.hooks = members.hooks_among(self.functions, source, kind)
        elif inspect.isfunction(source):
            self.functions, self.defaults = {kind.main_hook: source}, {}
            self.hooks = [kind.main_hook]
        else:
            raise TypeError(f"a {kind.field} rule is a function or a class, not {source!r}")
        wanted = ["self", "view"] if self.is_class else ["view"]
        for function in map(self.functions.__getitem__, self.hooks):
            if function.__code__.co_argcount != len(wanted):
                raise TypeError(f"{function.__qualname__} must take ({', '.join(wanted)})")
        self.is_built_in = (source.__module__ or "").startswith(f"{PACKAGE}.")
        self._compiled: dict[object, CompiledRule] = {}
        self.kernels = self.compiled(self.defaults).kernels if self.is_built_in else {}

    @property
    def constructor_parameters(self) -> list[str]:
        source = self.source
        return list(inspect.signature(source).parameters) if members.has_constructor(source) else []

    @property
    def parameters(self) -> list[str]:
        settable = [n for n, value in self.defaults.items() if not isinstance(value, ArrayField)]
        return list(dict.fromkeys(self.constructor_parameters + settable))

    def attributes(self, values: dict[str, Any]) -> dict[str, Any]:
        """Return those of the class, then of its `__init__`, and then the other parameters."""
        attributes, name = dict(self.defaults), self.source.__name__
        taken = self.constructor_parameters
        if members.has_constructor(self.source):
            made = self.source(**{key: value for key, value in values.items() if key in taken})
            declared = members.declared_types(self.source)
            for key, value in vars(made).items():
                attributes[key] = members.normalised(name, key, value, declared.get(key))
        for key in (values.keys() & self.defaults.keys()) - set(taken):
            attributes[key] = members.as_parameter(name, key, values[key], self.defaults[key])
        return attributes

    def compiled(self, attributes: dict[str, Any]) -> CompiledRule:
        """Return the code for attributes of these types."""
        kinds = field_kinds(self.source.__name__, attributes) if self.is_class else None
        key = tuple((kinds or {}).items())
        if key not in self._compiled:
            checks = self.boundscheck and not self.is_built_in
            options = checks, self.traits.get("cache", False)
            code = CompiledRule(self.kind, self.source, self.functions, self.hooks, kinds, *options)
            self._compiled.setdefault(key, code.as_kernels() if self.is_built_in else code)
        return self._compiled[key]

    def __reduce__(self) -> tuple[Any, ...]:
        from numba import cloudpickle  # pickles by value what a worker cannot import

        payload = cloudpickle.dumps(self.source)
        return load_definition, (self.kind, payload, self.boundscheck, tuple(self.traits.items()))


@functools.lru_cache(maxsize=64)
def load_definition(kind: Kind, payload: bytes, boundscheck: bool, traits: Any) -> Definition:
    """Cached, so that a worker compiles a rule once however many tasks carry it."""
    from numba import cloudpickle

    return Definition(kind, cloudpickle.loads(payload), boundscheck, **dict(traits))
