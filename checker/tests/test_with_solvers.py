"""nucad's certificates are valid, and no small change to one or to its script proves what z3 refutes.

The variable `NUCAD` names the program. `NUCAD_SEEDS` runs more problems.
"""

import os
import re
import subprocess
from collections import Counter
from collections.abc import Iterator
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


def is_refuted(script: str, claim: str) -> bool:
    solver = z3.Solver()
    solver.set(rlimit=300_000, timeout=5000)
    head, asks, subject = script.partition("(get-qe ")
    try:
        solver.from_string(f"{head}(assert (distinct {claim} {subject})" if asks else script.replace("(check-sat)", ""))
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


def test_random_answers_are_certified_and_no_changed_pair_proves_a_falsehood(tmp_path: Path) -> None:
    seen: Counter[str] = Counter()
    for seed in range(SEEDS):
        script, dice = problem(seed), Random(seed)
        answer, certificate = certify(script, tmp_path)
        if certificate.startswith("nucad: "):
            assert re.search("sat with a division|resource limit|no answer", certificate), script
            continue
        assert check(script, certificate) == answer, script
        seen.update(["valid", *set(re.findall(r"^\((\w+) c", certificate, re.MULTILINE))])
        pairs = [(script, other) for other in changes(certificate, dice)]
        pairs += [(other, certificate) for other in changes(script, dice)]
        for other, proof in pairs:
            claim = accepted(other, proof)
            assert claim is None or not is_refuted(other, claim), f"{other}\n{proof}"
            seen["refused"] += claim is None
        seen["false"] += is_refuted(dice.choice(pairs[-10:])[0], answer)
    assert seen["valid"] > 0.75 * SEEDS and seen["refused"] > 10 * SEEDS and seen["false"] > 0
    assert all(seen[rule] for rule in ["gate", "define", "instance", "rup", "cone", "cover"])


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


@pytest.mark.parametrize(
    "script", sorted(Path(__file__).with_name("scripts").glob("*.smt2")), ids=lambda path: path.stem
)
def test_a_script_is_certified(script: Path, tmp_path: Path) -> None:
    text = script.read_text()
    answers, certificate = certify(text, tmp_path)
    assert check(text, certificate) == answers.splitlines()[-1]
    assert f"({text.split()[1]} " in certificate, "the first word of a script names what it is about"
