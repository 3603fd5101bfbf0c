"""S-expressions, in which scripts and certificates are written."""

import re
from typing import TypeAlias

from flint import fmpq, fmpz

from .limits import MAX_BITS, MAX_DEPTH, Invalid, require

Sexpr: TypeAlias = "str | list[Sexpr]"

TOKEN = re.compile(r'[()]|[^ \t\r\n()|";][^ \t\r\n()|";:]*|;[^\r\n]*|\|[^|]*\||"(?:[^"]|"")*+"|[|"]')
DECIMAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]{1,6}))?")
FRACTION = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


def parse(text: str) -> list[Sexpr]:
    open_lists: list[list[Sexpr]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            require(len(open_lists) <= MAX_DEPTH, f"parentheses are nested over {MAX_DEPTH} deep")
            open_lists.append([])
        elif token == ")":
            require(len(open_lists) > 1, "a parenthesis closes nothing")
            closed = open_lists.pop()
            open_lists[-1].append(closed)
        elif token in ("|", '"'):
            raise Invalid("a quote is not closed")
        elif token[0] != ";":
            open_lists[-1].append(token)
    require(len(open_lists) == 1, "the text ends inside a parenthesis")
    return open_lists[0]


def show(expression: Sexpr) -> str:
    return expression if isinstance(expression, str) else f"({' '.join([show(item) for item in expression])})"


def excerpt(expression: Sexpr) -> str:
    """The start of an expression, for a message."""
    if isinstance(expression, str):
        return expression[:60]
    words = [item[:30] if isinstance(item, str) else "(...)" for item in expression[:2]]
    return f"({' '.join(words + ['...'] * (len(expression) > 2))})"


def unexpected(expression: Sexpr, wanted: str) -> Invalid:
    return Invalid(f"expected {wanted}, and found {excerpt(expression)}")


def items(expression: Sexpr) -> list[Sexpr]:
    if isinstance(expression, str):
        raise unexpected(expression, "a list")
    return expression


def symbol(expression: Sexpr) -> str:
    """The name that a symbol stands for: `x` and `|x|` are the same."""
    if not isinstance(expression, str) or expression[0] in '0123456789:#"':
        raise unexpected(expression, "a symbol")
    return expression.strip("|")


def natural(expression: Sexpr) -> int:
    if not isinstance(expression, str) or not re.fullmatch("[0-9]{1,10}", expression):
        raise unexpected(expression, "a small natural number")
    return int(expression)


def integer(digits: str) -> fmpz:
    require(len(digits) <= MAX_BITS // 3, f"a number has over {MAX_BITS} bits")
    return fmpz(digits)


def decimal(word: str) -> fmpq | None:
    """The value of a number of a script, such as `5`, `5.`, `-0.25` or `1e-3`."""
    if not (found := DECIMAL.fullmatch(word)):
        return None
    whole, decimals, exponent = found.groups("")
    return fmpq(integer(whole + decimals)) * fmpq(10) ** (int(exponent or 0) - len(decimals))


def fraction(expression: Sexpr) -> fmpq:
    """The value of a number of a certificate, such as `5` or `-1/4`."""
    if not isinstance(expression, str) or not (found := FRACTION.fullmatch(expression)):
        raise unexpected(expression, "a number")
    return fmpq(integer(found[1]), integer(found[2] or "1"))
