"""A contradiction, as a Farkas vector that postsolve can map back.

Such a vector is a dual solution of the LP without its costs, so each undo serves as it is. Its
lines rest at the bounds that it uses, which leaves the basis one variable short. Any of those lines
completes the basis, and the proof is then that variable's row of the tableau.
"""

from ..core.lp import Solution, new_solution
from ..core.statuses import BASIC, resting_status
from ..jit import inline, kernel
from ..jit.primitives import address_of
from ..linalg.sparse import NONE
from .workspace import Presolver, set_side_by_sign


@inline
def is_refuted(pre: Presolver) -> bool:
    return address_of(pre.proof) != 0


@kernel
def begin_proof(pre: Presolver) -> None:
    """Later steps have no part in it, so they are not undone."""
    pre.proof, pre.proof_step = new_solution(pre.arena, len(pre.lower)), pre.last_step
    pre.proof.status[:] = BASIC
    for column in range(pre.num_cols):
        pre.proof.status[column] = resting_status(pre.lower[column], pre.upper[column])


@inline
def weigh(proof: Solution, variable: int, weight: float) -> None:
    proof.reduced_cost[variable] = weight
    set_side_by_sign(proof, variable)


@kernel
def refute_row(pre: Presolver, row: int, weight: float) -> None:
    """The row cannot reach its lower bound (weight 1), or its upper bound (weight -1)."""
    if not is_refuted(pre):
        begin_proof(pre)
        weigh(pre.proof, pre.num_cols + row, weight)
        for place in range(pre.rows.start[row], pre.rows.end[row]):
            weigh(pre.proof, pre.rows.index[place], -weight * pre.rows.value[place])


@kernel
def refute_move(pre: Presolver, kept: int, other: int, ratio: float, row: int, side: float) -> None:
    """The bounds of `other` push `kept` past its upper bound (side 1), or its lower (side -1)."""
    rows, n = pre.rows, pre.num_cols
    if row != NONE:
        first = rows.start[row]
        refute_row(pre, row, side / rows.value[first + (rows.index[first] != kept)])
    elif kept < n:
        refute_row(pre, other - n, side / ratio)
    elif not is_refuted(pre):  # two parallel rows, whose columns cancel
        begin_proof(pre)
        weigh(pre.proof, kept, -side)
        weigh(pre.proof, other, side / ratio)
        pre.proof.status[rows.index[rows.start[kept - n]]] = BASIC


@kernel
def complete_basis(solution: Solution) -> int:
    """Make the heaviest line of a proof basic, and return it."""
    culprit, largest = 0, -1.0
    for k in range(len(solution.status)):
        if solution.status[k] != BASIC and abs(solution.reduced_cost[k]) >= largest:
            culprit, largest = k, abs(solution.reduced_cost[k])
    solution.status[culprit] = BASIC
    return culprit
