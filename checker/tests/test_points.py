"""Signs and roots at algebraic points, against values that are known in closed form."""

from itertools import product
from math import cos, pi, sqrt

from flint import fmpq, fmpq_mpoly, fmpq_poly

from nucad_check.cells.factors import Factor, Ring
from nucad_check.cells.numbers import real_roots
from nucad_check.cells.point import Point
from nucad_check.polynomials import Variable

X, Y, Z = map(Variable, [1, 2, 3])


def test_roots_of_chebyshev_polynomials_are_cosines() -> None:
    before, last = fmpq_poly([1]), fmpq_poly([0, 1])
    for degree in range(2, 25):
        before, last = last, fmpq_poly([0, 2]) * last - before
        found = [float(root.ball(50)) for root in real_roots(last * last)]
        known = sorted(cos((2 * k + 1) * pi / (2 * degree)) for k in range(degree))
        assert all(abs(a - b) < 1e-12 for a, b in zip(found, known, strict=True))


RING = Ring([X, Y, Z])
x, y, z = map(RING.generator, [X, Y, Z])


def irreducible(polynomial: fmpq_mpoly) -> Factor:
    [(factor, _)] = RING.factorize(polynomial).powers
    return factor


def over(point: Point, factor: Factor, variable: Variable) -> list[Point]:
    return [point.extended(variable, value, factor, True) for value in point.roots(factor, variable) or []]


def grid(in_x: fmpq_mpoly, in_y: fmpq_mpoly) -> list[Point]:
    return [upper for lower in over(Point(RING), irreducible(in_x), X) for upper in over(lower, irreducible(in_y), Y)]


def test_a_tower_tells_conjugates_apart() -> None:
    polynomials = [x - y, (z - x) * (z - y) + (x**2 - 2), (x - y) * z + x * y - 2, z**2 - x * y]
    difference, double, nullified, root = map(irreducible, polynomials)
    points = grid(x**2 - 2, y**2 - 2)
    assert [point.sign(difference) for point in points] == [0, -1, 1, 0]
    assert [len(over(point, double, Z)) for point in points] == [1, 2, 2, 1]
    assert [point.roots(nullified, Z) is None for point in points] == [True, False, False, True]
    assert [[top.sign(double) for top in over(point, root, Z)] for point in points] == [[0, 1], [], [], [1, 0]]


def test_a_conjugate_that_nullifies_hides_no_root() -> None:
    line = irreducible((x - y) * z + x * y - 2)
    for point, known in zip(grid(x**2 - 2, y**2 - 2)[1:3], [-sqrt(2), sqrt(2)], strict=True):
        [root] = point.roots(line, Z) or []
        assert abs(float(root.ball(50)) - known) < 1e-12


def test_a_near_miss_is_no_root() -> None:
    """At one conjugate two roots are very close, and at the other they are complex."""
    for bits in [10, 100, 1000]:
        factor = irreducible((z - 1) ** 2 - y * fmpq(1, 2**bits))
        assert [len(over(point, factor, Z)) for point in grid(x - 1, y**2 - 2 * x)] == [0, 2]


def test_roots_over_a_tower_agree_with_floats() -> None:
    seen = set()
    # The first tower has a leading coefficient that is zero.
    points = grid(x**2 - 2, (x**2 - 2) * y**3 + y**2 - x - 3) + grid(x**3 - 3 * x + 1, y**2 - 2 * x * y + x**2 - 2)
    for point, a, b in product(points, [-2, -1, 1, 2], range(-2, 3)):
        u, v = (float(point.values[name].ball(50)) for name in (X, Y))
        square = a * u + b * v + 1
        known = [u * v - sqrt(square), u * v + sqrt(square)] if square > 0 else []
        factor = irreducible((z - x * y) ** 2 - a * x - b * y - 1)
        found = [float(root.ball(50)) for root in point.roots(factor, Z) or []]
        assert all(abs(one - other) < 1e-9 for one, other in zip(found, known, strict=True))
        seen.add(len(found))
    assert seen == {0, 2}
