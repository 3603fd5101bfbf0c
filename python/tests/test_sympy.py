"""SymPy formulas in and out."""

import contextlib
import random

import pytest
import sympy
from sympy import Abs, And, CRootOf, Eq, Implies, Max, Or, Piecewise, Rational, sqrt
from sympy.core.facts import InconsistentAssumptions

import nucad

x, y, b, c = sympy.symbols("x y b c", real=True)


def equivalent(first, second):
    return bool(nucad.prove(sympy.Equivalent(first, second)))


def test_each_question_is_answered_in_sympy():
    assert nucad.eliminate(nucad.Exists([x], Eq(x**2 + b * x + c, 0))) == (b**2 >= 4 * c)
    assert nucad.prove(Implies(x > 1, x**3 > x))
    assert nucad.find(And(Eq(x**2, 2), x > 0)) == {x: sqrt(2)}
    assert nucad.find(x**2 < 0) is None
    assert sympy.simplify(nucad.minimize(x**4 - x, subject_to=x > 0).value + 3 * sympy.cbrt(2) / 8) == 0
    assert nucad.simplify(And(x > 1, x**3 > 0)) == (x > 1)
    assert nucad.solve([Eq(x * y, 2), Eq(x + y, 3)], [x, y]) == [{x: 1, y: 2}, {x: 2, y: 1}]
    assert nucad.eliminate_generic(nucad.Exists(x, Eq(b * x, 1))) == (sympy.true, [b])


def test_a_counterexample_falsifies_the_claim():
    claim = x**2 + y**2 >= 3 * x * y
    for proof in nucad.prove(claim), nucad.prove(nucad.ForAll([x, y], claim)):
        assert not proof and claim.subs(proof.counterexample) == sympy.false


def test_solutions_are_right_at_points():
    for claim in x**2 + b * x < c, x**3 + b * x > 1, 1 / x > b, Abs(x - b) <= c:
        solved = nucad.solve(claim, x)
        assert equivalent(solved, claim), solved
    assert nucad.solve(x**2 + b * x < c, x).subs({b: 0, c: 4, x: 1}) == sympy.true
    assert nucad.solve(x**3 + b * x > 1, x, assuming=b > 0).subs(b, 1).subs(x, 1) == sympy.true


def test_numbers_stay_exact():
    root = CRootOf(x**5 - x - 1, 0)
    assert nucad.find(Eq(y**5, y + 1)) == {y: root}
    assert nucad.prove(Implies(Eq(y, root), And(y**5 > y, y < sympy.GoldenRatio)))
    assert nucad.find(Eq(3 * y, 0.1)) == {y: Rational(1, 30)}
    assert nucad.find(Eq(y, 10**40 + Rational(1, 3))) == {y: 10**40 + Rational(1, 3)}
    assert nucad.RealVal(0.1).as_fraction().denominator == 10


def test_piecewise_functions():
    clipped = Piecewise((0, x < 0), (x, x < 1), (1, True))
    assert nucad.prove(Eq(clipped, sympy.Min(1, Max(0, x))))
    assert nucad.prove(Eq(sympy.sign(x) * Abs(x), x))
    assert nucad.prove(And(sympy.floor(x) <= x, x <= sympy.ceiling(x), sympy.Mod(x, 3) < 3))


def test_a_comparison_is_false_where_it_is_not_real():
    assert nucad.find(sqrt(x) < 0) is None
    assert equivalent(1 / x > 1, And(x > 0, x < 1))
    assert equivalent(Piecewise((1, x > 0)) < 2, x > 0)
    assert nucad.minimize(sqrt(x) + x).point == {x: 0}


def test_assumptions_count_for_free_and_bound_symbols():
    p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True, odd=True)
    assert nucad.prove(p + 1 / p >= 2)
    assert nucad.eliminate(nucad.Exists([p], Eq(p, b))) == (b > 0)
    assert nucad.solve(n**2 < 10, n) == [{n: -3}, {n: -1}, {n: 1}, {n: 3}]
    assert nucad.minimize(p) == (0, None, 0, 0)
    other = sympy.Symbol("p")
    assert nucad.find(other < -p)[other] < 0


def test_quantifiers_are_sympy_formulas():
    claim = Or(nucad.ForAll([x], x**2 + b > 0), c > 0)
    assert claim.free_symbols == {b, c}
    assert equivalent(nucad.eliminate(claim), Or(b > 0, c > 0))
    assert nucad.eliminate(claim.subs({b: -x, c: 0})) == (x < 0)
    assert "\\forall" in sympy.latex(claim)


def test_optima_and_ranges_in_closed_form():
    pulse = x**2 * sympy.exp(-x)
    best = nucad.maximize(pulse, subject_to=x >= 0)
    assert (best.value, best.point) == (4 * sympy.exp(-2), {x: 2})
    assert best.lower < best.value < best.upper and best.upper - best.lower < 1e-20
    assert nucad.prove(pulse <= best.value, assuming=x >= 0)
    assert nucad.eliminate(nucad.Exists([x], (x >= 0) & Eq(y, pulse))).as_set() == sympy.Interval(0, best.value)
    assert nucad.maximize(sympy.sin(x) + sympy.cos(x))[:2] == (sqrt(2), {x: sympy.pi / 4})
    assert nucad.minimize(sympy.atan(x))[:2] == (-sympy.pi / 2, None)
    assert nucad.maximize(x * sympy.sin(x), [x >= 0, x <= 3]).value is None


def test_transcendental_equations():
    assert nucad.solve(sympy.exp(x) - 2, x) == Eq(x, sympy.log(2))
    assert nucad.solve(sympy.log(x) < 1, x).as_set() == sympy.Interval.open(0, sympy.E)
    assert nucad.solve(Eq(sympy.exp(x), y), x) == (y > 0) & Eq(x, sympy.log(y))
    first, *exact = nucad.solve(2**x - x**2, [x])
    assert exact == [{x: 2}, {x: 4}] and abs(float(first[x]) + 0.766664695962) < 1e-11
    assert nucad.count(Eq(10 * sympy.sin(x), x), [x]) == 7
    left, right = nucad.solve([sympy.sin(x) - y, x**2 + y**2 - 9], [x, y])
    assert left[x].upper < 0 < right[x].lower and abs(sympy.sin(float(right[x])) - float(right[y])) < 1e-9
    turns = sympy.Symbol("k", integer=True)
    assert nucad.solve(sympy.sin(x), [x]) == nucad.Exists([turns], Eq(x, sympy.pi * turns))
    with pytest.raises(nucad.Unknown, match="bound the range"):
        nucad.solve(sympy.tan(x) - x, [x])


def test_an_algebraic_cosine_leaves_the_roots_exact():
    level = sympy.cos(sympy.pi / 7)
    (root,) = nucad.solve(Eq(x**5 - x, level), [x])
    assert isinstance(root[x], CRootOf) and abs((root[x] ** 5 - root[x] - level).evalf(30)) < 1e-20
    assert nucad.solve(Eq(x**2, sympy.pi), [x]) == [{x: -sqrt(sympy.pi)}, {x: sqrt(sympy.pi)}]


def test_transcendental_functions():
    assert nucad.prove(Implies(x >= 0, sympy.sin(x) <= x))
    assert nucad.find(sympy.log(x) > x) is None
    assert nucad.maximize(sympy.sin(x) + sympy.cos(x)).value == sqrt(2)
    assert nucad.eliminate(nucad.Exists([y], Eq(x, sympy.exp(y) + sympy.exp(-y)))) == (x >= 2)
    lower, upper = nucad.find(Eq(2**x, 10))[x]
    assert lower < sympy.log(10, 2) < upper < lower + 1e-12
    u = nucad.Real("u")
    assert abs(float(nucad.find(nucad.Cos(u) == u, u < nucad.Pi)[u]) - 0.739085133215) < 1e-11


def test_optima_of_every_kind():
    assert nucad.maximize(x + y, x**2 + y**2 <= 3) == (sqrt(6), {x: sqrt(6) / 2, y: sqrt(6) / 2}, sqrt(6), sqrt(6))
    assert nucad.maximize(x, x > 0).value == sympy.oo
    assert nucad.maximize(x, x**2 < 0) is None


@pytest.mark.parametrize(
    ("claim", "named"),
    [
        (sympy.gamma(x) + 1 > 0, "gamma(x)"),
        (x**y > 2, "x**y"),
        (sympy.Lt(x, sympy.I * y), "I*y"),
        (sympy.Symbol("k", prime=True) > 3, "k"),
        (x + 1, "x + 1"),
        (Eq(sympy.Integral(x, (x, 0, y)), 1), "Integral"),
    ],
)
def test_what_is_not_supported_is_named(claim, named):
    with pytest.raises(nucad.Error) as error:
        nucad.find(claim)
    assert named in str(error.value)


def generated(rng, depth):
    unknowns = nucad.Reals("b c x")

    def number(depth):
        if depth == 0:
            return rng.choice([*unknowns, nucad.Q(rng.randint(-4, 4), rng.randint(1, 3))])
        u, v = number(depth - 1), number(rng.randrange(depth))
        return rng.choice([u + v, u - v, u * v, -u, u**2, abs(u), u / (v * v + 1), nucad.If(u < v, u, v + 1)])

    if depth == 0:
        u, v = number(2), number(1)
        return rng.choice([u < v, u <= v, u == v, u != v, u > v])
    p, q = generated(rng, depth - 1), generated(rng, rng.randrange(depth))
    return rng.choice([p & q, p | q, p ^ q, ~p, nucad.Implies(p, q), nucad.If(p, q, ~q)])


@pytest.mark.parametrize("seed", range(60))
def test_generated_formulas_survive_both_round_trips(seed):
    original = generated(random.Random(seed), seed % 3)
    for copy in nucad.from_sympy(nucad.to_sympy(original)), nucad.parse(str(original)):
        assert nucad.find(original ^ copy, timeout=60) is None, (original, copy)


FACTS = [
    "positive",
    "negative",
    "zero",
    "nonzero",
    "nonnegative",
    "nonpositive",
    "integer",
    "even",
    "odd",
    "noninteger",
]
FACTS += ["rational", "irrational", "prime", "composite", "algebraic", "extended_positive", "finite", "real"]
SAMPLES = [*map(sympy.S, ["-3", "-2", "-1/2", "0", "1", "2", "7/2", "9"]), sqrt(2)]


@pytest.mark.parametrize("kind", [sympy.Symbol, sympy.Function])
def test_no_assumption_is_dropped(kind):
    rng, decided = random.Random(3), 0
    singles = [{fact: truth} for fact in FACTS for truth in (True, False)]
    for facts in singles + [rng.choice(singles) | rng.choice(singles) for _ in range(30)]:
        with contextlib.suppress(nucad.Error, InconsistentAssumptions):
            unknown = kind("u", **facts) if kind is sympy.Symbol else kind("u", **facts)(y)
            for value in SAMPLES:
                is_allowed = all(getattr(value, f"is_{fact}") == truth for fact, truth in facts.items())
                assert (nucad.find(Eq(unknown, x, evaluate=False), Eq(x, value)) is not None) == is_allowed, (
                    facts,
                    value,
                )
            decided += 1
    assert decided > 35


def test_functions_keep_their_identity():
    plain, positive = sympy.Function("f"), sympy.Function("f", positive=True)
    assert nucad.find(plain(x) + positive(x) < 0) is not None
    assert nucad.eliminate(nucad.Exists([y], Eq(y**2, positive(x) - 1))).has(positive(x))
    for claim in nucad.ForAll([x], positive(x) > x), nucad.Exists([r := sympy.Symbol("r", irrational=True)], r > 0):
        with pytest.raises(nucad.Error, match=r"bound|irrational"):
            nucad.find(claim)


def test_a_whole_float_keeps_its_digits():
    assert nucad.find(Eq(x, float(2**53 - 1))) == {x: 2**53 - 1}
    assert nucad.find(Eq(x, 1e30)) == {x: 10**30}


def test_predicates_and_sets_agree_with_sympy():
    v, Q = sympy.Symbol("v"), sympy.Q
    claims = [getattr(Q, name)(v) for name in ("positive", "nonpositive", "nonzero", "integer", "even", "odd")]
    claims += [Q.real(sqrt(v)), Q.negative(1 - v), Q.lt(v, 2), Q.ne(v, 1), Q.nonnegative(v) & ~Q.zero(v)]
    sets = [
        sympy.Interval.Lopen(-2, 2),
        sympy.Reals,
        sympy.Naturals,
        sympy.FiniteSet(1, 9) | sympy.Interval(-sympy.oo, -2),
    ]
    sets.append(sympy.Complement(sympy.Integers, sympy.Interval(0, 1), evaluate=False))
    for value in SAMPLES[:-1]:
        for claim in claims:
            assert bool(nucad.prove(claim, assuming=Eq(v, value))) == sympy.ask(claim.subs(v, value)), (claim, value)
        for own in sets:
            assert bool(nucad.prove(sympy.Contains(v, own, evaluate=False), Eq(v, value))) == (value in own), (
                own,
                value,
            )
    assert equivalent(sympy.reduce_inequalities(v**2 >= 4, v), Abs(v) >= 2)
    assert equivalent(1 / v < sympy.oo, sympy.Ne(v, 0)) and nucad.find(v >= sympy.oo) is None


def test_the_calls_of_sympys_solve():
    row, u = sympy.Matrix([x**2 - y, y - 4]), sympy.IndexedBase("u", positive=True)
    points = [{x: -2, y: 4}, {x: 2, y: 4}]
    assert nucad.solve(row, x, y) == nucad.solve(Eq(row, sympy.zeros(2, 1)), (x, y)) == points
    assert nucad.solve([x, y - x - 1], [x, y]) == [{x: 0, y: 1}]
    assert nucad.solve(sympy.Poly(x**2 - 9), x, dict=True) == [{x: -3}, {x: 3}]
    assert nucad.solve([u[0] ** 2 - 4, u[1] - u[0]], u[0], u[1]) == [{u[0]: 2, u[1]: 2}]
    assert equivalent(nucad.solve(x**2 - 9, x), Eq(Abs(x), 3))
    assert nucad.solve([x, y], x, y) == [{x: 0, y: 0}]
    assert equivalent(nucad.solve([x - 1, y], x), Eq(x, 1) & Eq(y, 0))
    flag = sympy.Symbol("flag")
    assert equivalent(nucad.solve(Implies(flag, x > 1), flag, x), flag & (x > 1))
    assert nucad.solve(x > 1, flag, x) == flag & (x > 1)
    assert str(nucad.solve("s + t = 3", "s - t = 1", "s", "t")) == "[{s: 2, t: 1}]"
    with pytest.raises(nucad.Error, match="index"):
        nucad.find(u[sympy.Symbol("i", integer=True)] > u[0])


def test_calls_in_the_style_of_sympy_are_refused():
    for call in lambda: nucad.Sum(x**2, (x, 1, 3)), lambda: nucad.Product(x, (x, 1, y)), lambda: nucad.Function("f"):
        with pytest.raises(nucad.Error):
            call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: nucad.prove(x != y),
        lambda: nucad.find(x > 0, x == y),
        lambda: nucad.eliminate(x > 0, assuming=x != 1),
        lambda: nucad.minimize(x, [x > 0, x == y]),
        lambda: nucad.solve(x**2 == 2, x),
        lambda: nucad.Exists([x], x**2 == y),
        lambda: nucad.And(x > 0, x != y),
    ],
)
def test_a_python_truth_gets_a_warning(call):
    with pytest.warns(UserWarning, match=r"Eq\(a, b\) or Ne") as caught:
        call()
    assert [own.filename for own in caught] == [__file__]


def test_assumptions_decide_parts_of_a_term():
    assert nucad.simplify(Abs(x - y) + Max(x, 0), assuming=[x > y, y > 0]) == 2 * x - y
    assert nucad.simplify(Piecewise((x, x**2 > 4), (y, True)), assuming=x < -3) == x
    assert nucad.simplify(Abs(x), assuming=y > 0) == Abs(x)
    assert equivalent(nucad.simplify((sqrt(x) < 2) & (y > 0), assuming=y > 1), (x >= 0) & (x < 4))
    p, q = sympy.symbols("p q", positive=True)
    assert nucad.simplify(Abs(p**2 - p * q + q**2), assuming=()) == p**2 - p * q + q**2
    u = nucad.Real("u")
    assert str(nucad.simplify(abs(u), assuming=u > 1)) == str(nucad.simplify("max(u, 0)", assuming="u > 1")) == "u"
