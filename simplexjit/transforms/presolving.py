"""Presolve as a transform: a job for the reduced LP, and postsolve as the map back."""

from ..core.counters import PRESOLVE, SETUP
from ..core.lp import new_solution
from ..jit import Arena, Struct, invariant, kernel, new
from ..jit.arena import new_arena, recycle
from ..jit.primitives import address_of
from ..presolve.driver import postsolve, presolve
from ..presolve.workspace import Presolver
from ..simplex.job import Job, keep_only_basis, new_job, open_job
from ..simplex.loop import Steps
from .stage import Host, IndexMap, Options, Stage, Start


class Reduction(Struct):
    outer: Job
    job: Job  # its arena is presolve's scratch space first
    arena: Arena  # holds the reduced LP, and what postsolve needs
    generation: int  # of that arena, when presolve ran
    presolver: Presolver
    is_open: bool  # there is a reduced LP, which is not yet solved
    is_unsolvable: bool  # infeasible or unbounded, it seems; the loops have the last word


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
    reduction.is_unsolvable = presolver.is_unsolvable
    if address_of(presolver.reduced) != 0:
        open_job(job, presolver.reduced, new_solution(arena, len(presolver.reduced.lower)))
        job.settings, job.rule_set, reduction.is_open = outer.settings, outer.rule_set, True


@invariant
def assert_undo_is_alive(reduction: Reduction) -> None:
    assert reduction.generation == reduction.arena.generation, "presolve's records are gone"


@kernel
def expand_solution(reduction: Reduction) -> None:
    """If the outer job must go on, it does so with the method and the rules of the reduced one."""
    assert_undo_is_alive(reduction)
    outer, job = reduction.outer, reduction.job
    job.counters.charge(SETUP)
    postsolve(reduction.presolver, job.solution, outer.solution)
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
        self.inner = self.reduction.job
        self.index_map = IndexMap(self.inner.model.original_variable)
        outcome = yield from self.host.solve_lp(self.inner, self.options, start)
        self.map_back()
        self.inner = None
        close_reduction(self.reduction)
        return outcome

    def take(self, inner: Job) -> None:
        expand_solution(self.reduction)
