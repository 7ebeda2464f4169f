"""What a crossover starts from: a rough optimum that is complementary, in the state's units."""

from ..jit import Arena, Flags, Floats, Struct, kernel
from ..jit.resizing import BY_VARIABLE, new_sized
from .state import State


class Iterate(Struct):
    """A variable that is not inside its bounds is at one, or for a row, should be."""

    value: Floats = BY_VARIABLE
    reduced_cost: Floats = BY_VARIABLE
    is_inside: Flags = BY_VARIABLE
    is_divergent: bool  # its duals run along a Farkas vector


@kernel
def new_iterate(arena: Arena, state: State) -> Iterate:
    return new_sized(arena, Iterate, state.num_rows, state.num_cols)
