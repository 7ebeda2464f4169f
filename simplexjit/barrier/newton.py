"""The point of the barrier method, and Newton's direction from it.

Each finite bound has a slack s > 0 and a multiplier z > 0. With σ = +1 for a lower bound and -1 for
an upper one, and Ā = [A -I], Newton's method follows the solutions of

    Ā x = 0,      σ (x - bound) = s,      Āᵀ y + Σ σ z = c,      s z = μ

as μ falls to zero. Eliminating Δs and Δz leaves Δx = Θ (Āᵀ Δy - h), with 1 / Θ = Σ z / s.
"""

from ..core.lp import INFINITY
from ..jit import Floats, Ints, Struct, inline, kernel
from ..jit.primitives import accumulate, bits_float
from ..linalg.crew import Crew
from ..linalg.selection import larger_bits, largest_of
from ..linalg.triangular import add_multiple
from .cholesky import solve_cholesky
from .system import System, multiply_transposed, subtract_product

ACCURACY = 1e-10  # each further digit takes a step, and spares the crossover more
TO_BOUNDARY = 0.9995
MOST_GRADIENTS = 8


class Direction(Struct):
    x: Floats
    y: Floats
    s: Floats
    z: Floats
    primal: float  # the longest steps along it
    dual: float


class Barrier(Struct):
    """Its costs and bounds are divided by their typical sizes."""

    system: System
    crew: Crew
    cost: Floats
    cost_unit: float
    bound_unit: float
    mobility: Floats  # 0 for a fixed variable, and else 1
    free: Ints
    variable: Ints  # these three are by bound
    side: Floats
    bound: Floats

    point: Direction  # y is by place
    best: Direction  # the point with the least error so far
    step: Direction
    trial: Direction
    theta: Floats
    row_residual: Floats
    cost_residual: Floats
    bound_residual: Floats
    target: Floats  # for the change in s z
    inverse_s: Floats
    h: Floats
    correction: Direction
    miss: Floats  # of the rows, after a whole step

    regularisation: float  # of both Θ and K; it grows after an inaccurate step, and else falls
    mu: float
    objective: float
    error: float  # the largest of the relative infeasibilities and gap
    best_error: float
    divergence: int  # INFEASIBLE or UNBOUNDED, once the point runs away along a proof of that
    milestone: float  # the error when it last fell by much
    num_steps: int
    num_idle_steps: int
    num_correctors: int  # that cost about as much as a factorisation
    next_task: int  # of the factorisation in hand
    solve_work: int
    factorise_work: int
    work: int


@kernel
def load_theta(barrier: Barrier) -> None:
    """Give the system its numbers, and begin its factorisation."""
    system, theta, n = barrier.system, barrier.theta, len(barrier.system.theta)
    system.theta[:] = theta[:n]
    for row in range(len(system.row_place)):
        system.diagonal[system.row_place[row]] = theta[n + row] + barrier.regularisation
    for k in range(len(system.long)):
        system.diagonal[system.long_place[k]] = -1.0 / max(theta[system.long[k]], 1e-30)
    barrier.next_task, system.factor.round = 0, system.factor.round + 1


@kernel
def solve_system(barrier: Barrier, h: Floats, found: Direction) -> None:
    """Ā Δx = r and Δx = Θ (Āᵀ Δy - h), where `found.y` holds r. An empty h is zero."""
    system, theta, x, y = barrier.system, barrier.theta, found.x, found.y
    if len(h) > 0:
        for k in range(len(x)):
            x[k] = -theta[k] * h[k]
        for k in range(len(system.long)):
            x[system.long[k]], y[system.long_place[k]] = 0.0, h[system.long[k]]
        subtract_product(system, x, y)
    solve_cholesky(system.factor, y)
    multiply_transposed(system, y, x)
    for k in range(len(x)):
        x[k] = theta[k] * (x[k] - (h[k] if len(h) > 0 else 0.0))
    for k in range(len(system.long)):
        x[system.long[k]] = y[system.long_place[k]] * barrier.mobility[system.long[k]]
        y[system.long_place[k]] = 0.0
    barrier.work += barrier.solve_work


@kernel
def longest_step(value: Floats, old: Floats, new: Floats, weight: float) -> float:
    """Along old + weight (new - old)."""
    bits = 0
    for k in range(len(value)):
        change = old[k] + weight * (new[k] - old[k])
        bits = larger_bits(bits, change / value[k], change < 0.0)
    return 1.0 / max(bits_float(bits), TO_BOUNDARY)


@kernel
def blend(value: Floats, old: Floats, new: Floats, old_rest: Floats, new_rest: Floats) -> float:
    """Keep that share of a corrector which allows the longest step (Colombo and Gondzio, 2008).

    It is for one side: s with x, or z with y. Return the step.
    """
    best, longest = 1.0, 0.0
    for weight in (1.0, 0.7, 0.4, 0.2):
        length = longest_step(value, old, new, weight)
        best, longest = (weight, length) if length > longest else (best, longest)
    for before, after in ((old, new), (old_rest, new_rest)):
        for k in range(len(after) * (best < 1.0)):
            after[k] = before[k] + best * (after[k] - before[k])
    return longest


@kernel
def complete_direction(barrier: Barrier, found: Direction) -> None:
    """Δs = σ Δx - (its residual), and Δz = (target - z Δs) / s."""
    point = barrier.point
    for b in range(len(found.s)):
        found.s[b] = barrier.side[b] * found.x[barrier.variable[b]] - barrier.bound_residual[b]
    for b in range(len(found.s)):
        found.z[b] = (barrier.target[b] - point.z[b] * found.s[b]) * barrier.inverse_s[b]
    found.primal = longest_step(point.s, found.s, found.s, 1.0)
    found.dual = longest_step(point.z, found.z, found.z, 1.0)


@kernel
def find_direction(barrier: Barrier, found: Direction) -> None:
    h, z = barrier.h, barrier.point.z
    h[:] = barrier.cost_residual
    for b in range(len(z)):
        pull = (barrier.target[b] + z[b] * barrier.bound_residual[b]) * barrier.inverse_s[b]
        h[barrier.variable[b]] -= barrier.side[b] * pull
    found.y[:] = barrier.row_residual
    solve_system(barrier, h, found)
    complete_direction(barrier, found)


@inline
def inner_product(first: Floats, second: Floats) -> float:
    total = 0.0
    for k in range(len(first)):
        total = accumulate(total, first[k], second[k])
    return total


@kernel
def refine_direction(barrier: Barrier) -> bool:
    """Tell whether it leaves the rows' residual small beside the point's error.

    The factors precondition conjugate gradients on Ā Θ Āᵀ. Each pivot that round-off has spoilt
    then costs about one more solve, where plain refinement would not converge.
    """
    step, correction, search, residual = (
        barrier.step,
        barrier.correction,
        barrier.trial,
        barrier.miss,
    )
    wanted = max(0.5 * largest_of(barrier.row_residual), 0.01 * min(barrier.error, 1e-2), ACCURACY)
    residual[:], before = barrier.row_residual, INFINITY
    subtract_product(barrier.system, step.x, residual)
    for _ in range(MOST_GRADIENTS):
        if not largest_of(residual) > wanted:
            break
        correction.y[:] = residual
        solve_system(barrier, barrier.h[:0], correction)
        energy = inner_product(residual, correction.y)
        for own, new in ((search.x, correction.x), (search.y, correction.y)):
            for k in range(len(own)):
                own[k] = new[k] + energy / before * own[k]
        correction.y[:], before = 0.0, energy
        subtract_product(barrier.system, search.x, correction.y)
        length = -energy / inner_product(search.y, correction.y)
        add_multiple(step.x, length, search.x)
        add_multiple(step.y, length, search.y)
        add_multiple(residual, length, correction.y)
    if before < INFINITY:
        complete_direction(barrier, step)
    return largest_of(residual) <= 100.0 * wanted and largest_of(step.y) < INFINITY
