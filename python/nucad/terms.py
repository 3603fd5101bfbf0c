"""Terms, under the names that z3py gives them."""

from __future__ import annotations

import hashlib
import numbers
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ._excerpt import excerpt
from ._latex import latex
from ._native import Error, Term
from ._numbers import fraction, is_numeral, is_sympy
from ._walk import (
    BOOL,
    INT,
    QUANTIFIERS,
    REAL,
    SortName,
    array_parts,
    bottom_up,
    fold,
    free_constants,
    result_sort,
    sort_of,
)
from ._warn import warn
from .operators import Z3_OP_UNINTERPRETED, name_and_code
from .options import defaults
from .sorts import SortRef, operand_sorts

#: A message quotes no term with more parts.
_MOST_QUOTED = 100_000
#: The name of a native operator, its details, its sort, and the positions of its operands among the earlier rows.
Row = tuple[str, Any, SortName, list[int]]


class FuncDeclRef:
    """A function of which only the assertions say anything, or an operator. A constant is one without parameters."""

    def __init__(self, name: str, parameters: Iterable[SortName] = (), result: SortName = REAL) -> None:
        self._signature = name, tuple(parameters), result
        self._kind = Z3_OP_UNINTERPRETED
        self._head: tuple[str, Any] = ("call", self._signature) if self.arity() else ("constant", (name, result))

    def name(self) -> str:
        return self._signature[0]

    def kind(self) -> int:
        """One of the constants `Z3_OP_…`."""
        return self._kind

    def arity(self) -> int:
        return len(self._signature[1])

    def domain(self, position: int) -> SortRef:
        return SortRef(self._signature[1][position])

    def range(self) -> SortRef:
        return SortRef(self._signature[2])

    def __call__(self, *arguments: Any) -> Any:
        (name, details), (_, parameters, result) = self._head, self._signature
        if len(arguments) == 1 and isinstance(arguments[0], list | tuple):
            arguments = tuple(arguments[0])
        if parameters and arguments and name in ("and", "or", "+", "*", "distinct"):
            parameters = parameters[:1] * len(arguments)
        if len(arguments) != len(parameters):
            raise Error(f"{self} takes {len(parameters)} arguments, not {len(arguments)}")
        given = [own._parts()[0] if isinstance(own, _Widened) else own for own in map(of_sort, arguments, parameters)]
        return build(name, given, REAL if name == "^" and not _is_whole_power(*given) else result, details)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FuncDeclRef) and (self._signature, self._head) == (other._signature, other._head)

    eq = __eq__

    def __hash__(self) -> int:
        return hash(self._signature)

    __repr__ = name


class ExprRef:
    """A term of any sort. It belongs to no solver, and never changes."""

    __slots__ = ("_hash", "_operands", "_sort", "_term")
    # NumPy's scalars then leave an operation to this class.
    __array_priority__ = 100

    def __init__(self, term: Term, sort: SortName, operands: Sequence[ExprRef] | None = None) -> None:
        # A native number has no sort, so the operands are kept as they were given.
        self._term, self._sort, self._operands = term, sort, operands
        self._hash: int | None = None

    def _parts(self) -> Sequence[ExprRef]:
        if self._operands is None:
            self._operands = fold(self._term, _with_sorts)._parts()
        return self._operands

    def sort(self) -> SortRef:
        return SortRef(self._sort)

    def decl(self) -> FuncDeclRef:
        """The constant, function or operator at the top. Called with the children, it gives the term again."""
        head, sorts = self._term.head(), [child._sort for child in self.children()]
        name, kind = name_and_code(*head, len(sorts))
        found = FuncDeclRef(name, sorts, self._sort)
        if kind != Z3_OP_UNINTERPRETED:
            found._head, found._kind = head, kind
        return found

    def children(self) -> list[Any]:
        """The operands. An integer that stands for a real has been made one."""
        parts = self._parts()
        return list(map(as_sort, parts, operand_sorts(*self._term.head(), self._sort, [own._sort for own in parts])))

    def num_args(self) -> int:
        return len(self._parts())

    def arg(self, position: int) -> Any:
        return self.children()[position]

    def sexpr(self) -> str:
        """The term in SMT-LIB."""
        return (Term("to_int", [self._term]) if self._sort == INT else self._term).smtlib()

    def _spelling(self) -> str:
        try:
            return self._term.smtlib()
        except Error:
            return repr(self._rows())

    def _is_written_as(self, other: ExprRef) -> bool:
        return self._term is other._term or (
            self._spelling() == other._spelling() and free_constants([self._term]) == free_constants([other._term])
        )

    def eq(self, other: ExprRef) -> bool:
        """Whether the two have one sort, and are written alike in SMT-LIB."""
        return self._sort == other._sort and self._is_written_as(other)

    def get_id(self) -> int:
        """A number that the terms share for which `eq` holds."""
        text = repr((self._spelling(), self._sort, free_constants([self._term])))
        return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=16).digest(), "big")

    def translate(self, ctx: object) -> ExprRef:
        """The term itself, which belongs to no context."""
        return self

    def __eq__(self, other: object) -> BoolRef:  # type: ignore[override]
        return _equate("=", self, other)

    def __ne__(self, other: object) -> BoolRef:  # type: ignore[override]
        return _equate("distinct", self, other)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((self._spelling(),))
        return self._hash

    def __bool__(self) -> bool:
        name, count = self._term.head()[0], len(self._term.operands())
        if name in ("and", "or") and count == 0:
            return name == "and"
        if name in ("=", "distinct") and count == 2:
            return ExprRef._is_written_as(*self._parts()) == (name == "=")
        raise Error(
            f"{excerpt(self)} has no truth value in Python; use And, Or and Not, and no chain such as a < b < c"
        )

    def __repr__(self) -> str:
        text = self._term.infix()
        return text.capitalize() if text in ("true", "false") else text

    def _excerpt(self) -> str:
        return str(self) if self._term.size() <= _MOST_QUOTED else f"a large term with {self.decl()} at its top"

    def _rows(self) -> list[Row]:
        rows: list[Row] = []

        def add(part: ExprRef, operands: list[int]) -> int:
            rows.append((*part._term.head(), part._sort, operands))
            return len(rows) - 1

        bottom_up(self, id, ExprRef._parts, add)
        return rows

    def __reduce__(self) -> tuple[Any, ...]:
        return from_rows, (self._rows(),)

    def __copy__(self) -> ExprRef:
        return self

    def __deepcopy__(self, _: object) -> ExprRef:
        return self

    def _repr_latex_(self) -> str | None:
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


class QuantifierRef(BoolRef):
    """A formula with a quantifier at its top. In its body the bound unknowns have their names."""

    __slots__ = ()

    def is_forall(self) -> bool:
        return self._term.head()[0] == "forall"

    def is_exists(self) -> bool:
        return self._term.head()[0] == "exists"

    def num_vars(self) -> int:
        return len(self._term.head()[1])

    def var_name(self, position: int) -> str:
        return str(self._term.head()[1][position])

    def body(self) -> BoolRef:
        return formula(self.arg(0))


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


class _Widened(ArithRef):
    """An integer that stands for a real. Its `ToReal` is no part of the text of a term that is rebuilt from it."""

    __slots__ = ()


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
        return build("select", [self, of_sort(index, self.domain()._sort)], self.range()._sort)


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
        text = f"{'-' * (low + high < 0)}{whole}." + (f"{fraction:0{prec}}" if prec else "")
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

    def __repr__(self) -> str:
        if defaults.get("rational_to_decimal"):
            return self.as_decimal(int(defaults.get("precision", 10)))
        return super().__repr__()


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

    __int__ = as_long


class IntNumRef(RatNumRef):
    """A number of sort `Int`."""

    __slots__ = ()


class Enclosure(NamedTuple):
    """Proved bounds on a value that transcendental functions leave without an exact form."""

    lower: Fraction
    upper: Fraction

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __repr__(self) -> str:
        return f"Enclosure(≈ {float(self):.12g})"


def wrap(term: Term, sort: SortName | None = None, operands: Sequence[ExprRef] | None = None) -> Any:
    sort = sort or sort_of(term)
    kinds: dict[str, type[ExprRef]]
    if sort == BOOL:
        kinds, plain = dict.fromkeys(QUANTIFIERS, QuantifierRef), BoolRef
        return kinds.get(term.head()[0], plain)(term, sort, operands)
    if sort in (REAL, INT):
        kinds = {"rational": IntNumRef if sort == INT else RatNumRef, "algebraic": AlgebraicNumRef}
        return kinds.get(term.head()[0], ArithRef)(term, sort, operands)
    return (ArrayRef if array_parts(sort) else ExprRef)(term, sort, operands)


def build(name: str, operands: Sequence[ExprRef], sort: SortName, details: Any = None) -> Any:
    return wrap(Term(name, [operand._term for operand in operands], details), sort, tuple(operands))


def from_rows(rows: list[Row]) -> ExprRef:
    """Stored pickles name this function."""
    built: list[ExprRef] = []
    for name, details, sort, operands in rows:
        built.append(build(name, [built[at] for at in operands], sort, details))
    return built[-1]


def _with_sorts(term: Term, operands: list[ExprRef]) -> ExprRef:
    name, details = term.head()
    is_int = name == "^" and _is_whole_power(*operands)
    found: ExprRef = wrap(
        term, INT if is_int else result_sort(name, details, [own._sort for own in operands]), operands
    )
    return found


def _is_whole_power(base: ExprRef, exponent: ExprRef) -> bool:
    return base._sort == INT and isinstance(exponent, IntNumRef) and exponent.as_long() >= 0


def as_sort(term: ExprRef, sort: SortName) -> Any:
    """Makes a real of an integer, if that is the sort."""
    if (term._sort, sort) != (INT, REAL):
        return term
    if isinstance(term, IntNumRef):
        return RatNumRef(term._term, REAL, ())
    return _Widened(Term("to_real", [term._term]), REAL, (term,))


def wrap_number(term: Term, sort: SortName) -> Any:
    """A value of a term of this sort, or a bound on it, which need not be whole."""
    return wrap(term, REAL if sort == REAL else None)


def number(value: Any, sort: SortName) -> RatNumRef:
    exact = fraction(value)
    if sort == INT and exact.denominator != 1:
        raise Error(f"{value} is no integer")
    term = Term("rational", (), (exact.numerator, exact.denominator))
    return (IntNumRef if sort == INT else RatNumRef)(term, sort, ())


def coerce(value: Any) -> ExprRef:
    if isinstance(value, ExprRef):
        return value
    if isinstance(value, bool):
        return BoolRef(Term("and" if value else "or", ()), BOOL, ())
    if isinstance(value, numbers.Number) and not isinstance(value, complex) and not is_sympy(value):
        return number(value, INT if isinstance(value, numbers.Integral) else REAL)
    if isinstance(value, str) and is_numeral(value):
        return number(value, INT if value.strip().lstrip("+-").isdigit() else REAL)
    if is_sympy(value):
        from ._sympy import from_sympy

        translated: ExprRef = wrap(from_sympy(value))
        return translated
    raise TypeError(f"{excerpt(value)!r}, of type {type(value).__name__}, is no term")


def of_sort(value: Any, sort: SortName) -> ExprRef:
    """An integer may stand for a real, and a whole number for an integer."""
    term = coerce(value)
    if sort == INT and isinstance(term, RatNumRef) and term.is_int_value():
        return IntNumRef(term._term, INT, ())
    if term._sort != sort and (term._sort, sort) != (INT, REAL):
        raise Error(f"{excerpt(term)} is not of sort {SortRef(sort)}")
    return term


def formula(value: Any) -> BoolRef:
    term = coerce(value)
    if not isinstance(term, BoolRef):
        raise Error(f"{excerpt(term)} is no formula")
    return term


def arithmetic(value: Any) -> ArithRef:
    """A formula counts as 0 or 1."""
    term = coerce(value)
    if isinstance(term, BoolRef):
        term = build("if", [term, number(1, INT), number(0, INT)], INT)
    if not isinstance(term, ArithRef):
        raise Error(f"{excerpt(term)} is no number")
    return term


def connect(name: str, *operands: Any) -> BoolRef:
    return formula(build(name, [formula(operand) for operand in operands], BOOL))


def compute(name: str, *operands: Any) -> ArithRef:
    terms = [arithmetic(operand) for operand in operands]
    is_int = _is_whole_power(*terms) if name == "^" else all(term._sort == INT for term in terms)
    return arithmetic(build("div" if name == "/" and is_int else name, terms, INT if is_int else REAL))


def relate(name: str, *operands: Any) -> BoolRef:
    terms = [coerce(operand) for operand in operands]
    if any(isinstance(term, ArithRef) for term in terms):
        terms = [arithmetic(term) for term in terms]
    elif len({term._sort for term in terms}) > 1:
        raise Error(f"{' and '.join(map(excerpt, terms))} are of different sorts")
    return formula(build(name, terms, BOOL))


def _equate(name: str, term: ExprRef, other: object) -> BoolRef:
    if isinstance(other, str) and not (isinstance(term, ArithRef) and is_numeral(other)):
        warn(f"{excerpt(term)} is compared with the text {excerpt(other)!r}, which gives a Python truth and no formula")
    elif other is not None:
        return relate(name, term, other)
    return NotImplemented  # type: ignore[no-any-return]
