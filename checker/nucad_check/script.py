"""Reads a script for its last question, and for what is in force there."""

from dataclasses import dataclass
from itertools import pairwise, takewhile

from .formulas import Formula, Formulas
from .limits import Invalid, require
from .sexpr import TOKEN, Sexpr, decimal, excerpt, natural, parse
from .terms import SORTS, Function, Scope, Terms, pairs

PASSED_OVER = {"set-info", "set-logic", "set-option", "echo", "eval", "minimize", "maximize", "assert-soft"}
"""These, and the commands that start with `get-`, do not change which values satisfy the assertions."""


@dataclass
class Question:
    terms: Terms
    assertions: list[Formula]
    """With the assumptions of a check."""
    subject: Formula | None
    """The formula of a `get-qe`."""


@dataclass
class Level:
    """What a `push` returns to, as often as its count says."""

    count: int
    assertions: int
    names: int


class Stack:
    def __init__(self) -> None:
        self.terms = Terms(Formulas())
        self.assertions: list[Formula] = []
        self.levels: list[Level] = []
        self.keeps_names = False

    def execute(self, command: Sexpr) -> None:
        terms = self.terms
        match command:
            case ["assert", term]:
                self.assertions.append(terms.formula(term))
            case ["declare-const", name, sort] | ["declare-fun", name, [], sort] if sort in SORTS:
                constant = terms.formulas.fresh(is_integer=sort == "Int")
                terms.introduce(name, terms.unknown(constant, sort), constant)
            case ["declare-const", name, _] | ["declare-fun", name, _, _]:
                terms.introduce(name, None)
            case ["define-const", name, result, body] | ["define-fun", name, [], result, body]:
                terms.introduce(name, terms.of_sort(terms.value(body, Scope()), result))
            case ["define-fun", name, parameters, result, body]:
                terms.introduce(name, Function(pairs(parameters), result, body))
            case ["push", *count] if len(count) < 2:
                self.levels.append(Level(natural(count[0]) if count else 1, len(self.assertions), len(terms.globals)))
            case ["pop", *count] if len(count) < 2:
                self.pop(natural(count[0]) if count else 1)
            case ["reset-assertions"]:
                self.levels.clear()
                self.fall_to(Level(0, 0, 0))
            case ["reset"]:
                self.keeps_names = False
                self.execute(["reset-assertions"])
            case ["set-option", ":global-declarations" | ":global-decls", "true" | "false" as value]:
                self.keeps_names = value == "true"
            case ["check-sat" | "check-sat-assuming" | "check-sat-using", *_]:
                pass
            case [str(head), *_] if head in PASSED_OVER or head.startswith("get-"):
                pass
            case _:
                raise Invalid("it is not understood")

    def pop(self, count: int) -> None:
        while count:
            require(self.levels, "it pops more than was pushed")
            level = self.levels.pop()
            self.fall_to(level)
            if level.count > count:
                self.levels.append(Level(level.count - count, level.assertions, level.names))
            count = max(0, count - level.count)

    def fall_to(self, level: Level) -> None:
        del self.assertions[level.assertions :]
        while len(self.terms.globals) > level.names and not self.keeps_names:
            self.terms.globals.popitem()

    def question(self, command: Sexpr) -> Question:
        match command:
            case ["get-qe", term]:
                return Question(self.terms, self.assertions, self.terms.formula(term))
            case ["check-sat-assuming", [*assumed]] | ["check-sat", *assumed]:
                return Question(self.terms, self.assertions + [self.terms.formula(term) for term in assumed], None)
            case ["check-sat-using", _]:
                return Question(self.terms, self.assertions, None)
        raise Invalid("it is not understood")


def is_question(command: Sexpr) -> bool:
    return command[:1] in (["check-sat"], ["check-sat-assuming"], ["check-sat-using"], ["get-qe"])


def last_question(script: str) -> Question:
    # Also a term that is passed over can give a name, and for the standard `-1` is a symbol.
    for keyword, name in pairwise(token for token in TOKEN.findall(script) if token[0] != ";"):
        if keyword == ":named":
            require(decimal(name.strip("|")) is None, f"{excerpt(name)} cannot be a new name")
    commands = list(takewhile(lambda command: command != ["exit"], parse(script)))
    heads = (command[0] for command in commands if command)
    require(not any(isinstance(head, str) and head[0] == "|" for head in heads), "a quoted command is not understood")
    while commands and not is_question(commands[-1]):
        commands.pop()
    require(commands, "it has no check-sat and no get-qe")
    stack, position = Stack(), 0
    try:
        while position < len(commands) - 1:
            stack.execute(commands[position])
            position += 1
        return stack.question(commands[position])
    except Invalid as refusal:
        raise Invalid(f"command {position + 1}, {excerpt(commands[position])}: {refusal}") from None
