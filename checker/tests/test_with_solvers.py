"""nucad's certificates are valid, and no small change to one or to its script proves what z3 refutes.

The variable `NUCAD` names the program. `NUCAD_SEEDS` runs more problems.
"""

import os
import re
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import pytest
import z3  # type: ignore[import-untyped]

from nucad_check import Invalid, check

NUCAD = os.environ.get("NUCAD", "nucad")
SEEDS = int(os.environ.get("NUCAD_SEEDS", "120"))
HEAD = "(declare-const x Real) (declare-const y Real) (declare-const z Real) (declare-const p Bool)\n"
SWAPS = [
    ("(< ", "(<= "), ("(> ", "(>= "), ("(<= ", "(< "), ("(>= ", "(> "), ("(= ", "(<= "), ("(+ ", "(- "),
    ("(forall ", "(exists "), ("(exists ", "(forall "), ("(and ", "(or "), (" 1", " 2"), (" 2", " 1"), (" 0", " 1"),
    (" < ", " > "), (" = ", " < "), ("(-", "("), (" -f", " f"), (" f", " -f"),
    ("m Int", "m Real"), ("n Int", "n Real"), ("(div ", "(mod "), (" div ", " mod "), ("(to_int ", "(+ "),
]  # fmt: skip


def term(dice: Random, names: list[str], is_piecewise: bool) -> str:
    summands = [
        f"(* {dice.choice(['1', '2', '(- 1)'])} {' '.join(dice.choices([*names, '1'], k=2))})"
        for _ in range(dice.randint(1, 3))
    ]
    plain = f"(+ 0 {' '.join(summands)})"
    if is_piecewise and dice.random() < 0.3:
        return dice.choice(["(/ {} x)", "(ite p {} y)", "(ite (< x y) 1 {})"]).format(plain)
    return plain


def formula(dice: Random, names: list[str], depth: int, bound: str = "", is_piecewise: bool = False) -> str:
    if bound and (dice.random() < 0.6 or not depth):
        body = formula(dice, [*names[-2:], bound[0]], depth, bound[1:])
        return f"({dice.choice(['exists', 'forall'])} (({bound[0]} Real)) {body})"
    if depth:
        operands = [formula(dice, names, depth - 1, own, is_piecewise) for own in (bound, "")]
        return f"({dice.choice(['and', 'and', 'and', 'or', '=>', '='])} {' '.join(operands)})"
    relation = dice.choice(["<", "<=", "=", "=", ">=", ">", "distinct"])
    return "p" if dice.random() < 0.05 else f"({relation} {term(dice, names, is_piecewise)} {dice.randint(0, 2)})"


def problem(seed: int) -> str:
    dice = Random(seed)
    match seed % 4:
        case 0 | 1:
            parts = [formula(dice, ["x", "y", "z"], seed % 2, is_piecewise=seed % 2 == 1) for _ in range(7)]
            return HEAD + "".join(f"(assert {part})\n" for part in parts) + "(check-sat)"
        case 2:
            return HEAD + f"(assert {formula(dice, ['x'], 2, 'ab')})\n(check-sat)"
    return HEAD + f"(assert {formula(dice, ['x'], 0)})\n(get-qe {formula(dice, ['x', 'y'], 1, 'a')})"


def mixed_problem(seed: int) -> str:
    """With roots and integers. The unknowns are bounded, so that all programs end."""
    dice = Random(seed)

    def operand() -> str:
        whole = f"(+ (* {dice.randint(1, 3)} {dice.choice('mn')}) {dice.choice(['m', 'n', '1', '0'])})"
        divisor = dice.choice(["2", "3", "(- 2)", "0", "m"])
        operations = [f"({name} {whole} {divisor})" for name in ("div", "mod", "rem")]
        reals = ["x", "(to_int x)", "(sqrt x)", "(sqrt (+ x 1))", "(* 2 x)", "(* m n)", str(dice.randint(0, 2))]
        return dice.choice([whole, whole, *operations, *reals])

    atoms = [f"({dice.choice(['<', '<=', '=', '=', '>', 'distinct'])} {operand()} {operand()})" for _ in range(5)]
    if seed % 8 == 0:
        partial = dice.choice(["(div {} 0)", "(mod {} 0)"])
        atoms[1:] = ["(<= m n)", "(>= m n)", f"(< {partial.format('m')} {partial.format('n')})"]
    head = "(declare-const m Int) (declare-const n Int) (declare-const x Real)\n"
    box = [f"(and (>= {name} (- 3)) (<= {name} 3))" for name in "mnx"]
    return head + "".join(f"(assert {part})\n" for part in box + atoms) + "(check-sat)"


def without_roots(script: str) -> str:
    """z3 has its own idea of a negative radicand, and of `rem` by zero."""
    radicands = dict.fromkeys(re.findall(r"\(sqrt (x|\([^()]*\))\)", script))
    axioms = "".join(
        f"(assert (or (< {t} 0) (and (>= (sqrt {t}) 0) (= (* (sqrt {t}) (sqrt {t})) {t}))))" for t in radicands
    )
    head = (
        "(declare-fun sqrt (Real) Real) (define-fun rest ((a Int) (b Int)) Int (ite (< b 0) (- (mod a b)) (mod a b)))"
    )
    return head + script.replace("(rem ", "(rest ") + axioms


def is_refuted(script: str, claim: str) -> bool:
    solver = z3.Solver()
    solver.set(rlimit=300_000, timeout=5000)
    head, asks, subject = script.partition("(get-qe ")
    try:
        plain = (
            without_roots(script.replace("(check-sat)", "")) if " Int)" in script else script.replace("(check-sat)", "")
        )
        solver.from_string(f"{head}(assert (distinct {claim} {subject})" if asks else plain)
    except z3.Z3Exception:
        return False
    return str(solver.check()) == ("unsat" if claim == "sat" else "sat")


def changes(text: str, dice: Random) -> Iterator[str]:
    for old, new in SWAPS:
        if places := [found.start() for found in re.finditer(re.escape(old), text)]:
            at = dice.choice(places)
            yield text[:at] + new + text[at + len(old) :]
    lines = text.split("\n")
    for at in dice.sample(range(len(lines)), 3):
        yield "\n".join(lines[:at] + lines[at + 1 :])


def accepted(script: str, certificate: str) -> str | None:
    try:
        return check(script, certificate)
    except Invalid as refusal:
        assert "the checker failed" not in str(refusal), f"{script}\n{certificate}"
        return None


def certify(script: str, folder: Path) -> tuple[str, str]:
    """The answer, and the certificate or else why there is none."""
    call = [NUCAD, "--proof", str(folder / "proof"), "reproducible-resource-limit=50000000"]
    finished = subprocess.run(call, input=script, capture_output=True, text=True, check=True)
    return finished.stdout.strip(), finished.stderr or (folder / "proof").read_text()


@pytest.mark.parametrize(
    ("generate", "share", "rules"),
    [
        (problem, 0.75, ["gate", "define", "instance", "rup", "cone", "cover"]),
        (mixed_problem, 0.4, ["define", "congruence", "split", "div", "radical", "undefined"]),
    ],
    ids=["reals", "roots and integers"],
)
def test_random_answers_are_certified_and_no_changed_pair_proves_a_falsehood(
    generate: Callable[[int], str], share: float, rules: list[str], tmp_path: Path
) -> None:
    seen: Counter[str] = Counter()
    for seed in range(SEEDS):
        script, dice = generate(seed), Random(seed)
        answer, certificate = certify(script, tmp_path)
        if certificate.startswith("nucad: "):
            assert re.search("cover sat with|resource limit|no answer", certificate), script
            continue
        assert check(script, certificate) == answer and not is_refuted(script, answer), script
        seen.update(["valid", *set(re.findall(r"^\((\w+) [cv]", certificate, re.MULTILINE))])
        pairs = [(script, other) for other in changes(certificate, dice)]
        pairs += [(other, certificate) for other in changes(script, dice)]
        for other, proof in pairs:
            claim = accepted(other, proof)
            assert claim is None or not is_refuted(other, claim), f"{other}\n{proof}"
            seen["refused"] += claim is None
        seen["false"] += is_refuted(dice.choice(pairs[-10:])[0], answer)
    assert seen["valid"] > share * SEEDS and seen["refused"] > 12 * seen["valid"] and seen["false"] > 0, seen
    assert all(seen[rule] for rule in rules), seen


def test_eliminations_with_defined_variables_are_certified(tmp_path: Path) -> None:
    instances = 0
    for seed in range(SEEDS // 3):
        dice = Random(seed)
        inner = f"(and (= (* 3 c) {term(dice, ['a', 'b', '1'], False)}) {formula(dice, ['c', 'x', '1'], seed % 2)})"
        outer = (
            f"(= (* 2 a) {term(dice, ['b', 'x', '1'], False)}) {formula(dice, ['b', '1'], 0, 'd' * (seed % 3 == 0))}"
        )
        subject = f"(exists ((a Real) (b Real)) (and {outer} (exists ((c Real)) {inner})))"
        script = f"{HEAD}(get-qe {subject})"
        answer, certificate = certify(script, tmp_path)
        if not re.match("nucad: .*(resource limit|no answer)", certificate):
            assert check(script, certificate) == answer, script
            instances += "(instance " in certificate
    assert instances > SEEDS // 8


def test_no_step_of_a_changed_certificate_derives_a_false_clause(tmp_path: Path) -> None:
    """A changed atom fails at `assume` already. So here the script is made from the changed certificate."""
    tried = refused = 0
    for seed in range(0, 2 * SEEDS, 4):
        dice = Random(seed)
        answer, certificate = certify(problem(seed), tmp_path)
        if answer != "unsat" or "(atom " not in certificate:
            continue
        assert accepted(assumed_by(certificate), certificate) == "unsat"
        definitions, start, steps = certificate.partition("(assume ")
        for changed in changes(definitions, dice):
            proof = changed + start + steps
            script = assumed_by(proof)
            is_false = is_refuted(script, "unsat")
            assert not (is_false and accepted(script, proof)), f"{script}\n{proof}"
            tried, refused = tried + 1, refused + is_false
    assert refused > tried / 20


def assumed_by(certificate: str) -> str:
    """The script that asserts just what a certificate assumes, if its formulas are atoms."""

    def product(factors: str) -> str:
        powers = [re.sub(r"(.*)\^(.*)", r"(^ \1 \2)", factor) for factor in factors.split()]
        return f"(* 1 {' '.join(powers)})"

    lines = []
    for kind, name, rest in re.findall(r"^\((\w+) (\w+) (.*)\)$", certificate, re.MULTILINE):
        if kind == "constant":
            lines.append(f"(declare-const {rest} Real) (define-fun {name} () Real {rest})")
        elif kind == "polynomial":
            summands = " ".join(map(product, re.findall(r"\((.*?)\)", rest)))
            lines.append(f"(define-fun {name} () Real (+ 0 {summands}))")
        elif kind == "atom":
            lines.append(f"(define-fun {name} () Bool ({rest} 0))")
        elif kind == "assume":
            lines.append(f"(assert (not {rest[2:-1]}))" if rest[1] == "-" else f"(assert {rest[1:-1]})")
    return "\n".join(lines) + "(check-sat)"


def tower(degree: int) -> str:
    """The witness has the square of this degree."""
    body = f"(=> (= (^ a {degree}) 2) (exists ((b Real)) (= (^ b {degree}) (+ a 1))))"
    return f"(assert (forall ((a Real)) {body})) (check-sat)"


def nested(levels: int) -> str:
    chain = "".join(f"(define-const a{k + 1} Bool (and p (not a{k})))" for k in range(levels))
    return f"{HEAD}(define-const a0 Bool (> x 0)){chain}(assert a{levels})(assert false)(check-sat)"


def cubic(degree: int) -> str:
    """The bound on the degree of its discriminant is six times this."""
    return f"(assert (forall ((a Real)) (exists ((b Real)) (> (+ (^ b 3) (* (^ a {degree}) b) 1) 0)))) (check-sat)"


ABSURD = "(assert false) (check-sat)"
LIMITS: dict[str, tuple[Callable[[int], str], int, int]] = {
    "depth of parentheses": (lambda n: f"(assert {'(not ' * n}false{')' * n}) {ABSURD}", 99_999, 100_000),
    "nesting of formulas": (nested, 50_000, 50_001),
    "degrees": (lambda n: f"{HEAD}(push) (assert (> (^ x {n}) 0)) (pop) {ABSURD}", 4096, 4097),
    "limit on degrees": (lambda n: f"{HEAD}(define-const unused Real (^ x {n})) {ABSURD}", 4096, 4097),
    "size of a covering": (cubic, 5, 683),
    "the size of a covering": (tower, 5, 65),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_no_certificate_is_left_past_a_limit_of_the_checker(limit: str, tmp_path: Path) -> None:
    generate, within, past = LIMITS[limit]
    answer, certificate = certify(generate(within), tmp_path)
    assert check(generate(within), certificate) == answer
    again, refusal = certify(generate(past), tmp_path)
    assert again == answer and limit in refusal and not (tmp_path / "proof").exists()


@pytest.mark.parametrize(
    "script", sorted(Path(__file__).with_name("scripts").glob("*.smt2")), ids=lambda path: path.stem
)
def test_a_script_is_certified(script: Path, tmp_path: Path) -> None:
    text = script.read_text()
    answers, certificate = certify(text, tmp_path)
    assert check(text, certificate) == answers.splitlines()[-1]
    assert f"({text.split()[1]} " in certificate, "the first word of a script names what it is about"
