"""The kernel behind `simplexjit.compiled`. It takes addresses, so no caller knows a layout."""

from ..core.outcomes import BAD_INPUT
from ..core.settings import NEVER, Settings
from ..course.driver import new_course, solve_plainly
from ..jit import Arena, Floats, Words, kernel
from ..jit.arena import release
from ..jit.primitives import span_at, struct_at
from .items import open_packed, store_answer

# The words of a call's frame, which ends with room for an arena. DATA is the address of what
# `open_packed` takes, and ANSWER that of x, the duals and the objective, end to end.
DATA, ANSWER, NUM_ROWS, NUM_COLS, MAXIMIZE, ITERATIONS, ARENA = range(7)
FRAME_SIZE = 32


@kernel
def solve_frame(address: int, settings_address: int) -> int:
    """Solve one dense LP in memory of its own, and return the outcome."""
    frame, settings = span_at(Words, address, FRAME_SIZE), struct_at(Settings, settings_address)
    m, n, arena = frame[NUM_ROWS], frame[NUM_COLS], struct_at(Arena, address + 8 * ARENA)
    course, outcome = new_course(arena), BAD_INPUT
    data = span_at(Floats, frame[DATA], m * n + 2 * m + 3 * n)
    answer = span_at(Floats, frame[ANSWER], n + m + 1)
    if open_packed(course, data, m, n, frame[MAXIMIZE] != 0):
        outcome = solve_plainly(course, settings, NEVER)
    answer[n + m] = store_answer(course, outcome, answer[:n], answer[n : n + m])
    frame[ITERATIONS] = course.counters.iterations
    release(arena)
    return outcome
