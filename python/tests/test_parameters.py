"""Answers by cases on parameters, against the same questions with numbers in their place."""

import itertools
import random

import pytest
import sympy
from sympy import And, Eq, Ge, Gt, Le, Lt, Ne, Or, Rational, nan, oo, sqrt

import nucad

x, y, a, b = sympy.symbols("x y a b", real=True)
#: The small coefficients of the problems put most boundaries of cases on these.
VALUES = [Rational(own) for own in ("-2", "-1", "-1/4", "0", "1/4", "1", "2")]


def equivalent(first, second, assuming=()):
    return bool(nucad.prove(sympy.Equivalent(first, second), assuming))


def same(first, second):
    return first == second or bool(nucad.prove(Eq(first, second, evaluate=False)))


def holds(claim, point):
    return bool(nucad.prove(claim, [Eq(name, value, evaluate=False) for name, value in point.items()]))


def problem(seed):
    """A formula, its unknowns, an objective, and values of its parameters."""
    rng = random.Random(seed)
    unknowns, parameters = [([x], [a]), ([x], [a, b]), ([x, y], [a])][seed % 3]
    leading = [[x**3, x**2], [x**2, x], [x * y, y**2, x + y]][seed % 3]

    def poly():
        factors = [-1, 1, *parameters]
        return rng.choice(factors) * rng.choice(leading) + rng.choice([0, *factors]) * x + rng.choice(factors)

    atoms = [
        rng.choice([Eq, Eq, Lt, Le, Ge, Gt, Ne])(own, 0, evaluate=False) for own in (poly(), x - rng.choice([a, 1]))
    ]
    if len(unknowns) > 1:
        atoms[1] = rng.choice([Eq, Le, Gt])(poly(), 0, evaluate=False)
    claim = rng.choice([And, And, And, Or])(*atoms)
    grid = [dict(zip(parameters, own, strict=True)) for own in itertools.product(VALUES, repeat=len(parameters))]
    objective = rng.choice([x, -x, a * x, x**2] if len(unknowns) == 1 else [x, -y])
    return claim, unknowns, objective, [own for own in grid if len(own) == 1 or own[b] in (0, own[a])]


@pytest.mark.parametrize("seed", range(18))
def test_solved_forms_and_counts(seed):
    claim, unknowns, _, samples = problem(seed)
    solved, counted = nucad.solve(claim, unknowns), nucad.count(claim, unknowns)
    for values in samples:
        listed = nucad.solve([claim.subs(values), Eq(x, x, evaluate=False)], unknowns)
        assert counted.subs(values) == (len(listed) if isinstance(listed, list) else oo), (claim, values)
        if not isinstance(solved, list):
            assert equivalent(solved.subs(values), claim.subs(values)), (claim, values)


@pytest.mark.parametrize("seed", range(18, 36))
def test_witnesses(seed):
    claim, unknowns, _, samples = problem(seed)
    witness = nucad.find(claim, over=unknowns) or dict.fromkeys(unknowns, nan)
    assert list(witness) == unknowns and all(own.free_symbols <= {a, b} for own in witness.values())
    for values in samples:
        point = {name: value.subs(values) for name, value in witness.items()}
        if nucad.find(claim.subs(values)) is None:
            assert set(point.values()) == {nan}, (claim, values)
        else:
            assert holds(claim.subs(values), point), (claim, values)


@pytest.mark.parametrize("seed", range(36, 54))
def test_optima(seed):
    claim, unknowns, objective, samples = problem(seed)
    optimize = nucad.maximize if seed % 2 else nucad.minimize
    best = optimize(objective, claim, over=unknowns) or nucad.Optimum(nan, None, nan, nan)
    for values in samples:
        goal, limits = objective.subs(values), claim.subs(values)
        expected, value = optimize(goal, limits), best.value.subs(values)
        point = {name: own.subs(values) for name, own in (best.point or dict.fromkeys(unknowns, nan)).items()}
        assert value is nan if expected is None else same(value, expected.value), (claim, objective, values)
        if expected is None or expected.point is None:
            assert set(point.values()) == {nan}, (claim, objective, values)
        else:
            assert holds(limits & Eq(goal, value), point), (claim, objective, values)


def test_a_list_only_for_finitely_many_without_parameters():
    assert nucad.solve([Eq(x**2, 1), Eq(y, x)], [x, y], assuming=a > 0) == [{x: -1, y: -1}, {x: 1, y: 1}]
    assert equivalent(nucad.solve(Eq(x**2 + y**2, 4), [x, y]), Eq(x**2 + y**2, 4))
    assert nucad.solve([x + y - 2 * a, x - y], [x, y]) == Eq(x, a) & Eq(y, a)
    assert str(nucad.solve("u + v = 2 w", "u = v", "u", "v")) == "u = w and v = w"


def test_a_solved_form_takes_one_number_at_a_time():
    claim = (a * x**2 + b <= 0) & (a * x <= x + 1)
    solved = nucad.solve(claim, [x])
    for values in itertools.product((-1, 0, 1), repeat=2):
        pairs = list(zip((a, b), values, strict=True))
        assert equivalent(solved.subs(pairs), claim.subs(pairs)), values
        assert equivalent(solved.subs(pairs[::-1]), claim.subs(pairs)), values
    assert len(nucad.solve(x**2 + y**2 < a, [x, y]).args) == 5


def test_assumptions_limit_unknowns_and_parameters():
    p, q = sympy.symbols("p q", positive=True)
    assert nucad.solve(Eq(p**2, q), [p]) == nucad.solve(Eq(p**2, q), p) == Eq(p, sqrt(q))
    assert [nucad.count(Eq(p**2, a), p).subs(a, own) for own in (-1, 0, 1)] == [0, 0, 1]
    assert nucad.count(Eq(x**2, a), x, assuming=a > 0) == nucad.count(Eq(x**2, q), x) == 2
    assert nucad.find(Eq(x**2, q), over=x, assuming=x < 0) == {x: -sqrt(q)}
    assert nucad.minimize(p + q / p, over=p).point == {p: sqrt(q)}


def test_values_with_roots_take_numbers_in_any_order():
    claim = Eq(x**3 + a * x, 1) & Eq(y**3 + x * y, b)
    witness = nucad.find(claim, over=[x, y])
    for values in [(a, 1), (b, 2)], [(b, 0), (a, 0)], [(a, sqrt(2)), (b, 0)]:
        assert holds(claim.subs(values), {name: value.subs(values) for name, value in witness.items()})
    between = nucad.find(x**3 + a > 0, x**3 + a < 2, over=x)[x]
    assert not between.has(x) and 0 < between.xreplace({a: sympy.S(5)}) ** 3 + 5 < 2
    solved = nucad.solve(x**3 + a * x > 1, x)
    assert equivalent(solved.subs(x, 1), a > 0) and equivalent(solved.subs(a, x), x**3 + x**2 > 1)


@pytest.mark.parametrize("name", ["optimum", "x_", "lower", "upper"])
def test_no_name_of_a_parameter_is_captured(name):
    own = sympy.Symbol(name, real=True)
    best = nucad.minimize(x**4 + own * x, over=x)
    assert (best.value.subs(own, 4), best.point[x].subs(own, 4)) == (-3, -1)
    between = nucad.find(x**3 + own > 0, x**3 + own < 2, over=x)[x]
    assert 0 < between.subs(own, 5) ** 3 + 5 < 2


def test_answers_without_cases():
    n = sympy.Symbol("n", integer=True)
    assert [nucad.count(claim, x) for claim in (x**2 < 0, Eq(x**3, x), x > 0)] == [0, 3, oo]
    assert nucad.count(n**2 < 10, n) == 7 and nucad.find(n**2 < 2, n > 0, over=[n]) == {n: 1}
    assert nucad.minimize(n**2 - 4 * n, over=n) == (-4, {n: 2}, -4, -4)
    assert nucad.minimize(x, x > a, over=x) == (a, None, a, a)
    assert nucad.find(x**2 + a**2 < 0, over=x) is nucad.maximize(x, x**2 + a**2 < 0, over=x) is None


def test_functions_and_domains_as_parameters():
    f = sympy.Function("f")
    assert nucad.find(Eq(2 * x, f(0)), over=x) == {x: f(0) / 2}
    assert [nucad.find(Eq(x, sqrt(a)), over=x)[x].subs(a, own) for own in (-1, 4)] == [nan, 2]
    assert nucad.minimize(sqrt(x), x >= a, over=x).value.subs(a, -1) == 0


def test_terms_and_text_get_terms():
    u, w, infinity = nucad.Reals("u w oo")

    def are(term, *pairs):
        return all(nucad.find(nucad.substitute(term, (w, value)) != expected) is None for value, expected in pairs)

    assert are(nucad.count("w u^2 = w^2", "u"), (-1, 0), (0, infinity), (1, 2))
    assert (nucad.count("u^2 = 2", "u"), nucad.count(u > 0, [u])) == (2, float("inf"))
    assert are(nucad.find(u * w == 8, over=[u])[u], (4, 2), (-1, -8))
    assert are(nucad.minimize("w u", "u >= 1", over="u").value, (-1, -infinity), (3, 3))
    assert nucad.is_algebraic_value(nucad.find(u**3 == 2, w > 0, over=u, assuming=w > 1)[u])
    with pytest.raises(nucad.Error, match="ask in SymPy"):
        nucad.find(u**3 == w, over=u)


@pytest.mark.parametrize(
    ("claim", "number"),
    [(Eq(x * y, 1), 2), (Ne(x * y, 0), 4), (Eq(x * y, 0), 1), (Eq(y**2, x**3 - x), 2), (x**2 + y**2 < 0, 0)],
)
def test_components_divide_the_set(claim, number):
    parts = nucad.components(claim, [x, y])
    assert len(parts) == number and equivalent(Or(*(own.formula for own in parts)), claim)
    for first, second in itertools.product(parts, repeat=2):
        assert holds(first.formula, second.point) == (first is second)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n: nucad.solve(Eq(n, a), [n]), "a is neither solved for nor bound"),
        (lambda n: nucad.count(n < a, n), "must be real, and n is not"),
        (lambda n: nucad.find(n < a, over=n), "must be real, and n is not"),
        (lambda n: nucad.maximize(n, n < a, over=n), "must be real, and n is not"),
        (lambda _: nucad.find(x < a, over=[x + 1]), "x . 1 is not the name"),
        (lambda _: nucad.count(x < a, [x, x]), "named twice"),
        (lambda _: nucad.count(x < a, []), "no unknown"),
        (lambda _: nucad.components(x < a, [x]), "no parameter"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises(nucad.Error, match=message):
        call(sympy.Symbol("n", integer=True))
