"""A progress bar on stderr: tqdm's if it is installed, and else a plain count."""

import contextlib
import itertools
import sys
from collections.abc import Callable, Iterator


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
