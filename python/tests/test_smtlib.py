"""Scripts in and out."""

import pytest
import z3

import nucad

x, y = nucad.Reals("x y")


def test_what_is_written_is_a_whole_script():
    thing, (side, (left, _)) = nucad.DeclareSort("A thing"), nucad.EnumSort("Hand", ["left", "the other"])
    hand, a = nucad.Function("hand of", thing, side), nucad.Const("a", thing)
    table, n = nucad.Array("table", nucad.IntSort(), nucad.ArraySort(thing, nucad.RealSort())), nucad.Int("n")
    first = nucad.Optimize()
    first.add(hand(a) != left, table[n][a] == x, x <= n, n < 4)
    first.add_soft(n < 3, "1/2", "wishes")
    first.maximize(x)
    second, reference = nucad.Optimize(), z3.Optimize()
    for reader in second, reference:
        reader.from_string(first.to_smt2())
        assert str(reader.check()) == "sat"
    assert second.model()[x].as_long() == reference.model()[z3.Real("x")].as_long() == 2
    assert str(second.model().eval(hand(a))) == "`the other`"


def test_scopes_definitions_and_names_of_a_script():
    solver = nucad.Solver()
    solver.from_string("""(declare-const x Real) (define-fun cube ((t Real)) Real (* t t t))
        (push) (declare-const gone Int) (assert false) (check-sat) (pop) (assert (! (> x 2) :named large))""")
    solver.from_string("(declare-const gone Bool) (assert (! (< (cube x) 8) :named small)) (exit) (assert")
    assert (solver.check(), str(solver.unsat_core())) == (nucad.unsat, "[large, small]")


def test_a_bound_variable_captures_no_constant():
    script = "(declare-const x Real) (define-fun c () Real x) (assert (exists ((x Real)) (> x c)))"
    assert nucad.find(nucad.parse_smt2_string(script), x == 1) is not None


def test_names_can_be_given():
    thing = nucad.DeclareSort("Thing")
    size = nucad.Function("size", thing, nucad.RealSort())
    [claim] = nucad.parse_smt2_string("(declare-const a T) (assert (> (s a) u))", {"T": thing}, {"s": size, "u": y + 1})
    assert claim.eq(size(nucad.Const("a", thing)) > y + 1)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("(declare-const x Real) (assert (< x 0))\n  (assert (< z 1))", "line 2 column 14"),
        ("(define-fun-rec f ((n Int)) Int (f (- n 1))) (declare-const n Int) (assert (> (f n) 0))", "recursive"),
        ("(declare-const v (_ BitVec 4)) (assert (bvult v v))", "only arithmetic"),
        ("(declare-const x Real) (assert (< x 0)) (maximize x)", "Optimize"),
    ],
)
def test_a_script_that_is_refused_adds_nothing(script, message):
    solver = nucad.Solver()
    solver.add(x > 0)
    with pytest.raises(nucad.Error, match=message):
        solver.from_string(script)
    assert len(solver.assertions()) == 1 and solver.check() == nucad.sat


def test_shared_parts_get_names_under_quantifiers_too():
    def tower(module, height):
        term = module.Real("x") - module.Real("y")
        for _ in range(height):
            term = module.If(term > 1, term - 1, term + 2)
        return module.Exists(
            [module.Real("y")], module.And(term > 0, module.ForAll([module.Real("z")], term != module.Real("z")))
        )

    text = tower(nucad, 80).sexpr()
    assert len(text) < 20_000
    [read] = z3.parse_smt2_string(f"(declare-const x Real) (assert {text})")
    assert z3.simplify(read, som=True).eq(z3.simplify(tower(z3, 80), som=True))
