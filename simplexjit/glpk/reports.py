"""Solutions and ranges in the layouts that scripts expect of GLPK, and its plain solution file."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ..display.tables import printable
from ..formats.files import FilePath, format_error, read_text
from ..linalg.sparse import NONE
from ..problem import Problem, names_of
from . import constants as glp
from .snapshot import Snapshot

FEASIBILITY_LETTERS, STATUS_LETTERS = " ufin", " blufs"  # at the places of their constants
STATUS_WORDS = ("", "BS", "NL", "NU", "NF", "NS")
QUALITIES = ((1e-9, "High quality"), (1e-6, "Medium quality"), (1e-3, "Low quality"))
CONDITIONS = {
    "PE": "PRIMAL SOLUTION IS WRONG",
    "PB": "PRIMAL SOLUTION IS INFEASIBLE",
    "DE": "DUAL SOLUTION IS WRONG",
    "DB": "DUAL SOLUTION IS INFEASIBLE",
}
NEGLIGIBLE = 1e-9


def _status(point: Snapshot) -> str:
    if point.primal_status == glp.GLP_FEAS:
        words = {glp.GLP_FEAS: "OPTIMAL", glp.GLP_NOFEAS: "UNBOUNDED"}
        return words.get(point.dual_status, "FEASIBLE")
    words = {glp.GLP_INFEAS: "INFEASIBLE (INTERMEDIATE)", glp.GLP_NOFEAS: "INFEASIBLE (FINAL)"}
    return words.get(point.primal_status, "UNDEFINED")


def _facts(point: Snapshot) -> list[str]:
    problem, name = point.problem, printable(point.problem.objective_name)
    sense = "MAXimum" if problem.maximize else "MINimum"
    facts = {
        "Problem:": printable(problem.name),
        "Rows:": problem.num_rows,
        "Columns:": problem.num_cols,
        "Non-zeros:": len(problem._columns.value),
        "Status:": _status(point),
        "Objective:": f"{name}{' = ' * bool(name)}{point.objective:.10g} ({sense})",
    }
    return [f"{title:12}{value}" for title, value in facts.items()]


def _names(problem: Problem) -> list[str]:
    return [printable(name) for names in names_of(problem) for name in names]


def _rule(widths: Iterable[int]) -> str:
    return " ".join("-" * width for width in widths)


def _opening(point: Snapshot, k: int, name: str) -> str:
    number = k + 1 - point.m * (k >= point.m)
    return f"{number:6} {name:12} " if len(name) <= 12 else f"{number:6} {name}\n{'':20}"


def _solution_line(point: Snapshot, k: int, name: str) -> str:
    lower, upper, status = point.lower[k], point.upper[k], point.status[k]
    cells = [
        f"{point.value[k] if abs(point.value[k]) > NEGLIGIBLE else 0.0:.6g}",
        f"{lower:.6g}" if lower > -math.inf else "",
        "=" if lower == upper else f"{upper:.6g}" if upper < math.inf else "",
    ]
    text = _opening(point, k, name) + f"{STATUS_WORDS[status].replace('BS', 'B'):2} "
    text += "".join(f"{cell:>13} " for cell in cells)
    if status == glp.GLP_BS:
        return text
    dual = point.dual[k]
    return text + (f"{dual:13.6g} " if abs(dual) > NEGLIGIBLE else f"{'< eps':>13}")


def solution_lines(point: Snapshot) -> Iterator[str]:
    yield from _facts(point)
    names = _names(point.problem)
    parts = {"  Row name  ": range(point.m), "Column name ": range(point.m, len(names))}
    for title, variables in parts.items():
        yield f"\n   No. {title} St   Activity     Lower bound   Upper bound    Marginal"
        yield _rule((6, 12, 2, 13, 13, 13, 13))
        yield from (_solution_line(point, k, names[k]) for k in variables)
    yield "\nKarush-Kuhn-Tucker optimality conditions:\n"
    for condition, (letters, verdict) in enumerate(CONDITIONS.items(), glp.GLP_KKT_PE):
        errors = point.worst_errors(condition)
        for lead, (error, k) in zip((f"KKT.{letters}: max.abs", "max.rel"), errors, strict=True):
            is_column = k > point.m or letters == "DE"
            where = f"column {max(k - point.m, 0)}" if is_column else f"row {k}"
            yield f"{lead:>15}.err = {error:.2e} on {where}"
        yield f"{'':8}{next((q for most, q in QUALITIES if errors[1][0] <= most), verdict)}\n"
    yield "End of output"


def _figure(value: float) -> str:
    if math.isinf(value):
        return f"{'+Inf' if value > 0 else '-Inf':>13}"
    text = f"{value:13.5f}" if abs(value) <= 999999.99998 else f"{value:13.6g}"
    shortened = text.replace(" 0.", "  .").replace("-0.", " -.")
    return ".".rjust(8).ljust(13) if float(text) == 0 else shortened


def _ends(point: Snapshot, k: int) -> list[tuple[float, float, float, int]]:
    """For each end: the activity, the cost, the objective and the limiting variable."""
    value, cost, marginal, status = point.value[k], point.cost[k], point.dual[k], point.status[k]

    def moved(rate: float, change: float) -> float:
        return float(point.objective + (rate * change if abs(rate) > NEGLIGIBLE else 0.0))

    if status == glp.GLP_BS:
        return [(x, c, moved(value, c - cost), var) for c, var, x in point.cost_range(k)]
    costs = [-math.inf, math.inf]
    if status == glp.GLP_NF:
        costs = [cost, cost]
    elif status != glp.GLP_NS:
        costs[int((status == glp.GLP_NL) == point.problem.maximize)] = cost - marginal
    pairs = zip(point.bound_range(k), costs, strict=True)
    return [(x, c, moved(marginal, x - value), var) for (x, var), c in pairs]


def range_lines(point: Snapshot, variables: Iterable[int]) -> Iterator[str]:
    names, facts, last_noun = _names(point.problem), _facts(point), ""
    yield from ("SENSITIVITY ANALYSIS REPORT\n", facts[0], facts[-1] + "\n")
    for k in variables:
        noun, second, figure = "Column name", "Obj coef", point.cost[k]
        if k < point.m:
            lower, upper = point.lower[k], point.upper[k]
            limit = upper if upper < math.inf else lower if lower > -math.inf else 0.0
            noun, second, figure = "Row name", "Slack", limit - point.value[k]
        if noun != last_noun:
            titles = "Activity", second, "Lower bound", "Activity".rjust(14), "Obj coef"
            above = " ".join(title.rjust(13) for title in (*titles, "Obj value at"))
            yield f"   No. {noun:12} St {above} Limiting"
            below = "Marginal", "Upper bound", " " * 9 + "range", "range", "break point"
            yield f"{'':37}{' '.join(t.rjust(13) for t in below)} variable"
            yield "  ".join(map(_rule, ((6, 12, 2, 13, 13, 13), (13, 13, 13, 12))))
        last_noun, word = noun, STATUS_WORDS[point.status[k]]
        leads = (
            f"{_opening(point, k, names[k])}{word} {_figure(point.value[k])} {_figure(figure)}",
            f"{'':37}{_figure(point.dual[k])}",
        )
        bounds = point.lower, point.upper
        for lead, bound, (*figures, var) in zip(leads, bounds, _ends(point, k), strict=True):
            limiting = "" if var == NONE else f" {names[var]}"
            yield f"{lead} {_figure(bound[k])}  {' '.join(map(_figure, figures))}{limiting}"
        yield ""
    yield "End of report"


def plain_lines(point: Snapshot) -> Iterator[str]:
    yield from (f"c {fact}" for fact in _facts(point))
    primal, dual = (FEASIBILITY_LETTERS[s] for s in (point.primal_status, point.dual_status))
    yield f"c\ns bas {point.m} {point.problem.num_cols} {primal} {dual} {point.objective:.15g}"
    for k, status in enumerate(point.status):
        where = f"i {k + 1}" if k < point.m else f"j {k + 1 - point.m}"
        yield f"{where} {STATUS_LETTERS[status]} {point.value[k]:.15g} {point.dual[k]:.15g}"
    yield "e o f"


def read_plain(problem: Problem, path: FilePath) -> Snapshot:
    m, n, number, head = problem.num_rows, problem.num_cols, 0, None
    table = np.zeros((m + n, 3))
    for number, line in enumerate(read_text(path).splitlines(), 1):
        try:
            match line.split():
                case ["s", "bas", rows, cols, primal, dual, objective] if head is None:
                    if (int(rows), int(cols)) != (m, n):
                        raise ValueError(f"the problem has {m} rows and {n} columns")
                    codes = [*FEASIBILITY_LETTERS].index
                    head = float(objective), (codes(primal), codes(dual))
                case ["i" | "j" as kind, place, status, value, marginal] if head is not None:
                    k = int(place) - 1 + m * (kind == "j")
                    if not 1 <= int(place) <= (n if kind == "j" else m) or table[k, 0]:
                        raise ValueError("its number is out of range, or comes twice")
                    table[k] = [*STATUS_LETTERS].index(status), float(value), float(marginal)
                case ["e", *_]:
                    break
                case [] | ["c", *_]:
                    pass
                case _:
                    raise ValueError("it is no line of a basic solution")
        except ValueError as error:
            raise format_error(path, number, error) from None
    if head is None or not table[:, 0].all() or not np.isfinite(table).all():
        raise format_error(path, max(number, 1), "the solution is incomplete")
    return Snapshot(problem, table[:, 0].astype(np.int8), table[:, 1], table[:, 2], *head)
