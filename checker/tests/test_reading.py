"""What the checker takes a script to say, and how it refuses what it cannot read."""

import subprocess
import sys
from pathlib import Path

import pytest

from nucad_check import Invalid, check

FALSE = "(nucad-certificate 1) (claim unsat) (assume c1 ())"
"""It is valid just if an assertion comes to `false` when it is multiplied out."""


@pytest.mark.parametrize(
    "script",
    [
        "(assert (< 1 2 2)) (check-sat)",
        "(assert (distinct 1 2 1.0)) (check-sat)",
        "(assert (=> true true false)) (check-sat)",
        "(assert (xor true true true true)) (check-sat)",
        "(assert (distinct (- 7 2 1) (/ 16 2 2))) (check-sat)",
        "(assert (distinct (^ 2 (- 2)) 25e-2)) (check-sat)",
        "(assert (not (= (sqrt 2.25) (* 6 (^ 8 (/ -2 3))) (+ 1.5 (^ 0 0.5))))) (check-sat)",
        "(assert (not (= 4 (div -7 -2) (- (div -7 2)) (div 24 3 2) (- (to_int -3.5))))) (check-sat)",
        "(assert (not (= 1 (mod -7 2) (mod -7 -2) (rem 7 2) (- (rem 7 -2))))) (check-sat)",
        "(declare-const n Int) (assert (not (is_int (to_real (* n n))))) (check-sat)",
        "(assert (distinct (abs -1.5) (max 1 (min 2 1.5)))) (check-sat)",
        "(assert (let ((a 1) (b 2)) (let ((a b) (b a)) (< a b)))) (check-sat)",
        "(define-fun a () Real 1) (define-fun f ((b Real)) Bool (> a b)) (assert (let ((a 3)) (f 2))) (check-sat)",
        "(define-fun f ((b Real)) Real (abs b)) (define-fun abs ((b Real)) Real b) (assert (< (f -1) 0)) (check-sat)",
        "(declare-const |a| Real) (declare-fun unused (Int) Int) (assert (< (as a Real) |a|)) (check-sat)",
        "(push 2) (pop) (assert false) (push 0) (push) (pop 1) (check-sat) (pop)",
        "(set-option :global-declarations true) (push) (define-const a Bool false) (pop) (check-sat-assuming (a))",
        '(echo "a "" ) ;") (assert (! (> 1 0) :named a)) (minimize 1) (assert (not a)) ; )\r(check-sat) (get-model)',
        "(assert " + "(not " * 50_001 + "true" + ")" * 50_002 + "(check-sat)",
    ],
    ids=lambda script: script[:50],
)
def test_an_assertion_is_false(script: str) -> None:
    assert check(script, FALSE) == "unsat"


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("(check-sat) (assert false)", "does not assert"),
        ("(check-sat-assuming (false)) (check-sat)", "does not assert"),
        ("(check-sat) (exit) (assert false) (check-sat)", "does not assert"),
        ("(assert false) (reset-assertions) (check-sat)", "does not assert"),
        ("(push 2) (assert false) (pop) (check-sat)", "does not assert"),
        ("(assert-soft false) (check-sat)", "does not assert"),
        ("(assert (=> false true false)) (check-sat)", "does not assert"),
        ("(assert (distinct (/ 1 0) 0)) (check-sat)", "does not assert"),
        ("(declare-const x Real) (assert (distinct (/ x x) 1)) (check-sat)", "does not assert"),
        ("(declare-const x Real) (assert (exists ((y Real)) (let ((x y)) (> x 0)))) (check-sat)", "does not assert"),
        ("(declare-const x Real) (assert (distinct (abs (- (abs x))) (- (abs x)))) (check-sat)", "does not assert"),
        ("(declare-const x Real) (assert (distinct (abs (min x 0)) (min x 0))) (check-sat)", "does not assert"),
        ("(assert false)", "no check-sat"),
        ("(assert false) (pop) (check-sat)", "command 2, (pop): it pops more"),
        ("(assert false) (block-model :values) (check-sat)", "not understood"),
        ("(declare-const s String) (assert (distinct s s)) (check-sat)", "not understood"),
        ("(assert (exists ((n Int)) false)) (check-sat)", "binds an integer"),
        ("(define-const n Int 0.5) (assert false) (check-sat)", "stands for an integer"),
        ("(assert (< (mod 0.5 2) 0)) (check-sat)", "stands for an integer"),
        ("(assert (< (sqrt -4) 0)) (check-sat)", "does not assert"),
        ("(assert (distinct (^ -8 (/ 1 3)) -2)) (check-sat)", "does not assert"),
        ("(assert (distinct (^ -1 0.5) (^ -1 1.5))) (check-sat)", "does not assert"),
        ("(assert (distinct (^ 0 -0.5) (/ 1 0))) (check-sat)", "does not assert"),
        ("(assert (distinct (div 1 0) 0)) (check-sat)", "does not assert"),
        ("(assert (distinct (mod 1 0) 1)) (check-sat)", "does not assert"),
        ("(declare-const x Real) (assert (distinct (to_int x) x)) (check-sat)", "does not assert"),
        ("(declare-const x Real) (assert (< (^ 4 x) 0)) (check-sat)", "not understood"),
        ("(define-fun f ((a Real)) Bool (f a)) (assert (f 1)) (check-sat)", "not understood"),
        ("(declare-const x Real) (declare-const x Real) (check-sat)", "declared twice"),
        ("(define-const true Bool false) (assert true) (check-sat)", "cannot be a new name"),
        ("(assert (forall ((a Real)) (! (> a 0) :named b))) (check-sat)", "under a binder"),
        ("(assert (and false 1)) (check-sat)", "stands for a formula"),
        ("(assert false) (check-sat", "ends inside"),
        ("(assert false) (check-sat) |", "not closed"),
        ("(get-value ((! 0 :named -2))) (assert (> -2 0)) (check-sat)", "cannot be a new name"),
        ("(define-const |b:named| Bool false) (assert (! b:named c)) (check-sat)", "not understood"),
        ("(declare-const e2 Real) (assert (< (+ 0 3e2) 0)) (check-sat)", "ambiguous"),
        ("(assert false) (check-sat) (reset) (|check-sat|)", "not understood"),
        ("(assert (let ((a 2)) " + "(let ((a (/ a (/ 1 a)))) " * 30 + "(< a 0)" + ")" * 32 + "(check-sat)", "bits"),
        ("(" * 200_000, "deep"),
        ("(declare-const x Real) (assert (< (^ x 5000) 0)) (check-sat)", "a degree is over"),
        ("(assert (< (^ 3 1000000000) 0)) (check-sat)", "bits"),
    ],
    ids=lambda text: text[:50],
)
def test_a_script_is_refused(script: str, reason: str) -> None:
    with pytest.raises(Invalid) as refusal:
        check(script, FALSE)
    assert reason in str(refusal.value)


@pytest.mark.parametrize(
    "result", ["(or (> x 0) (forall ((y Real)) (= y y)))", "(< (ite has_root 1 0) 2)"], ids=["vacuous", "in a choice"]
)
def test_a_result_may_hide_no_quantifier(result: str) -> None:
    script = """(declare-const x Real) (define-const has_root Bool (exists ((y Real)) (= (* y y) x)))
        (assert false) (get-qe (> x 0))"""
    with pytest.raises(Invalid, match="has a quantifier"):
        check(script, FALSE.replace("unsat", f"qe {result}"))


def test_no_part_of_a_certificate_is_enough() -> None:
    for text in [*(FALSE[:length] for length in range(len(FALSE))), FALSE.replace("certificate 1", "certificate 2")]:
        with pytest.raises(Invalid):
            check("(assert false) (check-sat)", text)


def test_the_program_prints_one_verdict(tmp_path: Path) -> None:
    def run(*files: str) -> tuple[int, str]:
        call = [sys.executable, "-m", "nucad_check", *(str(tmp_path / file) for file in files)]
        finished = subprocess.run(call, capture_output=True, text=True, check=False)
        assert "Traceback" not in finished.stderr
        return finished.returncode, finished.stdout

    (tmp_path / "script").write_text("; é\n(assert false) (check-sat)", encoding="utf-16")
    (tmp_path / "proof").write_text(FALSE)
    (tmp_path / "noise").write_bytes(bytes(range(256)))
    assert run("script", "proof") == (0, "valid\nunsat\n")
    assert run("script") == (2, "")
    for files in [("noise", "proof"), ("script", "noise"), ("script", "missing"), (".", "proof")]:
        status, output = run(*files)
        assert (status, output[:9], output.count("\n")) == (1, "invalid: ", 1)
