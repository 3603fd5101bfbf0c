"""Complex symbols and values in SymPy, against SymPy's own arithmetic."""

import random

import pytest
import sympy
from sympy import Abs, Eq, Equivalent, I, Ne, Piecewise, Rational, conjugate, im, re, sqrt

import nucad

s, t = sympy.symbols("s t", complex=True)
x, b, c = sympy.symbols("x b c", real=True)


def generated(rng, depth):
    if depth == 0:
        return rng.choice([s, t, s, t, x, I, 2 - I, Rational(1, 2)])
    u, v = generated(rng, depth - 1), generated(rng, rng.randrange(depth))
    choices = [u + v, u - v, u * v, u**3, v / (u + 3 * s), v / (u + s) ** 2, Abs(u, evaluate=False) * v]
    choices += [own(u, evaluate=False) + v for own in (re, im, conjugate)]
    return rng.choice([*choices, Piecewise((u, re(t) > x), (v, True))])


@pytest.mark.parametrize("seed", range(40))
def test_values_are_those_of_sympy(seed):
    rng, z = random.Random(seed), sympy.Symbol("z", complex=True)
    term = generated(rng, 2)
    point = {s: rng.randint(1, 3) + 5 * I, t: rng.randint(-2, 2) - rng.randint(0, 2) * I, x: rng.randint(-1, 1)}
    [found] = nucad.solve([Eq(z, term, evaluate=False), *(Eq(*pair) for pair in point.items())], [z, s, t, x])
    assert abs(complex(found.pop(z)) - complex(term.subs(point))) < 1e-6 and found == point, term


def test_roots_come_as_complex_numbers():
    assert nucad.solve(s**4 + 4, [s]) == [{s: -1 - I}, {s: -1 + I}, {s: 1 - I}, {s: 1 + I}]
    assert nucad.solve([s + t - 2, s * t - 2], s, t) == [{s: 1 - I, t: 1 + I}, {s: 1 + I, t: 1 - I}]
    assert nucad.find(Eq(1 / s, 1 + I)) == {s: (1 - I) / 2}
    assert nucad.find(Eq(x + I * b, (2 + I) ** 2)) == {x: 3, b: 4}
    assert nucad.find(Eq(sympy.Symbol("plain") ** 2, -1)) is None
    assert set(nucad.find(Eq(s, sympy.exp(I)))) == {re(s), im(s)}


def test_quantifiers_range_over_the_plane():
    assert nucad.prove(nucad.ForAll([s], nucad.Exists([t], Eq(t**2, s))))
    stable = nucad.eliminate(nucad.ForAll([s], Eq(s**2 + b * s + c, 0) >> (Abs(s) < 1)))
    assert nucad.prove(Equivalent(stable, (c < 1) & (Abs(b) < 1 + c)))
    assert nucad.prove(Equivalent(nucad.eliminate(nucad.Exists([x], Eq(x * s, 1))), sympy.Q.real(s) & Ne(s, 0)))
    claim = Eq(s**2, Abs(s) ** 2)
    assert claim.subs(nucad.prove(nucad.ForAll([s], claim)).counterexample).expand() == sympy.false


def test_the_other_questions():
    assert [nucad.count(Eq(s**2, t), s).subs(t, own) for own in (0, -1, I)] == [1, 2, 2]
    root = nucad.find(Eq(s**2, c), over=s)[s]
    assert [root.subs(c, own) ** 2 for own in (-4, 0, 9)] == [-4, 0, 9]
    assert nucad.prove(Equivalent(nucad.solve(Eq(s**2, c), s), Eq(s**2, c)))
    assert nucad.minimize(Abs(s - I), Eq(re(s), 2)) == (2, {s: 2 + I}, 2, 2)
    assert nucad.minimize(Abs(s - t) ** 2, Eq(im(s), 0), over=s).point == {s: re(t)}
    assert {sympy.sign(re(own.point[s])) for own in nucad.components(Abs(s**2 - 1) < 1, s)} == {-1, 1}
    assert nucad.simplify(s * conjugate(s)) == re(s) ** 2 + im(s) ** 2
    assert [nucad.cell(Abs(s) < 1, {s: own}).truth for own in (I / 2, 2)] == [True, False]
    for figure in nucad.plot(Abs(s - 5) < 1), nucad.plot(Abs(s - 5) < 1, s):
        assert all(abs(abs(complex(*own) - 5) - 1) < 0.01 for own in figure.layers[0].outlines[0].points)


def test_a_comparison_is_false_where_a_part_has_no_value():
    for term in s / t, re(s + I / Abs(t), evaluate=False), im(1 / Abs(t), evaluate=False), Abs(1 / t):
        for relation in Eq, Ne:
            assert nucad.find(relation(term, 0, evaluate=False), Eq(t, 0)) is None, term


@pytest.mark.parametrize("fact", ["real", "imaginary", "zero"])
@pytest.mark.parametrize("truth", [True, False])
def test_assumptions_hold_for_free_and_bound_symbols(fact, truth):
    own = sympy.Symbol("own", complex=True, **{fact: truth})
    for value in map(sympy.S, (0, 2, 3 * I, 1 + I)):
        claim, is_allowed = Eq(own, value, evaluate=False), getattr(value, f"is_{fact}") == truth
        assert (nucad.find(claim) is not None) == bool(nucad.prove(nucad.Exists([own], claim))) == is_allowed, value


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nucad.prove(s > 0), "s > 0 orders complex values"),
        (lambda: nucad.eliminate(nucad.Exists([x], x * s <= b)), "orders complex values"),
        (lambda: nucad.minimize(s), "s is complex"),
        (lambda: nucad.find(Eq(sympy.sin(s), 2)), "needs real arguments"),
        (lambda: nucad.find(Eq(s, sqrt(x))), "not known to be real"),
        (lambda: nucad.find(im(sqrt(x), evaluate=False) > 0), "not known to be real"),
        (lambda: nucad.find(Eq(sympy.Symbol("u", algebraic=True), 1)), "assumption"),
        (lambda: nucad.from_sympy(re(s) > 0), "s is complex"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises(nucad.Error, match=message):
        call()
