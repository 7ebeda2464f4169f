"""Progress bars on stderr, by tqdm."""

import time
from typing import Any

REDRAW_EVERY = 0.1  # seconds


def new_bar(**options: Any) -> Any:
    try:
        from tqdm.auto import tqdm
    except ImportError as error:
        raise ImportError("a progress bar needs tqdm: install simplexjit[progress]") from error
    return tqdm(**options)


class SolveBar:
    """A solve has no known length, so this shows its pivots, its time, and where it stands."""

    def __init__(self) -> None:
        self.bar, self.next_time = new_bar(bar_format="{n} pivots [{elapsed}{postfix}]"), 0.0

    def is_due(self) -> bool:
        return time.perf_counter() >= self.next_time

    def show(self, pivots: int, text: str) -> None:
        self.bar.n, self.next_time = pivots, time.perf_counter() + REDRAW_EVERY
        self.bar.set_postfix_str(text)

    def close(self, pivots: int) -> None:
        self.show(pivots, "")
        self.bar.close()
