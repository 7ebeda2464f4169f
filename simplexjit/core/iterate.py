"""What a crossover starts from: a rough optimum that is complementary, in the state's units."""

from ..jit import Arena, Flags, Floats, Struct, flags, floats, kernel, new
from .state import State


class Iterate(Struct):
    """By variable. One that is not inside its bounds is at one, or for a row, should be."""

    value: Floats
    reduced_cost: Floats
    is_inside: Flags
    is_divergent: bool  # its duals run along a Farkas vector


@kernel
def new_iterate(arena: Arena, state: State) -> Iterate:
    iterate, size = new(arena, Iterate), state.num_variables
    iterate.value, iterate.reduced_cost = floats(arena, size), floats(arena, size)
    iterate.is_inside = flags(arena, size)
    return iterate
