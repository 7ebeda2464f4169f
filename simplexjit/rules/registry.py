"""Finding the rules of one kind by name, and making new ones."""

import functools
from typing import Any

from ..inputs.spelling import unknown_name
from .definition import Definition
from .kinds import Hooks, Kind
from .rule import Rule


class Registry(Kind):
    """A kind of strategy, with the names of its rules."""

    def __init__(self, field: str, hooks: Hooks) -> None:
        super().__init__(field, hooks)
        self.named: dict[str, Rule] = {}
        self._built_in: frozenset[str] = frozenset()
        KINDS[field] = self

    def set_built_ins(self, rules: dict[str, Any]) -> None:
        self.named.update(rules)
        self._built_in = frozenset(rules)

    def register(self, name: str, rule: Rule) -> None:
        """Let `name` select the rule, wherever a built-in's name would."""
        if not isinstance(name, str) or not isinstance(rule, Rule) or rule.kind is not self:
            raise TypeError(f"register takes a name and a {self.field} rule")
        if name == "auto" or name in self._built_in:
            raise ValueError(f"{name!r} is a built-in {self.field} and cannot be replaced")
        self.named[name] = rule
        Rule.registrations += 1

    def is_built_in(self, choice: object) -> bool:
        return choice == "auto" or choice in self._built_in

    def find(self, choice: str | Rule) -> Rule:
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


KINDS: dict[str, Registry] = {}
