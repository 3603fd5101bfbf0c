"""`(congruence NAME CLAUSE V W)`: outside its domain, an operation is still a function."""

from ..certificate import Certificate, Clause
from ..formulas import Quotient, Undefined, negation
from ..limits import Invalid, require
from ..polynomials import variable
from ..sexpr import Sexpr


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(len(arguments) == 2, "the rule takes two variables")
    formulas = certificate.formulas
    v, w = (certificate.variables[name] for name in arguments)
    match formulas.meanings.get(v), formulas.meanings.get(w):
        case Quotient(a, b), Quotient(c, d):
            zeros = [b, d, a - c]
        case Undefined(first, a), Undefined(second, c):
            require(first == second, "the operations differ")
            zeros = [a - c]
        case _:
            raise Invalid("the variables are no quotients, and no undefined values")
    known = {formulas.atom(variable(v) - variable(w), 0), *(negation(formulas.atom(zero, 0)) for zero in zeros)}
    require(clause >= known, "the clause does not follow from the congruence of the variables")
