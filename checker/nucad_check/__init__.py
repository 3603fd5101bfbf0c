"""Checks a certificate against an SMT-LIB script. `docs/proofs.md` in nucad's sources specifies the format.

Read in this order: `polynomials` and `formulas` (what is talked about), `terms` and `script` (what was asked),
`certificate` and `steps` (what is claimed), `rules` (why it is true), and `cells` (the algebra of one rule).
"""

from .limits import Invalid
from .steps import check

__all__ = ["Invalid", "check"]
