"""`(rup NAME CLAUSE C...)`: reverse unit propagation along earlier clauses, as in LRAT.

Suppose that all literals of the clause are false. Each hint in turn has at most one literal that is not known to be
false, which is therefore true. A hint that has none is a contradiction.
"""

from ..certificate import Certificate, Clause
from ..formulas import negation
from ..limits import Invalid, require
from ..sexpr import Sexpr


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    false = set(clause)
    for hint in arguments:
        remaining = certificate.clauses[hint] - false
        if not remaining:
            return
        require(len(remaining) == 1, f"{hint} has several literals that are not false")
        false.add(negation(min(remaining)))
    raise Invalid("the hints reach no contradiction")
