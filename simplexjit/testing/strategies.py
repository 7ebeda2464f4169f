"""Hypothesis strategies for problems and parameters."""

from collections.abc import Callable
from typing import Any

import numpy as np
from hypothesis import strategies as st

from ..params import Params
from ..problem import Problem
from ..rules.registry import KINDS
from . import generators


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
    return _built(generators.infeasible, max_rows, max_cols)


def unbounded_lps(max_rows: int = 8, max_cols: int = 8) -> st.SearchStrategy[Problem]:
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


def built_in_params(**fixed: Any) -> st.SearchStrategy[Params]:
    """Combinations of the built-in strategies. Keywords fix fields."""
    choices: dict[str, Any] = {
        name: st.sampled_from(["auto", *filter(kind.is_built_in, kind.named)])
        for name, kind in KINDS.items()
    }
    choices["method"] = st.sampled_from(["auto", "primal", "dual", "dual-primal"])
    choices["presolve"] = choices["scaling"] = st.booleans()
    return st.builds(Params, **choices | {name: st.just(value) for name, value in fixed.items()})
