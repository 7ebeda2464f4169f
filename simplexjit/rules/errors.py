"""What users are told about a rule that is at fault."""

import linecache
import re
from collections.abc import Callable
from typing import Any


class RuleError(ValueError):
    """A rule does not compile, or made a choice that it was not offered."""


def explain_compile_error(function: Callable[..., Any], error: Exception) -> str:
    """Cut Numba's report down to the cause and the user's line."""
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    code = function.__code__
    found = re.findall(rf"{re.escape(code.co_filename)} \((\d+)\)", report)
    located = getattr(error, "loc", None)
    line = code.co_firstlineno
    if located is not None and located.filename == code.co_filename:
        line = located.line
    elif found:
        line = int(found[0])
    lines = [text.strip() for text in report.splitlines() if text.strip()]
    lines = [text for text in lines if not text.startswith("Failed in")] or [type(error).__name__]
    cause = lines[0]
    if cause.startswith("No implementation of function") and len(lines) > 1:
        call = lines[1].lstrip("> ")
        is_write = call.startswith(("setitem(readonly", "iadd(readonly"))
        cause = "the solver's arrays are read-only" if is_write else f"Numba has no {call}"
    source = linecache.getline(code.co_filename, line).strip()
    return (
        f"the rule {function.__qualname__} cannot be compiled: {cause[:200]}\n"
        f'  File "{code.co_filename}", line {line}' + (f"\n    {source}" if source else "")
    )
