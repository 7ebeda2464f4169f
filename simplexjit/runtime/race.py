"""The primal and the dual simplex on two threads. The first verdict wins."""

import dataclasses
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..params import Params
from ..progress import Callback
from ..result import Result, Status
from .runner import Runner

UNDECIDED = (Status.FAILED, Status.ITERATION_LIMIT, Status.TIME_LIMIT)


def race(
    dual: Runner, statuses: np.ndarray | None, params: Params, callback: Callback | None
) -> Result:
    """`dual` holds the model. It runs on the calling thread, and is logged and called back."""
    primal, finished = Runner(), threading.Event()
    primal.open(dual.model, statuses, dual.problem)
    order: list[Result] = []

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
            run, primal, dataclasses.replace(params, method="primal", verbosity=0), None
        )
        try:
            own = run(dual, dataclasses.replace(params, method="dual"), callback)
            rival.result()
        finally:
            finished.set()
    return order[0] if order else own
