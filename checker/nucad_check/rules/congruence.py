"""`(congruence NAME CLAUSE V W)`: two quotients by zero are equal if their dividends are."""

from ..certificate import Certificate, Clause
from ..formulas import Quotient, negation
from ..limits import Invalid, require
from ..polynomials import variable
from ..sexpr import Sexpr


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(len(arguments) == 2, "the rule takes two variables")
    formulas = certificate.formulas
    v, w = (certificate.variables[name] for name in arguments)
    first, second = formulas.meanings.get(v), formulas.meanings.get(w)
    if not isinstance(first, Quotient) or not isinstance(second, Quotient):
        raise Invalid("a variable is no quotient")
    zeros = first.divisor, second.divisor, first.dividend - second.dividend
    known = {formulas.atom(variable(v) - variable(w), 0), *(negation(formulas.atom(zero, 0)) for zero in zeros)}
    require(clause >= known, "the clause does not follow from the congruence of the quotients")
