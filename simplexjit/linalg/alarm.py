"""How the time limit and Ctrl-C reach a long step that cannot pause."""

from ..jit import Struct, inline, kernel
from ..jit.primitives import is_interrupted, nanoseconds

WORK_BETWEEN_LOOKS = 1 << 22


class Alarm(Struct):
    is_set: bool  # Python is waiting for the solve, and can deal with an exception
    deadline: int  # on the clock of `nanoseconds`
    has_rung: bool


@kernel
def is_overdue(alarm: Alarm) -> bool:
    """Raise what a signal handler raises, or tell whether the deadline has passed."""
    if alarm.is_set and is_interrupted():
        alarm.has_rung = True
        raise InterruptedError  # unwinds the kernels; Python then sees the handler's exception
    return alarm.is_set and nanoseconds() >= alarm.deadline


@inline
def is_look_due(work_before: int, work: int) -> bool:
    return work_before // WORK_BETWEEN_LOOKS != work // WORK_BETWEEN_LOOKS


@kernel
def heed_now(alarm: Alarm) -> None:
    if is_overdue(alarm):
        alarm.has_rung = True
        raise TimeoutError


@inline
def heed(alarm: Alarm, work_before: int, work: int) -> None:
    if is_look_due(work_before, work):
        heed_now(alarm)
