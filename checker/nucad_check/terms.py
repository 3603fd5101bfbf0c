"""The meaning of the terms of SMT-LIB. A term of sort Real or Int is a polynomial, and one of sort Bool is a formula."""

from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations, pairwise
from typing import TypeAlias

from flint import fmpq

from .formulas import FALSE, TRUE, Formula, Formulas, negation
from .limits import MAX_CALLS, MAX_PAIRS, Invalid, require
from .polynomials import ONE, Polynomial, Variable, constant, product, total, variable
from .sexpr import Sexpr, decimal, excerpt, items, symbol, unexpected

Value: TypeAlias = Polynomial | Formula

ORDERS = {"<": (-1, True), ">": (1, True), "<=": (1, False), ">=": (-1, False)}
"""A sign of the difference, and whether the relation says that it has that sign, or that it has not."""
STANDARD = {*ORDERS, "+", "-", "*", "/", "=", "distinct", "not", "and", "or", "=>", "xor", "ite", "true", "false"}
SORTS = ("Real", "Int", "Bool")
RESERVED = {"let", "exists", "forall", "!", "_", "as", "match", "lambda"}


@dataclass
class Function:
    """A defined function. Its body sees only the names that are older than it."""

    parameters: list[tuple[str, Sexpr]]
    sort: Sexpr
    body: Sexpr
    calls: dict[tuple[Value, ...], Value] = field(default_factory=dict)


@dataclass
class Global:
    age: int
    meaning: Value | Function | None
    """None for what is declared but not understood. That does no harm until it is used."""
    constant: Variable | None = None


@dataclass
class Scope:
    horizon: float = float("inf")
    """The age from which on names are out of sight."""
    names: dict[str, list[Value]] = field(default_factory=dict)
    quantifiers: int = 0


def new_name(expression: Sexpr) -> str:
    name = symbol(expression)
    require(name not in STANDARD and name not in RESERVED and decimal(name) is None, f"{name} cannot be a new name")
    return name


def pairs(expression: Sexpr) -> list[tuple[str, Sexpr]]:
    """The names, with their terms or sorts, of a binder."""
    found = []
    for pair in items(expression):
        match pair:
            case [name, second]:
                found.append((new_name(name), second))
            case _:
                raise unexpected(pair, "a name with a term or a sort")
    require(len(dict(found)) == len(found), "a name is bound twice")
    return found


def real(value: Value) -> Polynomial:
    if not isinstance(value, Polynomial):
        raise Invalid("a formula stands for a real")
    return value


def boolean(value: Value) -> Formula:
    if isinstance(value, Polynomial):
        raise Invalid("a real stands for a formula")
    return value


class Terms:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.globals: dict[str, Global] = {}
        self.age = 0
        self.calls = 0

    def introduce(self, name: Sexpr, meaning: Value | Function | None, constant: Variable | None = None) -> None:
        require(new_name(name) not in self.globals, f"{excerpt(name)} is declared twice")
        self.age += 1
        self.globals[symbol(name)] = Global(self.age, meaning, constant)

    def integer(self, value: Value) -> Polynomial:
        require(self.formulas.is_integer(real(value)), "a real stands for an integer")
        return real(value)

    def of_sort(self, value: Value, sort: Sexpr) -> Value:
        require(sort in SORTS, f"the sort {excerpt(sort)} is not understood")
        return real(value) if sort == "Real" else self.integer(value) if sort == "Int" else boolean(value)

    def unknown(self, name: Variable, sort: Sexpr) -> Value:
        """An unknown of sort Bool is the statement that a real of its own is positive."""
        return self.of_sort(self.formulas.atom(variable(name), 1) if sort == "Bool" else variable(name), sort)

    def formula(self, term: Sexpr) -> Formula:
        return boolean(self.value(term, Scope()))

    def value(self, term: Sexpr, scope: Scope) -> Value:
        match term:
            case str() if (number := decimal(term)) is not None:
                # For the standard, `1e3` is the numeral 1 and the symbol e3.
                tail = term.lstrip("0123456789.")
                require(
                    not tail or not (tail in self.globals or scope.names.get(tail)), f"{excerpt(term)} is ambiguous"
                )
                return constant(number)
            case str():
                return self.apply(symbol(term), [], scope)
            case ["let", bindings, body]:
                return self.under([(name, self.value(bound, scope)) for name, bound in pairs(bindings)], body, scope)
            case ["exists" | "forall" as quantifier, [_, *_] as bindings, body]:
                bound = [(name, self.formulas.fresh(sort == "Int"), sort) for name, sort in pairs(bindings)]
                scope.quantifiers += 1
                inner = boolean(self.under([(name, self.unknown(v, sort)) for name, v, sort in bound], body, scope))
                scope.quantifiers -= 1
                variables = tuple(v for _, v, _ in bound)
                if quantifier == "exists":
                    return self.formulas.exists(variables, inner)
                return negation(self.formulas.exists(variables, negation(inner)))
            case ["as", str() as ascribed, sort]:
                return self.of_sort(self.value(ascribed, scope), sort)
            case ["!", inner_term, *attributes]:
                value = self.value(inner_term, scope)
                for keyword, name in pairwise(attributes):
                    if keyword == ":named":
                        require(not scope.quantifiers and scope.horizon > self.age, ":named is under a binder")
                        self.introduce(name, value)
                return value
            case [str(head), _, *_]:
                return self.apply(symbol(head), [self.value(operand, scope) for operand in term[1:]], scope)
        raise unexpected(term, "a term of real arithmetic")

    def under(self, bindings: list[tuple[str, Value]], body: Sexpr, scope: Scope) -> Value:
        for name, value in bindings:
            scope.names.setdefault(name, []).append(value)
        result = self.value(body, scope)
        for name, _ in bindings:
            scope.names[name].pop()
        return result

    def apply(self, name: str, arguments: list[Value], scope: Scope) -> Value:
        meaning: Value | Function | None
        if scope.names.get(name):
            meaning = scope.names[name][-1]
        elif name in self.globals and self.globals[name].age < scope.horizon:
            meaning = self.globals[name].meaning
        else:
            return self.built_in(name, arguments)
        if isinstance(meaning, Function):
            return self.call(meaning, arguments, self.globals[name].age)
        if meaning is None or arguments:
            raise Invalid(f"this use of {excerpt(name)} is not understood")
        return meaning

    def call(self, function: Function, arguments: list[Value], age: int) -> Value:
        require(len(arguments) == len(function.parameters), "a function has the wrong number of arguments")
        key = tuple(arguments)
        if key not in function.calls:
            self.calls += 1
            require(self.calls <= MAX_CALLS, f"functions are expanded over {MAX_CALLS} times")
            given = zip(function.parameters, arguments, strict=True)
            bindings = [(name, self.of_sort(argument, sort)) for (name, sort), argument in given]
            function.calls[key] = self.of_sort(self.under(bindings, function.body, Scope(age)), function.sort)
        return function.calls[key]

    def built_in(self, name: str, arguments: list[Value]) -> Value:
        formulas = self.formulas
        match name, arguments:
            case "true" | "false", []:
                return TRUE if name == "true" else FALSE
            case "not", [only]:
                return negation(boolean(only))
            case "and", _:
                return formulas.conjunction(map(boolean, arguments))
            case "or", _:
                return formulas.disjunction(map(boolean, arguments))
            case "=>", [*premises, conclusion]:
                return formulas.disjunction([*map(negation, map(boolean, premises)), boolean(conclusion)])
            case "xor", [_, *_]:
                return reduce(formulas.xor, map(boolean, arguments))
            case "=", [_, _, *_]:
                return formulas.conjunction([self.equal(a, b) for a, b in pairwise(arguments)])
            case "distinct", [_, _, *_]:
                require(len(arguments) ** 2 // 2 <= MAX_PAIRS, f"a distinct has over {MAX_PAIRS} pairs")
                return formulas.conjunction([negation(self.equal(a, b)) for a, b in combinations(arguments, 2)])
            case "<" | "<=" | ">" | ">=", [_, _, *_]:
                return formulas.conjunction([self.compare(name, a, b) for a, b in pairwise(map(real, arguments))])
            case "is_int", [only]:
                return self.equal(formulas.integer_quotient(real(only), ONE), only)
            case "ite", [condition, Polynomial() as then, otherwise]:
                return formulas.choice(boolean(condition), then, real(otherwise))
            case "ite", [condition, consequence, otherwise]:
                return formulas.branch(boolean(condition), boolean(consequence), boolean(otherwise))
        return self.arithmetic(name, arguments)

    def arithmetic(self, name: str, arguments: list[Value]) -> Polynomial:
        formulas = self.formulas
        match name, arguments:
            case "+", [_, *_]:
                return total(map(real, arguments))
            case "-", [only]:
                return -real(only)
            case "-", [first, *rest]:
                return real(first) - total(map(real, rest))
            case "*", [_, *_]:
                return product([real(factor) for factor in arguments])
            case "/", [_, _, *_]:
                return reduce(formulas.quotient, map(real, arguments))
            case "^" | "pow", [base, Polynomial() as exponent] if not exponent.variables:
                return self.power(real(base), exponent.leading)
            case "sqrt", [only]:
                return self.power(real(only), fmpq(1, 2))
            case "to_real", [only]:
                return real(only)
            case "to_int", [only]:
                return formulas.integer_quotient(real(only), ONE)
            case ("div", [_, _, *_]) | ("mod" | "rem", [_, _]):
                return reduce(lambda a, b: self.divide(name, a, b), map(self.integer, arguments))
            case "abs", [only]:
                return formulas.choice(formulas.atom(real(only), -1), -real(only), real(only))
            case "min" | "max", [_, *_]:
                order = "<=" if name == "min" else ">="
                return reduce(lambda a, b: formulas.choice(self.compare(order, a, b), a, b), map(real, arguments))
        raise Invalid(f"{excerpt(name)} with {len(arguments)} operands is not understood")

    def power(self, base: Polynomial, exponent: fmpq) -> Polynomial:
        formulas = self.formulas
        require(exponent.height_bits() <= 32, "an exponent has over 32 bits")
        magnitude = formulas.radical(base, int(exponent.q)) ** abs(int(exponent.p))
        value = magnitude if exponent >= 0 else formulas.quotient(ONE, magnitude)
        if exponent.q == 1:
            return value
        outside = formulas.atom(base, -1) if exponent > 0 else negation(formulas.atom(base, 1))
        return formulas.choice(outside, formulas.undefined(str(exponent), base), value)

    def divide(self, name: str, a: Polynomial, b: Polynomial) -> Polynomial:
        formulas = self.formulas
        if name == "rem":
            rest = self.divide("mod", a, b)
            return formulas.choice(formulas.atom(b, -1), -rest, rest)
        quotient = formulas.integer_quotient(a, b)
        value = quotient if name == "div" else a - b * quotient
        return formulas.choice(formulas.atom(b, 0), formulas.undefined(name, a), value)

    def compare(self, order: str, a: Polynomial, b: Polynomial) -> Formula:
        sign, has_it = ORDERS[order]
        atom = self.formulas.atom(a - b, sign)
        return atom if has_it else negation(atom)

    def equal(self, a: Value, b: Value) -> Formula:
        if isinstance(a, Polynomial):
            return self.formulas.atom(a - real(b), 0)
        return negation(self.formulas.xor(a, boolean(b)))
