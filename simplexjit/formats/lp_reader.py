"""Reading the CPLEX LP format: its dialects, its headings and the comments that carry data."""

import re

import numpy as np

from ..inputs.edits import restricted
from ..problem import Problem
from . import lp_statements as statements
from . import lp_tokens as lp
from .draft import Draft, finite_number, listed
from .files import FilePath, Malformed, Notes
from .guesses import doubtful_name
from .scan import IS_ONLY_DECLARED

HEAD = 10_000  # bytes, in which the first four are looked for
NAME_COMMENT = re.compile(rb"\\\*? ?Problem(?: name)?: ?(.*?)(?: \*\\)?[ \t]*$", re.MULTILINE)
HELPER_COMMENT = re.compile(rb"\\ Names that start with (~+) stand for ranges and the constant\.")
GUROBI_COMMENT = b"\\ LP format - for model browsing."
WRITTEN_OBJECTIVE = re.compile(rb"^M..imize\n \S+: [+-] ", re.MULTILINE)  # as GLPK and we start it
CONSTANT_COMMENT = re.compile(rb"\\\* constant term = (\S+) \*\\")  # how GLPK writes the offset
SEVERAL_OBJECTIVES = "the file has several objectives, and a problem has one"
REFUSED = {
    lp.SEMI_CONTINUOUS: "semi-continuous",
    lp.SOS: "SOS",
    lp.USER_CUTS: "user cuts",
    lp.GENERAL_CONSTRAINTS: "general constraints",
}


class LpReader(Draft):
    scan: lp.LpScan

    def __init__(self, data: bytes, is_inf_a_name: bool) -> None:
        kernels = statements.take_token, statements.take_objective, statements.take_section
        super().__init__(scan := lp.LpScan(), data, lp.KEYWORDS, *kernels)
        self.token = scan.token = lp.Token()
        scan.ahead, scan.is_inf_a_name = lp.Token(), is_inf_a_name
        scan.has_blanks = GUROBI_COMMENT in data[:HEAD]

    def read_objective(self) -> None:
        scan, token = self.scan, self.token
        statements.take_token(scan)
        if token.meaning not in (lp.MAXIMIZE, lp.MINIMIZE):
            raise Malformed("expected Minimize or Maximize, as an LP file begins, but found {}")
        self.maximize, scan.section = token.meaning == lp.MAXIMIZE, token.meaning
        scan.is_one_line = not re.compile(rb"\n\s*+\S").search(self.data, token.start)
        statements.take_token(scan)
        if self.data[token.start : token.start + 16].lower() == b"multi-objectives":
            raise Malformed(SEVERAL_OBJECTIVES)
        if has_label := token.kind == lp.LABEL and token.meaning != lp.CONSTRAINTS:
            self.objective_name = self.word()
            statements.take_token(scan)
        statements.take_objective(scan, has_label)
        self.offset = scan.constant
        if token.kind != lp.NAME or token.meaning < lp.MAXIMIZE:
            hint = " If that is a further objective: " + SEVERAL_OBJECTIVES
            raise Malformed(
                "expected +, - or Subject To, but found {}." + hint * (token.kind == lp.LABEL)
            )

    def read(self) -> Problem:
        scan, token = self.scan, self.token
        self.read_objective()
        while token.meaning != lp.END:
            if token.kind == lp.END_OF_FILE:
                raise Malformed("expected End, but found {}")
            if token.meaning in (lp.MAXIMIZE, lp.MINIMIZE):
                raise Malformed(SEVERAL_OBJECTIVES)
            scan.section = token.meaning
            statements.take_token(scan)
            statements.take_section(scan)
            is_content = token.kind != lp.END_OF_FILE and token.meaning < lp.MAXIMIZE
            if scan.section in REFUSED and is_content:
                raise Malformed(f"the {REFUSED[scan.section]} section is not supported")
        statements.take_token(scan)
        if token.kind != lp.END_OF_FILE:
            raise Malformed("expected nothing after End, but found {}")
        return self.problem()

    def problem(self) -> Problem:
        scan, head, names = self.scan, self.data[:HEAD], listed(self.scan.rows)
        taken = set(names) if "" in names else set()
        for row in [k for k, name in enumerate(names) if not name] if taken else ():
            names[row] = f"c{row + 1}"
            while names[row] in taken:
                names[row] += "_"
        title = NAME_COMMENT.search(head)
        self.name = title[1].decode(errors="replace") if title else ""
        self.offset += sum(finite_number(c.decode()) for c in CONSTANT_COMMENT.findall(self.data))
        bounds = (np.asarray(own[: len(names)]) for own in (scan.row_lower, scan.row_upper))
        problem = self.finish(names, *bounds)
        if not WRITTEN_OBJECTIVE.search(head):
            self.refuse_guesses(problem.col_names or ())
        helpers = HELPER_COMMENT.search(head)
        return _without_helpers(problem, helpers[1].decode()) if helpers else problem

    def refuse_guesses(self, names: tuple[str, ...]) -> None:
        unused = (np.asarray(self.scan.traits) & IS_ONLY_DECLARED).nonzero()[0].tolist()
        if found := doubtful_name(names, unused, self.scan.has_blanks):
            name = found[0].encode()
            self.scan.start = self.data.find(name)
            self.scan.end = self.scan.start + len(name)
            raise Malformed("{} would be a column of its own, but " + found[1])


def _without_helpers(problem: Problem, prefix: str) -> Problem:
    """Fold back what `lp_writer` added. An edited helper stays, so the model is the same."""
    columns, offset = problem._columns, problem.offset
    row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    keeps_col, is_folded = np.ones(problem.num_cols, bool), np.zeros(problem.num_rows, bool)
    for col, name in enumerate(problem.col_names or ()):
        if not name.startswith(prefix):
            continue
        entries = slice(columns.start[col], columns.start[col + 1])
        rows, bounds = columns.index[entries], (problem.lower[col], problem.upper[col])
        if len(rows) == 0 and bounds == (1.0, 1.0):
            keeps_col[col], offset = False, offset + problem.c[col]
        elif list(columns.value[entries]) == [-1.0] and problem.c[col] == 0.0:
            row = rows[0]
            if row_lower[row] == row_upper[row] == 0.0 and not is_folded[row]:
                keeps_col[col], is_folded[row] = False, True
                row_lower[row], row_upper[row] = bounds
    is_void = (np.bincount(columns.index, minlength=len(is_folded)) == 0) & (row_lower <= 0)
    is_void &= row_upper >= 0
    is_void &= np.array([name.startswith(prefix) for name in problem.row_names or ()], bool)
    folded = problem.replace(row_lower=row_lower, row_upper=row_upper, offset=offset)
    return restricted(folded, ~is_void, keeps_col)


def read_lp(path: FilePath, data: bytes, is_inf_a_name: bool) -> tuple[Problem, Notes]:
    reader = LpReader(data, is_inf_a_name)
    with reader.reading(path, statements.WARNINGS):
        return reader.read(), reader.notes
