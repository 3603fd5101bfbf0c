"""Certificates, with the scripts that `nucad-check` reads beside them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from . import _smtlib
from ._native import Term


@dataclass(frozen=True)
class Certificate:
    """Write both to files, and run `nucad-check SCRIPT TEXT`."""

    #: The question in SMT-LIB. Read it to know what has been certified.
    script: str
    text: str


def script_of(assertions: Sequence[Term], eliminated: Term | None = None) -> str:
    """It ends in a check, or in the elimination."""
    lines = _smtlib.declarations([*assertions, *([eliminated] if eliminated else [])])
    lines += [f"(assert {term.smtlib()})" for term in assertions]
    lines.append(f"(get-qe {eliminated.smtlib()})" if eliminated else "(check-sat)")
    return "".join(f"{line}\n" for line in lines)
