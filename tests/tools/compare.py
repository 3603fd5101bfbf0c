#!/usr/bin/env python3
"""Compares nucad with z3 on generated formulas, and prints each disagreement, shrunk.

The formulas favour what decompositions get wrong: equations, shared roots, vanishing leading
coefficients and nullification. `--mode mixed` has scripts with push and pop over all other terms;
z3 also checks their models, and they are not shrunk. Exits with 1 if anything disagrees or crashes.
"""
import argparse
import collections
import random
import re
import subprocess
import sys

sys.dont_write_bytecode = True
import mixed_terms  # noqa: E402

REALS, BOOLS = ["x", "y", "z", "w"], ["p", "q"]
DECLARATIONS = "".join(f"(declare-const {name} Real)" for name in REALS) + "".join(
    f"(declare-const {name} Bool)" for name in BOOLS)
CONNECTIVES = {"and", "or", "not", "=>", "xor", "exists", "forall"}
RELATIONS = ["=", "=", "=", "<", ">", "<=", ">=", "distinct"]
HARMLESS = ("agree", "undecided by nucad", "undecided by z3")
END = "end of problem"


def show(term):
    if isinstance(term, int):
        return f"{term}.0" if term >= 0 else f"(- {-term}.0)"
    return term if isinstance(term, str) else f"({' '.join(map(show, term))})"


class Generator:
    """Makes formulas as nested tuples, over a few factors that its atoms share."""

    def __init__(self, seed, mode):
        self.dice = dice = random.Random(f"{mode} {seed}")
        self.is_quantified = mode != "plain"
        self.reals = REALS[: dice.choice((2, 2, 3, 3) if self.is_quantified else (1, 2, 2, 3, 3, 3, 4))]
        self.has_cases = dice.random() < 0.3
        self.factors = [self.factor() for _ in range(dice.randint(2, 4))]

    def number(self):
        return self.dice.choice((-3, -2, -1, -1, 1, 1, 2, 2, 3, 5))

    def variable(self):
        return self.dice.choice(self.reals)

    def factor(self):
        a, b, c = self.variable(), self.variable(), self.variable()
        return self.dice.choice([
            a, ("-", a, self.number()), ("-", a, b), ("+", a, ("*", self.number(), b), self.number()),
            ("-", ("*", a, a), self.dice.choice((2, 2, 3, 4))), ("-", ("*", a, b), self.dice.choice((c, 1))),
            ("+", ("*", a, a), ("*", b, b), self.dice.choice((0, -1, -2, -4))), ("-", ("*", a, a, a), b),
        ])

    def polynomial(self):
        f, g, h = (self.dice.choice(self.factors) for _ in range(3))
        v = self.variable()
        return self.dice.choice([
            f, f, self.factor(), ("*", f, g), ("*", f, f), ("+", f, g), ("+", f, self.number()),
            ("+", ("*", f, v), self.number()),  # The leading coefficient vanishes with f.
            ("+", ("*", f, v), g),  # It is nullified where f and g vanish.
            ("+", ("*", f, v, v), ("*", g, v), h),
        ])

    def term(self):
        if not self.has_cases or self.dice.random() < 0.6:
            return self.polynomial()
        f, g = self.dice.choice(self.factors), self.dice.choice(self.factors)
        cases = [("ite", self.formula(0), f, g), ("abs", f)] + [("/", f, g)] * (not self.is_quantified)
        return ("-", self.dice.choice(cases), self.dice.choice((self.number(), self.term())))

    def formula(self, depth):
        if depth == 0 or self.dice.random() < 0.3:
            if self.dice.random() < 0.05:
                return self.dice.choice(BOOLS)
            return (self.dice.choice(RELATIONS), self.term(), 0)
        head = self.dice.choice(("and", "or", "or", "=>", "xor", "not", "ite"))
        return (head, *(self.formula(depth - 1) for _ in range({"not": 1, "ite": 3}.get(head, 2))))

    def quantified(self, names):
        body = self.formula(self.dice.choice((1, 2)))
        for name in names:
            body = (self.dice.choice(("exists", "forall")), f"(({name} Real))", body)
            if self.dice.random() < 0.3:
                body = (self.dice.choice(("and", "or", "xor")), self.formula(0), body)
        return body

    def problem(self):
        if not self.is_quantified:
            return ("and", *(self.formula(self.dice.choice((0, 0, 1, 2))) for _ in range(self.dice.randint(2, 6))))
        return self.quantified(self.dice.sample(self.reals, self.dice.randint(1, len(self.reals))))


def run(command, scripts, declarations=DECLARATIONS):
    """The reply to each script. They share a process, which is started again after a crash."""
    replies = []
    while len(replies) < len(scripts):
        rest = scripts[len(replies):]
        text = "".join(f'(push 1){declarations}{script}(pop 1)(echo "{END}")\n' for script in rest)
        try:
            done = subprocess.run(command, input=text.encode(), capture_output=True, timeout=60 + 5 * len(rest))
            output, failure = done.stdout, f"crash {done.returncode} {done.stderr.decode()[:300]}"
        except subprocess.TimeoutExpired as expired:
            output, failure = expired.stdout or b"", "hang"
        parts = [part.strip('"\n') for part in output.decode().split(END)]
        replies += parts[:-1] + [failure] * (len(parts) <= len(rest))
    return replies


class Comparison:
    def __init__(self, options):
        self.options = options

    def z3(self, formulas):
        tactics = ["qfnra"] if self.options.mode == "plain" else ["(then simplify blast-term-ite nnf nlqsat)", "smt"]
        limit = int(1000 * self.options.timeout)
        attempts = " ".join(f"(try-for (then {tactic} fail-if-undecided) {limit})" for tactic in tactics)
        check = f"(check-sat-using (or-else {attempts} fail))"
        replies = run([self.options.z3, "-in"], [f"(assert {formula}){check}" for formula in formulas])
        return [reply if reply in ("sat", "unsat") else "unknown" for reply in replies]

    def nucad(self, engine, scripts):
        command = [self.options.nucad, "--engine", engine, "--timeout", str(self.options.timeout)]
        return run(command, [script + "(get-info :reason-unknown)" for script in scripts])

    def verdicts(self, problems, engines):
        """For each engine and problem: one of HARMLESS, or what is wrong."""
        texts = [show(problem) for problem in problems]
        is_qe = self.options.mode == "qe"
        expected = None if is_qe else self.z3(texts)
        for engine in engines:
            replies = self.nucad(engine, [f"(get-qe {t})" if is_qe else f"(assert {t})(check-sat)" for t in texts])
            answers = [reply.split("\n")[0] for reply in replies]
            if is_qe:
                proofs = self.z3([f"(xor {text} {answer})" if answer.startswith(("(", "true", "false", *BOOLS))
                                  else "false" for text, answer in zip(texts, answers)])
                yield engine, [judge(reply, "unsat", proof) for reply, proof in zip(replies, proofs)]
            else:
                yield engine, list(map(judge, replies, answers, expected))

    def mixed_verdicts(self, scripts, engines):
        """The same for each check of each script."""
        terms, limit = mixed_terms, f"-t:{int(1000 * self.options.timeout)}"
        checks = [(script, "".join(script.root_axioms) + check) for script in scripts for check in script.checks]

        def z3(texts):
            command = [self.options.z3, "-in", limit, f"-T:{10 + len(texts)}"]
            replies = run(command, [f"{text}(check-sat)" for text in texts], terms.SORTS + terms.FOR_Z3 + terms.RECURSION)
            return [reply if reply in ("sat", "unsat") or reply.startswith("(error") else "unknown" for reply in replies]

        expected = z3([terms.DECLARATIONS + text for _, text in checks])
        preamble = terms.SORTS + terms.FOR_NUCAD + terms.RECURSION + terms.DECLARATIONS
        for engine in engines:
            command = [self.options.nucad, "--engine", engine, limit, "--algebraic=root-obj", "--dump-models"]
            ask = '(check-sat)(get-info :reason-unknown)(echo "next")'
            outputs = run(command, ["".join(script.commands).replace("(check-sat)", ask) for script in scripts], preamble)
            replies = [reply.strip('"\n') for script, output in zip(scripts, outputs)
                       for reply in (output.split("next") * len(script.checks))[: len(script.checks)]]
            models = {at: as_commands(reply) + checks[at][1] for at, reply in enumerate(replies) if reply.startswith("sat")}
            proofs = dict(zip(models, z3(list(models.values()))))
            verdicts = [judge(reply, reply.split("\n")[0], proofs[at] if proofs.get(at, "unknown") != "unknown" else answer)
                        for at, (reply, answer) in enumerate(zip(replies, expected))]
            yield engine, [(text, verdict) for (_, text), verdict in zip(checks, verdicts)]

    def shrink(self, problem, engine):
        while candidates := sorted(set(smaller(problem, True)), key=lambda term: len(show(term)))[:60]:
            _, verdicts = next(self.verdicts(candidates, [engine]))
            failing = [term for term, verdict in zip(candidates, verdicts) if verdict not in HARMLESS]
            if not failing:
                break
            problem = failing[0]
        return problem


def as_commands(reply):
    """The model in a reply, but for what z3 names otherwise, with its elements kept apart."""
    lines = [line for line in reply.splitlines() if re.match(r"  \((declare|define)-fun (?!(/|\^|div|mod)0 )", line)]
    elements = re.findall(r"declare-fun (\S+)", reply)
    return "".join(lines) + f"(assert (distinct {' '.join(elements)}))"


def judge(reply, answer, expected):
    if reply.startswith(("crash", "hang", "(error")) or "internal error" in reply:
        return reply
    if reply.startswith("unknown"):
        return "undecided by nucad"
    if expected == "unknown":
        return "undecided by z3"
    return "agree" if answer == expected else f"nucad says {reply.splitlines()[0]}, and z3 disagrees"


def smaller(term, is_formula):
    """The terms of the same sort that one cut makes of this one."""
    if not isinstance(term, tuple):
        return
    head, *operands = term
    for at, operand in enumerate(operands):
        if head in ("exists", "forall") and at == 0:
            continue
        operand_is_formula = (is_formula or at == 0) if head == "ite" else head in CONNECTIVES
        if operand_is_formula == is_formula:
            yield operand
        if head in ("and", "or", "+", "*") and len(operands) > 2:
            yield (head, *operands[:at], *operands[at + 1:])
        for part in smaller(operand, operand_is_formula):
            yield (head, *operands[:at], part, *operands[at + 1:])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nucad", default="target/release/nucad")
    parser.add_argument("--z3", default="z3")
    parser.add_argument("--mode", choices=("plain", "quantified", "qe", "mixed"), default="plain")
    parser.add_argument("--engines", default="auto,calc,nucad")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first formula")
    parser.add_argument("--timeout", type=float, default=2, help="seconds for each formula and solver")
    parser.add_argument("--batch", type=int, default=100, help="formulas for each process")
    parser.add_argument("--shrink", type=int, default=5, help="how many failures to shrink")
    options = parser.parse_args()
    comparison, seeds = Comparison(options), range(options.first, options.first + options.count)
    tally, failures = collections.defaultdict(collections.Counter), 0
    for start in range(0, options.count, options.batch):
        batch = seeds[start: start + options.batch]
        if options.mode == "mixed":
            scripts = [mixed_terms.Script(seed) for seed in batch]
            for engine, verdicts in comparison.mixed_verdicts(scripts, options.engines.split(",")):
                for text, verdict in verdicts:
                    tally[engine][verdict if verdict in HARMLESS else "FAILED"] += 1
                    if verdict not in HARMLESS:
                        failures += 1
                        print(f"from seed {batch[0]}, --engine {engine}: {verdict}\n  {text}", flush=True)
            continue
        problems = [Generator(seed, options.mode).problem() for seed in batch]
        for engine, verdicts in comparison.verdicts(problems, options.engines.split(",")):
            for seed, problem, verdict in zip(batch, problems, verdicts):
                has_failed = verdict not in HARMLESS
                tally[engine]["FAILED" if has_failed else verdict] += 1
                if has_failed:
                    failures += 1
                    problem = comparison.shrink(problem, engine) if failures <= options.shrink else problem
                    print(f"seed {seed}, --engine {engine}: {verdict}\n  {show(problem)}", flush=True)
    for engine, counts in tally.items():
        print(f"{engine}: " + ", ".join(f"{count} {name}" for name, count in sorted(counts.items())))
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
