"""GLPK's LP routines on the simplexjit engine, 1-based and spelt as in swiglpk.

A program moves over by changing its import. Where GLPK would abort, `GlpkError` is raised.
"""

from .absent import *  # noqa: F403
from .bases import *  # noqa: F403
from .building import *  # noqa: F403
from .constants import *  # noqa: F403
from .factors import *  # noqa: F403
from .files import *  # noqa: F403
from .idle_controls import *  # noqa: F403
from .objects import *  # noqa: F403
from .queries import *  # noqa: F403
from .solving import *  # noqa: F403
from .terminal import *  # noqa: F403

_HELPERS = ("GlpkError", "intArray", "doubleArray", "as_intArray", "as_doubleArray")
__all__ = [n for n in dir() if n.lower().startswith(("glp_", "get_")) or n in _HELPERS]
