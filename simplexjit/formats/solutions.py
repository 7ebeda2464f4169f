"""Solutions as JSON, and as a report for people."""

import contextlib
import dataclasses
import decimal
import json
import math
import re
from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..display.tables import printable, table
from ..inputs.arrays import name_tuple
from ..params import Params, override
from ..problem import Problem, names_of, require_problem
from ..result import STATUS_WORDS, TRACE_FIELDS, Basis, Result, ReturnCode, Stats, Status
from .files import FilePath, format_error, read_text, suffix_of, write_lines

FORMAT_VERSION = 1
EXACT_VERSION = 2  # the numbers of the solution are fractions, as text
DAMAGE = ValueError, KeyError, TypeError, AttributeError, ArithmeticError, RecursionError
VECTORS = ("x", "row_activity", "row_duals", "reduced_costs", "ray", "farkas")


def fraction_text(number: Fraction) -> str:
    """Write it in full. `Decimal` has no limit on the digits, as `str` of an integer has."""
    numerator, denominator = map(decimal.Decimal, number.as_integer_ratio())
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def _fractions(texts: list[str]) -> np.ndarray:
    numbers = np.empty(len(texts), object)
    for k, text in enumerate(texts):
        if not re.fullmatch(r"-?[0-9]+(/[0-9]+)?", text):
            raise ValueError(f"{text!r:.40} is no fraction")
        numbers[k] = Fraction(*(int(decimal.Decimal(part)) for part in text.split("/")))
    return numbers


def _floats(numbers: list[float | None]) -> np.ndarray:
    return np.array(numbers, float)


def plain(value: Any) -> Any:
    """Convert to what strict JSON can hold. NaN and infinities become null."""
    if dataclasses.is_dataclass(value) or isinstance(value, SimpleNamespace):
        value = {key: own for key, own in vars(value).items() if key[0] != "_"}
    if isinstance(value, dict):
        return {k if isinstance(k, str) else repr(k): plain(item) for k, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, Status):
        return value.value
    if isinstance(value, ReturnCode):
        return value.name
    if not isinstance(value, str | int | float | None):
        return repr(value)  # a rule, or what an interpreted one holds
    return None if isinstance(value, float) and not math.isfinite(value) else value


def solution_record(problem: Problem, result: Result) -> dict[str, Any]:
    names = {"row_names": problem.row_names, "col_names": problem.col_names}
    version = EXACT_VERSION if isinstance(result.objective, Fraction) else FORMAT_VERSION
    return dict(plain({"format_version": version, **vars(result), **names}))


def summary_lines(problem: Problem, result: Result) -> Iterator[str]:
    title = f"{printable(problem.name)} ({problem._summary()})"
    yield f"{'problem':>10}: {title.lstrip()}"
    yield from (f"{name:>10}: {text}" for name, text in result._facts().items() if name != "x")


def report_lines(problem: Problem, result: Result) -> Iterator[str]:
    yield from summary_lines(problem, result)
    if result.basis is None:
        return
    row_names, col_names = names_of(problem)
    rows = {
        "row": row_names,
        "status": [STATUS_WORDS[status] for status in result.basis.rows],
        "activity": result.row_activity,
        "lower": problem.row_lower,
        "upper": problem.row_upper,
        "dual": result.row_duals,
        "farkas": result.farkas,
    }
    cols = {
        "column": col_names,
        "status": [STATUS_WORDS[status] for status in result.basis.cols],
        "value": result.x,
        "lower": problem.lower,
        "upper": problem.upper,
        "reduced cost": result.reduced_costs,
        "ray": result.ray,
    }
    for part in rows, cols:
        given: dict[str, Any] = {title: v for title, v in part.items() if v is not None}
        yield ""
        yield from table(list(given), zip(*given.values(), strict=True))


def write_solution(problem: Problem, result: Result, path: FilePath) -> None:
    """Save a result: as JSON if the extension is .json, and else as a report."""
    require_problem(problem)
    if (len(result.row_activity), len(result.x)) != (problem.num_rows, problem.num_cols):
        raise ValueError("result is not of this problem: their sizes differ")
    if suffix_of(path) == ".json":
        write_lines(path, [json.dumps(solution_record(problem, result), allow_nan=False)])
    else:
        write_lines(path, report_lines(problem, result))


def _params_of(record: dict[str, Any]) -> Params:
    """A rule that this process does not know by name is left as "auto"."""
    params = Params()
    for name, value in record.items():
        with contextlib.suppress(ValueError, TypeError):
            params = override(params, {name: value})
    return params


def _rule_state(record: dict[str, Any]) -> SimpleNamespace:
    def restored(value: Any) -> Any:
        with contextlib.suppress(ValueError):  # it is ragged
            if isinstance(value, list) and np.array(value).dtype.kind in "biuf":
                return np.array(value)
        return value

    return SimpleNamespace(**{name: restored(value) for name, value in record.items()})


def read_solution(path: FilePath) -> Result:
    """Read a result that was saved as JSON."""
    text = read_text(path)
    try:
        record = json.loads(text)
        if record["format_version"] > EXACT_VERSION:
            raise ValueError("it is from a later release")
        convert = _fractions if record["format_version"] == EXACT_VERSION else _floats
        vectors: Any = {k: None if record[k] is None else convert(record[k]) for k in VECTORS}
        stats, m, n = Stats(**record["stats"]), len(vectors["row_activity"]), len(vectors["x"])
        stats.escalations = tuple(stats.escalations)
        trace, start = record["trace"], record.get("trace_start")
        return Result(
            status=Status(record["status"]),
            code=ReturnCode[record["code"]],
            message=record["message"],
            objective=convert([record["objective"]]).item(),
            basis=record["basis"] and Basis(**record["basis"]),
            iterations=record["iterations"],
            params=_params_of(record["params"]),
            stats=stats,
            trace=None if trace is None else np.array(list(map(tuple, trace)), TRACE_FIELDS),
            trace_start=start and np.array([tuple(start)], TRACE_FIELDS)[0],
            rule_state={k: _rule_state(v) for k, v in record.get("rule_state", {}).items()},
            row_names=name_tuple("row_names", record.get("row_names"), m),
            col_names=name_tuple("col_names", record.get("col_names"), n),
            is_relaxation=bool(record.get("is_relaxation")),
            **vectors,
        )
    except DAMAGE as error:
        reason = f"this is not a solution in JSON ({type(error).__name__}: {error})"
        raise format_error(path, getattr(error, "lineno", 1), reason) from None
