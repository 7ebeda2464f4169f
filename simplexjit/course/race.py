"""Two plans on two threads. The first verdict wins."""

import dataclasses
import threading

import numpy as np

from ..params import Params
from ..progress import Callback
from ..result import Result, Status
from ..threads import run_together
from .choice import may_use_stages
from .engine import Engine
from .plan import plan_for

UNDECIDED = (Status.FAILED, Status.ITERATION_LIMIT, Status.TIME_LIMIT)


def race(
    first: Engine, statuses: np.ndarray | None, params: Params, callback: Callback | None
) -> Result:
    """`first` holds the model. It runs on the calling thread, and is logged and called back.

    With all left to "auto", a model that may have stages gets the two most promising plans instead.
    """
    second, finished = Engine(), threading.Event()
    second.open(first.model, statuses, first.problem)
    order: list[Result] = []
    automatic = dataclasses.replace(params, method="auto")
    plan, methods = plan_for(automatic), ("dual", "primal")
    if plan.is_open and statuses is None and may_use_stages(first.model, plan.options, False):
        second.is_rival, methods = True, ("auto", "auto")

    def run(engine: Engine, own_params: Params, own_callback: Callback | None) -> Result:
        engine.cancelled = finished
        try:
            result = engine.solve(own_params, own_callback)
        except BaseException:
            finished.set()
            raise
        finally:
            engine.cancelled = None
        if result.status not in UNDECIDED:
            order.append(result)
            finished.set()
        return result

    quiet = dataclasses.replace(params, method=methods[1], verbosity=0)
    shown = dataclasses.replace(params, method=methods[0])
    rivals = [lambda: run(second, quiet, None)]
    own = run_together(lambda: run(first, shown, callback), rivals, finished.set)
    return order[0] if order else own
