"""A rule with its parameters, and the strategy that the loops get of it."""

import numbers
from typing import Any

import numpy as np

from ..core.kit import Strategy
from ..inputs.spelling import unknown_name
from ..jit.layout import WORD
from .definition import Definition
from .kinds import Kind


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
