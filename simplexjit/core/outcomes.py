"""How a loop, or a whole solve, ends. `runtime/messages.py` tells users."""

RUNNING = 0
PAUSED = 1
OPTIMAL = 2
INFEASIBLE = 3
UNBOUNDED = 4
ITERATION_LIMIT = 5
OBJECTIVE_LIMIT = 6
HANDED_OVER = 7  # to the other method, which cleans up
STALLED = 8
UNSTABLE = 9
INACCURATE = 10  # no verdict held on the original model
CROSSED_BOUNDS = 11
BAD_BASIS = 12
SINGULAR_BASIS = 13
ILL_CONDITIONED_BASIS = 14
BAD_PRICING = 15
BAD_RATIO_TEST = 16
TIME_LIMIT = 17
INTERRUPTED = 18
BAD_INPUT = 19
