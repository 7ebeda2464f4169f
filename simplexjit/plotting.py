"""What all pictures share. They need the `plot` extra."""

from typing import Any


def new_figure(height: float = 4.2) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise ImportError("plots need Matplotlib: install simplexjit[plot]") from error
    return Figure(figsize=(7.0, height), dpi=110, layout="constrained")
