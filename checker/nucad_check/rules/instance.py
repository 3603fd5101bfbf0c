"""`(instance NAME CLAUSE F P...)`: the existential formula `F` is true if its body is, at these polynomials."""

from ..certificate import Certificate, Clause
from ..formulas import Exists, negation
from ..limits import Invalid, require
from ..sexpr import Sexpr


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(arguments, "the rule takes a formula")
    formula = certificate.formula(arguments[0])
    node = certificate.formulas.node(formula)
    if formula < 0 or not isinstance(node, Exists):
        raise Invalid("the formula is not existential")
    require(len(arguments) == 1 + len(node.variables), "each variable needs one polynomial")
    values = dict(zip(node.variables, map(certificate.polynomial, arguments[1:]), strict=True))
    body = certificate.formulas.substitute(node.body, values)
    require(clause >= {formula, negation(body)}, "the clause does not follow from this instance")
