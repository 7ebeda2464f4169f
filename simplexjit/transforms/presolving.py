"""Presolve as a transform: a job for the reduced LP, and postsolve as the map back."""

from ..core.counters import PRESOLVE, SETUP
from ..core.lp import INFINITY, new_solution
from ..core.outcomes import INFEASIBLE
from ..core.statuses import BASIC
from ..jit import Arena, Struct, inline, invariant, kernel, new
from ..jit.arena import new_arena, recycle
from ..jit.primitives import address_of
from ..linalg.selection import largest_of
from ..linalg.sparse import NONE
from ..presolve.contradictions import is_refuted
from ..presolve.driver import postsolve, postsolve_proof, presolve
from ..presolve.workspace import Presolver, set_side_by_sign
from ..simplex.job import Job, keep_only_basis, new_job, open_job
from ..simplex.loop import Steps
from .stage import Host, IndexMap, Options, Stage, Start

FAR = 1e3  # times the point's largest value


class Reduction(Struct):
    outer: Job
    job: Job  # of the reduced LP; presolve uses its arena as scratch space first
    arena: Arena  # holds the reduced LP, and what postsolve needs
    generation: int  # of that arena, when presolve ran
    presolver: Presolver
    is_open: bool  # there is a reduced LP, which is not yet solved


@kernel
def new_reduction(arena: Arena, outer: Job) -> Reduction:
    reduction = new(arena, Reduction)
    reduction.outer, reduction.arena = outer, new_arena(arena)
    reduction.job = new_job(arena, outer.counters, outer.rule_arena)
    return reduction


@kernel
def reduce_lp(reduction: Reduction) -> None:
    outer, job, arena = reduction.outer, reduction.job, reduction.arena
    reduction.is_open = job.has_state = False
    recycle(arena)
    recycle(job.arena)
    presolver = presolve(arena, job.arena, outer.model, outer.settings, outer.counters.alarm)
    recycle(job.arena)
    outer.counters.charge(PRESOLVE)
    reduction.presolver, reduction.generation = presolver, arena.generation
    outer.counters.is_proving |= presolver.has_ray or is_refuted(presolver)
    if is_refuted(presolver):
        outer.culprit = postsolve_proof(presolver, presolver.proof, outer.solution)
        keep_only_basis(outer)
    elif address_of(presolver.reduced) != 0:
        open_job(job, presolver.reduced, new_solution(arena, len(presolver.reduced.lower)))
        job.settings, job.rule_set, reduction.is_open = outer.settings, outer.rule_set, True


@invariant
def assert_undo_is_alive(reduction: Reduction) -> None:
    assert reduction.generation == reduction.arena.generation, "presolve's records are gone"


@inline
def load_proof(job: Job) -> None:
    """Make the certificate the duals, with each of its lines at the bound that it uses."""
    solution = job.solution
    for k in range(len(solution.status)):
        is_used = solution.status[k] != BASIC or k == job.culprit
        solution.reduced_cost[k] = weight = solution.certificate[k] * is_used
        bound = job.model.lower[k] if weight > 0.0 else job.model.upper[k]
        if k == job.culprit or (weight != 0.0 and abs(bound) < INFINITY):
            set_side_by_sign(solution, k)


@kernel
def expand_ray(reduction: Reduction) -> None:
    """Map back the point, and another far along the ray. Their difference is a ray again."""
    own, outer, presolver = reduction.job.solution, reduction.outer.solution, reduction.presolver
    far = new_solution(reduction.arena, len(own.status))
    step = FAR * (1.0 + largest_of(own.value)) / (largest_of(own.certificate) or 1.0)
    far.status[:], far.reduced_cost[:] = own.status, own.reduced_cost
    for k in range(len(own.status)):
        far.value[k] = own.value[k] + step * own.certificate[k]
        far.status[k] = BASIC if own.certificate[k] != 0.0 else own.status[k]
    postsolve(presolver, far, outer)
    outer.certificate[:] = outer.value
    postsolve(presolver, own, outer)
    for k in range(len(outer.status)):
        outer.certificate[k] -= outer.value[k]
    reduction.outer.has_ray = True


@kernel
def expand_solution(reduction: Reduction) -> None:
    """If the outer job must go on, it does so with the method and the rules of the reduced one."""
    assert_undo_is_alive(reduction)
    outer, job, presolver = reduction.outer, reduction.job, reduction.presolver
    job.counters.charge(SETUP)
    if job.has_ray:
        expand_ray(reduction)
    elif job.culprit == NONE:
        postsolve(presolver, job.solution, outer.solution)
        if presolver.cutoff != 0:
            outer.solution.certificate[:], outer.has_farkas = outer.solution.reduced_cost, True
            outer.solution.certificate[presolver.cutoff] = -presolver.cutoff_ratio
    else:
        load_proof(job)
        outer.culprit = postsolve_proof(presolver, job.solution, outer.solution)
    job.counters.charge(PRESOLVE)
    outer.rule_set, outer.suited_method = job.rule_set, job.suited_method
    if job.has_state:
        outer.suited_method = job.state.method
    keep_only_basis(outer)


@kernel
def close_reduction(reduction: Reduction) -> None:
    reduction.is_open = False
    recycle(reduction.arena)


class PresolvedStage(Stage):
    name = "presolve"

    def __init__(self, host: Host, reduction: Reduction, options: Options) -> None:
        super().__init__(host, reduction.outer, options)
        self.reduction = reduction

    def begin(self) -> None:
        """Presolve has run, and needs no basis."""

    def solve(self, start: Start) -> Steps:
        if not self.reduction.is_open:  # presolve has found a contradiction
            return INFEASIBLE
        self.inner = self.reduction.job
        self.index_map = IndexMap(self.inner.model.original_variable)
        outcome = yield from self.host.solve_lp(self.inner, self.options, start)
        self.map_back()
        self.inner = None
        close_reduction(self.reduction)
        return outcome

    def take(self, inner: Job) -> None:
        expand_solution(self.reduction)
