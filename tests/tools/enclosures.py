"""Compares nucad's transcendental functions with python-flint's `arb`.

tests/tools/enclosures.py target/release/nucad [ROUNDS]

Each round takes a function and an argument, often near a pole, at the end of a domain, or huge. It checks the
printed enclosure. Then it claims, over an interval, that the function is near arb's value, which no bound or lemma
may refute; and at the point that it is not, which no model may satisfy.
"""

import random
import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction

from flint import arb, ctx

ctx.prec = 4000
FUNCTIONS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan"} | {
    name: name for name in ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")
}


def exact(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def written(number: Fraction) -> str:
    return f"(/ (- {max(number.numerator, 0)} {max(-number.numerator, 0)}) {number.denominator})"


def argument(rng: random.Random) -> Fraction:
    tiny = Fraction(1, 10 ** rng.choice([3, 12, 40, 300]))
    pole = exact(arb.pi() / 2 * rng.randint(1, 9)).limit_denominator(10 ** rng.choice([3, 9, 30]))
    huge = Fraction(10 ** rng.choice([2, 3, 22, 300]))
    plain = Fraction(rng.randint(0, 400), rng.randint(1, 99))
    return rng.choice([1, -1]) * rng.choice([tiny, 1 - tiny, 1 + tiny, Fraction(1), pole, huge, plain, plain])


def main() -> None:
    sys.set_int_max_str_digits(0)
    rng, tally = random.Random(0), Counter[str]()
    for _ in range(int(sys.argv[2]) if len(sys.argv) > 2 else 1000):
        name, x = rng.choice(sorted(FUNCTIONS)), argument(rng)
        ball = getattr(arb(x.numerator) / x.denominator, FUNCTIONS[name])()
        if not ball.is_finite() or abs(ball) > arb(10) ** 500 or 0 < abs(ball) < arb(10) ** -500:
            continue
        value = exact(ball)
        slack = (abs(value) + Fraction(1, 10**6)) / 10 ** rng.choice([1, 6, 14, 25])
        unit = Fraction(2) ** (slack.numerator.bit_length() - slack.denominator.bit_length() - 4)
        near = f"(< {written((value - slack) // unit * unit)} ({name} x) {written((value + slack) // unit * unit)})"
        radius = rng.choice([Fraction(1, 10**20), Fraction(1, 1000), Fraction(2)])
        script = f"""(declare-const x Real)(check-sat)(eval ({name} {written(x)}))
            (check-sat-assuming ({near} (<= {written(x - radius)} x {written(x + radius)})))
            (check-sat-assuming ((not {near}) (<= {written(x)} x {written(x)})))"""
        command = [sys.argv[1], "reproducible-resource-limit=3000000"]
        _, shown, inside, outside = subprocess.check_output(command, input=script, text=True).splitlines()
        ends = re.findall(r"\(/ (\(- )?(\d+)\.0\)? (\d+)\.0\)|(\(- )?(\d+)\.0", shown)
        bounds = [
            Fraction(int(a or b), int(below or 1)) * (-1 if minus or sign else 1) for minus, a, below, sign, b in ends
        ]
        error = abs(value) / 2**3000 + Fraction(1, 2**3000)
        if (bounds and not bounds[0] - error <= value <= bounds[-1] + error) or inside == "unsat" or outside == "sat":
            sys.exit(f"wrong:\n{script}")
        tally.update(["enclosed" if bounds else "no enclosure", f"inside: {inside}", f"outside: {outside}"])
    print(dict(sorted(tally.items())))


if __name__ == "__main__":
    main()
