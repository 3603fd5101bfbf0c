"""Terms, under the names that z3py gives them."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ._excerpt import excerpt
from ._native import Error, Term
from ._walk import BOOL, INT, REAL, SortName, array_parts, constant, sort_name, sort_of


class SortRef:
    """What an unknown ranges over."""

    def __init__(self, sort: SortName) -> None:
        self._sort = sort

    def name(self) -> str:
        return self._sort[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SortRef) and self._sort == other._sort

    def __hash__(self) -> int:
        return hash(self._sort)

    def domain(self) -> SortRef:
        """The sort of the indices of an array."""
        return self._parts()[0]

    def range(self) -> SortRef:
        """The sort of the elements of an array."""
        return self._parts()[1]

    def _parts(self) -> list[SortRef]:
        if not (parts := array_parts(self._sort)):
            raise Error(f"{self} is no sort of arrays")
        return [SortRef(part) for part in parts]

    def __repr__(self) -> str:
        return f"Array({self.domain()}, {self.range()})" if array_parts(self._sort) else self.name()


class FuncDeclRef:
    """A function of which only the assertions say anything. A constant is one without parameters."""

    def __init__(self, name: str, parameters: Iterable[SortName] = (), result: SortName = REAL) -> None:
        self._signature = name, tuple(parameters), result

    def name(self) -> str:
        return self._signature[0]

    def arity(self) -> int:
        return len(self._signature[1])

    def range(self) -> SortRef:
        return SortRef(self._signature[2])

    def __call__(self, *arguments: Any) -> Any:
        name, parameters, result = self._signature
        if len(arguments) != len(parameters):
            raise Error(f"{name} takes {len(parameters)} arguments, not {len(arguments)}")
        operands = [coerce(argument)._term for argument in arguments]
        return wrap(Term("call", operands, self._signature) if operands else constant(name, result), result)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FuncDeclRef) and self._signature == other._signature

    def __hash__(self) -> int:
        return hash(self._signature)

    __repr__ = name


class ExprRef:
    """A term of any sort. It belongs to no solver, and never changes."""

    __slots__ = ("_sort", "_term")
    # NumPy's scalars then leave an operation to this class.
    __array_priority__ = 100

    def __init__(self, term: Term, sort: SortName) -> None:
        self._term, self._sort = term, sort

    def sort(self) -> SortRef:
        return SortRef(self._sort)

    def decl(self) -> FuncDeclRef:
        """The constant or the function at the top, or else an object with the name of the operator."""
        name, details = self._term.head()
        if name == "call":
            return FuncDeclRef(details[0], map(sort_name, details[1]), self._sort)
        parameters = [child._sort for child in self.children()]
        return FuncDeclRef(details[0] if name in ("constant", "member") else name, parameters, self._sort)

    def children(self) -> list[Any]:
        return [wrap(operand) for operand in self._term.operands()]

    def num_args(self) -> int:
        return len(self._term.operands())

    def arg(self, position: int) -> Any:
        return wrap(self._term.operands()[position])

    def sexpr(self) -> str:
        """The term in SMT-LIB."""
        return self._term.smtlib()

    def eq(self, other: ExprRef) -> bool:
        """Whether the two are written alike."""
        return self._term is other._term or self.sexpr() == other.sexpr()

    def __eq__(self, other: object) -> BoolRef:  # type: ignore[override]
        return relate("=", self, other)

    def __ne__(self, other: object) -> BoolRef:  # type: ignore[override]
        return relate("distinct", self, other)

    def __hash__(self) -> int:
        return hash(self.sexpr())

    def __bool__(self) -> bool:
        (name, _), operands = self._term.head(), self._term.operands()
        if name in ("and", "or") and not operands:
            return name == "and"
        if name in ("=", "distinct") and len(operands) == 2:
            return (operands[0].smtlib() == operands[1].smtlib()) == (name == "=")
        raise Error(
            f"{excerpt(self)} has no truth value in Python; use And, Or and Not, and no chain such as a < b < c"
        )

    def __repr__(self) -> str:
        text = self._term.infix()
        return text.capitalize() if text in ("true", "false") else text

    def __deepcopy__(self, _: object) -> ExprRef:
        return self

    def _repr_latex_(self) -> str | None:
        from ._latex import latex

        text = latex(self._term)
        return text and f"${text}$"


class BoolRef(ExprRef):
    """A formula. `&`, `|`, `^` and `~` are the connectives."""

    __slots__ = ()

    def __and__(self, other: Any) -> BoolRef:
        return connect("and", self, other)

    def __or__(self, other: Any) -> BoolRef:
        return connect("or", self, other)

    def __xor__(self, other: Any) -> BoolRef:
        return connect("xor", self, other)

    def __invert__(self) -> BoolRef:
        return connect("not", self)

    def __add__(self, other: Any) -> ArithRef:
        return compute("+", self, other)

    def __mul__(self, other: Any) -> ArithRef:
        return compute("*", self, other)

    __rand__, __ror__, __rxor__, __radd__, __rmul__ = __and__, __or__, __xor__, __add__, __mul__


class ArithRef(ExprRef):
    """A real or an integer term. As in z3py, `/` of two integers rounds."""

    __slots__ = ()

    def is_int(self) -> bool:
        return self._sort == INT

    def is_real(self) -> bool:
        return self._sort == REAL

    def __add__(self, other: Any) -> ArithRef:
        return compute("+", self, other)

    def __radd__(self, other: Any) -> ArithRef:
        return compute("+", other, self)

    def __sub__(self, other: Any) -> ArithRef:
        return compute("-", self, other)

    def __rsub__(self, other: Any) -> ArithRef:
        return compute("-", other, self)

    def __mul__(self, other: Any) -> ArithRef:
        return compute("*", self, other)

    def __rmul__(self, other: Any) -> ArithRef:
        return compute("*", other, self)

    def __truediv__(self, other: Any) -> ArithRef:
        return compute("/", self, other)

    def __rtruediv__(self, other: Any) -> ArithRef:
        return compute("/", other, self)

    def __mod__(self, other: Any) -> ArithRef:
        return compute("mod", self, other)

    def __rmod__(self, other: Any) -> ArithRef:
        return compute("mod", other, self)

    def __pow__(self, other: Any) -> ArithRef:
        return compute("^", self, other)

    def __rpow__(self, other: Any) -> ArithRef:
        return compute("^", other, self)

    def __neg__(self) -> ArithRef:
        return compute("-", self)

    def __pos__(self) -> ArithRef:
        return self

    def __abs__(self) -> ArithRef:
        return compute("abs", self)

    def __lt__(self, other: Any) -> BoolRef:
        return relate("<", self, other)

    def __le__(self, other: Any) -> BoolRef:
        return relate("<=", self, other)

    def __gt__(self, other: Any) -> BoolRef:
        return relate(">", self, other)

    def __ge__(self, other: Any) -> BoolRef:
        return relate(">=", self, other)


class ArrayRef(ExprRef):
    """An array. `a[i]` is its element at an index."""

    __slots__ = ()
    # Python would else iterate by `a[0]`, `a[1]` and so on, without end.
    __iter__ = None

    def domain(self) -> SortRef:
        return self.sort().domain()

    def range(self) -> SortRef:
        return self.sort().range()

    def __getitem__(self, index: Any) -> Any:
        return wrap(Term("select", [self._term, of_sort(index, self.domain())]), self.range()._sort)


class AlgebraicNumRef(ArithRef):
    """An irrational number, exactly."""

    __slots__ = ()

    def _bounds(self, bits: int) -> list[Fraction]:
        return [Fraction(*end) for end in self._term.bounds(bits)]

    def approx(self, precision: int = 10) -> RatNumRef:
        """A rational that is less than `10**-precision` away."""
        return number(self._bounds(4 * precision + 1)[0], REAL)

    def as_decimal(self, prec: int) -> str:
        """Cut off after so many places, and then with a `?`."""
        bits = 4 * prec + 16
        while len({int(end * 10**prec) for end in self._bounds(bits)}) > 1:
            bits *= 2
        low, high = self._bounds(bits)
        whole, fraction = divmod(abs(int(low * 10**prec)), 10**prec)
        text = f"{'-' * (low + high < 0)}{whole}.{fraction:0{prec}}"
        return text.rstrip("0").rstrip(".") if low == high and (low * 10**prec).denominator == 1 else text + "?"

    def poly(self) -> list[int]:
        """The coefficients of the minimal polynomial, the constant first."""
        name, details = self._term.head()
        return list(details[0]) if name == "algebraic" else [-details[0], details[1]]

    def __float__(self) -> float:
        bits = 64
        while len({float(end) for end in self._bounds(bits)}) > 1:
            bits *= 2
        return float(self._bounds(bits)[0])


class RatNumRef(AlgebraicNumRef):
    """A rational number."""

    __slots__ = ()

    def as_fraction(self) -> Fraction:
        return self._bounds(0)[0]

    def numerator_as_long(self) -> int:
        return self.as_fraction().numerator

    def denominator_as_long(self) -> int:
        return self.as_fraction().denominator

    def numerator(self) -> RatNumRef:
        return number(self.numerator_as_long(), INT)

    def denominator(self) -> RatNumRef:
        return number(self.denominator_as_long(), INT)

    def is_int_value(self) -> bool:
        return self.denominator_as_long() == 1

    def as_long(self) -> int:
        if not self.is_int_value():
            raise Error(f"{self} is no integer")
        return self.numerator_as_long()

    def as_string(self) -> str:
        return str(self.as_fraction())


class IntNumRef(RatNumRef):
    """A number of sort `Int`."""

    __slots__ = ()

    def __int__(self) -> int:
        return self.as_long()


class Enclosure(NamedTuple):
    """Proved bounds on a value that transcendental functions leave without an exact form."""

    lower: Fraction
    upper: Fraction

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __repr__(self) -> str:
        return f"Enclosure(≈ {float(self):.12g})"


def wrap(term: Term, sort: SortName | None = None) -> Any:
    sort = sort or sort_of(term)
    if array_parts(sort):
        return ArrayRef(term, sort)
    if sort not in (REAL, INT):
        return (BoolRef if sort == BOOL else ExprRef)(term, sort)
    kinds = {"rational": IntNumRef if sort == INT else RatNumRef, "algebraic": AlgebraicNumRef}
    return kinds.get(term.head()[0], ArithRef)(term, sort)


def is_sympy(value: object) -> bool:
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def fraction(value: Any) -> Fraction:
    """A float is the decimal that it prints as."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise Error(f"{excerpt(value)} is no real number") from None


def number(value: Any, sort: SortName) -> RatNumRef:
    exact = fraction(value)
    if sort == INT and exact.denominator != 1:
        raise Error(f"{value} is no integer")
    term = Term("rational", (), (exact.numerator, exact.denominator))
    return (IntNumRef if sort == INT else RatNumRef)(term, sort)


def coerce(value: Any) -> ExprRef:
    if isinstance(value, ExprRef):
        return value
    if isinstance(value, bool):
        return BoolRef(Term("and" if value else "or", ()), BOOL)
    if is_sympy(value):
        from ._sympy import from_sympy

        translated: ExprRef = wrap(from_sympy(value))
        return translated
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        return number(value, INT if isinstance(value, numbers.Integral) else REAL)
    raise TypeError(f"{excerpt(value)!r}, of type {type(value).__name__}, is no term")


def of_sort(value: Any, sort: SortRef) -> Term:
    """An integer may stand for a real."""
    term = coerce(value)
    if term._sort != sort._sort and (term._sort, sort._sort) != (INT, REAL):
        raise Error(f"{excerpt(term)} is not of sort {sort}")
    return term._term


def formula(value: Any) -> BoolRef:
    term = coerce(value)
    if not isinstance(term, BoolRef):
        raise Error(f"{excerpt(term)} is no formula")
    return term


def arithmetic(value: Any) -> ArithRef:
    """A formula counts as 0 or 1."""
    term = coerce(value)
    if isinstance(term, BoolRef):
        return ArithRef(Term("if", [term._term, number(1, INT)._term, number(0, INT)._term]), INT)
    if not isinstance(term, ArithRef):
        raise Error(f"{excerpt(term)} is no number")
    return term


def connect(name: str, *operands: Any) -> BoolRef:
    return BoolRef(Term(name, [formula(operand)._term for operand in operands]), BOOL)


def compute(name: str, *operands: Any) -> ArithRef:
    terms = [arithmetic(operand) for operand in operands]
    is_int = all(term._sort == INT for term in terms)
    if name == "^":
        exponent = terms[1]
        is_int = is_int and isinstance(exponent, IntNumRef) and exponent.as_long() >= 0
    name = "div" if name == "/" and is_int else name
    return ArithRef(Term(name, [term._term for term in terms]), INT if is_int else REAL)


def relate(name: str, *operands: Any) -> BoolRef:
    if any(operand is None or isinstance(operand, str) for operand in operands):
        return NotImplemented  # type: ignore[no-any-return]
    terms = [coerce(operand) for operand in operands]
    if any(isinstance(term, ArithRef) for term in terms):
        terms = [arithmetic(term) for term in terms]
    elif len({term._sort for term in terms}) > 1:
        raise Error(f"{' and '.join(map(excerpt, terms))} are of different sorts")
    return BoolRef(Term(name, [term._term for term in terms]), BOOL)
