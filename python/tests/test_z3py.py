"""Programs written for z3py give the same answers under both packages."""

import contextlib
import io
from fractions import Fraction

import pytest
import z3 as real_z3

import nucad

PROGRAMS = []
program = PROGRAMS.append


def printed(call, *arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        call(*arguments)
    return output.getvalue()


def solved(z3, *formulas):
    solver = z3.Solver()
    solver.add(*formulas)
    assert solver.check() == z3.sat
    return solver.model()


@program
def line_meets_circle(z3):
    x, y = z3.Reals("x y")
    model = solved(z3, x**2 + y**2 == 25, x - y == 1, x > 0)
    return model[x].as_fraction(), model[y].as_fraction(), len(model)


@program
def cube_root(z3):
    x = z3.Real("x")
    value = solved(z3, x * x * x == -2)[x]
    return z3.is_algebraic_value(value), value.as_decimal(12), abs(value.approx(9).as_fraction() ** 3 + 2) < 1e-8


@program
def means(z3):
    a, b = z3.Reals("a b")
    claims = z3.Implies(z3.And(a >= 0, b >= 0), (a + b) ** 2 >= 4 * a * b), z3.Implies(a * a == 4, a == 2)
    return [printed(z3.prove, claim) for claim in claims]


@program
def printed_solutions(z3):
    x = z3.Real("x")
    return printed(z3.solve, 3 * x == 1), printed(z3.solve, x * x < 0, x > 1)


@program
def swap_in_an_array(z3):
    a, (i, j) = z3.Array("a", z3.IntSort(), z3.RealSort()), z3.Ints("i j")
    swapped = z3.Store(z3.Store(a, i, a[j]), j, z3.Select(a, i))
    model = solved(z3, swapped != a, i == 1, j == 4, a[i] * a[i] == 4, a[i] > 0, swapped[i] == 7)
    values = [model.eval(term).as_fraction() for term in (a[j], swapped[j], model[a][1])]
    return values, str(a.sort()), printed(z3.prove, z3.Implies(a[i] == a[j], swapped == a))


@program
def table_of_tables(z3):
    table = z3.Const("table", z3.ArraySort(z3.BoolSort(), z3.ArraySort(z3.IntSort(), z3.IntSort())))
    model = solved(z3, table[True] == z3.Store(z3.K(z3.IntSort(), 5), 2, 6))
    return [model.eval(model[table][True][at]).as_long() for at in (2, 3)]


@program
def scopes(z3):
    x, solver, answers = z3.Real("x"), z3.Solver(), []
    solver.add(x * x > 4)
    for bound in range(4):
        solver.push()
        solver.add(x < bound, x > -bound)
        answers.append((str(solver.check()), solver.num_scopes(), len(solver.assertions())))
        solver.pop()
    return answers


@program
def tracked_core(z3):
    x, y = z3.Reals("x y")
    solver = z3.Solver()
    solver.set(unsat_core=True)
    for name, claim in dict(high=x > 2, far=y > 7, low=x < 1).items():  # noqa: C408
        solver.assert_and_track(claim, name)
    return str(solver.check()), sorted(map(str, solver.unsat_core()))


@program
def assumptions(z3):
    (p, q), x, solver = z3.Bools("p q"), z3.Real("x"), z3.SolverFor("QF_NRA")
    solver.add(z3.Implies(p, x * x == 2), z3.Implies(q, x == 1))
    return str(solver.check(p, q)), str(solver.check(p)), z3.is_false(solver.model().eval(q))


@program
def clipping(z3):
    x = z3.Real("x")
    clipped = z3.If(x > 1, 1, z3.If(x < -1, -1, x))
    return printed(z3.prove, z3.Abs(clipped) <= 1), solved(z3, clipped == 0.25)[x].as_fraction()


@program
def alternation(z3):
    c, x, y = z3.Reals("c x y")
    solver = z3.SolverFor("LRA")
    solver.add(z3.ForAll([x], z3.Exists([y], z3.And(y >= x, y <= x + c))), c <= 0)
    return str(solver.check()), str(solver.model()[c])


@program
def elimination(z3):
    a, x = z3.Reals("a x")
    result = z3.Tactic("qe")(z3.Exists(x, z3.And(x > a, 2 * x < 3))).as_expr()
    return printed(z3.prove, result == (a < 1.5))


@program
def production_plan(z3):
    chairs, tables = z3.Reals("chairs tables")
    optimizer = z3.Optimize()
    optimizer.add(chairs >= 0, tables >= 0, 2 * chairs + 5 * tables <= 31, 3 * chairs + tables <= 14)
    profit = optimizer.maximize(4 * chairs + 3 * tables)
    return str(optimizer.check()), str(profit.value()), optimizer.model()[tables].as_fraction()


@program
def knapsack(z3):
    counts, optimizer = z3.IntVector("n", 3), z3.Optimize()
    optimizer.add([count >= 0 for count in counts])
    optimizer.add(z3.Sum([weight * count for weight, count in zip([7, 5, 3], counts, strict=True)]) <= 23)
    worth = optimizer.maximize(z3.Sum([price * count for price, count in zip([10, 7, 4], counts, strict=True)]))
    optimizer.check()
    return optimizer.upper(worth).as_long()


@program
def open_and_unbounded(z3):
    x, y = z3.Reals("x y")
    optimizer = z3.Optimize()
    optimizer.set(priority="box")
    optimizer.add(x > 2, y > x)
    handles = optimizer.minimize(x), optimizer.maximize(y)
    optimizer.check()
    return "epsilon" in str(handles[0].value()), str(handles[1].value())


@program
def wishes(z3):
    x, optimizer = z3.Real("x"), z3.Optimize()
    handles = [optimizer.add_soft(wish, weight) for wish, weight in [(x > 3, 2), (x < 1, 4), (x == 5, 1)]]
    optimizer.check()
    return str(handles[0].value()), z3.is_true(optimizer.model().eval(x < 1))


@program
def pareto_front(z3):
    m, n = z3.Ints("m n")
    optimizer, front = z3.Optimize(), []
    optimizer.set(priority="pareto")
    optimizer.add(m >= 0, n >= 0, m + 2 * n <= 4)
    handles = optimizer.maximize(m), optimizer.maximize(n)
    while optimizer.check() == z3.sat:
        front.append([handle.value().as_long() for handle in handles])
    return sorted(front)


@program
def all_triples(z3):
    unknowns = a, b, c = z3.Ints("a b c")
    solver, found = z3.Solver(), []
    solver.add(0 < a, a < b, b < c, c <= 13, a * a + b * b == c * c)
    while solver.check() == z3.sat:
        model = solver.model()
        found.append([model[own].as_long() for own in unknowns])
        solver.add(z3.Or([decl() != model[decl] for decl in model]))
    return sorted(found)


@program
def remainders(z3):
    n = z3.Int("n")
    model = solved(z3, n % 7 == 3, n / 7 == -2)
    return model[n].as_long(), str(model.eval(z3.ToReal(n) / 2)), str(model.eval(z3.ToInt(z3.ToReal(n) / 2)))


@program
def functions(z3):
    f, (x, y) = z3.Function("f", z3.RealSort(), z3.RealSort()), z3.Reals("x y")
    model = solved(z3, f(x) == 2 * x, f(y) == 6, x == y)
    return printed(z3.prove, z3.Implies(x == y, f(x) == f(y))), str(model.evaluate(f(x) + y))


@program
def counting(z3):
    flags, sizes = z3.BoolVector("on", 4), z3.Ints("i j k")
    model = solved(z3, z3.AtMost(*flags, 2), z3.PbEq([(flag, 2**at) for at, flag in enumerate(flags)], 10))
    crowded = printed(z3.solve, z3.Distinct(sizes), *[z3.And(size >= 0, size <= 1) for size in sizes])
    return [bool(model[flag]) for flag in flags], crowded


@program
def substitution(z3):
    x, y = z3.Reals("x y")
    value = z3.simplify(z3.substitute(z3.Product(x, x, y) + z3.Q(1, 3), (x, z3.RealVal("1/2")), (y, z3.RealVal(8))))
    return Fraction(value.numerator_as_long(), value.denominator_as_long()), str(z3.simplify(z3.Sqrt(2) * z3.Sqrt(8)))


@program
def colours(z3):
    colour, (red, green, _) = z3.EnumSort("Colour", ["red", "green", "blue"])
    own = z3.Const("own", colour)
    return str(solved(z3, own != red, own != green)[own])


@pytest.mark.parametrize("run", PROGRAMS, ids=lambda run: run.__name__)
def test_both_packages_agree(run):
    assert run(nucad) == run(real_z3)
