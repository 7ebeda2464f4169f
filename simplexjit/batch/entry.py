"""The kernel behind `simplexjit.compiled`. It takes addresses, so no caller knows a layout."""

from ..core.counters import NUM_INTERVENTIONS, NUM_STEPS, Counters
from ..core.kit import Kit
from ..core.lp import INFINITY, Model, new_model
from ..core.outcomes import BAD_INPUT, OPTIMAL, RUNNING
from ..core.settings import NEVER, Settings
from ..jit import Arena, Floats, Words, inline, kernel, new, words
from ..jit.arena import release
from ..jit.primitives import span_at, struct_at
from ..linalg.alarm import Alarm
from ..pipeline.drive import drive
from ..pipeline.job import Job
from ..pipeline.start import begin
from .answers import store_outcome
from .items import open_dense, set_vectors
from .tiny import is_tiny, new_tiny, solve_tiny

# The words of a call's frame, which ends with room for an arena. DATA is the address of c, lower,
# upper, row_lower, row_upper and A, end to end; ANSWER is that of x, the duals and the objective.
DATA, ANSWER, NUM_ROWS, NUM_COLS, MAXIMIZE, ITERATIONS, ARENA = range(7)
FRAME_SIZE = 32


@inline
def set_data(model: Model, frame: Words) -> bool:
    m, n = model.num_rows, model.num_cols
    cols, rows = span_at(Floats, frame[DATA], 3 * n), span_at(Floats, frame[DATA] + 24 * n, 2 * m)
    c, lower, upper = cols[:n], cols[n : 2 * n], cols[2 * n :]
    return set_vectors(model, c, rows[:m], rows[m:], lower, upper, frame[MAXIMIZE] != 0)


@kernel
def run_engine(arena: Arena, frame: Words, by_rows: Floats, settings: Settings, kit: Kit) -> int:
    m, n, job = frame[NUM_ROWS], frame[NUM_COLS], new(arena, Job)
    job.arena, job.rule_arena = new(arena, Arena), new(arena, Arena)
    job.model_arena, job.scratch_arena = new(arena, Arena), new(arena, Arena)
    job.undo_arena, job.counters = new(arena, Arena), new(arena, Counters)
    job.counters.alarm = new(arena, Alarm)
    job.counters.step_time = words(arena, NUM_STEPS)
    job.counters.interventions = words(arena, NUM_INTERVENTIONS)
    is_sound = open_dense(job, by_rows, m, n)
    outcome = begin(job, settings, kit) if is_sound and set_data(job.model, frame) else BAD_INPUT
    if outcome == RUNNING:
        outcome = drive(job, NEVER, NEVER)
    answer = span_at(Floats, frame[ANSWER], n + m + 1)
    answer[n + m] = store_outcome(job, outcome, answer[:n], answer[n : n + m])
    frame[ITERATIONS] = job.counters.iterations
    release(job.arena)
    release(job.rule_arena)
    release(job.model_arena)
    release(job.undo_arena)
    release(job.scratch_arena)
    return outcome


@kernel
def solve_frame(address: int, settings_address: int, kit: int) -> int:
    """Solve one dense LP in memory of its own, and return the outcome."""
    frame, settings = span_at(Words, address, FRAME_SIZE), struct_at(Settings, settings_address)
    m, n, arena = frame[NUM_ROWS], frame[NUM_COLS], struct_at(Arena, address + 8 * ARENA)
    by_rows = span_at(Floats, frame[DATA] + 8 * (3 * n + 2 * m), m * n)
    answer, outcome = span_at(Floats, frame[ANSWER], n + m + 1), OPTIMAL
    answer[n + m] = INFINITY
    if is_tiny(settings, m, n):
        tiny = new_tiny(arena, new_model(arena, m, n, 0))
        if set_data(tiny.model, frame):
            answer[n + m] = solve_tiny(tiny, settings, by_rows, answer[:n], answer[n : n + m])
            frame[ITERATIONS] = tiny.iterations
    if not answer[n + m] < INFINITY:
        outcome = run_engine(arena, frame, by_rows, settings, struct_at(Kit, kit))
    release(arena)
    return outcome
