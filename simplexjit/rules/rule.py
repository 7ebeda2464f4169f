"""A rule with its parameters, and the strategy that the loops get of it."""

import reprlib
from typing import Any

import numpy as np

from ..core.rule_set import Strategy
from ..inputs.spelling import unknown_name
from .compiling import CompiledRule
from .definition import Definition
from .interpreting import InterpretedRule
from .kinds import Kind
from .members import own_copy


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray | list | tuple):
        return reprlib.repr(value.tolist() if isinstance(value, np.ndarray) else value)
    return repr(value)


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
        self._strategies: dict[tuple[int, bool], Strategy] = {}
        self.__doc__ = next(iter(definitions.values())).source.__doc__

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={_shown(value)}" for name, value in self._values.items())
        return f"{self.name}({values})" if values else self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self.kind, self.name, self.definitions, self._values)

    def __deepcopy__(self, _: object) -> "Rule":
        return self

    def __call__(self, *arguments: Any, **values: Any) -> "Rule":
        definitions = list(self.definitions.values())
        positional = [name for d in definitions[:1] for name in d.constructor_parameters]
        if len(arguments) > len(positional) or values.keys() & positional[: len(arguments)]:
            raise TypeError(f"give each parameter of {self.name} once, and by name")
        values = dict(zip(positional, arguments, strict=False)) | values
        known = list(dict.fromkeys(name for d in definitions for name in d.parameters))
        for name in values.keys() - set(known):
            raise TypeError(unknown_name(f"parameter of {self.name}", name, known))
        copied = {name: own_copy(value) for name, value in values.items()}
        for definition in definitions:
            definition.attributes(self._values | copied)  # which refuses a value of the wrong type
        return Rule(self.kind, self.name, self.definitions, self._values | copied)

    def __or__(self, other: "Rule") -> "Rule":
        if not isinstance(other, Rule) or other.kind is not self.kind:
            return NotImplemented
        if self.definitions.keys() & other.definitions.keys():
            raise ValueError("| joins a primal-only rule with a dual-only rule")
        definitions = self.definitions | other.definitions
        name = f"{self.name}|{other.name}"
        return Rule(self.kind, name, definitions, self._values | other._values)

    def __mro_entries__(self, _: object) -> tuple[type]:
        """A subclass of a rule derives from the class that was decorated, and is decorated anew."""
        sources = {definition.source for definition in self.definitions.values()}
        if len(sources) > 1 or not isinstance(source := sources.pop(), type):
            raise TypeError(f"{self.name} is not one class, so it cannot be subclassed")
        if self._values:
            raise TypeError(f"subclass {self.name} itself, and set the parameters in the subclass")
        return (source,)

    def strategy(self, method: int, is_interpreted: bool) -> Strategy:
        """Return the form that one method's loop calls. Built-in rules are always compiled."""
        definition = self.definitions[method]
        key = method, is_interpreted and not definition.is_built_in
        if key not in self._strategies:
            self._strategies.setdefault(key, self._assemble(definition, key[1]))
        return self._strategies[key]

    def _assemble(self, definition: Definition, is_interpreted: bool) -> Strategy:
        strategy, attributes = Strategy(), definition.attributes(self._values)
        code: CompiledRule | InterpretedRule
        if is_interpreted:
            parts = definition.source, definition.functions, definition.hooks
            code = InterpretedRule(self.kind, *parts)
        else:
            code = definition.compiled(attributes)
        code.fill(strategy, attributes)
        strategy._owned |= {"code": code, "rule": self}
        strategy.has_reset, strategy.has_update = "reset" in code.hooks, "update" in code.hooks
        strategy.has_bound_flip = "bound_flip" in code.hooks
        strategy.is_users = not definition.is_built_in
        for trait, value in definition.traits.items():
            setattr(strategy, trait, value)
        return strategy
