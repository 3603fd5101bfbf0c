"""The functions of z3py that make terms. Connectives and quantifiers also take SymPy formulas.

A `ctx` changes nothing.
"""

from __future__ import annotations

import itertools
import math
import numbers
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from ._excerpt import excerpt
from ._native import Error, Term
from ._numbers import fraction, is_sympy
from ._walk import BOOL, INT, REAL, Constant, SortName, constant
from ._warn import warn, warn_of_python_truth
from .options import Context, Deadline
from .sorts import SortRef, declared
from .terms import (
    ArithRef,
    ArrayRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    RatNumRef,
    arithmetic,
    build,
    coerce,
    compute,
    connect,
    formula,
    number,
    of_sort,
    relate,
    wrap,
)

_fresh = itertools.count()
#: Sorts are the one thing that is traversed by recursion.
_MOST_BRACKETS = 400


def flat(arguments: Iterable[Any]) -> list[Any]:
    """The arguments, with lists and generators among them spread out."""
    found = []
    for argument in arguments:
        is_single = isinstance(argument, str) or is_sympy(argument) or not isinstance(argument, Iterable)
        found.extend([argument] if is_single else flat(argument))
    return found


def as_constant(value: Any) -> Constant:
    if not isinstance(value, ExprRef) or value._term.head()[0] != "constant":
        raise Error(f"{excerpt(value)} is not the name of an unknown")
    return value._term.head()[1][0], value._sort


def _names(names: str | Iterable[str]) -> Iterable[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else names


def _is_all_sympy(operands: Sequence[Any]) -> bool:
    if not any(map(is_sympy, operands)) or any(isinstance(operand, ExprRef) for operand in operands):
        return False
    for operand in operands:
        if isinstance(operand, bool):
            warn_of_python_truth(operand)
    return True


def _connective(name: str, sympy_name: str, operands: Sequence[Any]) -> Any:
    if _is_all_sympy(operands):
        return getattr(sys.modules["sympy"], sympy_name)(*operands)
    return connect(name, *operands)


def RealSort(ctx: Context | None = None) -> SortRef:
    """The real numbers."""
    return SortRef(REAL)


def IntSort(ctx: Context | None = None) -> SortRef:
    """The integers."""
    return SortRef(INT)


def BoolSort(ctx: Context | None = None) -> SortRef:
    """The truths."""
    return SortRef(BOOL)


def DeclareSort(name: str, ctx: Context | None = None) -> SortRef:
    """A set of which nothing is known but that it is not empty."""
    return SortRef(declared(name))


def EnumSort(name: str, members: Iterable[str], ctx: Context | None = None) -> tuple[SortRef, list[ExprRef]]:
    """A finite sort, and its members."""
    sort = declared(name, members)
    return SortRef(sort), [ExprRef(Term("member", (), (member, sort)), sort) for member in sort[1]]


def ArraySort(index: SortRef, element: SortRef) -> SortRef:
    """The arrays with these indices and elements."""
    sort: SortName = "Array", (index._sort, element._sort)
    if str(sort).count("(") > _MOST_BRACKETS:
        raise Error("the sort is nested too deeply")
    return SortRef(sort)


def Array(name: str, index: SortRef, element: SortRef) -> ArrayRef:
    """An unknown array."""
    sort = ArraySort(index, element)._sort
    return ArrayRef(constant(str(name), sort), sort)


def K(index: SortRef, element: Any) -> ArrayRef:
    """The array that has `element` at every index."""
    value = coerce(element)
    sort = ArraySort(index, value.sort())._sort
    return _array(build("const", [value], sort, (sort,)))


def Select(array: ArrayRef, index: Any) -> Any:
    """The same as `array[index]`."""
    return _array(array)[index]


def Store(array: ArrayRef, index: Any, element: Any) -> ArrayRef:
    """The array that has `element` at `index`, and is like `array` elsewhere."""
    operands = [_array(array), of_sort(index, array.domain()._sort), of_sort(element, array.range()._sort)]
    return _array(build("store", operands, array._sort))


def _array(value: Any) -> ArrayRef:
    if not isinstance(value, ArrayRef):
        raise Error(f"{excerpt(value)} is no array")
    return value


def Const(name: str, sort: SortRef) -> Any:
    """An unknown. Equal names and sorts mean the same one, in every solver."""
    return wrap(constant(str(name), sort._sort), sort._sort)


def Consts(names: str | Iterable[str], sort: SortRef) -> list[Any]:
    """An unknown for each name."""
    return [Const(name, sort) for name in _names(names)]


def Function(name: str, *sorts: SortRef) -> FuncDeclRef:
    """An unknown function. The last sort is that of its values."""
    if not (listed := flat(sorts)) or not all(isinstance(sort, SortRef) for sort in listed):
        raise Error(f"{excerpt(name)} needs the sorts of its arguments and of its values")
    *parameters, result = (sort._sort for sort in listed)
    return FuncDeclRef(str(name), parameters, result)


def Real(name: str, ctx: Context | None = None) -> ArithRef:
    """A real unknown."""
    return ArithRef(constant(str(name), REAL), REAL)


def Reals(names: str | Iterable[str], ctx: Context | None = None) -> list[ArithRef]:
    """A real unknown for each name."""
    return [Real(name) for name in _names(names)]


def RealVector(prefix: str, size: int, ctx: Context | None = None) -> list[ArithRef]:
    """The unknowns `prefix__0`, `prefix__1` and so on."""
    return [Real(f"{prefix}__{index}") for index in range(size)]


def FreshReal(prefix: str = "r", ctx: Context | None = None) -> ArithRef:
    """A real unknown with a new name."""
    return Real(f"{prefix}!{next(_fresh)}")


def Int(name: str, ctx: Context | None = None) -> ArithRef:
    """An integer unknown."""
    return ArithRef(constant(str(name), INT), INT)


def Ints(names: str | Iterable[str], ctx: Context | None = None) -> list[ArithRef]:
    """An integer unknown for each name."""
    return [Int(name) for name in _names(names)]


def IntVector(prefix: str, size: int, ctx: Context | None = None) -> list[ArithRef]:
    """The unknowns `prefix__0`, `prefix__1` and so on."""
    return [Int(f"{prefix}__{index}") for index in range(size)]


def FreshInt(prefix: str = "i", ctx: Context | None = None) -> ArithRef:
    """An integer unknown with a new name."""
    return Int(f"{prefix}!{next(_fresh)}")


def Bool(name: str, ctx: Context | None = None) -> BoolRef:
    """A Boolean unknown."""
    return BoolRef(constant(str(name), BOOL), BOOL)


def Bools(names: str | Iterable[str], ctx: Context | None = None) -> list[BoolRef]:
    """A Boolean unknown for each name."""
    return [Bool(name) for name in _names(names)]


def BoolVector(prefix: str, size: int, ctx: Context | None = None) -> list[BoolRef]:
    """The unknowns `prefix__0`, `prefix__1` and so on."""
    return [Bool(f"{prefix}__{index}") for index in range(size)]


def FreshBool(prefix: str = "b", ctx: Context | None = None) -> BoolRef:
    """A Boolean unknown with a new name."""
    return Bool(f"{prefix}!{next(_fresh)}")


def RealVal(value: Any, ctx: Context | None = None) -> RatNumRef:
    """A number, or a text such as `"1/3"`. A float is the decimal that it prints as."""
    return number(value, REAL)


def IntVal(value: Any, ctx: Context | None = None) -> RatNumRef:
    """An integer."""
    return number(value, INT)


def BoolVal(value: Any, ctx: Context | None = None) -> BoolRef:
    """True or false."""
    return formula(bool(value))


def Q(numerator: Any, denominator: Any, ctx: Context | None = None) -> RatNumRef:
    """A fraction."""
    return number(fraction(numerator) / fraction(denominator), REAL)


RatVal = Q


def And(*operands: Any) -> Any:
    """The conjunction of formulas, or of lists of them."""
    return _connective("and", "And", flat(operands))


def Or(*operands: Any) -> Any:
    """The disjunction of formulas, or of lists of them."""
    return _connective("or", "Or", flat(operands))


def Not(operand: Any) -> Any:
    """The negation."""
    return _connective("not", "Not", [operand])


def Xor(first: Any, second: Any) -> Any:
    """States that exactly one of the two holds."""
    return _connective("xor", "Xor", [first, second])


def Implies(premise: Any, conclusion: Any) -> Any:
    """The implication."""
    return _connective("=>", "Implies", [premise, conclusion])


def _quantify(name: str, variables: Any, body: Any) -> Any:
    variables = flat([variables])
    if _is_all_sympy([*variables, body]):
        from . import _sympy

        return (_sympy.Exists if name == "exists" else _sympy.ForAll)(variables, body)
    names = [as_constant(coerce(variable))[0] for variable in variables]
    return build(name, [formula(body)], BOOL, names)


def Exists(variables: Any, body: Any, **_hints: Any) -> Any:
    """States that some values of one unknown, or of a list of them, make the body true."""
    return _quantify("exists", variables, body)


def ForAll(variables: Any, body: Any, **_hints: Any) -> Any:
    """States that all values of one unknown, or of a list of them, make the body true."""
    return _quantify("forall", variables, body)


def If(condition: Any, then: Any, otherwise: Any) -> Any:
    """The second argument where the first holds, and the third elsewhere."""
    branches = [coerce(then), coerce(otherwise)]
    sorts = {branch._sort for branch in branches}
    if len(sorts) > 1 and sorts != {REAL, INT}:
        raise Error(f"{excerpt(then)} and {excerpt(otherwise)} are of different sorts")
    return build("if", [formula(condition), *branches], REAL if REAL in sorts else sorts.pop())


def Distinct(*operands: Any) -> BoolRef:
    """States that no two are equal."""
    return relate("distinct", *flat(operands))


def _combine(name: str, arguments: Sequence[Any]) -> Any:
    last = arguments[-1] if len(arguments) > 1 else None
    is_tuple = isinstance(last, tuple) or (is_sympy(last) and isinstance(last, sys.modules["sympy"].Tuple))
    if last is not None and is_tuple and len(last) == 3 and is_sympy(last[0]) and last[0].is_Symbol:
        raise Error(f"{excerpt(last)} looks like the limits of SymPy's Sum or Product, but this one takes the terms")
    operands = flat(arguments)
    if all(isinstance(operand, numbers.Rational) and not is_sympy(operand) for operand in operands):
        return sum(operands) if name == "+" else math.prod(operands)
    return compute(name, *operands)


def Sum(*operands: Any) -> Any:
    """The sum of terms, or of lists of them. That of plain integers or fractions is a plain number."""
    return _combine("+", operands)


def Product(*operands: Any) -> Any:
    """The product; see `Sum`."""
    return _combine("*", operands)


def Abs(operand: Any) -> ArithRef:
    """The absolute value."""
    return compute("abs", operand)


def Sqrt(operand: Any) -> ArithRef:
    """The square root. Of a negative number it is some function of that number."""
    return compute("^", operand, Q(1, 2))


def Cbrt(operand: Any) -> ArithRef:
    """The real cube root, of a negative number too."""
    term, third = arithmetic(operand), Q(1, 3)
    if isinstance(term, RatNumRef):
        return term**third if term.as_fraction() >= 0 else -(RealVal(-term.as_fraction()) ** third)
    return arithmetic(If(term < 0, -((-term) ** third), term**third))


def ToReal(operand: Any) -> ArithRef:
    """An integer as a real."""
    return arithmetic(build("to_real", [arithmetic(operand)], REAL))


def ToInt(operand: Any) -> ArithRef:
    """The greatest integer that is not above a real."""
    return arithmetic(build("to_int", [arithmetic(operand)], INT))


def IsInt(operand: Any) -> BoolRef:
    """States that a real is an integer."""
    return relate("is_int", arithmetic(operand))


def _weigh(name: str, pairs: Iterable[tuple[Any, int]], bound: int) -> BoolRef:
    pairs = list(pairs)
    return formula(build(name, [formula(part) for part, _ in pairs], BOOL, ([weight for _, weight in pairs], bound)))


def PbLe(pairs: Iterable[tuple[Any, int]], bound: int) -> BoolRef:
    """States that the weights of the true formulas add up to at most the bound."""
    return _weigh("at-most", pairs, bound)


def PbGe(pairs: Iterable[tuple[Any, int]], bound: int) -> BoolRef:
    """States that the weights of the true formulas add up to at least the bound."""
    return _weigh("at-least", pairs, bound)


def PbEq(pairs: Iterable[tuple[Any, int]], bound: int) -> BoolRef:
    """States that the weights of the true formulas add up to the bound."""
    pairs = list(pairs)
    return PbLe(pairs, bound) & PbGe(pairs, bound)


def AtMost(*arguments: Any) -> BoolRef:
    """States that no more of the formulas hold than the last argument says."""
    return PbLe(((part, 1) for part in flat(arguments[:-1])), arguments[-1])


def AtLeast(*arguments: Any) -> BoolRef:
    """States that no fewer of the formulas hold than the last argument says."""
    return PbGe(((part, 1) for part in flat(arguments[:-1])), arguments[-1])


def parse(text: str, *, timeout: float | None = None) -> Any:
    """Reads a term or a formula in ordinary notation, such as `"exists x: x^2 + b x + c = 0"`.

    It warns where the text may have been meant otherwise.
    """
    term, notes = Term.parse(text, Deadline(timeout).left())
    for note in notes:
        warn(note)
    return wrap(term)
