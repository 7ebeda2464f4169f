from ..jit import Struct, Ints
from ..model import Model
class Presolver(Struct):
    reduced: Model
    is_unsolvable: bool
    is_worthwhile: bool
