"""Points with real algebraic coordinates: the signs of factors there, and their roots over them."""

from collections.abc import Iterable
from functools import cached_property
from math import prod

from flint import arb, fmpq, fmpq_mpoly, fmpq_poly

from ..polynomials import Variable, sign_of
from .factors import Factor, Factorization, Ring
from .fields import Coefficients, Element, Field, precisions, sign_of_ball, trimmed
from .numbers import Real, rational


class Point:
    """Values for some variables, in the order in which they were given."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.values: dict[Variable, Real] = {}
        self.is_isolated = True
        """Whether its cell is the point alone, as it is if that cell is a section on each level."""
        self.last: tuple[Point, Variable, Factor | None] | None = None
        """The point below, the last variable, and a factor that has its value as a root, unless that is rational."""
        self.signs: dict[Factor, int] = {}
        self.known_roots: dict[tuple[Factor, Variable], list[Real] | None] = {}

    def extended(self, variable: Variable, value: Real, origin: Factor | None, is_section: bool) -> "Point":
        point = Point(self.ring)
        point.values, point.last = {**self.values, variable: value}, (self, variable, origin)
        point.is_isolated = self.is_isolated and is_section
        return point

    def shortest_with(self, variables: Iterable[Variable]) -> "Point":
        point, wanted = self, set(variables)
        while point.last and point.last[1] not in wanted:
            point = point.last[0]
        return point

    @cached_property
    def rationals(self) -> dict[str | int, fmpq]:
        return {self.ring.names[variable]: value.low for variable, value in self.values.items() if value.is_rational}

    @cached_property
    def field(self) -> tuple[Field, dict[Variable, Element]]:
        """A field that has the irrational coordinates, and these as its elements."""
        if self.last is None:
            return Field(rational(fmpq(0))), {}
        below, variable, origin = self.last
        if origin is None or self.values[variable].is_rational:
            return below.field
        old, elements = below.field
        field, generator, root = old.adjoin(self.values[variable], below.specialized(origin, variable))
        moved = {
            name: field.value([fmpq_poly([coefficient]) for coefficient in element.coeffs()], generator)
            for name, element in elements.items()
        }
        return field, {**moved, variable: root}

    def terms(self, polynomial: fmpq_mpoly) -> list[tuple[fmpq, list[tuple[Variable, int]]]]:
        """The terms in the irrational coordinates that are left when the rational ones are put in."""
        return [
            (coefficient, [(v, int(power)) for v, power in zip(self.ring.variables, exponents, strict=True) if power])
            for exponents, coefficient in polynomial.subs(self.rationals).to_dict().items()
        ]

    def element(self, polynomial: fmpq_mpoly) -> Element:
        result = fmpq_poly()
        for coefficient, powers in self.terms(polynomial):
            term = fmpq_poly([coefficient])
            for variable, exponent in powers:
                field, elements = self.field
                term = term * elements[variable] ** exponent % field.modulus
            result += term
        return result

    def specialized(self, factor: Factor, variable: Variable) -> Coefficients:
        return trimmed([self.element(coefficient) for coefficient in factor.coefficients(variable)])

    def roots(self, factor: Factor, variable: Variable) -> list[Real] | None:
        """The distinct real roots in the one variable without a value, ascending. None if the factor is nullified."""
        point = self.shortest_with(factor.degrees)
        if (factor, variable) not in point.known_roots:
            polynomial = point.specialized(factor, variable)
            is_rational = all(coefficient.is_constant() for coefficient in polynomial)
            field = Field(rational(fmpq(0))) if is_rational else point.field[0]
            point.known_roots[factor, variable] = field.roots(polynomial) if polynomial else None
        return point.known_roots[factor, variable]

    def sign(self, factor: Factor) -> int:
        point = self.shortest_with(factor.degrees)
        if factor not in point.signs:
            point.signs[factor] = point.evaluate(factor)
        return point.signs[factor]

    def evaluate(self, factor: Factor) -> int:
        """The sign of a factor in which the last variable occurs."""
        terms = self.terms(factor.polynomial)
        if not any(powers for _, powers in terms):
            return sign_of(terms[0][0]) if terms else 0
        assert self.last
        below, variable, _ = self.last
        turns = precisions()
        while True:
            bits = next(turns)
            balls = {v: self.values[v].ball(bits) for v in factor.degrees}
            # A power of a ball around zero would be undefined, where a product is not.
            summands = (prod((balls[v] for v, n in powers for _ in range(n)), start=arb(c)) for c, powers in terms)
            if sign := sign_of_ball(sum(summands, start=arb(0))):
                return sign
            roots = below.roots(factor, variable)
            if roots is None or self.values[variable] in roots:
                return 0

    def sign_of_product(self, product: Factorization) -> int:
        return product.sign * prod(int(self.sign(factor) ** exponent) for factor, exponent in product.powers)
