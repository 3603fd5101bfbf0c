"""Signs and roots at algebraic points, against values that are known in closed form."""

from math import cos, pi

from flint import fmpq_poly

from nucad_check.cells.factors import Factor, Ring
from nucad_check.cells.numbers import real_roots
from nucad_check.cells.point import Point
from nucad_check.polynomials import Variable

X, Y, Z = map(Variable, range(3))


def test_roots_of_chebyshev_polynomials_are_cosines() -> None:
    before, last = fmpq_poly([1]), fmpq_poly([0, 1])
    for degree in range(2, 25):
        before, last = last, fmpq_poly([0, 2]) * last - before
        found = [float(root.ball(50)) for root in real_roots(last * last)]
        known = sorted(cos((2 * k + 1) * pi / (2 * degree)) for k in range(degree))
        assert all(abs(a - b) < 1e-12 for a, b in zip(found, known, strict=True))


def test_a_tower_tells_conjugates_apart() -> None:
    ring = Ring([X, Y, Z])
    x, y, z = ring.context.gens()
    polynomials = [x**2 - 2, y**2 - 2, x - y, (z - x) * (z - y) + (x**2 - 2), (x - y) * z + x * y - 2, z**2 - x * y]
    first, second, difference, double, nullified, root = (ring.factorize(p).powers[0][0] for p in polynomials)

    def over(point: Point, factor: Factor, variable: Variable) -> list[Point]:
        return [point.extended(variable, value, factor, True) for value in point.roots(factor, variable) or []]

    points = [upper for lower in over(Point(ring), first, X) for upper in over(lower, second, Y)]
    assert [point.sign(difference) for point in points] == [0, -1, 1, 0]
    assert [len(over(point, double, Z)) for point in points] == [1, 2, 2, 1]
    assert [point.roots(nullified, Z) is None for point in points] == [True, False, False, True]
    assert [[top.sign(double) for top in over(point, root, Z)] for point in points] == [[0, 1], [], [], [1, 0]]
