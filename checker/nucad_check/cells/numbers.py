"""Real algebraic numbers. Each is made once, so two are equal just if they are the same object."""

from collections.abc import Iterator
from functools import cache, cmp_to_key
from itertools import count, pairwise

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly


def precisions() -> Iterator[int]:
    """Ever more bits, each of which is the working precision of the balls for its turn."""
    for doublings in count():
        ctx.prec = 64 << doublings
        yield 64 << doublings


def sign_of_ball(ball: arb) -> int | None:
    return 1 if ball > 0 else -1 if ball < 0 else None


def clearance(polynomial: fmpq_poly, root: arb) -> arb:
    """No other complex root is nearer to a simple one in this ball. Within it, the term of degree 1 of Taylor's
    expansion outweighs that of degree `1 + i` by more than `2^i`, and so all of them together."""
    _, slope, *higher = arb_poly(polynomial)(arb_poly([root, 1])).coeffs()
    if not sign_of_ball(slope):
        return arb(0)
    radii = ((slope.abs_lower() / term.abs_upper()).root(i) for i, term in enumerate(higher, 1) if not term.is_zero())
    return min((radius.abs_lower() for radius in radii), default=arb(1)) / 2


class Real:
    """The only root of an irreducible polynomial in a closed interval, which is a point just for a rational."""

    def __init__(self, minimal: fmpq_poly, low: fmpq, high: fmpq) -> None:
        self.minimal, self.low, self.high = minimal, low, high
        self.is_rational = low == high
        self.rises = minimal(high) > 0

    def bisect(self) -> None:
        middle = (self.low + self.high) / 2
        if (self.minimal(middle) > 0) == self.rises:
            self.high = middle
        else:
            self.low = middle

    def follow_secant(self, parts: int) -> bool:
        """Narrows the interval to that one of so many parts where the secant is zero, if the root is there."""
        at_low, step = self.minimal(self.low), (self.high - self.low) / parts
        low = self.low + step * (parts * at_low / (at_low - self.minimal(self.high))).floor()
        if is_there := (self.minimal(low) > 0) != (self.minimal(low + step) > 0):
            self.low, self.high = low, low + step
        return is_there

    def compare(self, other: "Real") -> int:
        """The sign of the difference. Unless that is zero, the two intervals are disjoint afterwards."""
        if self is other:
            return 0
        while self.low <= other.high and other.low <= self.high:
            (self if self.high - self.low > other.high - other.low else other).bisect()
        return -1 if self.high < other.low else 1

    def ball(self, bits: int) -> arb:
        """An enclosure, which shrinks to the number as `bits` and the working precision grow."""
        width, gain = fmpq(1, fmpz(2) ** bits), 4
        while self.high - self.low > width:
            if self.follow_secant(2**gain):
                gain *= 2
            else:
                gain = max(2, gain // 2)
                self.bisect()
        return arb(self.low).union(arb(self.high))


def variations(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> int:
    """By Descartes' rule, it exceeds the number of roots in the open interval by an even number, or by none."""
    on_unit_interval = polynomial(fmpq_poly([low, high - low])).numer()
    on_half_line = fmpz_poly(on_unit_interval.coeffs()[::-1])(fmpz_poly([1, 1]))
    signs = [coefficient > 0 for coefficient in on_half_line.coeffs() if coefficient]
    return sum(a != b for a, b in pairwise(signs))


@cache
def conjugates(coefficients: tuple[fmpz, ...]) -> list[Real]:
    """The real roots of an irreducible polynomial with coprime coefficients and a positive leading one."""
    minimal, degree = fmpq_poly(list(coefficients)), len(coefficients) - 1
    if degree == 1:
        value = fmpq(-coefficients[0], coefficients[1])
        return [Real(minimal, value, value)]
    # Fujiwara: no root is larger than twice the greatest |a_i / a_n|^(1 / (n - i)).
    top = coefficients[-1].bit_length() - 1
    bits = max((coefficients[i].bit_length() - top) // (degree - i) + 1 for i in range(degree))
    bound = fmpq(2) ** (bits + 1)
    # No end of an interval is a root, since none is rational.
    found, pending = [], [(-bound, bound)]
    while pending:
        low, high = pending.pop()
        changes = variations(minimal, low, high)
        if changes == 1:
            found.append(Real(minimal, low, high))
        elif changes > 1:
            pending += [(low, (low + high) / 2), ((low + high) / 2, high)]
    return found


def rational(value: fmpq) -> Real:
    return conjugates((-value.p, value.q))[0]


def real_roots(polynomial: fmpq_poly) -> list[Real]:
    """The distinct real roots of a polynomial other than zero, ascending."""
    roots = []
    for factor, _ in polynomial.numer().factor()[1]:
        monic = fmpq_poly(factor) / factor.leading_coefficient()
        roots += conjugates(tuple(monic.numer().coeffs()))
    return sorted(roots, key=cmp_to_key(Real.compare))
