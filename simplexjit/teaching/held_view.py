"""The view of a pricing rule, for a caller who may keep it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..core.state import State
from ..pricing.interface import PricingView
from ..rules.interpreting import PythonView


def _copied(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_copied, value))
    return np.array(value) if isinstance(value, np.ndarray) else value


class HeldView:
    """Its arrays are copies, since the solver's own change, and go. It lists every candidate."""

    def __init__(self, state: State, is_current: Callable[[], bool]) -> None:
        self._view, self._is_current = PythonView(PricingView, state), is_current
        self.candidates = np.flatnonzero(self.violation)

    def _require_current(self) -> None:
        if not self._is_current():
            raise RuntimeError("this view is of an earlier basis; read stepper.view again")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        self._require_current()
        found = getattr(self._view, name)

        def method(*arguments: Any) -> Any:
            self._require_current()
            return _copied(found(*arguments))

        vars(self)[name] = method if callable(found) else _copied(found)
        return vars(self)[name]

    def __dir__(self) -> list[str]:
        return [name for name in dir(self._view) if not name.startswith("_")]
