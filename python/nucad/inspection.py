"""The functions of z3py that tell what a term is. Each is false for anything but a term."""

from __future__ import annotations

from typing import Any

from .terms import AlgebraicNumRef, ArithRef, ArrayRef, BoolRef, ExprRef, IntNumRef, QuantifierRef, RatNumRef


def _is(value: Any, name: str) -> bool:
    return isinstance(value, ExprRef) and value._term.head()[0] == name


def is_app_of(value: Any, kind: int) -> bool:
    """Whether its operator is of this kind, such as `Z3_OP_ADD`."""
    return is_app(value) and value.decl().kind() == kind


def eq(first: ExprRef, second: ExprRef) -> bool:
    """Whether the two are written alike."""
    return first.eq(second)


def is_true(value: Any) -> bool:
    """Whether it is the constant true."""
    return _is(value, "and") and is_const(value)


def is_false(value: Any) -> bool:
    """Whether it is the constant false."""
    return _is(value, "or") and is_const(value)


def is_and(value: Any) -> bool:
    """Whether it is a conjunction."""
    return _is(value, "and") and not is_const(value)


def is_or(value: Any) -> bool:
    """Whether it is a disjunction."""
    return _is(value, "or") and not is_const(value)


def is_not(value: Any) -> bool:
    """Whether it is a negation."""
    return _is(value, "not")


def is_implies(value: Any) -> bool:
    """Whether it is an implication."""
    return _is(value, "=>")


def is_eq(value: Any) -> bool:
    """Whether it is an equation."""
    return _is(value, "=")


def is_distinct(value: Any) -> bool:
    """Whether it is made by `Distinct` or `!=`."""
    return _is(value, "distinct")


def is_lt(value: Any) -> bool:
    """Whether it is a comparison by `<`."""
    return _is(value, "<")


def is_le(value: Any) -> bool:
    """Whether it is a comparison by `<=`."""
    return _is(value, "<=")


def is_gt(value: Any) -> bool:
    """Whether it is a comparison by `>`."""
    return _is(value, ">")


def is_ge(value: Any) -> bool:
    """Whether it is a comparison by `>=`."""
    return _is(value, ">=")


def is_add(value: Any) -> bool:
    """Whether it is a sum."""
    return _is(value, "+")


def is_sub(value: Any) -> bool:
    """Whether it is a difference."""
    return _is(value, "-") and value.num_args() > 1


def is_mul(value: Any) -> bool:
    """Whether it is a product."""
    return _is(value, "*")


def is_div(value: Any) -> bool:
    """Whether it is a quotient of reals."""
    return _is(value, "/")


def is_idiv(value: Any) -> bool:
    """Whether it is a quotient of integers."""
    return _is(value, "div")


def is_mod(value: Any) -> bool:
    """Whether it is a remainder."""
    return _is(value, "mod")


def is_to_real(value: Any) -> bool:
    """Whether it is made by `ToReal`."""
    return _is(value, "to_real")


def is_to_int(value: Any) -> bool:
    """Whether it is made by `ToInt`."""
    return _is(value, "to_int")


def is_select(value: Any) -> bool:
    """Whether it is an element of an array."""
    return _is(value, "select")


def is_store(value: Any) -> bool:
    """Whether it is made by `Store`."""
    return _is(value, "store")


def is_quantifier(value: Any) -> bool:
    """Whether it is made by `Exists` or `ForAll`."""
    return isinstance(value, QuantifierRef)


def is_app(value: Any) -> bool:
    """Whether it is a term without a quantifier at its top."""
    return is_expr(value) and not is_quantifier(value)


def is_const(value: Any) -> bool:
    """Whether it is a term without operands."""
    return is_expr(value) and not value._term.operands()


def is_expr(value: Any) -> bool:
    """Whether it is a term."""
    return isinstance(value, ExprRef)


def is_bool(value: Any) -> bool:
    """Whether it is a formula."""
    return isinstance(value, BoolRef)


def is_arith(value: Any) -> bool:
    """Whether it is a term of sort `Real` or `Int`."""
    return isinstance(value, ArithRef)


def is_array(value: Any) -> bool:
    """Whether it is an array."""
    return isinstance(value, ArrayRef)


def is_real(value: Any) -> bool:
    """Whether it is a term of sort `Real`."""
    return isinstance(value, ArithRef) and value.is_real()


def is_int(value: Any) -> bool:
    """Whether it is a term of sort `Int`."""
    return isinstance(value, ArithRef) and value.is_int()


def is_int_value(value: Any) -> bool:
    """Whether it is a number of sort `Int`."""
    return isinstance(value, IntNumRef)


def is_rational_value(value: Any) -> bool:
    """Whether it is a rational number of sort `Real`."""
    return type(value) is RatNumRef


def is_algebraic_value(value: Any) -> bool:
    """Whether it is an irrational number."""
    return type(value) is AlgebraicNumRef
