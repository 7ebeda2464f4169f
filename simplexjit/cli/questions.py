"""The flags of `solve` that ask a further question: several objectives, a path, a relaxation."""

import argparse
from collections.abc import Iterator
from typing import Any

from ..display.tables import table
from ..params import Params
from ..problem import Problem
from ..result import Basis, Result, Status

Finding = tuple[str, Any, list[str]]  # its key in JSON, its value there, and its lines of text


def pair(text: str) -> tuple[str, float]:
    name, has_value, value = text.rpartition("=")
    if not has_value:
        raise argparse.ArgumentTypeError(f"NAME=X is needed, not {text!r}")
    return name, float(value)


def add_questions(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what if").add_argument
    pairs: dict[str, Any] = {"nargs": "+", "type": pair, "metavar": "NAME=X"}
    add("--then", action="append", help="then optimise these costs; repeat it", **pairs)
    add("--give", type=float, default=0, metavar="X", help="what an objective may lose to --then")
    for flag, what in ("costs", "costs"), ("rows", "rows' bounds"), ("cols", "columns' bounds"):
        add(f"--vary-{flag}", help=f"print the path as these {what} move by t times X", **pairs)
    add("--span", nargs=2, type=float, default=(0, 1), metavar="T", help="of t (default: 0 1)")
    add("--plot-path", metavar="FILE", help="draw that path into this picture")
    add("--relax", action="store_true", help="if infeasible, print the least change of the bounds")


def solve_in_turn(
    problem: Problem, params: Params, basis: Basis | None, options: argparse.Namespace
) -> Result:
    from ..whatif import solve_lexicographic

    if options.exact or options.check or options.ranging:
        raise ValueError("--then cannot be combined with --exact, --check or --ranging")
    objectives = [problem.c, *map(dict, options.then)]
    return solve_lexicographic(problem, objectives, params, give=options.give, basis=basis)


def answers(
    problem: Problem, result: Result, params: Params, options: argparse.Namespace
) -> Iterator[Finding]:
    flags = {
        "costs": options.vary_costs,
        "row_bounds": options.vary_rows,
        "col_bounds": options.vary_cols,
    }
    directions: dict[str, Any] = {key: dict(given) for key, given in flags.items() if given}
    if directions or options.plot_path:
        from ..whatif import parametric

        path = parametric(problem, params, span=tuple(options.span), verbosity=0, **directions)
        corners = zip(path.breakpoints, path.objectives, [*path.slopes, ""], strict=False)
        yield "path", path, [path._heading(), *table(["t", "objective", "slope"], corners)]
        if options.plot_path:
            path.plot(options.plot_path)
    if options.relax and result.status is Status.INFEASIBLE:
        from ..whatif import relax

        found = relax(problem, params, verbosity=0)
        moves = ((own.name, own.kind, own.side, own.bound, own.new_bound) for own in found.moves)
        lines = [found._heading(), *table(["name", "kind", "side", "bound", "new bound"], moves)]
        record = {"total": found.total, "moves": [own._asdict() for own in found.moves]}
        yield "relaxation", record, lines
