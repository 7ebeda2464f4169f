"""What may stand between a claim and a verdict. `remedies.py` has the answer to each."""

NO_DOUBT = 0
RESUMED = 1  # a remedy has the loops go on
UNSETTLED = 2  # floating point has no remedy left
NOT_IN_LOOPS = 3  # the answer was mapped back from another LP, and is no clear optimum
UNPROVED_LIMIT = 4
OUTSIDE_USERS_LP = 5  # the answer passes a hidden bound, or needs the dust that was dropped
UNCLEAR_POINT = 6
UNCLEAR_DUALS = 7
REAL_MISS = 8  # refinement has shown that a violation is no round-off
WEAK_FARKAS = 9  # the leeway covers the margin of the certificate
WEAK_RAY = 10
NOISY_BASIS = 11  # the basis may be singular within the error of its entries
NO_PROOF = 12  # the loops failed, or their certificate does not hold
