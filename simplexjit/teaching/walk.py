"""A `Stepper`, run to its end."""

from typing import Any

import numpy as np

from ..params import Params, override
from ..problem import Problem
from ..result import Basis
from .record import Steps
from .stepper import Stepper

MOST_VISITS = 100  # to one basis; then an unaided solve with no limit of its own is cycling


def steps(
    problem: Problem,
    params: Params | None = None,
    *,
    basis: Basis | None = None,
    fractions: bool = False,
    form: str = "bounded",
    **changes: Any,
) -> Steps:
    """Solve, by default by the method of `Params.textbook()`, and keep each pivot with its reasons.

    It goes on to the end, or until it plainly cycles. `form` is that of `Tableau`.

    >>> walk = steps(Problem([3, 2], [[1, 1], [1, 3]], None, [4, 6], maximize=True))
    >>> walk[0].entering, walk[0].leaving, walk[0].objective
    ('x0', 'r0', 12.0)
    """
    return finish(start_lesson(problem, params, basis, fractions, form, changes))


def start_lesson(
    problem: Problem, params: Params | None, basis: Basis | None, fractions: bool, form: str,
    changes: dict[str, Any],
) -> Stepper:  # fmt: skip
    params = override(Params.textbook(iteration_limit=None) if params is None else params, changes)
    if params.scaling is True:
        raise ValueError("steps shows the problem as you wrote it, so without presolve or scaling")
    return Stepper(
        problem, params, basis=basis, fractions=fractions, form=form, scaling=False, trace=True
    )


def finish(stepper: Stepper) -> Steps:
    params, visits = stepper._plan.params, dict[int, int]()
    while stepper.result is None:
        if params.iteration_limit is None and not params.safeguards:
            key = hash(np.asarray(stepper._hand.state.status).tobytes())
            visits[key] = visits.get(key, 0) + 1
            if visits[key] == MOST_VISITS:
                stepper._limit = len(stepper._steps) + 1
        stepper.pivot()
    return stepper.steps
