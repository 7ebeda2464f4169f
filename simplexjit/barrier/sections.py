"""Solving with the Cholesky factors, on several threads.

The supernodes are cut into a few *sections*. One whose subtree spans a cut is *shared*. Any other
reaches only its own section and the shared ones. So the sections can be solved at the same time,
each in its own copy of the vector. The cuts, and so the sums, do not depend on the threads.
"""

from ..jit import Arena, Flags, Floats, Ints, Struct, flags, floats, inline, ints, kernel, new
from ..jit.primitives import accumulate
from ..linalg.crew import Crew, run_tasks
from ..linalg.sparse import NONE, list_if
from .cholesky import Cholesky

MOST_SECTIONS, SECTION_ENTRIES = 4, 50_000


class Sections(Struct):
    factor: Cholesky
    cuts: Ints  # section k has the supernodes from `cuts[k]` to `cuts[k + 1]`
    is_shared: Flags
    shared: Ints
    x: Floats  # the vector in hand
    copies: Floats

    @inline
    def copy(self, section: int) -> Floats:
        return self.copies[section * len(self.x) : (section + 1) * len(self.x)]


@kernel
def new_sections(arena: Arena, factor: Cholesky) -> Sections:
    sections, nodes, num_shared = new(arena, Sections), factor.nodes, 0
    entries, shared = nodes.block_start[nodes.count], ints(arena, nodes.count + 1)
    count = min(1 + entries // SECTION_ENTRIES, MOST_SECTIONS)
    sections.cuts, sections.is_shared = ints(arena, count + 1), flags(arena, nodes.count)
    for s in range(nodes.count):
        sections.cuts[1 + nodes.block_start[s] * count // entries :] = s + 1
    for cut in sections.cuts[1:]:
        above = nodes.parent[cut - 1]
        while above != NONE:
            sections.is_shared[above], above = True, nodes.parent[above]
    for s in range(nodes.count):
        num_shared = list_if(shared, num_shared, s, sections.is_shared[s] != 0)
    sections.factor, sections.shared = factor, shared[:num_shared]
    sections.copies = floats(arena, count * nodes.first[nodes.count])
    return sections


@inline
def solve_block(block: Floats, rows: Ints, width: int, x: Floats) -> None:
    own = x[rows[0] : rows[0] + width]
    for i in range(0, len(rows), 4):
        panel, a, b, d, e = block[i * width :], 0.0, 0.0, 0.0, 0.0
        for c in range(min(i, width)):
            a, b = accumulate(a, panel[4 * c], own[c]), accumulate(b, panel[4 * c + 1], own[c])
            d, e = accumulate(d, panel[4 * c + 2], own[c]), accumulate(e, panel[4 * c + 3], own[c])
        last = len(rows) - 1  # the panel's rows beyond it are zero
        x[rows[i]] -= a
        x[rows[min(i + 1, last)]] -= b
        x[rows[min(i + 2, last)]] -= d
        x[rows[min(i + 3, last)]] -= e
        for c in range(i, min(i + 4, width)):
            own[c] *= panel[4 * c + c - i]
            for r in range(c + 1, min(i + 4, len(rows))):
                x[rows[r]] -= panel[4 * c + r - i] * own[c]


@inline
def solve_block_transposed(block: Floats, rows: Ints, width: int, x: Floats) -> None:
    own, last = x[rows[0] : rows[0] + width], len(rows) - 1
    for i in range(last & -4, -1, -4):
        panel = block[i * width :]
        for c in range(min(i + 4, width) - 1, i - 1, -1):
            for r in range(c + 1, min(i + 4, len(rows))):
                own[c] -= panel[4 * c + r - i] * x[rows[r]]
            own[c] *= panel[4 * c + c - i]
        a, b = x[rows[i]], x[rows[min(i + 1, last)]]
        d, e = x[rows[min(i + 2, last)]], x[rows[min(i + 3, last)]]
        for c in range(min(i, width)):
            total = accumulate(a * panel[4 * c], b, panel[4 * c + 1])
            total = accumulate(total, d, panel[4 * c + 2])
            own[c] -= accumulate(total, e, panel[4 * c + 3])


@inline
def solve_node(factor: Cholesky, s: int, x: Floats) -> None:
    """One supernode's part of x = S L⁻¹ x."""
    block, rows, width = factor.block(s), factor.nodes.rows_of(s), factor.nodes.width(s)
    if width == 1:
        value = x[rows[0]] * block[0]
        for k in range(1, len(rows)):
            x[rows[k]] -= block[k] * value
        x[rows[0]] = value * factor.sign[s]
    else:
        solve_block(block, rows, width, x)
        for k in rows[: width * (factor.sign[s] < 0.0)]:
            x[k] = -x[k]


@inline
def solve_node_transposed(factor: Cholesky, s: int, x: Floats) -> None:
    """One supernode's part of x = L⁻ᵀ x."""
    block, rows, width = factor.block(s), factor.nodes.rows_of(s), factor.nodes.width(s)
    if width == 1:
        value = x[rows[0]]
        for k in range(1, len(rows)):
            value -= block[k] * x[rows[k]]
        x[rows[0]] = value * block[0]
    else:
        solve_block_transposed(block, rows, width, x)


@kernel
def solve_section(sections: Sections, section: int, worker: int) -> None:
    factor, own, first = sections.factor, sections.copy(section), sections.factor.nodes.first
    start, end = sections.cuts[section], sections.cuts[section + 1]
    own[first[start] : first[end]] = sections.x[first[start] : first[end]]
    for s in sections.shared:
        own[first[s] : first[s + 1]] = 0.0
    for s in range(start, end):
        if not sections.is_shared[s]:
            solve_node(factor, s, own)


@kernel
def solve_section_transposed(sections: Sections, section: int, worker: int) -> None:
    factor, own, first = sections.factor, sections.copy(section), sections.factor.nodes.first
    start, end = sections.cuts[section], sections.cuts[section + 1]
    for s in range(end - 1, start - 1, -1):
        if not sections.is_shared[s]:
            solve_node_transposed(factor, s, own)
    sections.x[first[start] : first[end]] = own[first[start] : first[end]]


@kernel
def solve_cholesky(sections: Sections, crew: Crew, x: Floats) -> None:
    """x = K⁻¹ x."""
    factor, count, sections.x = sections.factor, len(sections.cuts) - 1, x
    run_tasks(crew, solve_section, sections, 0, count)
    for s in sections.shared:
        for k in range(factor.nodes.first[s], factor.nodes.first[s + 1]):
            for section in range(count):
                x[k] += sections.copy(section)[k]
        solve_node(factor, s, x)
    for place in range(len(sections.shared) - 1, -1, -1):
        s = sections.shared[place]
        solve_node_transposed(factor, s, x)
        for k in range(factor.nodes.first[s], factor.nodes.first[s + 1]):
            for section in range(count):
                sections.copy(section)[k] = x[k]
    run_tasks(crew, solve_section_transposed, sections, 0, count)
