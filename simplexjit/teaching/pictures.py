"""The region and the path of an LP with two or three variables, drawn by Matplotlib."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..display.tables import printable, short_number
from ..plotting import new_figure
from ..problem import Problem, names_of
from ..result import Result, Status
from .region import MARGIN, HalfSpace, faces, half_spaces, polygon, section, window_of

NUM_VIEWS = 8
MOST_ROWS = 100  # a page has no picture of more


class _Scene:
    """A part with the gid "from-k" shows from pivot k on, and one with "at-k" only then."""

    def __init__(self, problem: Problem, points: np.ndarray) -> None:
        self.spaces, self.points = half_spaces(problem), points.reshape(-1, problem.num_cols)
        self.window, self.is_flat = window_of(self.points, self.spaces), problem.num_cols == 2
        self.figure = new_figure(5.0)
        in_space = {} if self.is_flat else {"projection": "3d", "computed_zorder": False}
        self.axes = self.figure.add_subplot(**in_space)
        self.axes.locator_params(nbins=9 if self.is_flat else 5)
        if not self.is_flat:  # the layout leaves no room for the third label
            self.axes.set_box_aspect(None, zoom=0.88)
        self.legend: dict[str, Any] = {}
        rows = dict.fromkeys(space.name for space in self.spaces if space.name)
        self.colours = {"": "grey"} | {name: f"C{k % 9 + 1}" for k, name in enumerate(rows)}
        for letter, name, ends in zip("xyz", names_of(problem)[1], self.window.T, strict=False):
            getattr(self.axes, f"set_{letter}label")(printable(name), parse_math=False)
            self.axes.set(**{f"{letter}lim": ends})

    def draw_thin_region(self, corners: np.ndarray) -> None:
        """One that is only a segment, or a point, has no area to fill."""
        shape = (corners - corners[:1]) / np.ptp(self.window, axis=0)
        if len(corners) and np.linalg.matrix_rank(shape, 1e-7) < 2:
            style = {"linewidth": 9, "marker": "o", "markersize": 9, "alpha": 0.5, "color": "C0"}
            ends = corners[np.lexsort(corners.T)[[0, -1]]]
            self.legend["feasible region"] = self.axes.plot(*ends.T, **style)[0]

    def draw_plane(self) -> None:
        """A band lies along each line, on the side that is allowed."""
        if len(region := polygon(self.spaces, self.window)):
            self.legend["feasible region"] = self.axes.fill(*region.T, color="C0", alpha=0.2)[0]
        self.draw_thin_region(region)
        for space in self.spaces:
            if len(ends := section(space, self.window)):
                colour = self.colours[space.name]
                (line,) = self.axes.plot(*ends.T, color=colour, linewidth=1.3)
                self.legend |= {space.name: line} if space.name else {}
                width = 0.022 * np.linalg.norm(space.normal * np.ptp(self.window, axis=0))
                band = polygon([space, HalfSpace(-space.normal, width - space.level)], self.window)
                self.axes.fill(*band.T, color=colour, alpha=0.25, linewidth=0, label="allowed side")

    def draw_solid(self) -> None:
        """If the region is empty, show each row's plane, with a line towards its allowed side."""
        from mpl_toolkits.mplot3d.art3d import Poly3DCollection

        found, extent = faces(self.spaces, self.window), np.ptp(self.window, axis=0)
        planes = [(section(space, self.window), space) for space in self.spaces if space.name]
        for corners, space in found or planes:
            if space is not None and len(corners):
                colour = self.colours[space.name]
                face = Poly3DCollection([corners], facecolor=(colour, 0.2), edgecolor=colour)
                self.axes.add_collection3d(face)
                self.legend |= {space.name: face} if space.name else {}
                if not found:
                    way, foot = -space.normal * extent, corners.mean(axis=0)
                    way *= MARGIN * extent / np.linalg.norm(way)
                    self.axes.quiver(*foot, *way, color=colour)
        if found:
            self.draw_thin_region(np.vstack([corners for corners, _ in found]))

    def draw_arrow(self, start: np.ndarray, end: np.ndarray, gid: str, style: str) -> None:
        ends = np.transpose([start, end])
        self.axes.plot(*ends, style, color="black", linewidth=2, gid=gid, zorder=5)
        if self.is_flat:
            look = {"arrowstyle": "-|>", "color": "black", "linewidth": 0, "mutation_scale": 18}
            self.axes.annotate("", end, start, arrowprops=look, zorder=5).arrow_patch.set_gid(gid)

    def draw_ending(self, problem: Problem, result: Result) -> None:
        gid = f"from-{max(len(self.points) - 1, 0)}"
        if result.status is Status.OPTIMAL and self.is_flat:
            ends = section(HalfSpace(problem.c, result.objective - problem.offset), self.window)
            if len(ends):
                (line,) = self.axes.plot(*ends.T, ":", color="black", gid=gid)
                self.legend[f"objective = {short_number(result.objective)}"] = line
        if result.ray is not None:
            ray = result.ray / abs(result.ray / np.ptp(self.window, axis=0)).max() * MARGIN
            self.draw_arrow(result.x, result.x + ray, gid, "--")

    def draw_path(self, has_slider: bool) -> None:
        visits: dict[tuple[float, ...], list[int]] = {}
        for number, point in enumerate(self.points):
            visits.setdefault(tuple(point.round(9)), []).append(number)
            if number and not np.allclose(point, self.points[number - 1]):
                self.draw_arrow(self.points[number - 1], point, f"from-{number}", "-")
            if has_slider:
                look = {"color": "#ffd75e", "markeredgecolor": "black", "markersize": 11}
                self.axes.plot(*point[:, None], "o", gid=f"at-{number}", zorder=7, **look)
        for place, numbers in visits.items():
            text = ", ".join(str(k or "start") for k in numbers[:4]) + ", ..." * (len(numbers) > 4)
            beside = place + 0.02 * np.ptp(self.window, axis=0)
            self.axes.text(*beside, text, gid=f"from-{numbers[0]}", zorder=6)
        if not has_slider:
            self.axes.plot(*self.points.T, "o", color="black", markersize=5, zorder=4)

    def draw_legend(self) -> None:
        labels = ["label"] * len(self.legend)
        shown = self.figure.legend(self.legend.values(), labels, loc="outside right center")
        for text, name in zip(shown.get_texts(), self.legend, strict=True):
            text.set(text=printable(name), parse_math=False)


def draw(
    problem: Problem, points: np.ndarray, result: Result | None, has_slider: bool = False
) -> Any:
    if problem.num_cols not in (2, 3):
        raise ValueError(f"a picture needs two columns or three, but there are {problem.num_cols}")
    scene = _Scene(problem, points)
    scene.draw_plane() if scene.is_flat else scene.draw_solid()
    if result is not None:
        scene.draw_ending(problem, result)
        title = "" if has_slider else result.message.partition(". ")[0]
        scene.axes.set_title(title, parse_math=False)
    scene.draw_path(has_slider)
    scene.draw_legend()
    return scene.figure


def _svg(figure: Any) -> str:
    import matplotlib

    text, empty = io.StringIO(), dict.fromkeys(("Creator", "Date", "Format", "Type"))
    style = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "0"})
    with style, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws them
        figure.savefig(text, format="svg", metadata=empty)
    svg = text.getvalue()[text.getvalue().index("<svg") :]
    return re.sub(r'<g id="(from|at)-(\d+)"', r'<g data-\1="\2"', svg)


def pictures(
    problem: Problem, points: Callable[[], np.ndarray], result: Result | None
) -> list[str]:
    """Return HTML for each side from which the scene is seen."""
    if problem.num_cols not in (2, 3) or problem.num_rows > MOST_ROWS:
        return []
    try:
        figure = draw(problem, points(), result, has_slider=True)
    except ImportError as error:
        return [f"<p>No picture: {error}.</p>"]
    figure.set_size_inches(6.2, 4.6)
    if problem.num_cols == 2:
        return [_svg(figure)]
    views = []
    for turn in range(NUM_VIEWS):
        figure.axes[0].view_init(22, 30 + 360 * turn / NUM_VIEWS)
        views.append(_svg(figure))
    return views
