"""Hypothesis strategies for problems and parameters."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np
from hypothesis import strategies as st

from ..inputs.spelling import unknown_name
from ..params import Params
from ..problem import Problem
from ..rules.registry import KINDS
from ..solving import solve_exact
from . import generators
from .computed import FAMILIES, Computed
from .disguises import DISGUISES, disguised


def _integers(draw: st.DrawFn) -> generators.Integers:
    """Draw whole arrays as bytes, which is quick, and shrinks towards zeros."""

    def integers(lowest: int, highest: int, shape: tuple[int, ...]) -> np.ndarray:
        size = int(np.prod(shape))
        if size == 1:
            return np.full(shape, draw(st.integers(lowest, highest)))
        values = np.array(sorted(range(lowest, highest + 1), key=abs))
        picks = np.frombuffer(draw(st.binary(min_size=size, max_size=size)), np.uint8)
        return np.asarray(values[picks.astype(int) % len(values)].reshape(shape))

    return integers


@st.composite
def _built(draw: st.DrawFn, kind: Callable[..., Problem], max_rows: int, max_cols: int) -> Problem:
    return kind(_integers(draw), max_rows, max_cols)


def optimal_lps(max_rows: int = 8, max_cols: int = 8) -> st.SearchStrategy[Problem]:
    """LPs with an optimum, with every type of bound, in both senses."""
    return _built(generators.optimal, max_rows, max_cols)


def degenerate_lps(max_rows: int = 8, max_cols: int = 8) -> st.SearchStrategy[Problem]:
    """LPs with an optimum, many ties, and often dependent rows and columns."""
    return _built(generators.degenerate, max_rows, max_cols)


def infeasible_lps(max_rows: int = 8, max_cols: int = 8) -> st.SearchStrategy[Problem]:
    """LPs that have no feasible point."""
    return _built(generators.infeasible, max_rows, max_cols)


def unbounded_lps(max_rows: int = 8, max_cols: int = 8) -> st.SearchStrategy[Problem]:
    """LPs with a feasible point and a ray along which the objective improves."""
    return _built(generators.unbounded, max_rows, max_cols)


def lps(max_rows: int = 8, max_cols: int = 8) -> st.SearchStrategy[Problem]:
    """Well-scaled LPs of every kind, empty ones included."""
    return st.one_of([_built(kind, max_rows, max_cols) for kind in generators.KINDS])


@st.composite
def badly_scaled_lps(
    draw: st.DrawFn, max_rows: int = 8, max_cols: int = 8, decades: int = 6
) -> Problem:
    """LPs of every kind whose rows, and columns, each span this many orders of magnitude."""
    return generators.badly_scaled(_integers(draw), draw(lps(max_rows, max_cols)), decades)


def _check_names(noun: str, argument: str, names: Sequence[str], known: Collection[str]) -> None:
    if isinstance(names, str) or not names:
        raise TypeError(f"{argument} must be a list of some of {', '.join(known)}")
    for name in set(names) - set(known):
        raise ValueError(unknown_name(noun, name, list(known)))


def disguised_lps(
    max_rows: int = 8, max_cols: int = 8, disguises: Sequence[str] = tuple(DISGUISES)
) -> st.SearchStrategy[Problem]:
    """Easy integer LPs of every kind, under one of these disguises or a mixture of them.

    "huge" writes huge numbers for infinite bounds, "shifted" moves variables by 1.7e9, "units" are
    from 2**-20 to 2**20, "parallel" makes a column nearly parallel to another, and "big-M" adds
    a switch or a penalty. None changes the answer, which `exact_reference` finds.
    """
    _check_names("disguise", "disguises", disguises, DISGUISES)

    @st.composite
    def build(draw: st.DrawFn) -> Problem:
        plain = draw(lps(max_rows, max_cols))
        names = draw(st.sets(st.sampled_from(disguises), min_size=1))
        return disguised(_integers(draw), plain, solve_exact(plain), names)

    return build()


@st.composite
def nearly_singular_lps(draw: st.DrawFn, largest: int = 10**8) -> Problem:
    """Small integer LPs whose entries, up to `largest`, cancel to a determinant of ±1."""
    return generators.nearly_singular(_integers(draw), largest)


def computed_lps(families: Sequence[str] = tuple(FAMILIES)) -> st.SearchStrategy[Computed]:
    """Pairs of a `problem` whose data carries round-off, and the clean one that was `meant`.

    The families are "rotated", "turned_back", "null_space", "projected", "subtracted", "printed",
    "softmax", "printed_table", "standardised" and "stationary".
    """
    _check_names("family", "families", families, FAMILIES)
    rngs = st.integers(0, 2**32).map(np.random.default_rng)
    return st.builds(lambda name, rng: FAMILIES[name](rng), st.sampled_from(families), rngs)


def built_in_params(**fixed: Any) -> st.SearchStrategy[Params]:
    """Combinations of the built-in strategies. Keywords fix fields."""
    choices: dict[str, Any] = {
        name: st.sampled_from(["auto", *filter(kind.is_built_in, kind.named)])
        for name, kind in KINDS.items()
    }
    choices["method"] = st.sampled_from(["auto", "primal", "dual", "dual-primal"])
    choices["presolve"] = choices["scaling"] = st.booleans()
    return st.builds(Params, **choices | {name: st.just(value) for name, value in fixed.items()})
