"""The geometry of an LP with two or three variables."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..problem import Problem, names_of

MARGIN = 0.15
FAR = 1e3  # a corner that is this many times as far out as the path is left off the picture


class HalfSpace(NamedTuple):
    """normal · x <= level. A column's bound has no name."""

    normal: np.ndarray
    level: float
    name: str = ""


def half_spaces(problem: Problem) -> list[HalfSpace]:
    lines = np.vstack((np.eye(problem.num_cols), problem.A.toarray()))
    names = ("",) * problem.num_cols + names_of(problem)[0]
    return [
        HalfSpace(side * line, side * bound, name)
        for line, name, bounds in zip(lines, names, problem._bounds().T, strict=True)
        for side, bound in zip((-1, 1), bounds, strict=True)
        if np.isfinite(bound)
    ]


def walls(window: np.ndarray) -> list[HalfSpace]:
    return [
        HalfSpace(side * axis, side * end)
        for side, ends in zip((-1, 1), window, strict=True)
        for axis, end in zip(np.eye(len(ends)), ends, strict=True)
    ]


def clipped(polygon: np.ndarray, spaces: Iterable[HalfSpace]) -> np.ndarray:
    """Cut a convex polygon down to the half-spaces (Sutherland and Hodgman, 1974)."""
    size = abs(polygon).max(axis=0, initial=0.0)
    for normal, level, _ in spaces:
        excess, kept = polygon @ normal - level, []
        excess[abs(excess) <= 1e-12 * (size @ abs(normal) + abs(level))] = 0.0
        for k, point in enumerate(polygon):
            if excess[k - 1] * excess[k] < 0:
                edge = polygon[k - 1] - point
                kept.append(point + edge * excess[k] / (excess[k] - excess[k - 1]))
            if excess[k] <= 0:
                kept.append(point)
        polygon = np.reshape(kept, (-1, len(size)))
    return polygon


def section(plane: HalfSpace, window: np.ndarray) -> np.ndarray:
    """Return where its boundary lies in the window: a segment, or in space a polygon."""
    if not plane.normal.any():
        return np.empty((0, len(plane.normal)))
    centre, extent = window.mean(axis=0), window[1] - window[0]
    normal = plane.normal * extent
    foot = normal * (plane.level - plane.normal @ centre) / (normal @ normal)
    along = np.linalg.svd(normal[None])[2][1:]
    return clipped(centre + extent * (foot + 2 * np.vstack((along, -along))), walls(window))


def faces(spaces: list[HalfSpace], window: np.ndarray) -> list[tuple[np.ndarray, HalfSpace | None]]:
    """Return those of the region in the window, each with its half-space unless it is a wall."""
    planes = [*((own, own) for own in spaces), *((wall, None) for wall in walls(window))]
    found = [(clipped(section(plane, window), spaces), own) for plane, own in planes]
    return [(corners, own) for corners, own in found if len(corners)]


def polygon(spaces: list[HalfSpace], window: np.ndarray) -> np.ndarray:
    corners = np.array(list(itertools.product(*window.T)))
    return clipped(corners[[0, 2, 3, 1]], spaces)


def window_of(points: np.ndarray, spaces: list[HalfSpace]) -> np.ndarray:
    """Return two corners of a view of the path and the region; of all rows, if that is empty."""
    size, far = points.shape[1], FAR * max(abs(points).max(initial=0.0), 1.0)
    found = [corners for corners, _ in faces(spaces, np.outer([-far, far], np.ones(size)))]
    corners = np.vstack([np.empty((0, size)), *found])
    is_open = (abs(corners) >= 0.999 * far).any()
    if len(corners) == 0:
        corners = np.reshape([a * b / (a @ a) for a, b, _ in spaces if a.any()], (-1, size))
    shown = np.vstack((points, corners[(abs(corners) < 0.999 * far).all(axis=1)]))
    shown = shown if len(shown) else np.zeros((1, size))
    spread = np.ptp(shown, axis=0) * (np.ptp(shown, axis=0) > 1e-9 * far / FAR)
    share = (3 if is_open or not found else 1) * MARGIN
    margin = share * np.where(spread, spread, spread.max() or 1.0)
    return np.array([shown.min(axis=0) - margin, shown.max(axis=0) + margin])
