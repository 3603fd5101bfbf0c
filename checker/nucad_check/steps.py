"""Follows a certificate from its claim to the empty clause.

If the claim is false, then some values of the constants, and some functions for undefined operations, make all
premises true. Give each variable with a meaning the value of that meaning, and each other variable any value. Every rule
accepts only clauses that are then true. The empty clause is not, so the claim holds.
"""

import sys
import threading
from collections.abc import Callable

from .certificate import Certificate, Clause
from .formulas import FALSE, Choice, Formula, Formulas, negation
from .limits import MAX_DEPTH, Invalid, require
from .rules import assume, bounds, cone, congruence, cover, define, gate, instance, rup, split
from .script import last_question
from .sexpr import TOKEN, Sexpr, excerpt, parse, show, unexpected

RULES: dict[str, Callable[[Certificate, Clause, list[Sexpr]], None]] = {
    "assume": assume.check,
    "gate": gate.check,
    "define": define.check,
    "congruence": congruence.check,
    "instance": instance.check,
    "rup": rup.check,
    "cone": cone.check,
    "split": split.check,
    "bounds": bounds.check,
    "cover": cover.check,
}

FRAMES = 6 * MAX_DEPTH
STACK_BYTES = 1 << 30
"""Address space for that many frames. Only what is used takes memory."""


def hides_quantifier(formulas: Formulas, result: Formula) -> bool:
    """Also in the condition of a choice."""
    free = formulas.free(result)
    used = free.union(*(formulas.ingredients.get(variable, ()) for variable in free))
    conditions = [meaning.condition for meaning in map(formulas.meanings.get, used) if isinstance(meaning, Choice)]
    return any(map(formulas.has_quantifier, [result, *conditions]))


def deny(certificate: Certificate, claim: Sexpr) -> str:
    """Takes as premises what holds if the claim is false, and returns the claim as nucad prints it."""
    question, formulas = certificate.question, certificate.formulas
    match claim:
        case ["claim", "unsat"] if question.subject is None:
            premises, text = question.assertions, "unsat"
        case ["claim", "sat", *constants] if question.subject is None:
            variables = tuple(map(certificate.constant, constants))
            premises, text = [negation(formulas.exists(variables, formulas.conjunction(question.assertions)))], "sat"
        case ["claim", "qe", term] if question.subject is not None:
            result, text = question.terms.formula(term), show(term)
            is_written = not {"exists", "forall"}.isdisjoint(TOKEN.findall(text))
            require(not is_written and not hides_quantifier(formulas, result), "the result has a quantifier")
            premises = [*question.assertions, formulas.xor(question.subject, result)]
        case _:
            raise unexpected(claim, "a claim that answers the last question of the script")
    certificate.premises = set(map(formulas.canonical, premises))
    return text


def follow(script: str, text: str) -> str:
    place = "the script"
    try:
        question = last_question(script)
        place = "the certificate"
        lines = parse(text)
        require(len(lines) > 2 and lines[0] == ["nucad-certificate", "1"], "it is no certificate of version 1")
        certificate, last = Certificate(question), None
        place = "the claim"
        claim = deny(certificate, lines[1])
        for line in lines[2:]:
            place = excerpt(line)
            match line:
                case [str(rule), name, literals, *arguments] if rule in RULES:
                    last = certificate.clause(literals)
                    RULES[rule](certificate, last, arguments)
                    certificate.clauses[name] = last
                case _:
                    certificate.define(line)
        require(last == frozenset({FALSE}), "the last step does not derive the empty clause")
        return claim
    except Invalid as refusal:
        raise Invalid(f"{place}: {refusal}") from None
    except RecursionError:
        raise Invalid(f"{place}: formulas are nested too deep") from None
    except Exception as error:  # noqa: BLE001 - whatever went wrong, nothing has been proved.
        raise Invalid(f"{place}: the checker failed with {type(error).__name__}: {error}") from None


def check(script: str, certificate: str) -> str:
    """The claim that the certificate proves of the script. Otherwise it raises `Invalid`."""
    outcome: list[str | Invalid] = []

    def run() -> None:
        try:
            outcome.append(follow(script, certificate))
        except Invalid as refusal:
            outcome.append(refusal)

    # Deep terms need a larger stack than the main thread has.
    frames, stack = sys.getrecursionlimit(), threading.stack_size(STACK_BYTES)
    sys.setrecursionlimit(FRAMES)
    try:
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        thread.join()
    except RuntimeError:
        raise Invalid("there is no memory for the stack") from None
    finally:
        threading.stack_size(stack)
        sys.setrecursionlimit(frames)
    if isinstance(outcome[0], Invalid):
        raise outcome[0]
    return outcome[0]
