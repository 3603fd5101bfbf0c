"""What a cell needs of the cell below it. `S` is that one: a connected analytic manifold, with the sample on it.

The *order* of a polynomial at a point is the least order of a derivative that is not zero there. Two theorems of
McCallum are trusted, for polynomials of positive degree in the last variable:

1. If `f` has a discriminant other than zero, whose order is constant on `S`, and if `f` has a constant degree over
   `S` and is nowhere nullified, then it is *delineable*: its real roots over `S` are the graphs of analytic functions
   that never meet, and on each graph the multiplicity of the root and the order of `f` are constant.
2. If `f` is delineable on `S`, and its resultant with `g` is not zero and has a constant order on `S`, then `g` has a
   constant sign on each graph of `f`.

So if both are delineable, a root of `f` and a root of `g` compare in the same way over all of `S`.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement, count

from ..limits import require
from ..polynomials import Variable
from .factors import Factor, Factorization
from .numbers import Real
from .point import Point


class Needs:
    """Factors whose sign must be constant on a cell, and those among them whose order must be constant too."""

    def __init__(self) -> None:
        self.signs: dict[Factor, None] = {}
        self.orders: dict[Factor, None] = {}

    def keep_sign(self, product: Factorization) -> None:
        self.signs.update((factor, None) for factor, _ in product.powers)

    def keep_order(self, product: Factorization) -> None:
        self.keep_sign(product)
        self.orders.update((factor, None) for factor, _ in product.powers)

    def update(self, other: "Needs") -> None:
        self.signs.update(other.signs)
        self.orders.update(other.orders)


@dataclass
class Root:
    factor: Factor
    value: Real
    """Over the sample."""


@dataclass
class Sector:
    """The points strictly between two roots. None is an infinite end."""

    lower: Root | None
    upper: Root | None

    def is_above(self, value: Real) -> bool:
        return self.lower is not None and value.compare(self.lower.value) <= 0

    def is_below(self, value: Real) -> bool:
        return self.upper is not None and value.compare(self.upper.value) >= 0

    def contains(self, value: Real) -> bool:
        return not self.is_above(value) and not self.is_below(value)


class Section:
    """The graph of one root."""

    def __init__(self, root: Root) -> None:
        self.root = self.lower = self.upper = root


Cell = Sector | Section


def delineate(needs: Needs, factor: Factor, variable: Variable, below: Point) -> None:
    """Theorem 1, for a factor that is not nullified: the coefficients down to one that is not zero fix its degree."""
    needs.keep_order(factor.eliminant(factor, variable))
    for exponent in range(factor.degrees[variable], -1, -1):
        needs.keep_sign(coefficient := factor.coefficient(variable, exponent))
        if below.sign_of_product(coefficient):
            return


def relate(needs: Needs, f: Factor, g: Factor, variable: Variable) -> None:
    """Theorem 2. The roots of one delineable factor keep their order anyway."""
    if f is not g:
        needs.keep_order(f.eliminant(g, variable))


def keep_order_by_derivatives(needs: Needs, factor: Factor, sample: Point) -> None:
    """The order stays `k` where the derivatives of lower orders stay zero, and one of order `k` stays other than zero."""
    ring = factor.ring
    names = [ring.names[variable] for variable in sample.values if variable in factor.degrees]
    for order in count(1):
        derivatives = []
        for directions in combinations_with_replacement(names, order):
            polynomial = factor.polynomial
            for name in directions:
                polynomial = polynomial.derivative(name)
            derivatives.append(ring.factorize(polynomial))
            if sample.sign_of_product(derivatives[-1]):
                needs.keep_sign(derivatives[-1])
                return
        for derivative in derivatives:
            needs.keep_sign(derivative)


def project(needs: Needs, cell: Cell, variable: Variable, sample: Point, below: Point) -> Needs:
    """Needs of `S` under which `cell` is a connected analytic manifold over all of `S`, and meets `needs`."""
    lower = Needs()
    if sample.is_isolated:
        return lower
    for factor in list(needs.orders):
        if variable in factor.degrees and below.roots(factor, variable) is None:
            keep_order_by_derivatives(needs, factor, sample)
    bounds = [end.factor for end in (cell.lower, cell.upper) if end]
    own = [factor for factor in dict.fromkeys([*bounds, *needs.signs]) if variable in factor.degrees]
    if isinstance(cell, Sector):
        roots = [root for factor in own for root in below.roots(factor, variable) or []]
        require(not any(map(cell.contains, roots)), "a polynomial that must keep its sign has a root inside a sector")
    if below.is_isolated:
        return lower
    lower.signs = {factor: None for factor in needs.signs if variable not in factor.degrees}
    lower.orders = {factor: None for factor in needs.orders if variable not in factor.degrees}
    if bounds:
        relate(lower, bounds[0], bounds[-1], variable)
    for factor in own:
        own_roots = below.roots(factor, variable)
        if own_roots is None:
            for exponent in range(factor.degrees[variable] + 1):
                lower.keep_sign(factor.coefficient(variable, exponent))
        elif isinstance(cell, Sector):
            delineate(lower, factor, variable, below)
            if cell.lower and any(map(cell.is_above, own_roots)):
                relate(lower, cell.lower.factor, factor, variable)
            if cell.upper and any(map(cell.is_below, own_roots)):
                relate(lower, cell.upper.factor, factor, variable)
        else:
            # Where a factor is not zero, its order is. Where it is, the section is one of its own graphs.
            if factor is cell.root.factor or factor in needs.orders and cell.root.value in own_roots:
                delineate(lower, factor, variable, below)
            if factor is not cell.root.factor and cell.root.factor.degrees[variable] == 1:
                # This resultant is the value on the section, times a power of a coefficient that is not zero.
                lower.keep_sign(cell.root.factor.eliminant(factor, variable))
            else:
                relate(lower, cell.root.factor, factor, variable)
    return lower
