"""A kit to property-test rules against a reference solver. It needs the `testing` extra."""

try:
    import hypothesis as _hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("simplexjit.testing needs Hypothesis: install simplexjit[testing]") from error

from .agreement import assert_agrees, assert_same_choices, exact_reference, scipy_reference
from .laws import LAWS, assert_invariant, assert_monotone, assert_reusable, assert_tolerant
from .strategies import (
    badly_scaled_lps,
    built_in_params,
    computed_lps,
    degenerate_lps,
    disguised_lps,
    infeasible_lps,
    lps,
    nearly_singular_lps,
    optimal_lps,
    unbounded_lps,
)

__all__ = [
    "LAWS",
    "assert_agrees",
    "assert_invariant",
    "assert_monotone",
    "assert_reusable",
    "assert_same_choices",
    "assert_tolerant",
    "badly_scaled_lps",
    "built_in_params",
    "computed_lps",
    "degenerate_lps",
    "disguised_lps",
    "exact_reference",
    "infeasible_lps",
    "lps",
    "nearly_singular_lps",
    "optimal_lps",
    "scipy_reference",
    "unbounded_lps",
]
