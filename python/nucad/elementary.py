"""Transcendental functions. Outside its domain, each is some function of its argument."""

from __future__ import annotations

from typing import Any

from ._native import Term
from ._walk import REAL
from .terms import ArithRef, arithmetic, build

Pi = ArithRef(Term("pi", ()), REAL)


def _apply(name: str, operand: Any) -> ArithRef:
    return arithmetic(build(name, [arithmetic(operand)], REAL))


def Exp(operand: Any) -> ArithRef:
    """The exponential function."""
    return _apply("exp", operand)


def Log(operand: Any) -> ArithRef:
    """The natural logarithm."""
    return _apply("log", operand)


def Sin(operand: Any) -> ArithRef:
    """The sine."""
    return _apply("sin", operand)


def Cos(operand: Any) -> ArithRef:
    """The cosine."""
    return _apply("cos", operand)


def Tan(operand: Any) -> ArithRef:
    """The tangent."""
    return _apply("tan", operand)


def Arcsin(operand: Any) -> ArithRef:
    """The arcsine."""
    return _apply("arcsin", operand)


def Arccos(operand: Any) -> ArithRef:
    """The arccosine."""
    return _apply("arccos", operand)


def Arctan(operand: Any) -> ArithRef:
    """The arctangent."""
    return _apply("arctan", operand)


def Sinh(operand: Any) -> ArithRef:
    """The hyperbolic sine."""
    return _apply("sinh", operand)


def Cosh(operand: Any) -> ArithRef:
    """The hyperbolic cosine."""
    return _apply("cosh", operand)


def Tanh(operand: Any) -> ArithRef:
    """The hyperbolic tangent."""
    return _apply("tanh", operand)
