"""The real engine, held between two pivots."""

import time
from typing import Any, NamedTuple

import numpy as np

from ..analysis.forms import checked_form
from ..analysis.tableau import Tableau, variable_number
from ..core.outcomes import BAD_PRICING, BAD_RATIO_TEST, ITERATION_LIMIT, PAUSED, RUNNING
from ..core.settings import METHOD_NAMES, PRIMAL
from ..course.driver import begin
from ..course.engine import Engine
from ..course.gauges import DriverGauge
from ..course.plan import plan_for
from ..course.user_rules import blame_rule, wrong_choice
from ..course.watcher import Watcher, is_watched
from ..linalg.sparse import NONE
from ..params import Params, asks_for_stage, override
from ..problem import Problem, is_relaxed, require_problem
from ..result import Basis, Result, joined_statuses
from .hand import (
    GIVEN,
    NO_CANDIDATE,
    NUM_READ,
    TIED_FLIP,
    Hand,
    come_to_rest,
    give_choice,
    impose_pivot,
    try_pivot,
)
from .held_view import HeldView
from .journal import Journal
from .record import Steps, as_text
from .refusals import why_no_candidate, why_not_blocking
from .standing import Lesson, Standing
from .step import Step


class Choice(NamedTuple):
    entering: int = NONE
    leaving: int = NONE
    status: int = 0  # at which the leaving variable is to rest, if that is known
    is_imposed: bool = False


BY_RULES = Choice()


class Stepper:
    """A solve that takes one pivot at a time: yours, or its rules'.

    `params` is `Params.textbook()` by default. There is no presolve and no stage. `fractions` and
    `form` are those of `Tableau`.

    >>> stepper = Stepper(Problem([3, 2], [[1, 1], [1, 3]], None, [4, 6], maximize=True))
    >>> stepper.candidates
    {'x0': 3.0, 'x1': 2.0}
    >>> stepper.pivot("x1").leaving
    'r1'
    """

    def __init__(
        self,
        problem: Problem,
        params: Params | None = None,
        *,
        basis: Basis | None = None,
        fractions: bool = False,
        form: str = "bounded",
        **fields: Any,
    ) -> None:
        require_problem(problem)
        params = override(Params.textbook() if params is None else params, fields)
        if params.presolve is True or params.method == "race" or asks_for_stage(params):
            raise ValueError("pivots are taken on your own LP: without presolve, a race or a stage")
        is_relaxed(problem, params)
        self._start = None if basis is None else joined_statuses(basis, *problem.A.shape)
        self._plan = plan_for(override(params, {"presolve": False}), basis is not None, True)
        self._journal, self._engine = Journal(problem.num_rows + problem.num_cols), Engine()
        form = checked_form(form)
        self._lesson = Lesson(problem, self._plan, self._journal, bool(fractions), form)
        self._limit = self._plan.settings.iteration_limit
        self._steps: list[Step] = []
        self._choices: list[Choice] = []
        self._version = 0
        self._begin(self._start, is_watched(params, None))

    def _begin(self, statuses: np.ndarray | None, is_logged: bool, iteration: int = 0) -> None:
        engine, plan, problem = self._engine, self._plan, self._lesson.problem
        self._is_whole, self._start_time = False, time.perf_counter()
        self._result: Result | None = None
        self._version += 1
        self._hand = hand = Hand()
        hand.changes, hand.course = self._journal.changes, engine.course
        hand.time_left = plan.settings.time_limit
        self._watcher = Watcher(engine.course, plan, None, self._start_time) if is_logged else None
        engine.open(problem._model, statuses, problem)
        if self._watcher is not None:
            self._watcher.announce()
        outcome = begin(engine.course, plan.settings)
        hand.iteration = engine.counters.iterations = iteration
        if outcome != RUNNING:
            self._end(outcome)
        else:
            self._journal.grow()
            if self._watcher is not None:
                self._watcher.follow(DriverGauge(engine.course))
            self._rest(PAUSED)
        self._is_whole = True

    def _rest(self, outcome: int) -> None:
        """Go on to where the next pivot is due."""
        hand, watcher = self._hand, self._watcher
        if outcome == PAUSED:
            if watcher is not None:
                watcher.look()
            outcome = come_to_rest(hand)
            if hand.before > self._journal.room:
                self._journal.grow()
            if outcome == ITERATION_LIMIT and watcher is not None:
                watcher.look()
        if outcome != ITERATION_LIMIT or hand.iteration >= self._limit:
            self._end(outcome)

    def _end(self, outcome: int) -> None:
        if outcome in (BAD_PRICING, BAD_RATIO_TEST):
            raise wrong_choice(self._engine.job, self._plan, outcome)
        if self._watcher is not None:
            self._watcher.let_go()
        self._result = self._engine.conclude(self._plan, outcome, self._start_time)
        if self._watcher is not None:
            self._watcher.close()
            self._watcher.end(self._result)

    def _catch_up(self) -> None:
        """Come back to where the steps end, by taking them again. Your own rules may be random."""
        if self._is_whole:
            return
        self._begin(self._start, False)
        self._is_whole = False
        for step, choice in zip(self._steps, self._choices, strict=True):
            if self._plan.has_user_rules:
                choice = Choice(*step._pair, step._leaving_status, choice.is_imposed)
            again = None if self._result else self._take(choice)
            if not isinstance(again, Step) or again._pair != step._pair:  # round-off has decided
                self._begin(self._steps[-1]._after_statuses, False, len(self._steps))
                break
        self._is_whole = True

    def _give(self, choice: Choice) -> int:
        hand, (entering, leaving, status, is_imposed) = self._hand, choice
        pair = (entering, leaving) if hand.method == PRIMAL else (leaving, entering)
        found = TIED_FLIP if is_imposed else give_choice(hand, *pair, status)
        if found == TIED_FLIP:
            entering = entering if is_imposed else leaving
            at_upper = self._standing().tableau._leaves_at_upper(entering, leaving)
            impose_pivot(hand, entering, leaving, at_upper)
        return found

    def _take(self, choice: Choice) -> Step | int | None:
        """Return the step, or what is wrong with the choice, or None if the solve ends."""
        hand, step = self._hand, None
        count = hand.iteration
        while step is None and self._result is None:
            found = GIVEN if choice is BY_RULES else self._give(choice)
            if found not in (GIVEN, TIED_FLIP):
                return found
            outcome = try_pivot(hand) if found == GIVEN else PAUSED
            if (facts := hand._words[:NUM_READ])[0] > count:
                step = Step(self._lesson, facts, choice)
            self._rest(outcome)
        return step

    def _standing(self) -> Standing:
        hand = self._hand
        return Standing(self._lesson, METHOD_NAMES[hand.method], hand.phase, hand.before)

    def _choice_of(self, entering: Any, leaving: Any) -> Choice:
        status, names = self._hand.state.status, self._lesson.names
        q = p = NONE
        if entering is not None:
            q = variable_number(names, entering, lambda k: status[k] != Basis.BASIC)
        if leaving is not None:
            p = variable_number(names, leaving, lambda k: status[k] == Basis.BASIC)
        if q != NONE and status[q] == Basis.BASIC:
            raise ValueError(f"{names[q]} cannot enter: it is basic")
        if p not in (NONE, q) and status[p] != Basis.BASIC:
            raise ValueError(f"{names[p]} cannot leave: it is not basic")
        return Choice(q, p)

    def pivot(
        self, entering: Any = None, leaving: Any = None, *, strict: bool = True
    ) -> Step | None:
        """Take a pivot. Each variable is a name or a number, and None leaves it to the rule.

        A choice that the method does not allow changes nothing, and a `ValueError` says why.
        Without `strict`, any entry that is not zero will do. One variable as both is a bound flip.
        The value is None if the LP turns out to be unbounded or infeasible, with no pivot to take.
        """
        if not self._is_whole:
            self._catch_up()
        if self._result is not None:
            raise ValueError(f"there is no further pivot. {self._result.message}")
        is_open = entering is None and leaving is None
        choice = BY_RULES if is_open else self._choice_of(entering, leaving)
        if not strict:
            if NONE in choice[:2]:
                raise ValueError("strict=False needs both variables")
            self._standing().tableau._leaves_at_upper(*choice[:2])  # which refuses a zero
            choice = choice._replace(is_imposed=True)
        self._is_whole, self._version = False, self._version + 1
        try:
            step = self._take(choice)
        except Exception as error:
            blame_rule(error, self._engine.counters, self._plan)
            raise
        if isinstance(step, int):
            raise self._refusal(step, choice)
        if step is not None:
            self._steps.append(step)
            self._choices.append(choice)
        self._is_whole, self._has_ended_in_place = True, step is None
        return step

    def _refusal(self, fault: int, choice: Choice) -> Exception:
        standing, hand = self._standing(), self._hand
        priced, blocker = choice[:2] if hand.method == PRIMAL else choice[1::-1]
        if fault != NO_CANDIDATE:
            return ValueError(why_not_blocking(standing, hand.priced, blocker))
        if priced == NONE:
            return wrong_choice(self._engine.job, self._plan, BAD_PRICING)
        self._is_whole = True
        return ValueError(why_no_candidate(standing, priced))

    _has_ended_in_place = False  # the last call of `pivot` found a verdict, and no pivot

    def undo(self) -> None:
        """Take back the last call of `pivot`. This costs as much as the pivots before it."""
        if not (self._steps or self._has_ended_in_place):
            raise ValueError("there is no pivot to undo")
        self._is_whole, self._version = False, self._version + 1
        if not self._has_ended_in_place:
            del self._steps[-1], self._choices[-1]
        self._has_ended_in_place = False

    @property
    def result(self) -> Result | None:
        """None until the solve has ended."""
        if not self._is_whole:
            self._catch_up()
        return self._result

    @property
    def method(self) -> str | None:
        """The one that takes the next pivot: "primal" or "dual"."""
        return None if self.result else METHOD_NAMES[self._hand.method]

    @property
    def phase(self) -> int | None:
        """That of the next pivot: 1 or 2."""
        return None if self.result else self._hand.phase

    @property
    def candidates(self) -> dict[str, Any]:
        """By name, what may enter (primal) or leave (dual), as a step has them."""
        if self.result:
            return {}
        standing = self._standing()
        found = standing.candidates if self._lesson.fractions else standing.read(self._hand.state)
        return {self._lesson.names[k]: value for k, value in found.items()}

    @property
    def view(self) -> Any:
        """What a pricing rule would see until the next pivot. After the end it is None."""
        if self.result:
            return None
        version = self._version
        return HeldView(self._hand.state, lambda: self._version == version)

    @property
    def tableau(self) -> Tableau | None:
        """That of the present basis, with the true costs and bounds."""
        return self.steps.tableau

    @property
    def steps(self) -> Steps:
        """The pivots so far, as `sj.steps` gives them."""
        standing = None if self.result else self._standing()
        return Steps(self._lesson, list(self._steps), self._result, standing)

    def __repr__(self) -> str:
        return "\n\n".join(map(as_text, self.steps._last_parts()))

    def _repr_html_(self) -> str:
        return self.steps._last_html()
