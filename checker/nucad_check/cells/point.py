"""Points with real algebraic coordinates: the signs of factors there, and their roots over them.

Resultants give a *norm*: a polynomial over the rationals that has all roots of a factor, and others. Balls tell them
apart. That a factor is zero is shown by its roots over the point below, so each question rests on shorter points.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import prod

from flint import arb, arb_poly, fmpq, fmpq_mpoly, fmpq_poly

from ..limits import MAX_DEGREE, require
from ..polynomials import Variable, sign_of
from .factors import SHIFT, Factor, Factorization, Ring
from .numbers import Real, clearance, precisions, real_roots, sign_of_ball

PATIENT_BITS = 256
"""A ball of this precision that still has zero is worth a norm."""


class Point:
    """Values for some variables, in the order in which they were given."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.values: dict[Variable, Real] = {}
        self.origins: dict[Variable, Factor] = {}
        """For each irrational value, a factor that has it as a root over the values before it."""
        self.is_isolated = True
        """Whether its cell is the point alone, as it is if that cell is a section on each level."""
        self.last: tuple[Point, Variable] | None = None
        """The point below, and the last variable."""
        self.signs: dict[Factor, int] = {}
        self.known_roots: dict[tuple[Factor, Variable], list[Real] | None] = {}

    def extended(self, variable: Variable, value: Real, origin: Factor | None, is_section: bool) -> "Point":
        point = Point(self.ring)
        point.values, point.last = {**self.values, variable: value}, (self, variable)
        point.origins = self.origins if origin is None or value.is_rational else {**self.origins, variable: origin}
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

    def ball(self, polynomial: fmpq_mpoly, bits: int) -> arb:
        """An enclosure of the value of a polynomial in the irrational coordinates."""
        balls = {
            at: self.values[self.ring.variables[at]].ball(bits) for at, n in enumerate(polynomial.degrees()) if n > 0
        }
        # A power of a ball around zero would be undefined, where a product is not.
        terms = zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
        summands = (prod((balls[at] for at in balls for _ in range(powers[at])), start=arb(c)) for powers, c in terms)
        return sum(summands, start=arb(0))

    def sign(self, factor: Factor) -> int:
        point = self.shortest_with(factor.degrees)
        if factor not in point.signs:
            point.signs[factor] = point.evaluate(factor)
        return point.signs[factor]

    def evaluate(self, factor: Factor) -> int:
        """The sign of a factor in which the last variable occurs."""
        rest = factor.polynomial.subs(self.rationals)
        if rest.is_constant():
            return sign_of(sum(rest.coeffs(), start=fmpq(0)))
        assert self.last
        below, variable = self.last
        turns = precisions()
        while not (sign := sign_of_ball(self.ball(rest, bits := next(turns)))):
            if bits >= PATIENT_BITS or factor is self.origins.get(variable):
                roots = below.roots_of_any_degree(factor, variable)
                if roots is None or self.values[variable] in roots:
                    return 0
        return sign

    def sign_of_product(self, product: Factorization) -> int:
        return product.sign * prod(int(self.sign(factor) ** exponent) for factor, exponent in product.powers)

    def trimmed(self, polynomial: fmpq_mpoly, variable: Variable) -> list[fmpq_mpoly]:
        """The coefficients, with the rational coordinates put in, up to the last that is not zero here."""
        found = self.ring.coefficients(polynomial.subs(self.rationals), variable)
        while found and not self.sign_of_product(self.ring.factorize(found[-1])):
            found.pop()
        return found

    @cached_property
    def definition(self) -> fmpq_mpoly:
        """It has the last value, which is irrational, as a root. Its leading coefficient is not zero below."""
        assert self.last
        below, variable = self.last
        own, minimal = (
            below.trimmed(self.origins[variable].polynomial, variable),
            self.values[variable].minimal.coeffs(),
        )
        return self.ring.from_coefficients(own if len(own) < len(minimal) else minimal, variable)

    def over_conjugates(self, polynomial: fmpq_mpoly, variable: Variable) -> fmpq_mpoly:
        """A multiple of the product of its values at the roots of the definition, but those that nullify it.

        If some do, that is the lowest coefficient in `s` that is left of the product for `polynomial + s`.
        """
        assert self.last
        ring, (below, last) = self.ring, self.last
        if below.trimmed(whole := polynomial.resultant(self.definition, ring.names[last]), variable):
            return whole
        shifted = (polynomial + ring.generator(SHIFT)).resultant(self.definition, ring.names[last])
        return next(part for part in ring.coefficients(shifted, SHIFT) if below.trimmed(part, variable))

    def norm(self, polynomial: fmpq_mpoly, variable: Variable) -> Iterator[Factor]:
        """Factors in `variable` alone, which have each complex root of a polynomial that is not nullified here."""
        ring, polynomial = self.ring, polynomial.subs(self.rationals)
        for other, degree in zip(ring.variables, polynomial.degrees(), strict=True):
            if other in self.origins and degree >= self.values[other].minimal.degree():
                polynomial %= ring.from_coefficients(self.values[other].minimal.coeffs(), other)
        for factor in (factor for factor, _ in ring.factorize(polynomial).powers if variable in factor.degrees):
            point = self.shortest_with(factor.degrees)
            if point.last:
                yield from point.last[0].norm(point.over_conjugates(factor.polynomial, variable), variable)
            else:
                yield factor

    def roots(self, factor: Factor, variable: Variable) -> list[Real] | None:
        """The distinct real roots in the one variable without a value, ascending. None if the factor is nullified."""
        degree, used = factor.degrees[variable], set(factor.degrees)
        for other, origin in reversed(self.origins.items()):
            if other in used:
                degree, used = degree * origin.degrees[other], used.union(origin.degrees)
        require(degree <= MAX_DEGREE, f"the degree of a root may be over {MAX_DEGREE}")
        return self.roots_of_any_degree(factor, variable)

    def roots_of_any_degree(self, factor: Factor, variable: Variable) -> list[Real] | None:
        point = self.shortest_with(factor.degrees)
        if (factor, variable) not in point.known_roots:
            coefficients = point.trimmed(factor.polynomial, variable)
            point.known_roots[factor, variable] = point.isolate(coefficients, variable) if coefficients else None
        return point.known_roots[factor, variable]

    def isolate(self, coefficients: list[fmpq_mpoly], variable: Variable) -> list[Real]:
        ring, polynomial = self.ring, self.ring.from_coefficients(coefficients, variable)
        if all(coefficient.is_constant() for coefficient in coefficients):
            return real_roots(ring.univariate(polynomial, variable))
        factors = set(self.norm(polynomial, variable))
        norm = prod((ring.univariate(factor.polynomial, variable) for factor in factors), start=fmpq_poly([1]))
        candidates, turns = real_roots(norm), precisions()
        is_root: dict[Real, bool] = {}
        while len(is_root) < len(candidates):
            bits = next(turns)
            balls = [self.ball(coefficient, bits) for coefficient in coefficients]
            for candidate in set(candidates).difference(is_root):
                value = arb_poly(balls)(place := candidate.ball(bits))
                if sign_of_ball(value):
                    is_root[candidate] = False
                # If all roots were others of the norm, each linear factor would be at least the clearance.
                elif value.abs_upper() < balls[-1].abs_lower() * clearance(norm, place) ** (len(balls) - 1):
                    is_root[candidate] = True
        return [candidate for candidate in candidates if is_root[candidate]]
