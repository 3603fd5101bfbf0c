"""Each rule accepts a right use, and each of its conditions is the one that stops some forgery."""

import ast
import importlib
from collections.abc import Iterator
from pathlib import Path
from types import FunctionType, ModuleType

import pytest
from forgeries import AT_LEAST_ONE, DIP, FORGERIES, LEFT, RIGHT, Forgery, covering, everywhere, in_box, pair, refutation

import nucad_check
from nucad_check import Invalid, check

SQUARE = "(polynomial p1 (1 vx^2) (-2 vx vy) (1 vy^2) (1)) (atom f1 > p1)"
RIGHT_USES = [
    pair("(assert (< 1 0))", "(assume c1 (-true)) (rup c2 () c1)"),
    refutation({"fA": "(and (> x 0) (> y 0))", "-fx>": "(<= x 0)"}, "(gate cL (-fA fx>) fA)", "(and fA fx> fy>)"),
    refutation({"fx>": "(> x 0)", "fy<": "(< y 0)", "fy>x": "(> y x)"}, "(cone cL CLAUSE (vx) (-1 vy) (pY-X))"),
    refutation({"-f1": "(<= (^ (- x y) 2) -1)"}, "(cone cL CLAUSE (-1 p1) ((gram (1 pY-X) (1) (0 1))))", SQUARE),
    refutation({"-fE": "(forall ((b Real)) (<= b 0))"}, "(instance cL (fE -true) fE 1/2)", "(exists fE (va) fa>)"),
    refutation(
        {"fx>": "(> x 0)", "-fi": "(distinct (ite (> x 0) 0 y) 0)"},
        "(define cL CLAUSE vi)",
        "(ite vi fx> 0 vy) (atom fi = vi)",
    ),
    refutation({"f0": "(> n 0)", "f1": "(< n 1)"}, "(split cL CLAUSE vn)", AT_LEAST_ONE.format("vn")),
    refutation({"fq": "(< (sqrt 2) 0)"}, "(define cL CLAUSE vq)", "(radical vq 2 2) (atom fq < vq)"),
    in_box({"f2": "(< (^ (- (* 2 x) 1) 2) 0)"}, "(vx 1/2 -f2 -f2)", DIP),
    covering(
        {"-fx<": "(>= x 0)", "-fx>": "(<= x 0)", "-fx=": "(distinct x 0)"},
        f"(line vx {LEFT} (section (vx 1) (pick fx= sign)) {RIGHT})",
    ),
    covering({"-f1": "(<= (^ (- x y) 2) -1)"}, everywhere("vx", 0, everywhere("vy", 0, "sign")), SQUARE),
]


def reply(script: str, certificate: str) -> str:
    try:
        return check(script, certificate)
    except Invalid as refusal:
        return f"invalid: {refusal}"


@pytest.mark.parametrize(("script", "certificate"), RIGHT_USES, ids=range(len(RIGHT_USES)))
def test_a_right_use_is_accepted(script: str, certificate: str) -> None:
    assert reply(script, certificate) == "unsat"


@pytest.mark.parametrize("forgery", FORGERIES, ids=[forgery.reason for forgery in FORGERIES])
def test_a_forgery_is_refused_for_its_own_reason(forgery: Forgery) -> None:
    assert forgery.reason in reply(forgery.script, forgery.certificate)


GUARDS = {"require", "keep_sign", "keep_order", "keep_order_by_derivatives", "delineate", "relate"}


def conditions() -> Iterator[tuple[str, int]]:
    """The module and the line of each statement that demands something of a certificate."""
    root = Path(nucad_check.__file__).parent
    for path in [*sorted(root.glob("rules/*.py")), root / "cells/projection.py", root / "formulas.py"]:
        module = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text())):
            match node:
                case ast.Expr(ast.Call(ast.Name(name) | ast.Attribute(attr=name))) if name in GUARDS:
                    yield module, node.lineno


def functions(namespace: dict[str, object], module: str) -> Iterator[FunctionType]:
    for value in namespace.values():
        if isinstance(value, FunctionType) and value.__module__ == module:
            yield value
        elif isinstance(value, type) and value.__module__ == module:
            yield from functions(dict(vars(value)), module)


def take_out(module: ModuleType, line: int, patch: pytest.MonkeyPatch) -> None:
    tree = ast.parse(Path(str(module.__file__)).read_text())
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and node.lineno == line:
            node.value = ast.copy_location(ast.Constant(None), node)
    changed: dict[str, object] = {"__name__": module.__name__, "__package__": module.__package__}
    exec(compile(tree, module.__name__, "exec"), changed)  # noqa: S102
    for old, new in zip(functions(vars(module), module.__name__), functions(changed, module.__name__), strict=True):
        patch.setattr(old, "__code__", new.__code__)


@pytest.mark.parametrize(("module", "line"), list(conditions()))
def test_a_condition_that_is_taken_out_is_missed(module: str, line: int, monkeypatch: pytest.MonkeyPatch) -> None:
    take_out(importlib.import_module(module), line, monkeypatch)
    assert reply(*RIGHT_USES[0]) == "unsat"
    missed = next((one for one in FORGERIES if one.reason not in reply(one.script, one.certificate)), None)
    monkeypatch.undo()
    assert missed and missed.reason in reply(missed.script, missed.certificate)
