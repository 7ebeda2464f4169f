"""What may stand between a claim and a verdict. `remedies.py` has the answer to each."""

NO_DOUBT = 0
RESUMED = 1  # a remedy has the loops go on
UNSETTLED = 2  # floating point has no remedy left
NOT_IN_LOOPS = 3  # the answer was mapped back from another LP, and is no clear optimum
HIDDEN_BOUND_PASSED = 4
UNCLEAR_POINT = 5
UNCLEAR_DUALS = 6
REAL_MISS = 7  # refinement has shown that a violation is no round-off
ROUNDED_ROWS = 8  # the data's rounding explains the Farkas vector
ROUNDED_COSTS = 9  # or the ray
HELD_IS_BETTER = 10
UNPROVED_LIMIT = 11
NO_PROOF = 12  # the loops failed, or their certificate did
