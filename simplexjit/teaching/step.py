"""One pivot, put into words."""

import functools
import html
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.tableau import Tableau
from ..core.settings import METHOD_NAMES
from ..course.plan import CLEANUP_PRICING
from ..display.sheets import Sheet, Typeset, latex_text, stacked
from ..display.tables import short_number, wrapped_items
from ..linalg.sparse import NONE
from ..result import Basis
from .standing import Lesson, Ratio, Standing

Sentence = tuple[str, list[str]]  # its start, and the items that follow that


class Panel(Typeset):
    """A title, a tableau, and what there is to say of it."""

    def _title(self) -> str:
        raise NotImplementedError

    def _sentences(self) -> list[Sentence]:
        raise NotImplementedError

    def _lines(self) -> list[str]:
        return [f"{start} {', '.join(items)}".rstrip() for start, items in self._sentences()]

    def __repr__(self) -> str:
        lines = [line for sentence in self._sentences() for line in wrapped_items(*sentence)]
        return "\n".join([self._title(), self._sheet().text(), "", *lines])

    def _repr_html_(self) -> str:
        lines = "<br>".join(map(html.escape, self._lines()))
        return f"<h4>{self._title()}</h4>{self._sheet().html()}<p>{lines}</p>"

    def latex(self) -> str:
        """Return LaTeX for math mode. It needs the package amsmath."""
        lines = map(latex_text, self._lines())
        return stacked([latex_text(self._title()), self._sheet().latex(), *lines])


class Pending(Panel):
    """The pivot that is due."""

    def __init__(self, standing: Standing, iteration: int) -> None:
        self._standing, self._iteration = standing, iteration

    def _title(self) -> str:
        return f"Pivot {self._iteration}: {self._standing.method}, phase {self._standing.phase}"

    def _sheet(self) -> Sheet:
        return self._standing.sheet()

    def _sentences(self) -> list[Sentence]:
        return [self._standing.candidate_line()]


class Step(Panel):
    """A pivot. `tableau` is that before it, and `x`, `objective` and `basis` are those after it.

    `candidates` are what pricing chose from: by name, their reduced costs (primal) or how far they
    are beyond their bounds (dual). `ratios` are, by name, the steps at which each would block.
    `leaving` is the same as `entering` if that variable only moves to its other bound.
    """

    def __init__(self, lesson: Lesson, facts: Sequence[int], choice: Any) -> None:
        self.iteration, method, self.phase, _, _, _, entering, leaving = facts
        self._lesson, self._facts = lesson, facts
        self._choice, self.method = choice, METHOD_NAMES[method]
        self.entering, self.leaving = lesson.names[entering], lesson.names[leaving]

    @property
    def _pair(self) -> tuple[int, int]:
        return self._facts[-2], self._facts[-1]

    @property
    def _roles(self) -> tuple[int, int]:
        """The variable that was priced, and the one that blocked."""
        return self._pair if self.method == "primal" else self._pair[::-1]

    @functools.cached_property
    def _standing(self) -> Standing:
        return Standing(self._lesson, self.method, self.phase, self._facts[4])

    @functools.cached_property
    def _after_statuses(self) -> np.ndarray:
        return self._lesson.journal.vertex(self._facts[5]).status

    @property
    def _leaving_status(self) -> int:
        return int(self._after_statuses[self._pair[1]])

    @property
    def tableau(self) -> Tableau:
        return self._standing.tableau

    @functools.cached_property
    def _after(self) -> Tableau:
        return self._lesson.tableau(self._after_statuses)

    @property
    def x(self) -> np.ndarray:
        return self._after.values[: self._lesson.problem.num_cols]

    @property
    def objective(self) -> Any:
        return self._after.objective

    @property
    def basis(self) -> Basis:
        return self._after.basis

    @functools.cached_property
    def _ratios(self) -> list[Ratio]:
        standing, (entering, leaving), crosses = self._standing, self._pair, None
        if self.method == "primal":
            far = Basis.AT_UPPER if standing.rates(entering)[leaving] > 0 else Basis.AT_LOWER
            crosses = leaving if self._leaving_status == far else None
        return standing.ratios(self._roles[0], crosses)

    @property
    def candidates(self) -> dict[str, Any]:
        return {self._lesson.names[k]: value for k, value in self._standing.candidates.items()}

    @property
    def ratios(self) -> dict[str, Any]:
        return {self._lesson.names[ratio.variable]: ratio.step for ratio in self._ratios}

    @property
    def is_degenerate(self) -> bool:
        """Whether the step has length 0, so that only the basis changes."""
        own = [ratio.step for ratio in self._ratios if ratio.variable == self._roles[1]]
        return bool(own) and not self._lesson.is_positive(own[0])

    def _rule(self, field: str) -> Any:
        plan, method = self._lesson.plan, self._facts[1]
        rule = plan.choices[method][field]
        is_replaced = field == "pricing" and self._facts[3] and rule != plan.params.pricing
        return CLEANUP_PRICING if is_replaced else rule

    def _why_priced(self, k: int) -> str:
        sizes = {other: abs(value) for other, value in self._standing.candidates.items()}
        is_largest = k in sizes and not self._lesson.is_positive(max(sizes.values()) - sizes[k])
        if list(sizes) == [k]:
            return "it is the only candidate"
        if self._choice[self.method == "dual"] != NONE:
            return "you chose it"
        if self._rule("pricing") == "textbook" and is_largest:
            is_primal = self.method == "primal"
            gains = "it gains the most for each unit"
            return gains if is_primal else "it is furthest from its bound"
        if self._rule("pricing") == "bland":
            return "it is the first candidate"
        return f"the pricing rule {self._rule('pricing')} chooses it"

    def _why_blocking(self, k: int) -> str:
        steps, is_positive = {r.variable: r.step for r in self._ratios}, self._lesson.is_positive
        is_given, rule = self._choice[self.method == "primal"] != NONE, self._rule("ratio_test")
        if k not in steps or is_positive(steps[k] - min(steps.values())):
            return "you chose a longer step" if is_given else f"the ratio test {rule} goes on to it"
        if sum(not is_positive(step - steps[k]) for step in steps.values()) == 1:
            return "it has the least ratio"
        tie = "you broke the tie" if is_given else f"{rule} breaks the tie"
        return f"it has the least ratio, and {tie}"

    def _title(self) -> str:
        stage = "clean-up" if self._facts[3] else f"phase {self.phase}"
        return f"Pivot {self.iteration}: {self.method}, {stage}"

    def _reasons(self) -> list[Sentence]:
        names, (priced, blocker) = self._lesson.names, self._roles
        verbs = ["enters", "only moves to its other bound" if priced == blocker else "leaves"]
        if self._choice.is_imposed:
            return [(f"{self.entering} enters and {self.leaving} {verbs[1]}, as you imposed.", [])]
        first, second = verbs if self.method == "primal" else verbs[::-1]
        ratios = [
            f"{names[k]} {_bracketed(room)} / {_bracketed(rate)} = {short_number(room / rate)}"
            for k, room, rate in self._ratios
        ]
        lines = [
            self._standing.candidate_line(),
            (f"{names[priced]} {first}: {self._why_priced(priced)}.", []),
            ("Ratios:", ratios),
            (f"{names[blocker]} {second}: {self._why_blocking(blocker)}.", []),
        ]
        if self.is_degenerate:
            what = "the point" if self.method == "primal" else "the objective"
            lines.append((f"The pivot is degenerate: the basis changes, but not {what}.", []))
        return lines

    def _sentences(self) -> list[Sentence]:
        values = [*zip(self._lesson.names, self.x, strict=False), ("objective", self.objective)]
        return [*self._reasons(), ("Now", [f"{name} = {short_number(v)}" for name, v in values])]

    def _sheet(self) -> Sheet:
        return self._standing.sheet(self._pair[::-1])


def _bracketed(number: Any) -> str:
    text = short_number(number)
    return f"({text})" if "/" in text else text
