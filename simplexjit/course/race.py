"""Two plans on two threads. The first verdict wins."""

import dataclasses
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..params import Params
from ..progress import Callback
from ..result import Result, Status
from .choice import may_use_stages
from .plan import plan_for
from .runner import Runner

UNDECIDED = (Status.FAILED, Status.ITERATION_LIMIT, Status.TIME_LIMIT)


def race(
    first: Runner, statuses: np.ndarray | None, params: Params, callback: Callback | None
) -> Result:
    """`first` holds the model. It runs on the calling thread, and is logged and called back.

    With all left to "auto", a model that may have stages gets the two most promising plans instead.
    """
    second, finished = Runner(), threading.Event()
    second.open(first.model, statuses, first.problem)
    order: list[Result] = []
    automatic = dataclasses.replace(params, method="auto")
    plan, methods = plan_for(automatic), ("dual", "primal")
    if plan.is_open and statuses is None and may_use_stages(first.model, plan.options, False):
        second.is_rival, methods = True, ("auto", "auto")

    def run(runner: Runner, own_params: Params, own_callback: Callback | None) -> Result:
        runner.cancelled = finished
        try:
            result = runner.solve(own_params, own_callback)
        except BaseException:
            finished.set()
            raise
        finally:
            runner.cancelled = None
        if result.status not in UNDECIDED:
            order.append(result)
            finished.set()
        return result

    with ThreadPoolExecutor(1, "simplexjit-race") as pool:
        rival = pool.submit(
            run, second, dataclasses.replace(params, method=methods[1], verbosity=0), None
        )
        try:
            own = run(first, dataclasses.replace(params, method=methods[0]), callback)
            rival.result()
        finally:
            finished.set()
    return order[0] if order else own
