"""Numbers as Python has them."""

from __future__ import annotations

import numbers
import re
import sys
from fractions import Fraction
from typing import Any

from ._excerpt import excerpt
from ._native import Error

#: The solver takes numbers of 262,144 bits, and so of this many digits.
_MOST_DIGITS = 78_913


def is_sympy(value: object) -> bool:
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def is_expression(value: object) -> bool:
    """Whether SymPy has it as a number. A symbol can also stand for a formula."""
    return is_sympy(value) and isinstance(value, sys.modules["sympy"].Expr | sys.modules["sympy"].Poly)


def fraction(value: Any) -> Fraction:
    """A float is the decimal that it prints as."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        text = str(value)
        exponent = re.search(r"[eE][-+]?([\d_]+)\s*$", text)
        if exponent and int(exponent[1]) > _MOST_DIGITS + len(text):
            raise Error(f"{excerpt(value)} is too long: a number has at most 262,144 bits")
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise Error(f"{excerpt(value)} is no real number") from None


def is_numeral(text: str) -> bool:
    return bool(re.fullmatch(r"\s*[-+]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)\s*", text))
