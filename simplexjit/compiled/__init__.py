"""Solving LPs from your own `@njit` and `prange` code. The engine is not compiled again.

>>> import numba, numpy as np
>>> @numba.njit
... def cheapest(c):
...     one, n = np.ones(1), len(c)
...     answer = solve(c, np.ones((1, n)), one, one, np.zeros(n), np.ones(n))
...     return answer.objective if answer.status == OPTIMAL else np.nan
>>> cheapest(np.array([3.0, 2.0, 4.0]))
2.0
"""

from .dense import (
    FAILED,
    INFEASIBLE,
    ITERATION_LIMIT,
    OBJECTIVE_LIMIT,
    OPTIMAL,
    UNBOUNDED,
    Answer,
    prepare,
    solve,
)
from .solver import Solver

__all__ = [
    "FAILED", "INFEASIBLE", "ITERATION_LIMIT", "OBJECTIVE_LIMIT", "OPTIMAL", "UNBOUNDED", "Answer",
    "Solver", "prepare", "solve",
]  # fmt: skip
