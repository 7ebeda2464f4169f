"""From flags and their texts to `Params`, with users' rules from their files."""

import argparse
import ast
import dataclasses
import re
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..params import DEFAULT, Params, override
from ..rules import Rule
from ..rules.registry import KINDS

OWN_RULE = re.compile(r"(?P<path>.*?\.py):(?P<name>[^()]*)(?P<arguments>\(.*\))?", re.DOTALL)


def number(text: str) -> float | str:
    return text if text == "auto" else float(text)


def value_type(field: dataclasses.Field[Any]) -> Callable[[str], Any]:
    if field.type == float | str:
        return number
    return next((kind for kind in (float, int) if field.type in (kind, kind | None)), str)


def _with_arguments(rule: Rule, text: str) -> Rule:
    """The arguments are read as literals, and never run."""
    try:
        call = ast.parse(f"rule{text}", mode="eval").body
        if not (isinstance(call, ast.Call) and isinstance(call.func, ast.Name)):
            raise ValueError
        named = {str(keyword.arg): ast.literal_eval(keyword.value) for keyword in call.keywords}
        positional = list(map(ast.literal_eval, call.args))
    except (SyntaxError, ValueError):
        raise ValueError(
            f"the parameters {text} of {rule.name} must be numbers or lists, as in (window=5)"
        ) from None
    return rule(*positional, **named)


def load_rule(field: str, choice: str) -> str | Rule:
    """Turn FILE.py:NAME, or FILE.py:NAME(...), into that rule. Any other choice is a name."""
    if not (parts := OWN_RULE.fullmatch(choice)):
        return choice
    path, name = parts["path"], parts["name"]
    try:
        members = runpy.run_path(path, run_name=Path(path).stem)
    except OSError:
        raise
    except Exception as error:
        raise ValueError(f"{path} does not run: {type(error).__name__}: {error}") from None
    rule = members.get(name, KINDS[field].named.get(name))
    if not isinstance(rule, Rule):
        raise ValueError(f"{path} has no decorated rule named {name!r}")
    return _with_arguments(rule, parts["arguments"]) if parts["arguments"] else rule


def _changed(params: Params, changes: dict[str, Any]) -> Params:
    rules = {name: load_rule(name, changes[name]) for name in KINDS.keys() & changes.keys()}
    return override(params, changes | rules)


def params_of(options: argparse.Namespace, base: Params = DEFAULT, **defaults: Any) -> Params:
    given = {name: getattr(options, name) for name in Params.__dataclass_fields__}
    base = Params.glpk() if options.glpk else Params.textbook() if options.textbook else base
    return _changed(base, defaults | {k: v for k, v in given.items() if v is not None})


def _outside_brackets(text: str) -> list[str]:
    """Split at the commas that are not among a rule's parameters."""
    parts: list[str] = []
    for part in text.split(","):
        if parts and parts[-1].count("(") > parts[-1].count(")"):
            parts[-1] += f",{part}"
        else:
            parts.append(part)
    return parts


def setting_of(text: str, base: Params) -> tuple[str, Params]:
    """Read [LABEL:]FIELD=VALUE,... on top of the common parameters."""
    label, body = text.split(":", 1) if ":" in text.partition("=")[0] else (text, text)
    changes: dict[str, Any] = {}
    for assignment in filter(None, _outside_brackets(body)):
        name, has_value, value = assignment.partition("=")
        if not has_value:
            raise ValueError(f"the setting {text!r} needs FIELD=VALUE, not {assignment!r}")
        name = name.strip().replace("-", "_")
        field = Params.__dataclass_fields__.get(name)
        try:
            converted = value_type(field)(value) if field else value
        except ValueError:
            raise ValueError(f"{name} must be a number, not {value!r}") from None
        changes[name] = {"true": True, "false": False}.get(value.lower(), converted)
    return label, _changed(base, changes)
