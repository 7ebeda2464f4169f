"""Sharing a kernel's tasks among threads.

The solve's own thread offers tasks, and works on them too. A helper only takes those that it comes
in time for. So nothing waits for a thread that is slow to start, or is gone after a `fork`. No task
may depend on who runs it, and none may allocate or raise.
"""

from collections.abc import Callable
from typing import Any

from ..jit import Arena, Struct, Words, inline, kernel, new, words
from ..jit.primitives import address_of, atomic_add, atomic_read, atomic_replace, give_way
from ..threads import Threads

OFFERED, TAKEN, DONE, DISMISSED = range(0, 64, 16)  # counts, each in a cache line of its own
SPINS = 200  # looks, before a waiting thread gives way


class Crew(Struct):
    task: Callable[[int, int, int], None]  # of the data's address, the task and the worker
    data: int
    counts: Words
    origin: int  # tasks are numbered from here
    size: int


@inline
def wait_for(counts: Words, index: int, least: int) -> None:
    looks = 0
    while atomic_read(counts, index) < least:
        looks += 1
        if looks > SPINS:
            give_way()


@inline
def try_task(crew: Crew, worker: int) -> bool:
    """Tasks are begun in their order. Tell whether one was left."""
    number = atomic_read(crew.counts, TAKEN)
    is_left = number < atomic_read(crew.counts, OFFERED)
    if is_left and atomic_replace(crew.counts, TAKEN, number, number + 1):
        crew.task(crew.data, number - crew.origin, worker)
        atomic_add(crew.counts, DONE, 1)
    return is_left


@kernel
def offer_tasks(crew: Crew, first: int, end: int) -> None:
    crew.origin = crew.counts[OFFERED] - first
    atomic_add(crew.counts, OFFERED, end - first)
    while try_task(crew, 0):
        pass
    wait_for(crew.counts, DONE, crew.origin + end)


@inline
def run_tasks(crew: Crew, task: Any, data: Any, first: int, end: int) -> None:
    """Call the kernel `task(data, number, worker)` for each number, and wait for them all."""
    crew.task, crew.data = task, address_of(data)
    offer_tasks(crew, first, end)


@kernel
def help_out(crew: Crew, worker: int, shift: int) -> None:
    looks = 0
    while atomic_read(crew.counts, DISMISSED) == shift:
        looks = 0 if try_task(crew, worker) else looks + 1
        if looks > SPINS:
            give_way()


@inline
def new_crew(arena: Arena, size: int) -> Crew:
    crew = new(arena, Crew)
    crew.size, crew.counts = size, words(arena, 64)
    return crew


def with_helpers(crew: Crew, advance: Callable[[], int]) -> int:
    """The helpers live only as long as this call, so a stopped solve holds no thread."""
    if crew.size == 1:
        return advance()
    counts: Any = crew.counts
    help_out(crew, 0, -1)  # this returns at once, and so is linked before any helper needs it
    with Threads(crew.size - 1) as pool:
        try:
            shift = int(counts[DISMISSED])
            for worker in range(1, crew.size):
                pool.submit(help_out, crew, worker, shift)
            return advance()
        finally:
            counts[DISMISSED] += 1
