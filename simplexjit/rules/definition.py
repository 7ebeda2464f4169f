"""Reading a function or a class as a rule, and compiling it."""

import functools
import inspect
from typing import Any

from ..jit import Kernel, Struct
from ..jit.calls import CallableKernel
from ..jit.functions import Inline
from ..jit.layout import Array, StructMeta
from .errors import RuleError, explain_compile_error
from .fields import ArrayField
from .kinds import Kind

PACKAGE = __name__.partition(".")[0]
_SCALAR_TYPES = {"int": int, "float": float, "bool": bool}


class Definition:
    """The code of a rule and the layout of its data."""

    def __init__(self, kind: Kind, source: Any, boundscheck: bool = True, **traits: bool) -> None:
        source = getattr(source, "py_func", source)
        self.kind, self.source, self.boundscheck, self.traits = kind, source, boundscheck, traits
        self.defaults: dict[str, Any] = {}
        self.arrays: dict[str, ArrayField] = {}
        self.struct: StructMeta | None = None
        if inspect.isfunction(source):
            self.functions = {kind.main_hook: source}
        elif inspect.isclass(source):
            self._read_class(source)
        else:
            raise TypeError(f"a {kind.field} rule is a function or a class, not {source!r}")
        self.kernels: dict[str, CallableKernel] = {}
        self._compiled: dict[str, tuple[int, object]] = {}
        self._prepare_functions()

    def _read_class(self, source: type) -> None:
        members = {name: getattr(source, name) for name in dir(source) if name[:2] != "__"}
        self.functions = {name: f for name, f in members.items() if inspect.isfunction(f)}
        if self.kind.main_hook not in self.functions:
            raise TypeError(f"{source.__name__} needs a method {self.kind.main_hook}(self, view)")
        declared = {
            n: k for c in source.__mro__[::-1] for n, k in inspect.get_annotations(c).items()
        }
        kinds: dict[str, Any] = {}
        for name in sorted((members.keys() | declared.keys()) - self.functions.keys()):
            value = members.get(name, 0)
            if isinstance(value, ArrayField):
                self.arrays[name], kinds[name] = value, Array(value.dtype, writable=True)
                continue
            kind = declared.get(name, type(value))
            kinds[name] = _SCALAR_TYPES.get(getattr(kind, "__name__", kind))
            if kinds[name] is None or name.startswith("_"):
                raise TypeError(
                    f"{source.__name__}.{name} must be an int, a float, a bool or an array from "
                    "per_row, per_column or per_variable, and its name must not start with _"
                )
            self.defaults[name] = kinds[name](value)
        namespace = {"__annotations__": kinds, "__module__": source.__module__}
        self.struct = StructMeta(source.__name__, (Struct,), namespace)

    def _prepare_functions(self) -> None:
        """Built-in rules are cached kernels. Users' rules are compiled in each process."""
        is_built_in = (self.source.__module__ or "").startswith(f"{PACKAGE}.")
        for name, function in self.functions.items():
            method: Kernel | Inline = Inline(function, self.boundscheck and not is_built_in)
            if name in self.kind.hooks:
                wanted = ["view"] if self.struct is None else ["self", "view"]
                if function.__code__.co_argcount != len(wanted):
                    raise TypeError(f"{function.__qualname__} must take ({', '.join(wanted)})")
                if is_built_in:
                    method = self.kernels[name] = CallableKernel(function, self.struct)
            if self.struct is not None:
                setattr(self.struct, name, method)

    def address(self, hook: str) -> int:
        if hook in self.kernels:
            return self.kernels[hook].address
        if hook not in self._compiled:
            self._compiled.setdefault(hook, self._compile(hook))
        return self._compiled[hook][0]

    def _compile(self, hook: str) -> tuple[int, object]:
        from numba.core.errors import NumbaError, UnsupportedBytecodeError

        from ..jit.compiler import compile_rule

        view, returns = self.kind.hooks[hook]
        parameters = [view] if self.struct is None else [self.struct, view]
        function = self.functions[hook]
        try:
            return compile_rule(function, parameters, returns, self.boundscheck)
        except (NumbaError, UnsupportedBytecodeError) as error:
            raise RuleError(explain_compile_error(function, error)) from None

    def __reduce__(self) -> tuple[Any, ...]:
        from numba import cloudpickle  # pickles by value what a worker cannot import

        payload = cloudpickle.dumps(self.source)
        return load_definition, (self.kind, payload, self.boundscheck, tuple(self.traits.items()))


@functools.lru_cache(maxsize=64)
def load_definition(kind: Kind, payload: bytes, boundscheck: bool, traits: Any) -> Definition:
    """Cached, so that a worker compiles a rule once however many tasks carry it."""
    from numba import cloudpickle

    return Definition(kind, cloudpickle.loads(payload), boundscheck, **dict(traits))
