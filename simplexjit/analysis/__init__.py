"""Questions about a solved problem: is it right, how stable is it, and why is it infeasible?"""

from .conditions import Report, Residual, check
from .conflicts import Conflict, Member, conflict
from .ranges import Ranging, ranging
from .tableau import Tableau

__all__ = [
    "Conflict", "Member", "Ranging", "Report", "Residual", "Tableau", "check", "conflict", "ranging"
]  # fmt: skip
