"""SymPy's numbers as real terms: a complex one is a pair of them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import sympy

from ._assumptions import integer
from ._native import Term


class Image(NamedTuple):
    """What a SymPy formula or number is in native terms."""

    #: The formula, the number, or its real part.
    term: Term
    #: Whether it may take an operation outside its domain.
    is_partial: bool = False
    #: `None` for a formula or a real.
    imaginary: Term | None = None

    def parts(self) -> list[Term]:
        return [self.term, self.imaginary or integer(0)]

    def domain(self) -> list[Term]:
        """States that it has a value."""
        return [Term("defined", [own]) for own in (self.term, self.imaginary) if own and self.is_partial]

    def only(self, part: Term) -> Image:
        """One of its parts, which has a value only where the other has."""
        if not self.is_partial:
            return Image(part)
        return Image(Term("if", [Term("and", self.domain()), part, undefined()]), True)


def undefined() -> Term:
    return Term("/", [integer(0), integer(0)])


def total(summands: Sequence[Image]) -> Image:
    real, imaginary = (Term("+", own) for own in zip(*map(Image.parts, summands), strict=True))
    return Image(real, any(own.is_partial for own in summands), imaginary)


def product(first: Image, second: Image) -> Image:
    if first.imaginary is None:
        first, second = second, first
    (a, b), (c, d), is_partial = first.parts(), second.parts(), first.is_partial or second.is_partial
    ac, bd, ad, bc = (Term("*", pair) for pair in ((a, c), (b, d), (a, d), (b, c)))
    if second.imaginary is None:
        return Image(ac, is_partial, first.imaginary and bc)
    return Image(Term("-", [ac, bd]), is_partial, Term("+", [ad, bc]))


def conjugate(value: Image) -> Image:
    return value._replace(imaginary=value.imaginary and Term("-", [value.imaginary]))


def squared_modulus(value: Image) -> Term:
    return Term("+", [Term("^", [own, integer(2)]) for own in value.parts()])


def modulus(value: Image) -> Image:
    return Image(Term("^", [squared_modulus(value), Term("rational", (), (1, 2))]), value.is_partial)


def power(base: Image, exponent: int) -> Image:
    result = base if exponent else base.only(integer(1))
    for digit in f"{abs(exponent):b}"[1:]:
        result = product(result, result)
        result = product(result, base) if digit == "1" else result
    if exponent >= 0:
        return result
    below = Term("^", [squared_modulus(base), integer(-exponent)])
    real, imaginary = (Term("/", [own, below]) for own in conjugate(result).parts())
    return Image(real, True, imaginary)


def exponential(value: Image) -> Image:
    real, angle = value.parts()
    return product(Image(Term("cos", [angle]), value.is_partial, Term("sin", [angle])), Image(Term("exp", [real])))


def equality(first: Image, second: Image) -> Term:
    return Term("and", [Term("=", pair) for pair in zip(first.parts(), second.parts(), strict=True)])


def may_leave_the_reals(node: Any) -> bool:
    """Whether SymPy may give it a complex value at real arguments, where the solver gives it none."""
    if isinstance(node, sympy.Pow | sympy.log):
        return not (node.is_Pow and node.exp.is_Integer) and not node.args[0].is_nonnegative
    return isinstance(node, sympy.asin | sympy.acos) and not node.is_real


def squared(node: Any, term: Term) -> Term | None:
    """The square of the modulus of a complex value, or of a number that is not negative. It needs no root."""
    if isinstance(node, sympy.Abs) and term.head()[0] == "^":
        return term.operands()[0]
    return Term("^", [term, integer(2)]) if node.is_Number and node.is_nonnegative else None


def chosen(values: Sequence[Term], conditions: Sequence[Term]) -> Term:
    """The value of the first condition that holds."""
    value = undefined()
    for then, condition in reversed(list(zip(values, conditions, strict=True))):
        is_true = condition.head()[0] == "and" and not condition.operands()
        value = then if is_true else Term("if", [condition, then, value])
    return value


def split(node: Any, images: list[Image]) -> Image | None:
    """An operation on complex values, or `None` if it takes only reals."""
    match node, images:
        case sympy.Add(), _:
            return total(images)
        case sympy.Mul(), _:
            return reduce(product, images)
        case sympy.Pow(), [base, _] if node.exp.is_Integer:
            return power(base, int(node.exp))
        case sympy.re() | sympy.im(), [own]:
            return own.only(own.parts()[isinstance(node, sympy.im)])
        case sympy.conjugate(), [own]:
            return conjugate(own)
        case sympy.Abs(), [own]:
            return modulus(own)
        case sympy.exp(), [own]:
            return exponential(own)
        case sympy.Piecewise(), _:
            values, conditions = (
                zip(*map(Image.parts, images[::2]), strict=True),
                [own.term for own in images[1::2]],
            )
            real, imaginary = (chosen(own, conditions) for own in values)
            return Image(real, any(own.is_partial for own in images) or node.args[-1].cond != sympy.true, imaginary)
        case sympy.Eq() | sympy.Ne(), [first, second]:
            claim = equality(first, second)
            claim = claim if isinstance(node, sympy.Eq) else Term("not", [claim])
            return Image(Term("and", [*first.domain(), *second.domain(), claim]))
    return None
