"""All threads start here. None outlives the call that started it.

They are plain threads, since a pool of `concurrent.futures` refuses work once the main thread has
ended.
"""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

T = TypeVar("T")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Threads(Executor):
    """A thread for each task, of which `size` work at a time. Leaving the block waits for all."""

    def __init__(self, size: int) -> None:
        self._turns, self._threads = threading.Semaphore(size), list[threading.Thread]()

    def submit(self, task: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
        def run() -> None:
            with self._turns:
                try:
                    if future.set_running_or_notify_cancel():
                        future.set_result(task(*arguments, **keywords))
                except BaseException as error:
                    future.set_exception(error)

        future, thread = Future[T](), threading.Thread(target=run, name="simplexjit")
        thread.start()
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        return future

    def shutdown(self, wait: bool = True, **_: Any) -> None:
        for thread in self._threads:
            thread.join()


def run_together(own: Callable[[], T], others: Iterable[Any], stop: Callable[[], Any] = int) -> T:
    """Run `own` on this thread, and each other task on its own. An error here calls `stop`."""
    with Threads(len(tasks := list(others))) as threads:
        try:
            futures, result = [threads.submit(task) for task in tasks], own()
            for future in futures:
                future.result()
            return result
        finally:
            stop()
