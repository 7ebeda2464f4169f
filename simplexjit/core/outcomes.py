"""How a loop, or a whole solve, ends. `course/messages.py` tells users."""

RUNNING = 0  # the loops are ready for their next pivot
PAUSED = 1  # they returned to their caller, and go on when called again
OPTIMAL = 2
INFEASIBLE = 3
UNBOUNDED = 4
ITERATION_LIMIT = 5
OBJECTIVE_LIMIT = 6
HANDED_OVER = 7  # to another method, which goes on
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
FINISHED = 20  # a loop that seeks no verdict has done its task
SOUND = 21  # nothing is wrong with the bounds or the start basis

# What the loops may claim of an LP. Only `certify/` makes a claim a verdict.
CLAIMS = (OPTIMAL, INFEASIBLE, UNBOUNDED, OBJECTIVE_LIMIT, STALLED, UNSTABLE)
STOPS = (ITERATION_LIMIT, TIME_LIMIT, INTERRUPTED)  # the solve can be resumed
WITHOUT_VALUES = (CROSSED_BOUNDS, BAD_BASIS, SINGULAR_BASIS, ILL_CONDITIONED_BASIS)
