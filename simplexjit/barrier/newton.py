"""The point of the barrier method, and Newton's direction from it.

Each finite bound has a slack s > 0 and a multiplier z > 0. With σ = +1 for a lower bound and -1 for
an upper one, and Ā = [A -I], Newton's method follows the solutions of

    Ā x = 0,      σ (x - bound) = s,      Āᵀ y + Σ σ z = c,      s z = μ

as μ falls to zero. Eliminating Δs and Δz leaves Δx = Θ (Āᵀ Δy - h), with 1 / Θ = Σ z / s.
"""

from typing import Any

from ..core.lp import INFINITY
from ..jit import Floats, Ints, Struct, inline, kernel
from ..jit.primitives import accumulate, bits_float
from ..linalg.crew import run_tasks
from ..linalg.selection import larger_bits, largest_of
from ..linalg.triangular import add_multiple
from .sections import solve_cholesky
from .system import System, chunk_of, count_chunks, subtract_chunk, subtract_product

ACCURACY = 1e-10  # each further digit takes a step, and spares the crossover more
TO_BOUNDARY = 0.9995
MOST_GRADIENTS = 8
PREDICTOR, CORRECTOR, CENTRALITY = range(3)  # what a direction aims at
CENTRAL = 10.0  # a corrector for centrality pulls each product s z to within this factor of μ
FACTOR, LONGER = 2.5, 0.3  # and aims at a step of FACTOR α + LONGER
SHARES = 1.0, 0.7, 0.4, 0.2  # of such a corrector, that are tried (Colombo and Gondzio, 2008)


class Direction(Struct):
    x: Floats
    y: Floats
    s: Floats
    z: Floats
    primal: float  # the longest steps along it
    dual: float
    primal_share: float  # of the way from the direction before, which those steps are for
    dual_share: float


class Barrier(Struct):
    """Its costs and bounds are divided by their typical sizes."""

    system: System
    cost: Floats
    cost_unit: float
    bound_unit: float
    mobility: Floats  # 0 for a fixed variable, and else 1
    free: Ints
    variable: Ints  # these three are by bound
    side: Floats
    bound: Floats
    first_bound: Ints  # of each chunk of the variables

    point: Direction  # y is by place
    best: Direction  # the point with the least error so far
    step: Direction
    trial: Direction
    found: Direction  # the one of those that is being found
    row_residual: Floats
    cost_residual: Floats
    bound_residual: Floats
    aim: int
    aimed_mu: float
    reaches: Floats  # by chunk: for each share of a corrector, 1 / the longest steps of s and z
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

    @inline
    def bounds_in(self, chunk: int) -> range:
        return range(self.first_bound[chunk], self.first_bound[chunk + 1])


@inline
def for_each_chunk(barrier: Barrier, task: Any) -> None:
    run_tasks(barrier.system.crew, task, barrier, 0, count_chunks(barrier.cost))


@kernel
def load_theta(barrier: Barrier) -> None:
    """Move the long columns' Θ to the diagonal, and begin a factorisation."""
    system = barrier.system
    system.diagonal[:] = barrier.regularisation
    for k in range(len(system.long)):
        system.diagonal[system.long_place[k]] = -1.0 / max(system.theta[system.long[k]], 1e-30)
        system.theta[system.long[k]] = 0.0
    barrier.next_task, system.factor.round = 0, system.factor.round + 1


@kernel
def weigh_h(barrier: Barrier, chunk: int, worker: int) -> None:
    for k in range(*chunk_of(barrier.h, chunk)):
        barrier.found.x[k] = -barrier.system.theta[k] * barrier.h[k]


@kernel
def recover_x(barrier: Barrier, chunk: int, worker: int) -> None:
    system, x, (first, end) = barrier.system, barrier.found.x, chunk_of(barrier.h, chunk)
    x[first:end] = barrier.h[first:end]
    subtract_chunk(system.columns, system.column_of, barrier.found.y, x, chunk)
    for k in range(first, end):
        x[k] *= -system.theta[k]


@kernel
def solve_system(barrier: Barrier, found: Direction) -> None:
    """Ā Δx = r and Δx = Θ (Āᵀ Δy - h), where `found.y` holds r."""
    system, x, y, barrier.found = barrier.system, found.x, found.y, found
    for_each_chunk(barrier, weigh_h)
    for k in range(len(system.long)):
        y[system.long_place[k]] = barrier.h[system.long[k]]
    subtract_product(system, x, y)
    solve_cholesky(system.sections, system.crew, y)
    for_each_chunk(barrier, recover_x)
    for k in range(len(system.long)):
        x[system.long[k]] = y[system.long_place[k]] * barrier.mobility[system.long[k]]
        y[system.long_place[k]] = 0.0
    barrier.work += barrier.solve_work


@inline
def target_of(barrier: Barrier, b: int) -> float:
    """Return the change in s z that the direction aims at. `step` is the direction before."""
    step, mu = barrier.step, barrier.aimed_mu
    s, z, ds, dz = barrier.point.s[b], barrier.point.z[b], step.s[b], step.z[b]
    if barrier.aim == PREDICTOR:
        return -s * z
    if barrier.aim == CORRECTOR:  # a short predictor tells little
        return mu - s * z - min(1.0, 10.0 * min(step.primal, step.dual)) * ds * dz
    primal, dual = min(FACTOR * step.primal + LONGER, 1.0), min(FACTOR * step.dual + LONGER, 1.0)
    product = (s + primal * ds) * (z + dual * dz)
    near = min(max(product, mu / CENTRAL), CENTRAL * mu)
    return s * dz + z * ds + max(near - product, -CENTRAL * mu)


@kernel
def begin_direction(barrier: Barrier, chunk: int, worker: int) -> None:
    """Find Δs and Δz for Δx = 0, and from them h."""
    found, (first, end) = barrier.found, chunk_of(barrier.h, chunk)
    for b in barrier.bounds_in(chunk):
        residual = barrier.bound_residual[b]
        found.z[b] = (target_of(barrier, b) + barrier.point.z[b] * residual) * barrier.inverse_s[b]
        found.s[b] = -residual
    barrier.h[first:end] = barrier.cost_residual[first:end]
    for b in barrier.bounds_in(chunk):
        barrier.h[barrier.variable[b]] -= barrier.side[b] * found.z[b]


@kernel
def complete_direction(barrier: Barrier, chunk: int, worker: int) -> None:
    """Δs = σ Δx - (its residual), and Δz follows so that s Δz + z Δs stays."""
    point, step, found = barrier.point, barrier.step, barrier.found
    for b in barrier.bounds_in(chunk):
        ds = barrier.side[b] * found.x[barrier.variable[b]] - barrier.bound_residual[b]
        found.z[b] -= point.z[b] * (ds - found.s[b]) * barrier.inverse_s[b]
        found.s[b] = ds
    place = 2 * len(SHARES) * chunk
    for value, old, new in ((point.s, step.s, found.s), (point.z, step.z, found.z)):
        for k in range(len(SHARES) if barrier.aim == CENTRALITY else 1):
            bits = 0
            for b in barrier.bounds_in(chunk):
                change = old[b] + SHARES[k] * (new[b] - old[b])
                bits = larger_bits(bits, change / value[b], change < 0.0)
            barrier.reaches[place + k] = bits_float(bits)
        place += len(SHARES)


@kernel
def longest_step(barrier: Barrier, is_dual: bool, share: int) -> float:
    reach = TO_BOUNDARY
    for place in range(is_dual * len(SHARES) + share, len(barrier.reaches), 2 * len(SHARES)):
        reach = max(reach, barrier.reaches[place])
    return 1.0 / reach


@kernel
def find_steps(barrier: Barrier, found: Direction) -> None:
    """On each side, keep that share of the direction which allows the longest step."""
    barrier.found = found
    for_each_chunk(barrier, complete_direction)
    for is_dual in (False, True):
        best = 0
        for k in range(len(SHARES) if barrier.aim == CENTRALITY else 1):
            if longest_step(barrier, is_dual, k) > longest_step(barrier, is_dual, best):
                best = k
        if is_dual:
            found.dual, found.dual_share = longest_step(barrier, True, best), SHARES[best]
        else:
            found.primal, found.primal_share = longest_step(barrier, False, best), SHARES[best]


@kernel
def find_direction(barrier: Barrier, aim: int, found: Direction) -> None:
    barrier.aim, barrier.found, found.y[:] = aim, found, barrier.row_residual
    for_each_chunk(barrier, begin_direction)
    solve_system(barrier, found)
    find_steps(barrier, found)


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
    step, correction, search = barrier.step, barrier.correction, barrier.trial
    wanted = max(0.5 * largest_of(barrier.row_residual), 0.01 * min(barrier.error, 1e-2), ACCURACY)
    residual, barrier.miss[:], before = barrier.miss, barrier.row_residual, INFINITY
    subtract_product(barrier.system, step.x, residual)
    for _ in range(MOST_GRADIENTS):
        if not largest_of(residual) > wanted:
            break
        correction.y[:], barrier.h[:] = residual, 0.0
        solve_system(barrier, correction)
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
        barrier.aim = CORRECTOR
        find_steps(barrier, step)
    return largest_of(residual) <= 100.0 * wanted and largest_of(step.y) < INFINITY
