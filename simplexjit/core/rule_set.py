"""Strategies as the loops see them: addresses of functions, and the layout of their data."""

from collections.abc import Callable

from ..jit import Ints, Struct, Words

# The lengths that a rule's array can have, besides a fixed one.
PER_ROW, PER_COLUMN, PER_VARIABLE, PER_BREAKPOINT = -1, -2, -3, -4


class Strategy(Struct):
    """A rule as the loops see it. Each function takes the rule's own data and the state."""

    select: Callable[[int, int], int]
    reset: Callable[[int, int], None]
    update: Callable[[int, int], None]
    bound_flip: Callable[[int, int], None]
    build: Callable[[int, int], None]
    has_reset: bool
    has_update: bool
    has_bound_flip: bool
    shortlist: bool
    lowest_index_ties: bool
    skips_pivot_row: bool
    is_users: bool
    template: Words  # the rule's data with its initial values; empty for a plain function
    arrays: Ints  # for each array in the data: its word, its item size and its extent


class Assembly(Struct):
    """The strategies of one method."""

    pricing: Strategy
    ratio_test: Strategy
    crash: Strategy
    cleanup_pricing: Strategy  # for the few pivots that undo a perturbation
    replaces_pricing: bool  # a rule was named that cannot serve this method


class RuleSet(Struct):
    primal: Assembly
    dual: Assembly


class Installed(Struct):
    """One method's pricing and ratio test, with the addresses of their data for one model."""

    pricing: Strategy
    ratio_test: Strategy
    pricing_data: int
    ratio_data: int
    read_pivot_row: bool
    replaces_pricing: bool


class RuleCopy(Struct):
    """The data of a user's rule, kept until the result has been read."""

    strategy: Strategy
    data: int
    previous: int
