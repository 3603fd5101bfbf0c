"""`(define NAME CLAUSE V)`: the clause contains one that the meaning of the variable `V` makes true."""

from ..certificate import Certificate, Clause
from ..formulas import Choice, Exists, Formula, Formulas, IntegerQuotient, Quotient, Radical, Witness, negation
from ..limits import Invalid, require
from ..polynomials import Variable, variable
from ..sexpr import Sexpr


def consequences(formulas: Formulas, name: Variable) -> list[set[Formula]]:
    value = variable(name)
    match formulas.meanings.get(name):
        case Quotient(dividend, divisor):
            return [{formulas.atom(divisor, 0), formulas.atom(value * divisor - dividend, 0)}]
        case IntegerQuotient(dividend, divisor):
            rest = dividend - value * divisor
            return [
                {formulas.atom(divisor, 0), negation(formulas.atom(rest, -1))},
                *({negation(formulas.atom(size, 1)), formulas.atom(rest - size, -1)} for size in (divisor, -divisor)),
            ]
        case Radical(radicand, degree):
            equation = formulas.atom(value**degree - radicand, 0)
            return [{negation(formulas.atom(value, -1))}, {formulas.atom(radicand, -1), equation}]
        case Choice(condition, then, otherwise):
            return [
                {negation(condition), formulas.atom(value - then, 0)},
                {condition, formulas.atom(value - otherwise, 0)},
            ]
        case Witness(formula, _) if formula > 0 and isinstance(node := formulas.node(formula), Exists):
            witnesses = {bound: formulas.witness(formula, position) for position, bound in enumerate(node.variables)}
            return [{negation(formula), formulas.substitute(node.body, witnesses)}]
    raise Invalid("the variable has no meaning that says anything of it")


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(len(arguments) == 1, "the rule takes one variable")
    known = consequences(certificate.formulas, certificate.variables[arguments[0]])
    require(any(map(clause.issuperset, known)), "the clause does not follow from the meaning of the variable")
