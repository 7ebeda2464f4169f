"""Rules: Python functions and classes that become strategies of the compiled loops."""

from .definition import load_definition
from .errors import RuleError
from .fields import ArrayField, per_breakpoint, per_column, per_row, per_variable
from .kinds import kind_named
from .rule import Rule

__all__ = ["Rule", "RuleError", "per_breakpoint", "per_column", "per_row", "per_variable"]

# The names under which stored pickles know these.
_ArrayField, _kind_named, _load_definition = ArrayField, kind_named, load_definition
