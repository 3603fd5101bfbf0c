"""Polynomials with rational coefficients, in any number of variables."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NewType, TypeAlias

from flint import fmpq

from .limits import MAX_BITS, MAX_DEGREE, MAX_PAIRS, require

Variable = NewType("Variable", int)
Monomial: TypeAlias = tuple[Variable, ...]
"""The variables in ascending order, each as often as its exponent says."""


def sign_of(number: fmpq) -> int:
    return (number > 0) - (number < 0)


class Polynomial:
    """It never changes, and has no term with the coefficient zero."""

    def __init__(self, terms: Iterable[tuple[Monomial, fmpq]]) -> None:
        sums: dict[Monomial, fmpq] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        self.terms = {monomial: coefficient for monomial, coefficient in sums.items() if coefficient}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        return self.digest

    @cached_property
    def digest(self) -> int:
        return hash(frozenset((monomial, int(value.p), int(value.q)) for monomial, value in self.terms.items()))

    @cached_property
    def variables(self) -> frozenset[Variable]:
        return frozenset().union(*self.terms)

    @cached_property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @cached_property
    def bits(self) -> int:
        return max((coefficient.height_bits() for coefficient in self.terms.values()), default=0)

    @cached_property
    def leading(self) -> fmpq:
        """The coefficient of the greatest monomial; the value of a constant."""
        return self.terms[max(self.terms)] if self.terms else fmpq(0)

    @cached_property
    def monic(self) -> "Polynomial":
        """It is the same for all multiples of a polynomial by numbers other than zero."""
        return self.scaled(1 / self.leading) if self.terms else self

    def scaled(self, factor: fmpq) -> "Polynomial":
        return Polynomial((monomial, factor * coefficient) for monomial, coefficient in self.terms.items())

    def __neg__(self) -> "Polynomial":
        return self.scaled(fmpq(-1))

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return total([self, -other])

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        require(self.degree + other.degree <= MAX_DEGREE, f"a degree is over {MAX_DEGREE}")
        require(self.bits + other.bits <= MAX_BITS, f"a number has over {MAX_BITS} bits")
        require(len(self.terms) * len(other.terms) <= MAX_PAIRS, f"a product has over {MAX_PAIRS} pairs of terms")
        return Polynomial(
            (tuple(sorted(left + right)), a * b) for left, a in self.terms.items() for right, b in other.terms.items()
        )

    def __pow__(self, exponent: int) -> "Polynomial":
        require(self.degree * exponent <= MAX_DEGREE, f"a degree is over {MAX_DEGREE}")
        if exponent < 2:
            return self if exponent else ONE
        half = self ** (exponent // 2)
        return half * half * self ** (exponent % 2)

    def substitute(self, values: Mapping[Variable, "Polynomial"]) -> "Polynomial":
        """Replaces the variables that have values, all at once."""
        return total(
            product([constant(coefficient), *(values.get(v) or variable(v) for v in monomial)])
            for monomial, coefficient in self.terms.items()
        )


def constant(value: fmpq) -> Polynomial:
    return Polynomial([((), value)])


def variable(name: Variable) -> Polynomial:
    return Polynomial([((name,), fmpq(1))])


def total(summands: Iterable[Polynomial]) -> Polynomial:
    return Polynomial(term for summand in summands for term in summand.terms.items())


def product(factors: list[Polynomial]) -> Polynomial:
    result = factors[0] if factors else ONE
    for factor in factors[1:]:
        result *= factor
    return result


ZERO, ONE = constant(fmpq(0)), constant(fmpq(1))
