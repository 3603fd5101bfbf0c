"""The names of a certificate, and the lines that define them. No such line states anything."""

from typing import Generic, TypeAlias, TypeVar

from .formulas import BY_ZERO, FALSE, TRUE, Formula, Formulas, negation
from .limits import MAX_DEGREE, Invalid, require
from .polynomials import Monomial, Polynomial, Variable, constant, variable
from .script import Question
from .sexpr import Sexpr, excerpt, fraction, items, natural, symbol, unexpected

Clause: TypeAlias = frozenset[Formula]
"""It says that one of these formulas is true. It has `false`, whether that is written or not."""

SIGNS = {"<": -1, "=": 0, ">": 1}

T = TypeVar("T")


class Table(Generic[T]):
    """The names that start with one letter."""

    def __init__(self, letter: str, kind: str) -> None:
        self.letter, self.kind = letter, kind
        self.entries: dict[str, T] = {}

    def __getitem__(self, name: Sexpr) -> T:
        if not isinstance(name, str) or name not in self.entries:
            raise unexpected(name, f"the name of an earlier {self.kind}")
        return self.entries[name]

    def __setitem__(self, name: Sexpr, entry: T) -> None:
        if not isinstance(name, str) or name[0] != self.letter or name in self.entries:
            raise unexpected(name, f"a new name that starts with {self.letter}")
        self.entries[name] = entry


class Certificate:
    """What has been read of it."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.formulas: Formulas = question.terms.formulas
        self.variables: Table[Variable] = Table("v", "variable")
        self.polynomials: Table[Polynomial] = Table("p", "polynomial")
        self.gates: Table[Formula] = Table("f", "formula")
        self.clauses: Table[Clause] = Table("c", "clause")
        self.premises: set[Formula] = set()
        """Canonical formulas that can hold together if the claim is false."""

    def constant(self, name: Sexpr) -> Variable:
        entry = self.question.terms.globals.get(symbol(name))
        if entry is None or entry.constant is None:
            raise Invalid(f"the script has no constant {excerpt(name)} of sort Real, Int or Bool")
        return entry.constant

    def polynomial(self, name: Sexpr) -> Polynomial:
        """A number and a variable are polynomials too."""
        if name[:1] == "p":
            return self.polynomials[name]
        return variable(self.variables[name]) if name[:1] == "v" else constant(fraction(name))

    def formula(self, name: Sexpr) -> Formula:
        positive = name[1:] if name[:1] == "-" else name
        found = TRUE if positive == "true" else self.gates[positive]
        return found if positive == name else negation(found)

    def clause(self, literals: Sexpr) -> Clause:
        return frozenset(map(self.formula, items(literals))) | {FALSE}

    def monomial(self, powers: list[Sexpr]) -> Monomial:
        found: list[Variable] = []
        for power in powers:
            name, caret, digits = symbol(power).partition("^")
            exponent = natural(digits) if caret else 1
            require(len(found) + exponent <= MAX_DEGREE, f"a degree is over {MAX_DEGREE}")
            found += [self.variables[name]] * exponent
        return tuple(sorted(found))

    def define(self, line: Sexpr) -> None:
        formulas = self.formulas
        match line:
            case ["constant", name, declared]:
                self.variables[name] = self.constant(declared)
            case ["variable", name]:
                self.variables[name] = formulas.fresh()
            case ["quotient", name, dividend, divisor]:
                self.name(name, formulas.quotient(self.polynomial(dividend), self.polynomial(divisor)))
            case ["div", name, dividend, divisor]:
                self.name(name, formulas.integer_quotient(self.polynomial(dividend), self.polynomial(divisor)))
            case ["radical", name, radicand, degree]:
                self.name(name, formulas.radical(self.polynomial(radicand), natural(degree)))
            case ["undefined", name, str(word), argument]:
                operation = word if word in BY_ZERO else str(fraction(word))
                self.name(name, formulas.undefined(operation, self.polynomial(argument)))
            case ["ite", name, condition, then, otherwise]:
                branches = self.polynomial(then), self.polynomial(otherwise)
                self.name(name, formulas.choice(self.formula(condition), *branches))
            case ["witness", name, existential, position]:
                self.name(name, formulas.witness(self.formula(existential), natural(position)))
            case ["polynomial", name, *summands]:
                terms = [items(summand) for summand in summands]
                require(all(terms), "a term has no coefficient")
                self.polynomials[name] = Polynomial((self.monomial(term[1:]), fraction(term[0])) for term in terms)
            case ["atom", name, "<" | "=" | ">" as relation, polynomial]:
                self.gates[name] = formulas.atom(self.polynomial(polynomial), SIGNS[relation])
            case ["and", name, *operands]:
                self.gates[name] = formulas.conjunction(map(self.formula, operands))
            case ["exists", name, [*bound], body]:
                self.gates[name] = formulas.exists(tuple(self.variables[v] for v in bound), self.formula(body))
            case _:
                raise Invalid("it is not understood")

    def name(self, name: Sexpr, term: Polynomial) -> None:
        only = min(term.variables, default=None)
        if only is None or term != variable(only):
            raise Invalid("the term is a polynomial, and needs no variable")
        self.variables[name] = only
