"""Terms as LaTeX."""

from __future__ import annotations

import re
from collections import Counter
from functools import partial
from itertools import groupby

from ._native import Term
from ._walk import QUANTIFIERS, descendants, fold

JUNCTION, COMPARISON, SUM, PRODUCT, ATOM = range(5)
#: A text, and how tightly it holds together.
Text = tuple[str, int]

LONGEST = 100_000
CONNECTIVES = {"and": r"\wedge", "or": r"\vee", "xor": r"\veebar", "=>": r"\Rightarrow"}
RELATIONS = {"=": "=", "distinct": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}
GREEK = set("alpha beta gamma delta epsilon theta kappa lambda mu nu rho sigma tau phi psi omega".split())  # noqa: SIM905
ESCAPES = {own: "\\" + own for own in "_#$%&{}"} | {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim "}


def latex(term: Term) -> str | None:
    """`None` if it is too long to show."""
    try:
        text: Text = fold(term, partial(write, symbols(term)))
    except OverflowError:
        return None
    return text[0]


def within(text: Text, least: int) -> str:
    return text[0] if text[1] >= least else rf"\left({text[0]}\right)"


def symbol(name: str) -> str:
    match = re.fullmatch(r"([A-Za-z]+)_*(\d*)", name)
    if match and (len(match[1]) == 1 or match[1] in GREEK):
        return ("\\" if match[1] in GREEK else "") + match[1] + (f"_{{{match[2]}}}" if match[2] else "")
    return verbatim(name)


def verbatim(name: str) -> str:
    return r"\mathit{" + "".join(ESCAPES.get(own, own) for own in name) + "}"


def symbols(root: Term) -> dict[str, str]:
    """The text of each name. Those that would look alike, such as `x1` and `x_1`, stay as they are."""
    names: set[str] = set()
    for name, details in map(Term.head, descendants([root])):
        names.update(details if name in QUANTIFIERS else details[:1] if name in ("constant", "member", "call") else ())
    counts = Counter(map(symbol, names))
    return {name: symbol(name) if counts[symbol(name)] == 1 else verbatim(name) for name in names}


def total(summands: list[str]) -> str:
    rest = (f" - {own[1:]}" if own.startswith("-") else f" + {own}" for own in summands[1:])
    return summands[0] + "".join(rest) if summands else "0"


def product(factors: list[Text]) -> Text:
    sign = "-" if len(factors) > 1 and factors[0][0] == "-1" else ""
    text = ""
    for factor, run in groupby(factors[len(sign) :]):
        count = len(list(run))
        needs_parentheses = count > 1 or (factor[0].startswith("-") and bool(text or sign))
        part = within(factor, ATOM if needs_parentheses else PRODUCT) + (f"^{{{count}}}" if count > 1 else "")
        text += (r" \cdot " if text and re.match(r"\d|\\frac", part) else " " if text else "") + part
    return sign + text, PRODUCT


def write(names: dict[str, str], term: Term, parts: list[Text]) -> Text:
    if sum(len(text) for text, _ in parts) > LONGEST:
        raise OverflowError
    name, details = term.head()
    match name, parts:
        case "constant" | "member", _:
            return names[details[0]], ATOM
        case "rational", _:
            above, below = details
            text = str(above) if below == 1 else "-" * (above < 0) + rf"\frac{{{abs(above)}}}{{{below}}}"
            return text, ATOM if text.isdigit() else PRODUCT
        case "algebraic", _:
            text = re.sub(r"sqrt\((\d+)\)", r"\\sqrt{\1}", re.sub(r"\^(\d+)", r"^{\1}", term.infix()))
            return text.replace("root", r"\operatorname{root}"), SUM
        case "and" | "or", []:
            return rf"\mathrm{{{'true' if name == 'and' else 'false'}}}", ATOM
        case "and" | "or" | "+" | "*" | "to_real", [only]:
            return only
        case "not", [only]:
            return rf"\neg {within(only, ATOM)}", COMPARISON
        case "exists" | "forall", [body]:
            return rf"\{name} {', '.join(names[own] for own in details)} :\; {body[0]}", JUNCTION
        case _ if name in CONNECTIVES:
            return f" {CONNECTIVES[name]} ".join(within(part, COMPARISON) for part in parts), JUNCTION
        case _, [a, b] if name in RELATIONS:
            return f"{within(a, SUM)} {RELATIONS[name]} {within(b, SUM)}", COMPARISON
        case "+", _:
            return total([within(part, SUM) for part in parts]), SUM
        case "at-most" | "at-least", _:
            weights = ("" if weight == 1 else f"{weight} " for weight in details[0])
            summands = [rf"{weight}\left[{text}\right]" for weight, (text, _) in zip(weights, parts, strict=True)]
            return f"{total(summands)} {RELATIONS['<=' if name == 'at-most' else '>=']} {details[1]}", COMPARISON
        case "-", [only]:
            return product([("-1", PRODUCT), only])
        case "-", [a, b]:
            return f"{within(a, SUM)} - {within(b, ATOM if b[0].startswith('-') else PRODUCT)}", SUM
        case "*", _:
            return product(parts)
        case "/", [a, b]:
            return rf"\frac{{{a[0]}}}{{{b[0]}}}", PRODUCT
        case "^", [a, b]:
            is_root = b[0] == r"\frac{1}{2}"
            return (rf"\sqrt{{{a[0]}}}" if is_root else f"{within(a, ATOM)}^{{{b[0]}}}"), PRODUCT
        case "pi", _:
            return r"\pi", ATOM
        case "abs", [only]:
            return rf"\left|{only[0]}\right|", ATOM
        case "if", [condition, a, b]:
            rows = rf"{a[0]} & \text{{if }} {condition[0]} \\ {b[0]} & \text{{otherwise}}"
            return rf"\begin{{cases}} {rows} \end{{cases}}", PRODUCT
    function = names[details[0]] if name == "call" else r"\operatorname{" + name.replace("_", r"\_") + "}"
    return rf"{function}\left({', '.join(text for text, _ in parts)}\right)", ATOM
