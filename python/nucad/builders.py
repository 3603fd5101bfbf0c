"""The functions of z3py that make and inspect terms. Connectives and quantifiers also take SymPy formulas."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from ._excerpt import excerpt
from ._native import Error, Term
from ._walk import BOOL, INT, REAL, Constant, SortName, constant, replace
from .terms import (
    AlgebraicNumRef,
    ArithRef,
    ArrayRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    IntNumRef,
    RatNumRef,
    SortRef,
    arithmetic,
    coerce,
    compute,
    connect,
    formula,
    fraction,
    is_sympy,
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
    if not _is(value, "constant"):
        raise Error(f"{excerpt(value)} is not the name of an unknown")
    return value._term.head()[1][0], value._sort


def _names(names: str | Iterable[str]) -> Iterable[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else names


def _is_all_sympy(operands: Sequence[Any]) -> bool:
    return any(map(is_sympy, operands)) and not any(isinstance(operand, ExprRef) for operand in operands)


def _connective(name: str, sympy_name: str, operands: Sequence[Any]) -> Any:
    if _is_all_sympy(operands):
        return getattr(sys.modules["sympy"], sympy_name)(*operands)
    return connect(name, *operands)


def RealSort() -> SortRef:
    """The real numbers."""
    return SortRef(REAL)


def IntSort() -> SortRef:
    """The integers."""
    return SortRef(INT)


def BoolSort() -> SortRef:
    """The truths."""
    return SortRef(BOOL)


def DeclareSort(name: str) -> SortRef:
    """A set of which nothing is known but that it is not empty."""
    return SortRef((name, ()))


def EnumSort(name: str, members: Iterable[str]) -> tuple[SortRef, list[ExprRef]]:
    """A finite sort, and its members."""
    sort: SortName = name, tuple(members)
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
    return ArrayRef(Term("const", [value._term], (sort,)), sort)


def Select(array: ArrayRef, index: Any) -> Any:
    """The same as `array[index]`."""
    return _array(array)[index]


def Store(array: ArrayRef, index: Any, element: Any) -> ArrayRef:
    """The array that has `element` at `index`, and is like `array` elsewhere."""
    operands = [_array(array)._term, of_sort(index, array.domain()), of_sort(element, array.range())]
    return ArrayRef(Term("store", operands), array._sort)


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
    *parameters, result = (sort._sort for sort in flat(sorts))
    return FuncDeclRef(name, parameters, result)


def Real(name: str) -> ArithRef:
    """A real unknown."""
    return ArithRef(constant(str(name), REAL), REAL)


def Reals(names: str | Iterable[str]) -> list[ArithRef]:
    """A real unknown for each name."""
    return [Real(name) for name in _names(names)]


def RealVector(prefix: str, size: int) -> list[ArithRef]:
    """The unknowns `prefix__0`, `prefix__1` and so on."""
    return [Real(f"{prefix}__{index}") for index in range(size)]


def FreshReal(prefix: str = "r") -> ArithRef:
    """A real unknown with a new name."""
    return Real(f"{prefix}!{next(_fresh)}")


def Int(name: str) -> ArithRef:
    """An integer unknown."""
    return ArithRef(constant(str(name), INT), INT)


def Ints(names: str | Iterable[str]) -> list[ArithRef]:
    """An integer unknown for each name."""
    return [Int(name) for name in _names(names)]


def IntVector(prefix: str, size: int) -> list[ArithRef]:
    """The unknowns `prefix__0`, `prefix__1` and so on."""
    return [Int(f"{prefix}__{index}") for index in range(size)]


def FreshInt(prefix: str = "i") -> ArithRef:
    """An integer unknown with a new name."""
    return Int(f"{prefix}!{next(_fresh)}")


def Bool(name: str) -> BoolRef:
    """A Boolean unknown."""
    return BoolRef(constant(str(name), BOOL), BOOL)


def Bools(names: str | Iterable[str]) -> list[BoolRef]:
    """A Boolean unknown for each name."""
    return [Bool(name) for name in _names(names)]


def BoolVector(prefix: str, size: int) -> list[BoolRef]:
    """The unknowns `prefix__0`, `prefix__1` and so on."""
    return [Bool(f"{prefix}__{index}") for index in range(size)]


def FreshBool(prefix: str = "b") -> BoolRef:
    """A Boolean unknown with a new name."""
    return Bool(f"{prefix}!{next(_fresh)}")


def RealVal(value: Any) -> RatNumRef:
    """A number, or a text such as `"1/3"`. A float is the decimal that it prints as."""
    return number(value, REAL)


def IntVal(value: Any) -> RatNumRef:
    """An integer."""
    return number(value, INT)


def BoolVal(value: Any) -> BoolRef:
    """True or false."""
    return formula(bool(value))


def Q(numerator: Any, denominator: Any) -> RatNumRef:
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
    return BoolRef(Term(name, [formula(body)._term], names), BOOL)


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
    term = Term("if", [part._term for part in (formula(condition), *branches)])
    return wrap(term, REAL if REAL in sorts else sorts.pop())


def Distinct(*operands: Any) -> BoolRef:
    """States that no two are equal."""
    return relate("distinct", *flat(operands))


def Sum(*operands: Any) -> ArithRef:
    """The sum of terms, or of lists of them."""
    return compute("+", *(flat(operands) or [0]))


def Product(*operands: Any) -> ArithRef:
    """The product of terms, or of lists of them."""
    return compute("*", *(flat(operands) or [1]))


def Abs(operand: Any) -> ArithRef:
    """The absolute value."""
    return compute("abs", operand)


def Sqrt(operand: Any) -> ArithRef:
    """The square root. Of a negative number it is some function of that number."""
    return compute("^", operand, Q(1, 2))


def Cbrt(operand: Any) -> ArithRef:
    """The cube root. Of a negative number it is some function of that number."""
    return compute("^", operand, Q(1, 3))


def ToReal(operand: Any) -> ArithRef:
    """An integer as a real."""
    return ArithRef(Term("to_real", [arithmetic(operand)._term]), REAL)


def ToInt(operand: Any) -> ArithRef:
    """The greatest integer that is not above a real."""
    return ArithRef(Term("to_int", [arithmetic(operand)._term]), INT)


def IsInt(operand: Any) -> BoolRef:
    """States that a real is an integer."""
    return relate("is_int", arithmetic(operand))


def _weigh(name: str, pairs: Iterable[tuple[Any, int]], bound: int) -> BoolRef:
    pairs = list(pairs)
    return BoolRef(
        Term(name, [formula(part)._term for part, _ in pairs], ([weight for _, weight in pairs], bound)), BOOL
    )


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


def parse(text: str) -> Any:
    """Reads a term or a formula in ordinary notation, such as `"exists x: x^2 + b x + c = 0"`."""
    return wrap(Term.parse(text))


def substitute(term: Any, *pairs: Any) -> Any:
    """Replaces unknowns by terms, all at once. It takes pairs, or a list of them."""
    listed = pairs[0] if len(pairs) == 1 and isinstance(pairs[0], list) else pairs
    whole = coerce(term)
    return wrap(replace(whole._term, {as_constant(old): coerce(new)._term for old, new in listed}), whole._sort)


def _is(value: Any, name: str, count: int | None = None) -> bool:
    return isinstance(value, ExprRef) and value._term.head()[0] == name and count in (None, value.num_args())


def is_true(value: Any) -> bool:
    """Whether it is the constant true."""
    return _is(value, "and", 0)


def is_false(value: Any) -> bool:
    """Whether it is the constant false."""
    return _is(value, "or", 0)


def is_and(value: Any) -> bool:
    """Whether it is a conjunction."""
    return _is(value, "and") and not is_true(value)


def is_or(value: Any) -> bool:
    """Whether it is a disjunction."""
    return _is(value, "or") and not is_false(value)


def is_not(value: Any) -> bool:
    """Whether it is a negation."""
    return _is(value, "not")


def is_eq(value: Any) -> bool:
    """Whether it is an equation."""
    return _is(value, "=")


def is_const(value: Any) -> bool:
    """Whether it is a term without operands."""
    return is_expr(value) and value.num_args() == 0


def is_expr(value: Any) -> bool:
    """Whether it is a term."""
    return isinstance(value, ExprRef)


def is_bool(value: Any) -> bool:
    """Whether it is a formula."""
    return isinstance(value, BoolRef)


def is_real(value: Any) -> bool:
    """Whether it is a term of sort `Real`."""
    return isinstance(value, ArithRef) and value.is_real()


def is_int(value: Any) -> bool:
    """Whether it is a term of sort `Int`."""
    return isinstance(value, ArithRef) and value.is_int()


def is_int_value(value: Any) -> bool:
    """Whether it is a number of sort `Int`."""
    return isinstance(value, IntNumRef)


def is_rational_value(value: Any) -> bool:
    """Whether it is a rational number of sort `Real`."""
    return type(value) is RatNumRef


def is_algebraic_value(value: Any) -> bool:
    """Whether it is an irrational number."""
    return type(value) is AlgebraicNumRef
