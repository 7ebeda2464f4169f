"""The kernel behind `simplexjit.compiled`. It takes addresses, so no caller knows a layout."""

from ..jit import Arena, Floats, Words, kernel, new, words
from ..jit.arena import release
from ..jit.primitives import span_at, struct_at
from ..pipeline import Job, advance, begin
from ..state import BAD_INPUT, NUM_STEPS, OPTIMAL, PAUSED, RUNNING, Counters, Kit, Settings
from .items import NEVER, open_dense, set_vectors, store_answer

# The words of a call's frame, which ends with room for an arena. DATA is the address of c, lower,
# upper, row_lower, row_upper and A, end to end; ANSWER is that of x, the duals and the objective.
DATA, ANSWER, NUM_ROWS, NUM_COLS, MAXIMIZE, ITERATIONS, ARENA = range(7)
FRAME_SIZE = 32


@kernel
def solve_frame(address: int, settings: int, kit: int) -> int:
    """Solve one dense LP in memory of its own, and return the outcome."""
    frame = span_at(Words, address, FRAME_SIZE)
    m, n, arena = frame[NUM_ROWS], frame[NUM_COLS], struct_at(Arena, address + 8 * ARENA)
    job = new(arena, Job)
    job.arena, job.rule_arena = new(arena, Arena), new(arena, Arena)
    job.model_arena, job.counters = new(arena, Arena), new(arena, Counters)
    job.counters.step_time = words(arena, NUM_STEPS)
    cols, rows = (
        span_at(Floats, frame[DATA], 3 * n),
        span_at(Floats, frame[DATA] + 24 * n, 2 * m + m * n),
    )
    is_sound = open_dense(job, rows[2 * m :], m, n)
    c, lower, upper = cols[:n], cols[n : 2 * n], cols[2 * n :]
    is_sound &= set_vectors(job, c, rows[:m], rows[m : 2 * m], lower, upper, frame[MAXIMIZE] != 0)
    outcome = BAD_INPUT
    if is_sound:
        outcome = begin(job, struct_at(Settings, settings), struct_at(Kit, kit))
    while outcome in (RUNNING, PAUSED):
        outcome = advance(job, NEVER >> 1, NEVER)
    answer = span_at(Floats, frame[ANSWER], n + m + 1)
    answer[n + m] = store_answer(job, outcome == OPTIMAL, answer[:n], answer[n : n + m])
    frame[ITERATIONS] = job.counters.iterations
    release(job.arena)
    release(job.rule_arena)
    release(job.model_arena)
    release(arena)
    return outcome
