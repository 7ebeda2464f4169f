"""What each outcome of a solve means to a user."""

import math
from collections.abc import Callable

import numpy as np

from ..certify.certifier import Certifier
from ..core import outcomes
from ..core.accuracy import DEFAULT_TOLERANCE, LOOSEST_ADVICE
from ..core.lp import Model
from ..display.tables import listed
from ..result import ReturnCode as Code
from ..result import Status

MEANINGS: dict[int, tuple[Status, Code, str]] = {
    outcomes.OPTIMAL: (Status.OPTIMAL, Code.OK, "An optimal solution was found."),
    outcomes.INFEASIBLE: (Status.INFEASIBLE, Code.OK, "The problem is infeasible."),
    outcomes.UNBOUNDED: (Status.UNBOUNDED, Code.OK, "The problem is unbounded."),
    outcomes.CROSSED_BOUNDS: (
        Status.INFEASIBLE, Code.EBOUND, "The problem is infeasible: {} has crossed bounds."
    ),
    outcomes.ITERATION_LIMIT: (Status.ITERATION_LIMIT, Code.EITLIM, "Iteration limit reached."),
    outcomes.TIME_LIMIT: (Status.TIME_LIMIT, Code.ETMLIM, "Time limit reached."),
    outcomes.OBJECTIVE_LIMIT: (Status.OBJECTIVE_LIMIT, Code.EOBJUL, "Objective limit reached."),
    outcomes.INTERRUPTED: (Status.INTERRUPTED, Code.ESTOP, "The callback stopped the solve."),
    outcomes.STALLED: (Status.FAILED, Code.EFAIL, "The solver stalled, despite perturbation."),
    outcomes.UNSTABLE: (Status.FAILED, Code.EFAIL, "The solver found no numerically safe pivot."),
    outcomes.INACCURATE: (
        Status.FAILED, Code.EFAIL, "No verdict met the tolerances on the original problem."
    ),
    outcomes.BAD_BASIS: (
        Status.FAILED, Code.EBADB, "The start basis does not have one basic variable for each row."
    ),
    outcomes.SINGULAR_BASIS: (Status.FAILED, Code.ESING, "The start basis is singular."),
    outcomes.ILL_CONDITIONED_BASIS: (
        Status.FAILED, Code.ECOND, "The start basis is ill-conditioned."
    ),
    outcomes.BAD_INPUT: (Status.FAILED, Code.EFAIL, "The data has a NaN or an infinite entry."),
}  # fmt: skip

# The solver could not settle a verdict.
IN_DOUBT = frozenset((outcomes.STALLED, outcomes.UNSTABLE, outcomes.INACCURATE))
NUM_NAMED = 3
OF_THE_RELAXATION = " This is the relaxation: integer columns were taken as continuous."
SCALED_AFTER_ALL = " The solve failed without scaling, and so was scaled."


def rescaling_advice(model: Model, label: Callable[[int], str]) -> str:
    """Name the rows and columns whose numbers are furthest from 1."""
    n, start = model.num_cols, np.asarray(model.columns.start)
    bounds = np.nan_to_num([model.lower, model.upper], posinf=0.0, neginf=0.0)
    owners = [
        np.repeat(np.arange(n), np.diff(start)),
        n + model.columns.index[: start[-1]],
        np.arange(n),
        *[np.arange(len(model.lower))] * 2,
    ]
    sizes = abs(np.concatenate([*[model.columns.value[: start[-1]]] * 2, model.cost, *bounds]))
    furthest = np.zeros(len(model.lower))
    np.maximum.at(furthest, np.concatenate(owners), abs(np.log10(np.where(sizes, sizes, 1.0))))
    worst = np.argsort(-furthest, kind="stable")[:NUM_NAMED]
    return f"Rescale {', '.join(label(int(k)) for k in worst)}: their numbers are furthest from 1."


def margin_note(certifier: Certifier) -> str:
    """Name the settings that would accept a small contradiction, even within a single line."""
    margin, settings, advice = certifier.doubt.margin, certifier.job.settings, []
    for name, needed in ("primal_tol", margin.tolerance), ("data_error", margin.share):
        if 0 < needed <= LOOSEST_ADVICE / 2:
            least = 2 * max(settings.primal_tol, DEFAULT_TOLERANCE) * (name == "primal_tol")
            advice.append(f"{name}={10.0 ** math.ceil(math.log10(max(2 * needed, least))):g}")
    said = f" The contradiction is only {margin.total:.2g}: {' or '.join(advice)} would accept it."
    return said if advice else ""


def forgiveness(certifier: Certifier, label: Callable[[int], str]) -> str:
    """Say what was taken as round-off, in sentences that follow the verdict's."""
    n, said = certifier.job.model.num_cols, []
    if certifier.drops_dust:
        dropped, count = certifier.dust.dropped, certifier.dust.count
        places = range(min(count, NUM_NAMED))
        cols = np.searchsorted(np.asarray(dropped.start), places, "right") - 1
        names = [
            f"{dropped.value[k]:.2g} ({label(n + int(dropped.index[k]))}, {label(int(cols[k]))})"
            for k in places
        ]
        said.append(f"the {'entry' if count == 1 else 'entries'} {listed(names, NUM_NAMED, count)}")
    if len(lines := np.flatnonzero(np.asarray(certifier.is_forgiven))):
        lines = np.append(lines[lines >= n], lines[lines < n])
        names = [label(int(k)) for k in lines[:NUM_NAMED]]
        said.append(f"the last digits of {listed(names, NUM_NAMED, len(lines))}")
    advice = "With data_error=0 every number is read literally."
    return f" Taken as round-off: {'; '.join(said)}. {advice}" if said else ""
