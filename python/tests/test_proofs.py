"""Proofs for people, and certificates, which the separate checker must accept."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy
from sympy.parsing.sympy_parser import convert_xor, implicit_multiplication, parse_expr, standard_transformations

import nucad

x, y, z = sympy.symbols("x y z", real=True)
a, b = nucad.Reals("a b")


@pytest.fixture
def verdict(tmp_path):
    def check(certificate):
        (tmp_path / "script").write_text(certificate.script)
        (tmp_path / "proof").write_text(certificate.text)
        words = [sys.executable, "-m", "nucad_check", tmp_path / "script", tmp_path / "proof"]
        reply = subprocess.run(words, capture_output=True, text=True, timeout=300, check=False)
        assert not reply.stderr
        return " ".join(reply.stdout.split())

    return check


def identities(explanation):
    def read(side):
        return parse_expr(side, transformations=(*standard_transformations, convert_xor, implicit_multiplication))

    lines = explanation.splitlines()
    return [[read(side) for side in line.split(" = ")] for line in lines if line[0] == " " and line[-1] not in ".:e"]


@pytest.mark.parametrize(
    ("claim", "assuming"),
    [
        (x**2 + y**2 + z**2 >= x * y + y * z + z * x, []),
        (sympy.Eq(x**3 + y**3, 9), [sympy.Eq(x + y, 3), sympy.Eq(x * y, 2)]),
        (nucad.ForAll([x], x**2 + 3 * x + 3 > 0), []),
        ("x^3 + 2 >= 3 x", "x >= 0"),
    ],
    ids=str,
)
def test_sympy_confirms_the_identity_of_an_explanation(claim, assuming):
    [(left, right)] = identities(nucad.prove(claim, assuming).explain())
    assert left != right and sympy.expand(left - right) == 0


def test_the_sign_of_a_symbol_is_a_premise():
    p = sympy.Symbol("p", positive=True)
    assert "From p ≥ 0 follows" in nucad.prove(p**3 + 2 >= 3 * p).explain()


def test_a_false_claim_is_explained_by_its_counterexample():
    assert nucad.prove((x - 2) ** 2 > 0).explain() == "false  # at x = 2"
    assert nucad.prove("1 > 2").explain() == "false"


def test_a_result_keeps_its_claim_in_a_copy(verdict):
    proof = nucad.prove(x**2 + 1 >= 2 * x, x > 0)
    for twin in copy.deepcopy(proof), pickle.loads(pickle.dumps(proof)):
        assert twin and repr(twin) == "proved" and twin.explain() == proof.explain()
        assert verdict(twin.certificate()) == "valid unsat"
    with pytest.raises(nucad.Error, match="decided claim"):
        nucad.Proof(None).explain()


def test_both_answers_of_prove_are_certified(verdict):
    assert verdict(nucad.prove(x + 1 / x >= 2, x > 0).certificate()) == "valid unsat"
    assert verdict(nucad.prove("forall x: exists y: y^3 = x").certificate()) == "valid unsat"
    assert verdict(nucad.prove(abs(x) + sympy.Max(x, y) >= 0).certificate()) == "valid unsat"
    assert verdict(nucad.prove(sympy.Ne(x**2, 2)).certificate()) == "valid sat"


def test_a_check_is_certified_for_what_was_in_force(verdict):
    solver, odd = nucad.Solver(), nucad.Real("no name")
    solver.add(a * a + b * b < 1)
    with solver:
        solver.assert_and_track(a * b > 1, "far")
        assert solver.check() == nucad.unsat
        refutation = solver.certificate()
    assert verdict(refutation) == "valid unsat"
    assert solver.check(odd > 2, a == odd) == nucad.unsat
    with ThreadPoolExecutor() as pool:
        assert verdict(pool.submit(solver.certificate).result()) == "valid unsat"
    assert solver.check() == nucad.sat
    assert verdict(solver.certificate()) == "valid sat" and solver.model().eval(a * a + b * b < 1)
    assert verdict(nucad.Certificate(solver.certificate().script, refutation.text)).startswith("invalid")


def test_an_elimination_is_certified_under_its_assumptions(verdict):
    result, certificate = nucad.eliminate_certified(nucad.Exists([x], sympy.Eq(y * x**2, z)), y > 0)
    assert result == (z >= 0) and verdict(certificate).startswith("valid")
    unassumed = "".join(line for line in certificate.script.splitlines() if not line.startswith("(assert"))
    assert verdict(nucad.Certificate(unassumed, certificate.text)).startswith("invalid")


def test_what_has_no_certificate_says_why():
    solver = nucad.Solver()
    with pytest.raises(nucad.Error, match="no answer"):
        solver.certificate()
    solver.add(a * a < 0)
    assert solver.check() == nucad.unsat
    with pytest.raises(nucad.Unknown, match="timeout"):
        solver.certificate(timeout=0)
    with pytest.raises(nucad.Error, match="transcendental"):
        nucad.prove(sympy.sin(x) < x + 2, x > 0).certificate()
