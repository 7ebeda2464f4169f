"""Performance profiles and convergence plots. They need the `plot` extra."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..formats.files import FilePath
from ..plotting import new_figure
from ..result import Result

LINE_STYLES = ("-", "--", "-.", ":")


def _finish(figure: Any, labels: Sequence[str], place: str, path: FilePath | None) -> Any:
    """Labels are shown as they are: neither as mathematics, nor hidden for a leading underscore."""
    first = figure.axes[0]
    if any(labels):
        legend = first.legend(first.get_lines(), [""] * len(labels), loc=place)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, parse_math=False)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    if path is not None:
        figure.savefig(path)
    return figure


def plot_profile(costs: Mapping[str, Sequence[float]], measure: str, path: FilePath | None) -> Any:
    """For each label, the share of models on which it is within a factor of the best."""
    figure, table = new_figure(), np.array(list(costs.values()), float)
    if table.size == 0:
        raise ValueError("a profile needs at least one model")
    with np.errstate(invalid="ignore"):
        ratios = table / table.min(axis=0)
    right = 1.2 * ratios[np.isfinite(ratios)].max(initial=1.7)
    axes = figure.subplots()
    for own, style in zip(ratios, itertools.cycle(LINE_STYLES), strict=False):
        steps = np.concatenate(([1.0], np.sort(own[np.isfinite(own)]), [right]))
        shares = [100.0 * np.mean(own <= step) for step in steps]
        axes.step(steps, shares, where="post", linestyle=style)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlim=(1, right), ylim=(0, 102), ylabel="models solved (%)")
    axes.set_xlabel(f"within this factor of the best {measure}")
    return _finish(figure, list(costs), "lower right", path)


def plot_trace(results: Result | Mapping[str, Result], path: FilePath | None = None) -> Any:
    """Draw the objective and the infeasibility at each pivot of solves with `trace=True`."""
    labelled = {"": results} if isinstance(results, Result) else results
    figure = new_figure(5.0)
    from matplotlib.collections import LineCollection

    above, below = figure.subplots(2, sharex=True)
    for result, style in zip(labelled.values(), itertools.cycle(LINE_STYLES), strict=False):
        if result.trace is None:
            raise ValueError("the result has no trace: solve with trace=True")
        for axes, name in (above, "objective"), (below, "infeasibility"):
            (line,) = axes.plot(result.trace["iteration"], result.trace[name], style)
            if result.trace_start is not None:
                axes.scatter(0, result.trace_start[name], 16, color=line.get_color())
                rows = result.trace_start, *result.trace[:1]
                ends = [(row["iteration"], row[name]) for row in rows]
                first = LineCollection([ends], colors=line.get_color(), linestyles=style)
                axes.add_collection(first)
    above.set_ylabel("objective")
    below.set_yscale("symlog", linthresh=1e-3)
    below.set(xlabel="pivot", ylabel="scaled infeasibility", ylim=(-2e-4, None))
    return _finish(figure, list(map(str, labelled)), "best", path)
