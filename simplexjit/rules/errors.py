"""What users are told about a rule that is at fault."""

import inspect
import linecache
import re
from collections.abc import Callable
from typing import Any

import numpy as np


class RuleError(ValueError):
    """A rule does not compile, or made a choice that it was not offered."""


KEEP_IT = "keep it in the rule's class and read result.rule_state, or use interpret_rules=True"


def truncation(owner: str, kinds: Any, name: str) -> tuple[type, str]:
    return RuleError, (
        f"{owner}.{name} is of type {kinds[name].__name__}, and cannot hold the number that it was "
        f"given; declare it as `{name}: float = 0`"
    )


def _read_only_cause(function: Callable[..., Any], line: str) -> str:
    outer = inspect.getclosurevars(function)
    target = re.match(r"\w*", line)[0]  # type: ignore[index]
    if isinstance({**outer.globals, **outer.nonlocals}.get(target), np.ndarray):
        return f"the global array {target} is frozen in compiled code; {KEEP_IT}"
    return "the solver's arrays are read-only, and so are global ones"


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
    cause, source = lines[0], linecache.getline(code.co_filename, line).strip()
    if cause.startswith("No implementation of function") and len(lines) > 1:
        call = lines[1].lstrip("> ")
        is_write = re.match(r"(setitem|i[a-z]+)\(readonly", call)
        cause = _read_only_cause(function, source) if is_write else f"Numba has no {call}"
    elif "super" in cause:
        cause = "Numba has no super(); give the method of the base class another name"
    elif re.search("STORE_(GLOBAL|DEREF)|reflected|'(list|dict|set)'", report):
        cause = f"{cause[:120]} (globals are frozen; {KEEP_IT})"
    return (
        f"the rule {function.__qualname__} cannot be compiled: {cause[:300]}\n"
        f'  File "{code.co_filename}", line {line}' + (f"\n    {source}" if source else "")
    )
