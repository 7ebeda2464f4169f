"""The kernel behind `simplexjit.compiled`. It takes addresses, so no caller knows a layout."""

from ..core.lp import INFINITY, Model, new_model
from ..core.outcomes import BAD_INPUT, OPTIMAL
from ..core.rule_set import RuleSet
from ..core.settings import NEVER, Settings
from ..course.driver import new_course, solve_plainly
from ..jit import Arena, Floats, Words, inline, kernel
from ..jit.arena import release
from ..jit.primitives import span_at, struct_at
from .answers import store_answer, store_outcome
from .items import open_dense, set_vectors
from .tiny import has_clear_optimum, is_tiny, new_tiny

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
def run_engine(
    arena: Arena, frame: Words, by_rows: Floats, settings: Settings, rule_set: RuleSet
) -> int:
    m, n, course, outcome = frame[NUM_ROWS], frame[NUM_COLS], new_course(arena), BAD_INPUT
    if open_dense(course, by_rows, m, n) and set_data(course.model, frame):
        outcome = solve_plainly(course, settings, rule_set, NEVER)
    answer = span_at(Floats, frame[ANSWER], n + m + 1)
    answer[n + m] = store_outcome(course, outcome, answer[:n], answer[n : n + m])
    frame[ITERATIONS] = course.counters.iterations
    return outcome


@kernel
def solve_frame(address: int, settings_address: int, rule_set: int) -> int:
    """Solve one dense LP in memory of its own, and return the outcome."""
    frame, settings = span_at(Words, address, FRAME_SIZE), struct_at(Settings, settings_address)
    m, n, arena = frame[NUM_ROWS], frame[NUM_COLS], struct_at(Arena, address + 8 * ARENA)
    by_rows = span_at(Floats, frame[DATA] + 8 * (3 * n + 2 * m), m * n)
    answer, outcome = span_at(Floats, frame[ANSWER], n + m + 1), OPTIMAL
    answer[n + m] = INFINITY
    if is_tiny(settings, m, n):
        tiny = new_tiny(arena, new_model(arena, m, n, 0))
        if set_data(tiny.model, frame) and has_clear_optimum(tiny, settings, by_rows):
            answer[n + m] = store_answer(tiny.model, tiny.solution, answer[:n], answer[n : n + m])
            frame[ITERATIONS] = tiny.iterations
    if not answer[n + m] < INFINITY:
        outcome = run_engine(arena, frame, by_rows, settings, struct_at(RuleSet, rule_set))
    release(arena)
    return outcome
