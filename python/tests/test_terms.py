"""What terms mean, where z3py is no reference or the module must refuse."""

import pytest

import nucad

x, y = nucad.Reals("x y")
n = nucad.Int("n")


def test_a_whole_value_of_a_real_is_no_integer():
    results = [nucad.minimize(x, x >= 3).value, nucad.solve(x == 3, [x])[0][x], nucad.parse("x > 3").arg(1)]
    results += [nucad.substitute(x > 1, (x, nucad.RealVal(3))).arg(0), nucad.substitute(x, (x, 3))]
    assert [str(nucad.simplify(own / 2)) for own in results] == ["3/2"] * 5
    assert str(nucad.simplify(nucad.minimize(n, n >= 3).value / 2)) == "1"


def test_each_result_can_be_rebuilt_from_its_parts():
    def rebuilt(term):
        return term.decl()(*map(rebuilt, term.children()))

    for text in "exists t: t^3 + a t = sqrt(2) and not |t| > 1/a", "max(sin(u), pi) - floor(u) ≠ 0":
        assert rebuilt(nucad.parse(text)).eq(nucad.parse(text))
    for term in n + 1 > nucad.RealVal(2), n / nucad.RealVal(2), x * n:
        assert term.decl()(*term.children()).eq(term)
        assert {own.sort() for own in term.children()} == {nucad.RealSort()}
    assert (n**2).decl()(n, 3).is_int() and (n**2).decl()(n, -1).is_real()


def test_the_names_of_operators_that_differ_from_z3s():
    terms = nucad.IntVal(2), nucad.Q(1, 3), nucad.find(x * x == 2)[x], nucad.PbGe([(x > 0, 2), (y > 0, 3)], 4)
    assert [term.decl().name() for term in terms] == ["rational", "rational", "algebraic", "at-least"]


def test_terms_that_no_solver_takes_are_still_told_apart():
    assert not (x**y).eq(y**x) and (x**y).eq(x**y) and not bool(x == nucad.Int("x"))
    with pytest.raises(nucad.Error, match="exponent"):
        (x**y).sexpr()


def test_text_that_is_no_number():
    with pytest.warns(UserWarning, match="text 'y'") as caught:
        assert (x == "y") is False
    assert caught[0].filename == __file__
    with pytest.raises(TypeError, match="no term"):
        x + "y"


def test_the_cube_root_is_real():
    assert nucad.prove(nucad.Cbrt(x) ** 3 == x) and nucad.simplify(nucad.Cbrt(-27)).as_long() == -3


def test_an_objective_after_an_open_one_has_no_value():
    optimizer = nucad.Optimize()
    optimizer.add(x > 0, n <= 7)
    first, second = optimizer.minimize(x), optimizer.maximize(n)
    assert optimizer.check() == nucad.sat and "epsilon" in str(first.value())
    with pytest.raises(nucad.Error, match="undefined"):
        second.value()


def test_latex_keeps_what_differs():
    def latex(term):
        return term._repr_latex_().strip("$")

    assert latex(nucad.Real("k2") * nucad.Real("k__2") - nucad.Real("k3")) == r"\mathit{k2} \mathit{k\_\_2} - k_{3}"
    assert latex(nucad.Real("p + -q") + -x) == r"\mathit{p + -q} - x"
    assert latex(nucad.PbGe([(x > 0, 1), (y > 0, -5)], 1)) == r"\left[x > 0\right] - 5 \left[y > 0\right] \geq 1"
