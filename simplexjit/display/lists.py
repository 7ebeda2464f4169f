"""Lists within a sentence."""

from collections.abc import Sequence


def listed(items: Sequence[str], most: int, count: int | None = None) -> str:
    """Return "a, b and 3 more". `count` is that of all items, if only the first are given."""
    rest = (len(items) if count is None else count) - most
    return ", ".join(items[:most]) + f" and {rest} more" * (rest > 0)
