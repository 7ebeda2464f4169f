"""Keeping stored pickles readable: modules that have moved, and fields that are new."""

import dataclasses
import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# A pickle names the module of each class that it holds.
MOVED = {
    "simplexjit.arrays": "simplexjit.inputs.arrays",
    "simplexjit.edits": "simplexjit.inputs.lookup",
    "simplexjit.incremental": "simplexjit.solver",
    "simplexjit.live": "simplexjit.interfaces.editable",
}


class Forwarder:
    """An import hook that answers an old name with the module that now has its classes."""

    def find_spec(self: Any, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


sys.meta_path.append(Forwarder())


class Stored:
    """A dataclass whose pickle from before a field existed gets that field's default."""

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        for field in dataclasses.fields(self):
            if field.default is not dataclasses.MISSING:
                vars(self)[field.name] = field.default
            elif field.default_factory is not dataclasses.MISSING:
                vars(self)[field.name] = field.default_factory()
            else:
                vars(self)[field.name] = state[field.name]
        vars(self).update(state)
