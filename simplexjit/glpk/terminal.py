"""Where the routines' output goes."""

import contextlib
import io
import sys
from collections.abc import Callable, Iterator
from typing import Any, TextIO

from ..formats.files import FilePath, open_log
from .objects import Terminal


class _Lines(io.TextIOBase):
    def __init__(self, screen: TextIO) -> None:
        self.screen, self.unfinished = screen, ""

    def write(self, text: str) -> int:
        *lines, self.unfinished = (self.unfinished + text).split("\n")
        for line in lines:
            with contextlib.redirect_stdout(self.screen):
                is_taken = Terminal.hook is not None and Terminal.hook(line + "\n")
            for stream in () if is_taken else filter(None, (self.screen, Terminal.tee)):
                print(line, file=stream, flush=True)
        return len(text)


@contextlib.contextmanager
def on_terminal() -> Iterator[None]:
    is_plain = Terminal.hook is None and Terminal.tee is None
    lines: Any = None if is_plain else _Lines(sys.stdout)
    with contextlib.nullcontext() if is_plain else contextlib.redirect_stdout(lines):
        yield


def say(text: str) -> None:
    if Terminal.is_on:
        with on_terminal():
            print(text)


def glp_term_hook(func: Callable[..., object] | None, *info: object) -> None:
    """`func(text)` takes all output, as in swiglpk; `func(info, text)` if it is true, as in C."""
    if func is not None and not callable(func):
        raise TypeError(f"func must be a function or None, not {func!r}")
    Terminal.hook = None if func is None else lambda text: func(*info, text) or not info


def glp_open_tee(name: FilePath) -> int:
    """Copy the output into a file. Return 0, or 1 if one is open already, or 2 if it cannot be."""
    if Terminal.tee is not None:
        return 1
    try:
        Terminal.tee = open_log(name)
    except OSError:
        return 2
    return 0


def glp_close_tee() -> int:
    """Stop copying the output into a file."""
    tee, Terminal.tee = Terminal.tee, None
    if tee is not None:
        tee.close()
    return int(tee is None)
