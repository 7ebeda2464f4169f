"""Reading the CPLEX LP format."""

import math
import re

import numpy as np

from ..inputs.edits import restricted
from ..problem import Problem
from .draft import OBJECTIVE, Draft, Malformed
from .files import FilePath, Notes, format_error, shown
from .lp_tokens import INFINITIES, OBJECTIVE_WORDS, Tokens

NAME_COMMENT = re.compile(r"\\\*? ?Problem(?: name)?: ?(.*?)(?: \*\\)?")
CONSTANT_COMMENT = re.compile(r"\\\* constant term = (\S+) \*\\")  # how GLPK writes the offset
HELPER_COMMENT = re.compile(r"\\ Names that start with (~+) stand for ranges and the constant\.")


class LpReader:
    def __init__(self, text: str, is_inf_a_name: bool = False) -> None:
        self.is_inf_a_name = is_inf_a_name  # in a sum, as GLPK has it
        self.tokens, self.draft = Tokens(text), Draft()
        self.labels: dict[str, int] = {}
        self.is_one_line = text.rstrip().count("\n") + 1 == self.tokens.peek().line

    def read(self) -> Problem:
        tokens = self.tokens
        if tokens.peek().text.lower() not in OBJECTIVE_WORDS:
            raise tokens.unexpected("Minimize or Maximize, as an LP file begins")
        self.draft.maximize = OBJECTIVE_WORDS[tokens.take().text.lower()]
        self.read_objective()
        section = ""
        while section != "end":
            if (found := self.next_section(section)) is not None:
                section, tokens.is_in_objective = found, False
            elif section == "constraints":
                self.read_constraint()
            elif section == "bounds":
                self.read_bound()
            elif tokens.peek().kind != "name" or not section:
                raise tokens.unexpected("a name or End" if section else "+, - or Subject To")
            elif section in ("general", "binary"):
                self.read_integer(section == "binary")
            else:
                tokens.take()
                raise Malformed(f"the {section} section is not supported")
        if tokens.peek().kind != "eof":
            raise tokens.unexpected("nothing after End")
        return finish_lp(self.draft, tokens.comments)

    def next_section(self, current: str) -> str | None:
        tokens = self.tokens
        found = tokens.section()
        if found is None:
            return None
        if tokens.peek().text in self.draft.col_index and found[1] == 1:
            follower = tokens.peek(1)  # a column may have the name of a keyword
            is_alone = follower.line > tokens.peek().line > tokens.last.line
            is_listed = current in ("general", "binary") and not is_alone
            if follower.text.lower() == "free" or (is_listed and follower.kind != "eof"):
                return None
        for _ in range(found[1]):
            tokens.take()
        if found[0] == "objective":
            raise Malformed("a second objective is not supported")
        return found[0]

    def read_sign(self) -> float:
        sign = 1.0
        while self.tokens.peek().kind == "sign":
            sign = -sign if self.tokens.take().text == "-" else sign
        return sign

    def at_column(self, after_number: bool) -> bool:
        """A keyword is a column's name where no section could start.

        That is after a sign, after a coefficient or a label on its line, and as the objective's
        last word before "Subject To".
        """
        tokens = self.tokens
        if tokens.peek().kind != "name" or tokens.at_label():
            return False
        found = tokens.section()
        if found is None or tokens.last.kind == "sign":
            return True
        is_inline = tokens.peek().line == tokens.last.line and not self.is_one_line
        if not self.draft.row_names and found[0] != "constraints":
            ends_objective = (tokens.section(1) or ("",))[0] == "constraints"
            if found[1] == 1 and (
                ends_objective or (found[0] == "bounds" and self.continues_sum())
            ):
                return True
        return (after_number or tokens.last.text == ":") and is_inline and found[1] == 1

    def continues_sum(self) -> bool:
        first, second = self.tokens.peek(), self.tokens.peek(1)
        return second.kind == "sign" and second.line == first.line and not self.is_one_line

    def take_column(self) -> int:
        name = self.tokens.take().text
        if name.count("[") != name.count("]"):
            raise Malformed(
                f"the brackets of {shown(name)} do not close; a name cannot hold blanks"
            )
        return self.draft.column(name)

    def read_terms(self, row: int) -> tuple[int, float]:
        """Add a sum's terms to a row. Return how many hold a column, and the sum of the others."""
        tokens, draft = self.tokens, self.draft
        count, constant, is_first = 0, 0.0, True
        while (is_signed := tokens.peek().kind == "sign") or is_first:
            is_first, value = False, self.read_sign()
            has_number = tokens.peek().kind == "number" and not tokens.at_label()
            if has_number:
                value *= draft.coefficients[tokens.take().text]
                if tokens.peek().text == "*":
                    tokens.take()
                    if not self.at_column(True):
                        raise tokens.unexpected("a column")
            if self.at_column(has_number):
                if (name := tokens.peek().text).lower() in INFINITIES and not self.is_inf_a_name:
                    tokens.take()
                    if count or has_number:
                        raise Malformed(f"the coefficient {shown(name)} is infinite")
                    return 0, value * math.inf
                column = self.take_column()
                if tokens.peek().text == "*":
                    raise Malformed("quadratic terms are not supported")
                draft.entry_cols.append(column)
                draft.entry_rows.append(row)
                draft.entry_values.append(value)
                count += 1
            elif has_number:
                constant += value
            elif is_signed:
                raise tokens.unexpected("a number or a column")
        return count, constant

    def read_label(self) -> str | None:
        label = self.tokens.take().text if self.tokens.at_label() else None
        if self.tokens.peek().text == ":":
            self.tokens.take()
        return label

    def read_objective(self) -> None:
        self.draft.objective_name = self.read_label() or ""
        self.draft.offset = self.read_terms(OBJECTIVE)[1]

    def read_relation(self) -> str:
        if self.tokens.peek().kind != "relation":
            raise self.tokens.unexpected("+, -, <=, >= or =")
        return self.tokens.take().text.replace("=", "") or "="

    def read_value(self) -> float:
        sign, token = self.read_sign(), self.tokens.peek()
        if token.kind != "number" and token.text.lower() not in INFINITIES:
            raise self.tokens.unexpected("a number")
        return sign * self.draft.bounds[self.tokens.take().text]

    def read_constraint(self) -> None:
        """Read `sum <= b`, `b <= sum` or `a <= sum <= b`."""
        tokens, draft = self.tokens, self.draft
        shares_line, start = tokens.peek().line == tokens.last.line, tokens.peek().line
        follows_value, label = tokens.last.kind == "number", self.read_label()
        row = draft.add_row(label or "", -math.inf, math.inf)
        if label is not None and self.labels.setdefault(label, row) != row:
            draft.notes.add("more than one row is named {}", label)
        is_blank = tokens.peek().kind == "relation"
        count, constant = self.read_terms(row)
        if label is None and shares_line and follows_value and tokens.peek().line > start:
            tokens.line = start
            raise Malformed("the right-hand side of a constraint must be one number")
        limits = [(self.read_relation(), 0.0)]
        if count > 0 or is_blank:
            limits = [(limits[0][0], self.read_value())]
        else:
            limits = [(_mirrored(limits[0][0]), constant)]
            constant = self.read_terms(row)[1]
            if tokens.peek().kind == "relation":
                limits.append((self.read_relation(), self.read_value()))
        if math.isinf(constant):
            raise Malformed("a constraint has an infinite term")
        lower, upper = _bounds([(relation, value - constant) for relation, value in limits])
        draft.row_lower[row] = -math.inf if lower is None else lower
        draft.row_upper[row] = math.inf if upper is None else upper

    def read_bound(self) -> None:
        """Read `x free`, `x <= b`, `a <= x` or `a <= x <= b`."""
        tokens, draft, limits = self.tokens, self.draft, []
        is_infinity = (
            tokens.peek().text.lower() in INFINITIES and tokens.peek().text not in draft.col_index
        )
        if tokens.peek().kind in ("sign", "number") or is_infinity:
            value = self.read_value()
            limits.append((_mirrored(self.read_relation()), value))
        if tokens.peek().kind != "name":
            raise tokens.unexpected("a column" if limits else "a bound or End")
        column = self.take_column()
        if not limits and tokens.peek().text.lower() == "free":
            tokens.take()
            limits = [(">", -math.inf), ("<", math.inf)]
        elif not limits or tokens.peek().kind == "relation":
            limits.append((self.read_relation(), self.read_value()))
        lower, upper = _bounds(limits)
        if lower is not None:
            draft.lower[column] = lower
        if upper is not None:
            draft.upper[column] = upper

    def read_integer(self, is_binary: bool) -> None:
        draft = self.draft
        column = self.take_column()
        draft.integers.add(column)
        if is_binary and (draft.lower.get(column, 0.0) < 0.0 or draft.upper.get(column, 1.0) > 1.0):
            kind = "glpsol would keep the wider bounds of the binary columns {}"
            draft.notes.unlike_glpk.append((kind, self.tokens.last.text))
        if is_binary:
            draft.lower[column] = max(draft.lower.get(column, 0.0), 0.0)
            draft.upper[column] = min(draft.upper.get(column, 1.0), 1.0)


def finish_lp(draft: Draft, comments: list[str]) -> Problem:
    helper_prefix, labels = None, set(draft.row_names) if "" in draft.row_names else None
    for row, name in enumerate(draft.row_names if labels else ()):
        if not name:
            name = f"c{row + 1}"
            while labels and name in labels:
                name += "_"
            draft.row_names[row] = name
    for comment in map(str.rstrip, comments):
        if match := NAME_COMMENT.fullmatch(comment):
            draft.name = match[1]
        elif match := CONSTANT_COMMENT.fullmatch(comment):
            draft.offset += draft.coefficients[match[1]]
        elif match := HELPER_COMMENT.fullmatch(comment):
            helper_prefix = match[1]
    problem = draft.finish()
    return problem if helper_prefix is None else _without_helpers(problem, helper_prefix)


def _mirrored(relation: str) -> str:
    return {"<": ">", ">": "<", "=": "="}[relation]


def _bounds(limits: list[tuple[str, float]]) -> tuple[float | None, float | None]:
    if len(limits) == 2 and {limits[0][0], limits[1][0]} != {"<", ">"}:
        raise Malformed("the two relations of a range must point the same way")
    lower = [value for relation, value in limits if relation != "<"]
    upper = [value for relation, value in limits if relation != ">"]
    return lower[0] if lower else None, upper[0] if upper else None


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


def read_lp(path: FilePath, text: str, is_inf_a_name: bool = False) -> tuple[Problem, Notes]:
    reader = LpReader(text, is_inf_a_name)
    try:
        return reader.read(), reader.draft.notes
    except Malformed as reason:
        raise format_error(path, reader.tokens.line, reason) from None
