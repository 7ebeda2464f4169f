"""Progress bars on stderr: tqdm's if it is installed, and else a plain count."""

import contextlib
import itertools
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

REDRAW_EVERY = 0.1  # seconds


@contextlib.contextmanager
def progress_bar(total: int | None, is_shown: bool) -> Iterator[Callable[[], object]]:
    """Yield a function to call after each item."""
    if not is_shown:
        yield lambda: None
        return
    try:
        from tqdm.auto import tqdm
    except ImportError:
        done, goal = itertools.count(1), f"/{total}" if total else ""
        try:
            yield lambda: print(f"\r{next(done)}{goal} LPs", end="", file=sys.stderr, flush=True)
        finally:
            print(file=sys.stderr)
        return
    with tqdm(total=total, unit="LP") as bar:
        yield bar.update


class SolveBar:
    """A solve has no known length, so this shows its pivots, its time, and where it stands."""

    def __init__(self) -> None:
        self.start, self.next_time, self.width = time.perf_counter(), 0.0, 0
        try:
            from tqdm.auto import tqdm

            self.bar: Any = tqdm(bar_format="{n} pivots [{elapsed}{postfix}]")
        except ImportError:
            self.bar = None

    def is_due(self) -> bool:
        return time.perf_counter() >= self.next_time

    def show(self, pivots: int, text: str) -> None:
        now = time.perf_counter()
        self.next_time = now + REDRAW_EVERY
        if self.bar is not None:
            self.bar.n = pivots
            self.bar.set_postfix_str(text)
            return
        line = f"{pivots} pivots [{now - self.start:.1f} s{text and ', '}{text}]"
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.width = len(line)

    def close(self, pivots: int) -> None:
        self.show(pivots, "")
        if self.bar is not None:
            self.bar.close()
        else:
            print(file=sys.stderr)
