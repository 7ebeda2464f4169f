"""The command `steps`."""

import argparse
import contextlib
import sys
from typing import Any

from ..display.tables import printable
from ..formats.files import StandardStream, write_lines
from ..params import Params
from ..result import VERDICTS
from .common import EXIT_NO_VERDICT, EXIT_VERDICT, read_model, refuse_overwriting
from .settings import params_of

HELP = 'Type a name, or Enter for the rule\'s choice, or "undo", "finish" or "quit".'
WORDS = ("undo", "finish", "quit")


def _ask(stepper: Any) -> dict[str, str] | str:
    """Return the student's choice, or a word. The end of the input means "finish"."""
    choice = {}
    for role in ("entering", "leaving")[:: 1 if stepper.method == "primal" else -1]:
        print(f"{role}? ", end="", flush=True)
        line = sys.stdin.readline()
        answer = line.strip() if line else "finish"
        if not line or (answer in WORDS and answer not in stepper._lesson.names):
            return answer
        if answer:
            choice[role] = answer
    return choice


def _choose(stepper: Any) -> bool:
    """Tell whether the student wants to see the end."""
    print(HELP)
    is_news = True
    while stepper.result is None:
        if is_news:
            print(f"\n{stepper}")
        answer, is_news = _ask(stepper), True
        try:
            if answer == "undo":
                stepper.undo()
            elif isinstance(answer, str):
                return answer == "finish"
            elif step := stepper.pivot(**answer):
                print("\n".join(map(printable, step._lines()[1:])))
        except ValueError as error:
            print(f"No: {printable(str(error))}.")
            is_news = False
    return True


def run_steps(options: argparse.Namespace) -> int:
    from ..teaching.record import as_text
    from ..teaching.walk import finish, start_lesson

    if options.choose and isinstance(options.file, StandardStream):
        raise ValueError("--choose reads your choices from stdin, so the model must be a file")
    refuse_overwriting([options.file], [options.plot, options.html, options.latex])
    params = params_of(options, Params.textbook(), verbosity=0, iteration_limit=None)
    problem = read_model(options.file, options.format, options)
    with contextlib.redirect_stdout(sys.stderr):
        stepper = start_lesson(problem, params, None, options.fractions, options.form, {})
    goes_on, seen = not options.choose or _choose(stepper), len(stepper.steps)
    with contextlib.redirect_stdout(sys.stderr):
        walk = finish(stepper) if goes_on else stepper.steps
    if options.plot:
        walk.plot(options.plot)
    if options.html:
        walk.to_html(options.html)
    if options.latex:
        write_lines(options.latex, [f"\\[{part}\\]" for part in walk._latex_parts()])
    for number, part in enumerate(walk._parts()[seen:] if goes_on else (), seen):
        print("\n" * (number > 0) + as_text(part), flush=True)
        if options.pause and number < len(walk):
            sys.stdin.readline()
    return EXIT_VERDICT if walk.result and walk.result.status in VERDICTS else EXIT_NO_VERDICT
