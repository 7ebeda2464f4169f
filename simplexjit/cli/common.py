"""What the commands share."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .. import formats
from ..problem import Problem

EXIT_VERDICT, EXIT_NO_VERDICT, EXIT_BAD_INPUT, EXIT_INTERRUPTED = 0, 1, 2, 130
EXIT_CLOSED_PIPE = 141  # as if SIGPIPE had ended it


def refuse_overwriting(models: Iterable[Any], outputs: Iterable[Any]) -> None:
    """No output may replace a model, or another output."""
    taken = {os.path.realpath(path): "a model" for path in models if isinstance(path, str | Path)}
    for path in outputs:
        if isinstance(path, str) and (os.path.isfile(path) or not os.path.exists(path)):
            if (real := os.path.realpath(path)) in taken and not path.startswith("/dev/"):
                raise ValueError(f"{path} would replace {taken[real]} of this command")
            taken[real] = "another output"


def read_model(path: Any, format: str | None, options: argparse.Namespace) -> Problem:
    problem = formats.read(path, format)
    return problem if options.maximize is None else problem.replace(maximize=options.maximize)
