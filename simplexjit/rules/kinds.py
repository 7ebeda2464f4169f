"""The kinds of strategy: pricing rules, ratio tests and crashes."""

from typing import Any

from ..jit.layout import StructMeta

Hooks = dict[str, tuple[StructMeta, type | None]]  # the view and the result of each function

_BY_FIELD: dict[str, "Kind"] = {}


class Kind:
    """A field of `Params`, and the functions that its rules have. The first is required."""

    def __init__(self, field: str, hooks: Hooks) -> None:
        self.field, self.hooks, self.main_hook = field, hooks, next(iter(hooks))
        _BY_FIELD[field] = self

    def __reduce__(self) -> tuple[Any, ...]:
        return kind_named, (self.field,)


def kind_named(field: str) -> Kind:
    return _BY_FIELD[field]
