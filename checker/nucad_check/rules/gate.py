"""`(gate NAME CLAUSE G)`: one of Tseitin's clauses for the conjunction `G`.

`G` implies each of its operands, and all of them together imply `G`. `true` is the conjunction of none.
"""

from ..certificate import Certificate, Clause
from ..formulas import And, negation
from ..limits import Invalid, require
from ..sexpr import Sexpr


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(len(arguments) == 1, "the rule takes one formula")
    gate = certificate.formula(arguments[0])
    node = certificate.formulas.node(gate)
    if gate < 0 or not isinstance(node, And):
        raise Invalid("the formula is no conjunction")
    is_elimination = negation(gate) in clause and not clause.isdisjoint(node.operands)
    is_introduction = gate in clause and clause.issuperset(map(negation, node.operands))
    require(is_elimination or is_introduction, "the clause does not follow from the conjunction")
