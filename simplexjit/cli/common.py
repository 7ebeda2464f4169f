"""What the commands share."""

import argparse
from typing import Any

from .. import formats
from ..problem import Problem
from ..result import Status

EXIT_VERDICT, EXIT_NO_VERDICT, EXIT_BAD_INPUT, EXIT_INTERRUPTED = 0, 1, 2, 130
VERDICTS = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


def read_model(path: Any, format: str | None, options: argparse.Namespace) -> Problem:
    problem = formats.read(path, format)
    return problem if options.maximize is None else problem.replace(maximize=options.maximize)
