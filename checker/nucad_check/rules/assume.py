"""`(assume NAME (F))`: `F` is a premise, up to the names of bound variables."""

from ..certificate import Certificate, Clause
from ..limits import require
from ..sexpr import Sexpr


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(not arguments, "the rule takes no arguments")
    require(certificate.premises & set(map(certificate.formulas.canonical, clause)), "the script does not assert this")
