"""`(split NAME CLAUSE P)`: the value of `P` is an integer, so `P <= 0` or `P >= 1`."""

from ..certificate import Certificate, Clause
from ..formulas import negation
from ..limits import require
from ..polynomials import ONE
from ..sexpr import Sexpr


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(len(arguments) == 1, "the rule takes one polynomial")
    formulas, polynomial = certificate.formulas, certificate.polynomial(arguments[0])
    require(formulas.is_integer(polynomial), "the polynomial may be no integer")
    sides = {negation(formulas.atom(polynomial, 1)), negation(formulas.atom(polynomial - ONE, -1))}
    require(clause >= sides, "the clause lacks a side of the split")
