"""The methods and the attributes of a rule's class."""

import copy
import difflib
import inspect
import numbers
import reprlib
import warnings
from collections.abc import Callable
from types import CodeType
from typing import Any

import numpy as np

from .fields import ArrayField, checked_dtype
from .kinds import Kind

ALL_HOOKS = ("select", "reset", "update", "bound_flip", "build")
SCALAR_TYPES = {"int": int, "float": float, "bool": bool}
Functions = dict[str, Callable[..., Any]]


def names_in(code: CodeType) -> set[str]:
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*map(names_in, inner))


def _called_from(roots: set[str], functions: Functions) -> set[str]:
    called: set[str] = set()
    pending = list(roots)
    while pending:
        found = (names_in(functions[pending.pop()].__code__) & functions.keys()) - called
        called |= found
        pending += found
    return called


def methods_of(source: type) -> Functions:
    members = {name: getattr(source, name) for name in dir(source) if name[:2] != "__"}
    return {name: member for name, member in members.items() if inspect.isfunction(member)}


def hooks_among(functions: Functions, source: type, kind: Kind) -> list[str]:
    """Return the methods that the solver calls. One that nothing would call is a mistake."""
    if kind.main_hook not in functions:
        raise TypeError(f"{source.__name__} needs a method {kind.main_hook}(self, view)")
    hooks = kind.hooks.keys() & functions.keys()
    if kind.field == "ratio_test":  # those that `select` calls are its own helpers
        hooks -= _called_from({"select"}, functions) - {"select"}
    hooks -= _called_from(hooks - {"bound_flip"}, functions) & {"bound_flip"}
    roots = {"__init__": source.__init__} if has_constructor(source) else {}  # type: ignore[misc]
    used = hooks | _called_from(hooks | roots.keys(), functions | roots)
    for name in sorted((functions.keys() & vars(source).keys()) - used):
        never = f"{source.__name__}.{name} would never be called"
        if name in ALL_HOOKS:
            raise TypeError(f"{never}: a {kind.field} rule has only {', '.join(kind.hooks)}")
        if close := difflib.get_close_matches(name.lower(), kind.hooks.keys() - hooks, 1, 0.75):
            raise TypeError(f"{never}; did you mean {close[0]!r}?")
        warnings.warn(f"{never}: the solver calls {', '.join(kind.hooks)}", stacklevel=6)
    return sorted(hooks)


def has_constructor(source: Any) -> bool:
    return inspect.isclass(source) and inspect.isfunction(source.__init__)


def declared_types(source: type) -> dict[str, Any]:
    """Return int, float or bool for each annotated attribute, and None for other annotations."""
    declared = {n: k for c in source.__mro__[::-1] for n, k in inspect.get_annotations(c).items()}
    return {n: SCALAR_TYPES.get(str(getattr(k, "__name__", k))) for n, k in declared.items()}


def normalised(owner: str, name: str, value: Any, kind: Any) -> Any:
    """Return the value as the type that is declared for it. A NumPy scalar becomes Python's."""
    if isinstance(value, np.ndarray):
        value = np.array(value, order="C")
    if kind is None:
        return value.item() if isinstance(value, np.generic) else value
    is_number = isinstance(value, numbers.Real | np.bool_)
    if not (is_number and (kind is float or (abs(float(value)) < 2**63 and kind(value) == value))):
        raise TypeError(f"{name} of {owner} must be {kind.__name__}, not {value!r}")
    return kind(value)


def class_attributes(source: type) -> dict[str, Any]:
    """An annotated number without a value starts at zero, and another such attribute is None."""
    declared, methods = declared_types(source), methods_of(source)
    names = {name for name in dir(source) if name[:2] != "__"} | declared.keys()
    return {
        name: normalised(source.__name__, name, value, declared.get(name))
        for name in sorted(names - methods.keys())
        for value in [getattr(source, name, 0 if declared.get(name) else None)]
    }


def own_copy(value: Any) -> Any:
    return copy.copy(value) if isinstance(value, np.ndarray | list | dict | set) else value


def described(value: Any) -> str:
    """Show a value on one line."""
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with shape {value.shape}"
    return " ".join(reprlib.repr(value).split())


def as_parameter(owner: str, name: str, value: Any, default: Any) -> Any:
    """Convert what the user gave to the type of the default."""
    if type(default) in SCALAR_TYPES.values():
        return normalised(owner, name, value, type(default))
    if not isinstance(default, np.ndarray):
        return normalised(owner, name, value, None)
    given = np.asarray(value)
    if given.ndim != default.ndim or given.dtype.kind not in "biuf":
        noun = "a vector" if default.ndim == 1 else f"a {default.ndim}-dimensional array"
        raise TypeError(f"{name} of {owner} must be {noun} of numbers, not {described(value)}")
    with np.errstate(invalid="ignore"):
        converted = given.astype(default.dtype)
    if default.dtype.kind != "f" and (converted != given).any():
        raise TypeError(f"{name} of {owner} holds {default.dtype}, which these numbers do not fit")
    return converted


def as_field(value: Any) -> Any:
    """Return the number or the array that compiled code gets, or None if there is none."""
    if isinstance(value, ArrayField) or type(value) in SCALAR_TYPES.values():
        return value
    if isinstance(value, np.ndarray) or (isinstance(value, list | tuple) and value):
        try:
            array = np.array(value, order="C")
            checked_dtype(array.dtype)
        except (TypeError, ValueError):
            return None
        return array if array.ndim > 0 else None
    return None
