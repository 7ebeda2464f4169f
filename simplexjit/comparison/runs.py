"""Comparing settings: verified pivots and times, as a table, a CSV file or a profile."""

import csv
import dataclasses
import importlib.util
import io
import math
import os
import statistics
import sys
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .._progress_bar import new_bar
from ..analysis import check
from ..course.plan import plan_for
from ..display.tables import Tabular, terminal_width
from ..formats import read
from ..formats.files import FilePath, write_lines
from ..formats.names import unused
from ..params import Params, override
from ..problem import Problem, require_problem
from ..result import VERDICTS, Status
from ..solving import solve
from .plots import plot_profile

MEASURES = {"time": "time", "cpu_time": "CPU time", "work": "counted work", "iterations": "pivots"}
ENOUGH_TIME, FEWEST_SHORT_RUNS = 0.03, 5  # seconds, for which a short solve is repeated
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


class Run(NamedTuple):
    model: str
    label: str
    status: str
    objective: float
    iterations: int
    time: float
    verified: bool
    interventions: int = 0  # those of `Stats`, of all kinds
    cpu_time: float = math.nan  # of all threads
    work: int = 0  # the entries that the loops have visited; it is the same in every run


def _figures(run: Run) -> list[str]:
    flaw = "unverified" if Status(run.status) in VERDICTS else run.status
    time = f"{1e3 * run.time:.2f}" if run.verified else flaw
    return [str(run.iterations), time, str(run.interventions)]


def _as_text(cell: object) -> object:
    """A leading apostrophe stops a spreadsheet from running a name as a formula."""
    starts = {cell[:1], cell.lstrip()[:1]} if isinstance(cell, str) else set()
    is_risky = any(start in FORMULA_STARTS for start in starts)
    return f"'{cell}" if is_risky else cell


@dataclasses.dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    """One run for each model and label. Only a verified run counts as solved."""

    runs: tuple[Run, ...]

    def _by_model(self) -> dict[str, dict[str, Run]]:
        models: dict[str, dict[str, Run]] = {}
        for run in self.runs:
            models.setdefault(run.model, {})[run.label] = run
        return models

    def _labels(self) -> list[str]:
        return list(dict.fromkeys(run.label for run in self.runs))

    def _costs(self, measure: str) -> dict[str, list[float]]:
        """Return each label's cost on each model. No pivots count as one; unsolved is infinite."""
        if measure not in MEASURES:
            raise ValueError(f"measure must be one of {', '.join(MEASURES)}, not {measure!r}")
        floor, models = 1e-9 if "time" in measure else 1, self._by_model().values()
        return {
            label: [
                max(getattr(runs[label], measure), floor) if runs[label].verified else math.inf
                for runs in models
            ]
            for label in self._labels()
        }

    def geometric_means(self, measure: str = "time") -> dict[str, float]:
        """Return each label's mean, over the models that all solved.

        The measure is "time", "cpu_time", "work" or "iterations".
        """
        costs = self._costs(measure)
        by_model = zip(*costs.values(), strict=True)
        common = [k for k, each in enumerate(by_model) if max(each) < math.inf]
        return {
            label: statistics.geometric_mean([values[k] for k in common]) if common else math.nan
            for label, values in costs.items()
        }

    def _summary(self) -> list[list[str]]:
        pivots, times = self.geometric_means("iterations"), self.geometric_means("time")
        rows = [["geometric mean", "pivots", "ms", "interventions", "verified"]]
        for label in self._labels():
            runs = [run for run in self.runs if run.label == label]
            solved = f"{sum(run.verified for run in runs)}/{len(runs)}"
            helped = str(sum(run.interventions for run in runs))
            means = f"{pivots[label]:.1f}", f"{1e3 * times[label]:.2f}"
            rows.append([label, *means, helped, solved])
        return rows

    def _tables(self) -> tuple[list[list[str]], ...]:
        """Settings go across the page if they fit, and else down it."""
        labels = self._labels()
        across = [["model"] + [h for label in labels for h in (f"{label} pivots", "ms", "helped")]]
        down = [["model, setting", "pivots", "ms", "interventions"]]
        for model, runs in self._by_model().items():
            across.append([model] + [cell for label in labels for cell in _figures(runs[label])])
            down += [[model, "", "", ""], *([f"  {own}", *_figures(runs[own])] for own in labels)]
        width = sum(max(map(len, column)) + 2 for column in zip(*across, strict=True))
        return across if width <= terminal_width() else down, self._summary()

    def to_csv(self, path: FilePath) -> None:
        """Write one line for each run."""
        text = io.StringIO()
        csv.writer(text).writerows([Run._fields, *(map(_as_text, run) for run in self.runs)])
        write_lines(path, [text.getvalue().removesuffix("\n")])

    def plot_profile(self, path: FilePath | None = None, measure: str = "time") -> Any:
        """Draw the performance profile of Dolan and Moré (2002), and return the figure."""
        return plot_profile(self._costs(measure), MEASURES[measure], path)


def _named(problems: Any) -> dict[str, Problem | FilePath]:
    if isinstance(problems, Mapping):
        return {str(name): item for name, item in problems.items()}
    named: dict[str, Problem | FilePath] = {}
    for item in [problems] if isinstance(problems, str | os.PathLike | Problem) else problems:
        if isinstance(item, str | os.PathLike):
            name = Path(item).name.partition(".")[0]
        else:
            require_problem(item)
            name = item.name
        named[unused(name or "model", named)] = item
    return named


def _params_of(given: Params | Mapping[str, Any]) -> Params:
    return override(None, dict(given)) if isinstance(given, Mapping) else override(given, {})


def _run(model: str, problem: Problem, label: str, params: Params, repeats: int) -> Run:
    plan_for(params)  # so that no run compiles
    start, cpu_start, count = time.perf_counter(), time.process_time(), 1
    best = solve(problem, params)
    least = max(repeats, FEWEST_SHORT_RUNS * (best.stats.time < ENOUGH_TIME))
    while count < least or time.perf_counter() - start < ENOUGH_TIME:
        best, count = min(best, solve(problem, params), key=lambda own: own.stats.time), count + 1
    cpu_time = (time.process_time() - cpu_start) / count
    is_verified = check(problem, best, max(1e-6, 10 * params.primal_tol, 10 * params.dual_tol)).ok
    figures = best.status.value, best.objective, best.iterations, best.stats.time
    helped = sum(best.stats.interventions.values())
    return Run(model, label, *figures, is_verified, helped, cpu_time, best.stats.work)


def compare(
    problems: Iterable[Problem | FilePath] | Mapping[str, Problem | FilePath],
    settings: Mapping[str, Params | Mapping[str, Any]],
    *,
    repeats: int = 1,
    progress: bool | None = None,
) -> Comparison:
    """Solve each problem, or file, with each labelled setting, and verify every answer.

    Each is solved at least `repeats` times, and a short one until its times mean something. The
    time is the best, and the CPU time the mean. The progress bar is shown by default on a terminal.
    """
    if not isinstance(settings, Mapping) or not settings:
        raise ValueError("settings must map at least one label to its Params")
    if not isinstance(repeats, int) or repeats < 1:
        raise ValueError(f"repeats must be a positive integer, not {repeats!r}")
    labelled = {str(label): _params_of(given) for label, given in settings.items()}
    named, runs = _named(problems), []
    if progress is None:
        is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules
        progress = is_watched and importlib.util.find_spec("tqdm") is not None
    for model, item in new_bar(iterable=named.items()) if progress else named.items():
        problem = item if isinstance(item, Problem) else read(item)
        for label, params in labelled.items():
            runs.append(_run(model, problem, label, params, repeats))
    return Comparison(tuple(runs))
