"""The criss-cross method (Terlaky, 1985; Wang, 1987), on a `Stepper`.

It has no phases and no ratio test. It takes the first variable that is out of its bounds or has an
attractive reduced cost, and pivots it with the first variable that can mend that. The pivots keep
neither kind of feasibility, and still it ends. It is for LPs in which no variable has two bounds.
"""

import numpy as np

import simplexjit as sj


def next_pivot(problem, tableau):
    """Return the entering and the leaving variable; or None, if the tableau shows a verdict."""
    lower, upper = (
        np.append(problem.lower, problem.row_lower),
        np.append(problem.upper, problem.row_upper),
    )
    side = np.where(np.isfinite(lower), 1, -1)  # the way from its bound in which each may move
    room = side * (tableau.values - np.where(side > 0, lower, upper))
    gain = side * tableau.reduced_costs * (1 if problem.maximize else -1)
    faulty = np.flatnonzero((room < -1e-9) | (gain > 1e-9))
    if len(faulty) == 0:
        return None
    k = faulty[0]
    if k in tableau.basic:
        helpers = np.flatnonzero(side[k] * side * tableau.row(k) > 1e-9)
        return (helpers[0], k) if len(helpers) else None
    blockers = np.flatnonzero(side[k] * side * tableau.column(k) < -1e-9)
    return (k, blockers[0]) if len(blockers) else None


def criss_cross(problem):
    stepper = sj.Stepper(problem)
    while stepper.result is None and (pivot := next_pivot(problem, stepper.tableau)):
        stepper.pivot(*pivot, strict=False)
    while stepper.result is None:  # there is no optimum, and the solver's own rules prove why
        stepper.pivot()
    return stepper.steps


if __name__ == "__main__":
    print(criss_cross(sj.read(__file__.replace("criss_cross.py", "workshop.lp"))))
