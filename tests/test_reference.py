"""What the reference is made from is there."""

import ast
import importlib
import inspect
import itertools

import pytest

from simplexjit.basis.interface import CrashView
from simplexjit.pricing.interface import UpdateView
from simplexjit.ratio.interface import RatioUpdateView
from simplexjit.rules.view import View

MODULES = ["", ".compiled", ".testing", ".pricing", ".ratio", ".basis", ".glpk"]
VIEWS = {
    base
    for view in (CrashView, UpdateView, RatioUpdateView)
    for base in view.__mro__
    if issubclass(base, View)
}


def undocumented_members(kind):
    return [
        f"{kind.__name__}.{name}"
        for name, member in vars(kind).items()
        if name[0] != "_"
        and (inspect.isfunction(member) or isinstance(member, property))
        and not member.__doc__
    ]


@pytest.mark.parametrize("suffix", MODULES)
def test_every_public_name_has_a_docstring(suffix):
    module = importlib.import_module("simplexjit" + suffix)
    public = {name: getattr(module, name) for name in module.__all__}
    missing = [name for name, value in public.items() if callable(value) and not value.__doc__]
    for value in filter(inspect.isclass, public.values()):
        missing += undocumented_members(value)
    assert missing == []


@pytest.mark.parametrize("view", sorted(VIEWS, key=lambda view: view.__name__))
def test_every_field_and_method_of_a_view_is_described(view):
    body = ast.parse(inspect.getsource(view)).body[0].body
    for node, following in itertools.zip_longest(body, body[1:]):
        if isinstance(node, ast.AnnAssign) and node.target.id[0] != "_":
            assert isinstance(following, ast.Expr), node.target.id
        elif isinstance(node, ast.FunctionDef) and node.name[0] != "_":
            assert ast.get_docstring(node), node.name
