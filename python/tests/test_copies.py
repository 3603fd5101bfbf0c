"""Copies, pickles, and models that outlive their solvers."""

import copy
import itertools
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy

import nucad as z3

x, y = z3.Reals("x y")
n, k = z3.Ints("n k")
WAYS = {"copy": copy.copy, "deepcopy": copy.deepcopy, "pickle": lambda own: pickle.loads(pickle.dumps(own))}
each_way = pytest.mark.parametrize("duplicate", WAYS.values(), ids=WAYS)

Thing = z3.DeclareSort("Thing")
Side, (left, right) = z3.EnumSort("Side", ["left", "right"])
a, b, c = z3.Consts("a b c", Thing)
weight, heir = z3.Function("weight", Thing, z3.RealSort(), z3.IntSort()), z3.Function("heir", Thing, Thing)
f, shelf = z3.Function("f", z3.RealSort(), z3.RealSort()), z3.Array("shelf", z3.IntSort(), Thing)


def solver_of(*formulas):
    solver = z3.Solver()
    solver.add(formulas)
    assert solver.check() == z3.sat
    return solver


@each_way
def test_terms_keep_their_class_sort_and_text(duplicate):
    numbers = [
        z3.RealVal(2),
        z3.IntVal(2),
        z3.simplify(z3.Cbrt(3)),
        z3.Pi,
        x * x * n / 3,
        z3.RealVal(1) + z3.RealVal(2),
    ]
    formulas = [z3.ForAll([x], f(x) > y), z3.PbLe([(x > 0, 2), (n > 0, 3)], 4), z3.parse("|u| < 1/v"), z3.BoolVal(True)]
    for term in [*numbers, *formulas, left, z3.Store(z3.K(z3.IntSort(), a), 1, heir(b)), x**y]:
        twin = duplicate(term)
        assert (type(twin), twin.sort(), str(twin), hash(twin)) == (type(term), term.sort(), str(term), hash(term))
        assert twin.eq(term) and [own.sort() for own in twin.children()] == [own.sort() for own in term.children()]
    for other in Side, weight, (x - y).decl(), z3.sat, z3.find("cos(t) = t")[z3.Real("t")]:
        assert duplicate(other) == other


def test_a_pickle_keeps_sharing_and_depth():
    term = x
    for _ in range(3000):
        term = z3.Abs(term) + term
    assert len(pickle.dumps(term)) < 500_000
    assert z3.simplify(z3.substitute(WAYS["pickle"](term), (x, -1))).as_long() == 0


@each_way
def test_results_survive(duplicate):
    s, t = sympy.symbols("s t", real=True)
    for result in z3.minimize(s**2 + s), z3.solve(s**3 + t * s > 1, s), z3.Exists([s], s > t), z3.decomposition(s > t):
        assert duplicate(result) == result
    assert duplicate(z3.prove(s**2 > 0)).counterexample == {s: 0}


@each_way
def test_a_copy_of_a_solver_is_on_its_own(duplicate):
    first = z3.Optimize()
    first.set(priority="box")
    first.assert_and_track(x <= 5, "cap")
    first.maximize(x)
    first.push()
    first.add(x <= 3)
    second = duplicate(first)
    second.pop()
    assert (second.check(), second.model()[x].as_long(), second.num_scopes()) == (z3.sat, 5, 0)
    second.add(x > 9)
    assert (second.check(), str(second.unsat_core())) == (z3.unsat, "[cap]")
    assert (first.check(), first.model()[x].as_long(), first.num_scopes()) == (z3.sat, 3, 1)


SITUATIONS = {
    "completions": [
        x == 0,
        n == 0,
        3 / x == 7,
        x**-1 == 2,
        5 / n == 4,
        5 % n == 6,
        z3.Sqrt(x - 1) == 9,
        z3.Log(x) == -8,
    ],
    "functions": [y * y == 2, f(y) == 1, f(-y) == 2, f(f(y)) == 2, f(x) > f(x + 1) + 5],
    "elements": [z3.Distinct(a, b, c), heir(a) == b, heir(b) == c, weight(heir(c), x) > weight(b, 1), shelf[n] == c],
    "axioms": [z3.ForAll([y], f(y) == y * x + 1), f(2) == 7],
}
PROBES = [
    3 / x,
    4 / x,
    1 / x,
    5 / n,
    5 % n,
    z3.Log(x),
    f(y),
    f(z3.Sqrt(2)),
    f(x + 50),
    f(f(x)),
    z3.Exists([y], f(y) > 1),
]
PROBES += [heir(heir(a)), weight(c, x), shelf[n], shelf[n] == heir(b), a == b, z3.Store(shelf, n + 1, a)[n + 1]]


@pytest.mark.parametrize("name", SITUATIONS)
def test_a_model_stays_as_it_was(name):
    solver = solver_of(SITUATIONS[name])
    model = solver.model()
    known = {str(own) for own in model.decls()}
    probes = [own for own in PROBES if "Thing" not in str(own.sort()) or "a" in known]
    before = [str(model.eval(probe, model_completion=True)) for probe in probes]
    solver.add(False)
    for later in model, *(duplicate(model) for duplicate in WAYS.values()):
        assert [str(later.eval(probe, model_completion=True)) for probe in probes] == before
        assert all(z3.is_true(later.eval(z3.Not(z3.Not(claim)))) for claim in SITUATIONS[name])


@pytest.mark.parametrize("claim", [True, f(1) == 2], ids=["plain", "with a function"])
@pytest.mark.parametrize("order", list(itertools.permutations([a, b, c])))
def test_what_a_model_lacks_has_one_value(claim, order):
    solver = solver_of(z3.Distinct(order), claim)
    model, lacking = solver.model(), z3.Function("lacking", Thing, Thing)
    probes = lacking(b), z3.Array("shelf", Thing, Thing)[c], z3.Const("spare", Thing)

    def truths():
        return [[z3.is_true(model.eval(probe == own, True)) for own in (a, b, c)] for probe in probes]

    before = truths()
    solver.reset()
    assert truths() == before and [sum(row) for row in before] == [1, 1, 1]


def test_a_function_is_its_table():
    model = solver_of(f(1) == 5, f(2) == 6, f(3) == 5).model()
    assert str(model[f]) == "[2 -> 6, else -> 5]" and model[weight] is None
    assert [model.eval(f(at)).as_long() for at in range(5)] == [5, 5, 6, 5, 5]
    assert str(model.eval(f(2) + y)) == "y + 6"
    assert str(solver_of(SITUATIONS["axioms"]).model()[f].else_value().sexpr()) == "(+ (* x!0 3.0) 1.0)"


def test_an_enclosed_value_is_never_guessed():
    solver = solver_of(z3.Cos(x) == x)
    model = solver.model()
    assert abs(float(model.eval(2 * x)) - 1.47817026643) < 1e-9
    twin = WAYS["pickle"](model)
    assert twin[x] == twin.eval(x) == model[x] and z3.is_true(twin.eval(z3.Cos(x) == x))
    with pytest.raises(z3.Unknown, match="enclosed"):
        twin.eval(2 * x)


def test_a_model_is_read_once_for_each_check():
    solver = solver_of(x > 1)
    first = solver.model()
    assert solver.model() is first
    solver.add(x > 100)
    with pytest.raises(z3.Error, match="no model"):
        solver.model()
    assert solver.check() == z3.sat and solver.model()[x].as_fraction() > 100 >= first[x].as_fraction()


def in_new_thread(call):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(call).result()


def test_results_follow_a_solver_to_another_thread():
    optimizer, front = z3.Optimize(), []
    optimizer.set(priority="pareto")
    optimizer.add(n >= 0, k >= 0, n + k <= 3)
    handles = optimizer.maximize(n), optimizer.maximize(k)
    while in_new_thread(optimizer.check) == z3.sat:
        front.append([handle.value().as_long() for handle in handles])
        assert optimizer.model()[n].as_long() == front[-1][0]
    assert sorted(front) == [[0, 3], [1, 2], [2, 1], [3, 0]]
    solver = solver_of(x * x == 9, x < 0)
    assert in_new_thread(solver.model)[x].as_long() == -3
    assert solver.check(y > 0, x > y) == z3.unsat and len(in_new_thread(solver.unsat_core)) == 2


def test_a_later_option_changes_no_result_on_another_thread():
    optimizer = z3.Optimize()
    optimizer.set(priority="box")
    optimizer.add(n >= 0, k >= 0, n + k <= 3)
    handles = optimizer.maximize(n), optimizer.maximize(k)
    assert optimizer.check() == z3.sat
    optimizer.set(priority="lex")

    def values():
        return [handle.value().as_long() for handle in handles]

    assert in_new_thread(lambda: (values(), optimizer.check(), values())) == ([3, 3], z3.sat, [3, 0])


def test_a_copy_has_its_own_optimum():
    optimizer = z3.Optimize()
    optimizer.add(x <= 7)
    handle, twin = optimizer.maximize(x), copy.copy(optimizer)
    twin.add(x <= 4)
    assert optimizer.check() == twin.check() == z3.sat
    assert [str(own.upper(handle)) for own in (optimizer, twin)] == ["7", "4"]
    with pytest.raises(z3.Error, match="not one of this solver"):
        z3.Optimize().lower(handle)


def model_with(solver, claim):
    solver.add(claim)
    solver.check()
    return solver.model()


def test_other_processes_take_solvers_and_give_models():
    solver = solver_of(x * x == 3)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        models = pool.starmap(model_with, [(solver, x < 0), (solver, x > 0)], chunksize=1)
    assert [str(model[x]) for model in models] == ["-sqrt(3)", "sqrt(3)"]
