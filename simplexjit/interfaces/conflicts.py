"""A conflict in the names of a modelling layer."""

import dataclasses
from collections.abc import Callable

from .. import analysis
from ..problem import Problem

Namer = Callable[[int], str]


def named_conflict(problem: Problem, row_name: Namer, col_name: Namer) -> analysis.Conflict:
    """Only the members are named, since a layer may take long over a name."""
    found, namers = analysis.conflict(problem), {"row": row_name, "column": col_name}
    members = (own._replace(name=namers[own.kind](own.position)) for own in found.members)
    return dataclasses.replace(found, members=tuple(members))
