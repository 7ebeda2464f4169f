"""The picture of an LP with two variables."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..formats.files import FilePath
from ..formats.tables import short_number
from ..plotting import new_figure
from ..problem import Problem, names_of
from ..result import Result, Status

MARGIN = 0.15
FAR = 1e3  # a corner that is this many times as far out as the path is left off the picture


def _half_planes(problem: Problem) -> list[tuple[np.ndarray, float, str]]:
    """Return each as (a, b) with a · x <= b, and its row's name."""
    lines = np.vstack((np.eye(2), problem.A.toarray()))
    lower, upper = (
        np.append(problem.lower, problem.row_lower),
        np.append(problem.upper, problem.row_upper),
    )
    return [
        (side * line, side * bound, name)
        for line, name, *bounds in zip(
            lines, ("", "", *names_of(problem)[0]), lower, upper, strict=True
        )
        for side, bound in zip((-1, 1), bounds, strict=True)
        if np.isfinite(bound)
    ]


def _clipped(polygon: np.ndarray, planes: Iterable[tuple[np.ndarray, float, str]]) -> np.ndarray:
    """Cut a convex polygon down to the half-planes (Sutherland and Hodgman, 1974)."""
    for a, b, _ in planes:
        excess, kept = polygon @ a - b, []
        excess[abs(excess) <= 1e-12 * (abs(polygon) @ abs(a) + abs(b))] = 0.0
        for k, point in enumerate(polygon):
            if excess[k - 1] * excess[k] < 0:
                kept.append(
                    point + (polygon[k - 1] - point) * excess[k] / (excess[k] - excess[k - 1])
                )
            if excess[k] <= 0:
                kept.append(point)
        polygon = np.reshape(kept, (-1, 2))
    return polygon


def _box(low: Any, high: Any) -> np.ndarray:
    return np.array([low, [high[0], low[1]], high, [low[0], high[1]]], float)


def _window(points: np.ndarray, planes: list[tuple[np.ndarray, float, str]]) -> np.ndarray:
    """Return the corners of a view of the path and the region; of all rows, if that is empty."""
    far = FAR * max(abs(points).max(initial=0.0), 1.0)
    corners = _clipped(_box([-far, -far], [far, far]), planes)
    is_open = (abs(corners) >= 0.999 * far).any()
    if len(corners) == 0:
        corners = np.array([a * b / (a @ a) for a, b, _ in planes if a.any()]).reshape(-1, 2)
    shown = np.vstack((points, corners[(abs(corners) < 0.999 * far).all(axis=1)]))
    shown = shown if len(shown) else np.zeros((1, 2))
    extent = np.where(
        np.ptp(shown, axis=0) > 0, np.ptp(shown, axis=0), np.ptp(shown, axis=0).max() or 1.0
    )
    margin = (3 if is_open else 1) * MARGIN * extent
    return np.array([shown.min(axis=0) - margin, shown.max(axis=0) + margin])


def _draw_line(axes: Any, a: np.ndarray, b: float, window: np.ndarray, **style: Any) -> Any:
    ends = _clipped(_box(*window), [(a, b, ""), (-a, -b, "")])
    return axes.plot(*ends.T, **style)[0] if len(ends) and a.any() else None


def _draw_path(axes: Any, points: np.ndarray) -> None:
    axes.plot(*points.T, "o", color="black", markersize=5, zorder=4)
    visits: dict[tuple[float, ...], list[str]] = {}
    for number, point in enumerate(points):
        visits.setdefault(tuple(point.round(9)), []).append(str(number) if number else "start")
        if number and not np.allclose(point, points[number - 1]):
            arrow = {"arrowstyle": "-|>", "color": "black", "linewidth": 2, "shrinkB": 3}
            axes.annotate("", point, points[number - 1], arrowprops=arrow, zorder=5)
    for place, numbers in visits.items():
        text = ", ".join(numbers[:4]) + ", ..." * (len(numbers) > 4)
        axes.annotate(text, place, (7, 7), textcoords="offset points", zorder=6)


def draw_region(problem: Problem, points: np.ndarray, result: Result, path: FilePath | None) -> Any:
    if problem.num_cols != 2:
        raise ValueError(f"a picture needs two columns, but the problem has {problem.num_cols}")
    figure, planes, points = new_figure(5.0), _half_planes(problem), points.reshape(-1, 2)
    axes, window = figure.subplots(), _window(points, planes)
    legend, colours = {}, dict[str, str]()
    if len(region := _clipped(_box(*window), planes)):
        legend["feasible region"] = axes.fill(*region.T, color="C0", alpha=0.2)[0]
    for a, b, name in planes:
        colour = colours.setdefault(name, f"C{len(colours) % 9 + 1}" if name else "grey")
        if (line := _draw_line(axes, a, b, window, color=colour, linewidth=1.3)) and name:
            legend[name] = line
    if result.status is Status.OPTIMAL:
        level = result.objective - problem.offset
        if line := _draw_line(axes, problem.c, level, window, color="black", linestyle=":"):
            legend[f"objective = {short_number(result.objective)}"] = line
    if result.ray is not None:
        ray = result.ray / abs(result.ray / (window[1] - window[0])).max() * MARGIN
        axes.annotate(
            "", result.x + ray, result.x, arrowprops={"arrowstyle": "->", "linestyle": "--"}
        )
    _draw_path(axes, points)
    axes.set(xlim=window[:, 0], ylim=window[:, 1], title=result.message)
    for set_label, name in zip(
        (axes.set_xlabel, axes.set_ylabel), names_of(problem)[1], strict=True
    ):
        set_label(name, parse_math=False)
    shown = figure.legend(legend.values(), ["label"] * len(legend), loc="outside right center")
    for text, name in zip(shown.get_texts(), legend, strict=True):
        text.set(text=name, parse_math=False)
    if path is not None:
        figure.savefig(path)
    return figure
