"""Watching a solve: progress lines, the callback and the trace."""

import dataclasses
import time

import numpy as np

from ..core.lp import Model
from ..core.settings import METHOD_NAMES, NEVER
from ..params import Params
from ..pipeline.job import Job
from ..progress import Callback, Progress
from ..result import TRACE_FIELDS, Result, Status
from ..simplex.report import Measures, measure_progress

ERRORS, PROGRESS, EVERYTHING = 1, 2, 3


def is_watched(params: Params, callback: Callback | None) -> bool:
    return params.verbosity > 0 or params.trace or callback is not None


class Watcher:
    """Reports at the start of each phase, every `log_every` pivots, and at the end."""

    def __init__(self, job: Job, params: Params, callback: Callback | None, start: float) -> None:
        self.job, self.params, self.callback, self.start = job, params, callback, start
        self.measures = Measures()
        self.reported: Progress | None = None
        self.pivots: list[tuple[float, ...]] = []

    def say(self, level: int, text: str) -> None:
        if self.params.verbosity >= level:
            print(text, flush=True)

    def announce(self, model: Model) -> None:
        nonzeros = model.columns.start[model.num_cols]
        self.say(
            EVERYTHING, f"{model.num_rows} rows, {model.num_cols} columns, {nonzeros} nonzeros"
        )

    def begin(self) -> None:
        counters = self.job.counters
        if self.job.is_reduced:
            rows, cols = counters.presolved_rows, counters.presolved_cols
            self.say(EVERYTHING, f"Presolve leaves {rows} rows and {cols} columns")
        if counters.repairs:
            self.say(ERRORS, f"Warning: the start basis needed {counters.repairs} repairs")

    def next_iteration(self) -> int:
        """Return the iteration at which to look again."""
        every = 1 if self.params.trace else self.params.log_every
        return min((self.job.counters.iterations // every + 1) * every, NEVER)

    def measure(self) -> Progress:
        state, measures = self.job.state, self.measures
        measure_progress(state, measures)
        return Progress(
            self.job.counters.iterations,
            (-measures.objective if self.job.model.maximize else measures.objective) + 0.0,
            measures.infeasibility,
            measures.num_fixed_basic,
            METHOD_NAMES[state.method],
            state.phase,
            time.perf_counter() - self.start,
        )

    def look(self) -> bool:
        """Record and report what is due. Return whether the callback asks to stop."""
        state, last, iteration = self.job.state, self.reported, self.job.counters.iterations
        if self.params.trace and iteration > len(self.pivots):
            self.record_pivot(self.measure())
        is_due = last is None or (last.method, last.phase) != (
            METHOD_NAMES[state.method],
            state.phase,
        )
        if last is not None and iteration > last.iteration:
            is_due |= iteration % self.params.log_every == 0
        return is_due and self.report(self.measure())

    def report(self, progress: Progress) -> bool:
        self.reported = progress
        if progress.time >= self.params.log_delay:
            self.say(PROGRESS, str(progress))
        return self.callback is not None and bool(self.callback(progress))

    def record_pivot(self, progress: Progress) -> None:
        state = self.job.state
        variables = [state.entering, state.leaving]
        step = state.step * state.scale[state.entering]
        if self.job.is_reduced:
            variables = [self.job.presolver.original_variable[k] for k in variables]
        where = progress.iteration, progress.phase
        self.pivots.append((*where, *variables, step, progress.objective, progress.infeasibility))

    def end(self, result: Result) -> None:
        last = self.reported
        if last is not None and result.iterations > last.iteration:
            final = self.measure()
            if result.status is Status.OPTIMAL:
                final = dataclasses.replace(final, objective=result.objective)
            self.report(final)
        self.say(ERRORS if result.status is Status.FAILED else EVERYTHING, result.message)
        if self.params.trace:
            result.trace = np.array(self.pivots, TRACE_FIELDS)
