"""Rules: Python functions and classes that become strategies of the compiled loops."""

import dataclasses
import difflib
import functools
import inspect
import numbers
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from .jit import Struct
from .jit.functions import Inline, Kernel
from .jit.layout import WORD, Array, StructMeta
from .state import DUAL, PRIMAL, Strategy

PER_ROW, PER_COLUMN, PER_VARIABLE, PER_BREAKPOINT = -1, -2, -3, -4
METHOD_NAMES = {PRIMAL: "primal", DUAL: "dual"}
_SCALAR_TYPES = {"int": int, "float": float, "bool": bool}


class RuleError(ValueError):
    """A rule does not compile, or made a choice that it was not offered."""


@dataclasses.dataclass(frozen=True)
class _ArrayField:
    dtype: np.dtype[Any]
    extent: int  # a length, or one of the PER_ codes


def _array_field(dtype: Any, extent: int) -> Any:
    dtype = np.dtype(dtype)
    if dtype.kind not in "biuf" or dtype == np.float16 or dtype.itemsize > WORD:
        raise TypeError(f"a rule's array holds booleans, integers or floats, not {dtype}")
    return _ArrayField(dtype, extent)


def per_row(dtype: Any = float) -> Any:
    """Declare a rule's array with one entry for each row, zero at the start of a solve."""
    return _array_field(dtype, PER_ROW)


def per_column(dtype: Any = float) -> Any:
    """Declare a rule's array with one entry for each column."""
    return _array_field(dtype, PER_COLUMN)


def per_variable(dtype: Any = float) -> Any:
    """Declare a rule's array with one entry for each column and each row."""
    return _array_field(dtype, PER_VARIABLE)


def per_breakpoint(dtype: Any = float) -> Any:
    """Declare a rule's array with room for the most breakpoints that a ratio test can get."""
    return _array_field(dtype, PER_BREAKPOINT)


class Kind:
    """One kind of strategy: its `Params` field, the functions of its rules, and their names."""

    def __init__(self, field: str, hooks: dict[str, tuple[StructMeta, type | None]]) -> None:
        self.field = field
        self.hooks = hooks  # the view and the result of each; the first is required
        self.main_hook = next(iter(hooks))
        self.named: dict[str, Rule] = {}
        self._built_in: frozenset[str] = frozenset()
        KINDS[field] = self

    def __reduce__(self) -> tuple[Any, ...]:
        return _kind_named, (self.field,)

    def set_built_ins(self, rules: dict[str, Any]) -> None:
        self.named.update(rules)
        self._built_in = frozenset(rules)

    def register(self, name: str, rule: "Rule") -> None:
        """Let `name` select the rule, wherever a built-in's name would."""
        if not isinstance(name, str) or not isinstance(rule, Rule) or rule.kind is not self:
            raise TypeError(f"register takes a name and a {self.field} rule")
        if name == "auto" or name in self._built_in:
            raise ValueError(f"{name!r} is a built-in {self.field} and cannot be replaced")
        self.named[name] = rule
        Rule.registrations += 1

    def is_built_in(self, choice: object) -> bool:
        return choice == "auto" or choice in self._built_in

    def find(self, choice: "str | Rule") -> "Rule":
        if isinstance(choice, Rule) and choice.kind is self:
            return choice
        if not isinstance(choice, str):
            raise TypeError(
                f"{self.field} must be a name or a decorated {self.field} rule, not {choice!r}"
            )
        if choice not in self.named:
            raise ValueError(unknown_name(self.field, choice, ["auto", *self.named]))
        return self.named[choice]

    def decorate(self, source: Any, methods: tuple[int, ...], **options: Any) -> Any:
        """Serve both `@decorator` and `@decorator(option=...)`."""
        if source is None:
            return functools.partial(self.decorate, methods=methods, **options)
        definition = Definition(self, source, **options)
        return Rule(self, source.__name__, dict.fromkeys(methods, definition), {})


KINDS: dict[str, Kind] = {}


def _kind_named(field: str) -> Kind:
    return KINDS[field]


def unknown_name(what: str, name: str, known: list[str]) -> str:
    close = difflib.get_close_matches(name, known, n=1)
    advice = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
    return f"unknown {what} {name!r}; {advice}"


class Definition:
    """The code of a rule and the layout of its data."""

    def __init__(self, kind: Kind, source: Any, boundscheck: bool = True, **traits: bool) -> None:
        source = getattr(source, "py_func", source)
        self.kind, self.source, self.boundscheck, self.traits = kind, source, boundscheck, traits
        self.defaults: dict[str, Any] = {}
        self.arrays: dict[str, _ArrayField] = {}
        self.struct: StructMeta | None = None
        if inspect.isfunction(source):
            self.functions = {kind.main_hook: source}
        elif inspect.isclass(source):
            self._read_class(source)
        else:
            raise TypeError(f"a {kind.field} rule is a function or a class, not {source!r}")
        self.kernels: dict[str, Kernel] = {}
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
            if isinstance(value, _ArrayField):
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
        is_built_in = (self.source.__module__ or "").startswith(f"{__package__}.")
        for name, function in self.functions.items():
            method: Kernel | Inline = Inline(function, self.boundscheck and not is_built_in)
            if name in self.kind.hooks:
                wanted = ["view"] if self.struct is None else ["self", "view"]
                if function.__code__.co_argcount != len(wanted):
                    raise TypeError(f"{function.__qualname__} must take ({', '.join(wanted)})")
                if is_built_in:
                    method = self.kernels[name] = Kernel(function, self.struct)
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

        from .jit.compiler import compile_rule

        view, returns = self.kind.hooks[hook]
        parameters = [view] if self.struct is None else [self.struct, view]
        function = self.functions[hook]
        try:
            return compile_rule(function, parameters, returns, self.boundscheck)
        except (NumbaError, UnsupportedBytecodeError) as error:
            raise RuleError(_explain(function, error)) from None

    def __reduce__(self) -> tuple[Any, ...]:
        from numba import cloudpickle  # pickles by value what a worker cannot import

        payload = cloudpickle.dumps(self.source)
        return _load_definition, (self.kind, payload, self.boundscheck, tuple(self.traits.items()))


@functools.lru_cache(maxsize=64)
def _load_definition(kind: Kind, payload: bytes, boundscheck: bool, traits: Any) -> Definition:
    """Cached, so that a worker compiles a rule once however many tasks carry it."""
    from numba import cloudpickle

    return Definition(kind, cloudpickle.loads(payload), boundscheck, **dict(traits))


def _explain(function: Callable[..., Any], error: Exception) -> str:
    """Cut Numba's report down to the cause and the user's line."""
    import linecache

    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    code = function.__code__
    found = re.findall(rf"{re.escape(code.co_filename)} \((\d+)\)", report)
    located = getattr(error, "loc", None)
    line = code.co_firstlineno
    if located is not None and located.filename == code.co_filename:
        line = located.line
    elif found:
        line = int(found[0])
    lines = [text.strip() for text in report.splitlines() if text.strip()]
    lines = [text for text in lines if not text.startswith("Failed in")] or [type(error).__name__]
    cause = lines[0]
    if cause.startswith("No implementation of function") and len(lines) > 1:
        call = lines[1].lstrip("> ")
        is_write = call.startswith(("setitem(readonly", "iadd(readonly"))
        cause = "the solver's arrays are read-only" if is_write else f"Numba has no {call}"
    source = linecache.getline(code.co_filename, line).strip()
    return (
        f"the rule {function.__qualname__} cannot be compiled: {cause[:200]}\n"
        f'  File "{code.co_filename}", line {line}' + (f"\n    {source}" if source else "")
    )


class Rule:
    """A pricing rule, ratio test or crash. Calling it gives a copy with other parameters.

    `primal | dual` joins two one-sided pricing rules into one that serves both methods.
    """

    registrations = 0  # lets caches notice that a name may have a new meaning

    def __init__(
        self, kind: Kind, name: str, definitions: dict[int, Definition], values: dict[str, Any]
    ) -> None:
        self.kind, self.name = kind, name
        self.definitions, self._values = definitions, values
        self._strategies: dict[int, Strategy] = {}
        self.__doc__ = next(iter(definitions.values())).source.__doc__

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self._values.items())
        return f"{self.name}({values})" if values else self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self.kind, self.name, self.definitions, self._values)

    def __deepcopy__(self, _: object) -> "Rule":
        return self

    def __call__(self, **values: float) -> "Rule":
        defaults = {n: v for d in self.definitions.values() for n, v in d.defaults.items()}
        for name, value in values.items():
            if name not in defaults:
                raise TypeError(unknown_name(f"parameter of {self.name}", name, list(defaults)))
            kind = type(defaults[name])
            if not isinstance(value, numbers.Real | np.bool_) or (
                kind is not float and kind(value) != value
            ):
                raise TypeError(f"{name} of {self.name} must be {kind.__name__}, not {value!r}")
        return Rule(self.kind, self.name, self.definitions, self._values | values)

    def __or__(self, other: "Rule") -> "Rule":
        if not isinstance(other, Rule) or other.kind is not self.kind:
            return NotImplemented
        if self.definitions.keys() & other.definitions.keys():
            raise ValueError("| joins a primal-only rule with a dual-only rule")
        definitions = self.definitions | other.definitions
        return Rule(
            self.kind, f"{self.name}|{other.name}", definitions, self._values | other._values
        )

    def strategy(self, method: int) -> Strategy:
        """Return the compiled form for one method."""
        if method not in self._strategies:
            self._strategies.setdefault(method, self._assemble(self.definitions[method]))
        return self._strategies[method]

    def _assemble(self, definition: Definition) -> Strategy:
        strategy = Strategy()
        strategy._owned["code"] = definition
        for hook in self.kind.hooks.keys() & definition.functions.keys():
            setattr(strategy, hook, definition.address(hook))
        strategy.has_reset = "reset" in self.kind.hooks.keys() & definition.functions.keys()
        strategy.has_update = "update" in self.kind.hooks.keys() & definition.functions.keys()
        for trait, value in definition.traits.items():
            setattr(strategy, trait, value)
        if (struct := definition.struct) is not None:
            data = struct()
            for name, default in definition.defaults.items():
                setattr(data, name, type(default)(self._values.get(name, default)))
            layout = [
                (struct._fields[name].word, array.dtype.itemsize, array.extent)
                for name, array in definition.arrays.items()
            ]
            strategy.template = np.array(data._words[: struct._size // WORD + 1], np.int64)
            strategy.arrays = np.array(layout, np.int32).ravel()
        return strategy
