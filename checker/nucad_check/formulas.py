"""Formulas over the reals. Each constructor returns a formula that is equivalent to the one that it is asked for.

Equal formulas are stored once and have one number. The negation of a formula has the negative number.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NewType, TypeAlias

from flint import fmpq

from .limits import MAX_NESTING, require
from .polynomials import ONE, ZERO, Polynomial, Variable, constant, sign_of, variable

Formula = NewType("Formula", int)
TRUE, FALSE = Formula(1), Formula(-1)

Signs: TypeAlias = frozenset[int]
ANY_SIGN: Signs = frozenset({-1, 0, 1})


def negation(formula: Formula) -> Formula:
    return Formula(-formula)


@dataclass(frozen=True)
class Atom:
    """The polynomial, which is monic and not constant, has this sign."""

    polynomial: Polynomial
    sign: int


@dataclass(frozen=True)
class And:
    operands: frozenset[Formula]


@dataclass(frozen=True)
class Exists:
    variables: tuple[Variable, ...]
    body: Formula


@dataclass(frozen=True)
class Quotient:
    """By zero, it is some function of the dividend."""

    dividend: Polynomial
    divisor: Polynomial


@dataclass(frozen=True)
class IntegerQuotient:
    """The integer `q` with `0 <= dividend - q * divisor < |divisor|`, and 0 if the divisor is."""

    dividend: Polynomial
    divisor: Polynomial


@dataclass(frozen=True)
class Radical:
    """The root that is not negative, and 0 if the radicand is negative."""

    radicand: Polynomial
    degree: int


@dataclass(frozen=True)
class Undefined:
    """The value of an operation outside its domain: some function of the argument."""

    operation: str
    """One of `BY_ZERO`, or the exponent of a power."""
    argument: Polynomial


BY_ZERO = ("div", "mod")
"""Their values are integers."""


@dataclass(frozen=True)
class Choice:
    condition: Formula
    then: Polynomial
    otherwise: Polynomial


@dataclass(frozen=True)
class Witness:
    """The value of one variable of an existential formula at one of its solutions, if it has any (Hilbert's epsilon)."""

    formula: Formula
    position: int


Node: TypeAlias = Atom | And | Exists
Meaning: TypeAlias = Quotient | IntegerQuotient | Radical | Undefined | Choice | Witness


class Formulas:
    """A store of formulas and variables. A term that is no polynomial is a variable with a *meaning*."""

    def __init__(self) -> None:
        self.nodes: dict[int, Node] = {TRUE: And(frozenset())}
        self.numbers: dict[Node, Formula] = {And(frozenset()): TRUE}
        self.quantified: set[int] = set()
        self.nesting: dict[int, int] = {TRUE: 0}
        self.known_free: dict[int, frozenset[Variable]] = {}
        self.meanings: dict[Variable, Meaning] = {}
        self.defined: dict[Meaning, Variable] = {}
        self.ingredients: dict[Variable, frozenset[Variable]] = {}
        self.integers: set[Variable] = set()
        self.variable_count = 0
        self.levels: list[Variable] = []

    def node(self, formula: Formula) -> Node:
        """What the formula is, or is the negation of."""
        return self.nodes[abs(formula)]

    def store(self, node: Node) -> Formula:
        if node not in self.numbers:
            parts = node.operands if isinstance(node, And) else [node.body] if isinstance(node, Exists) else []
            nesting = max((self.nesting[abs(part)] + 1 for part in parts), default=0)
            require(nesting <= MAX_NESTING, f"a formula is nested over {MAX_NESTING} deep")
            self.numbers[node] = number = Formula(len(self.nodes) + 1)
            self.nodes[number], self.nesting[number] = node, nesting
            if isinstance(node, Exists) or any(map(self.has_quantifier, parts)):
                self.quantified.add(number)
        return self.numbers[node]

    def has_quantifier(self, formula: Formula) -> bool:
        return abs(formula) in self.quantified

    def free(self, formula: Formula) -> frozenset[Variable]:
        if abs(formula) not in self.known_free:
            match self.node(formula):
                case Atom(polynomial, _):
                    found = polynomial.variables
                case And(operands):
                    found = frozenset().union(*[self.free(operand) for operand in operands])
                case Exists(variables, body):
                    found = self.free(body).difference(variables)
            self.known_free[abs(formula)] = found
        return self.known_free[abs(formula)]

    def constraint(self, formula: Formula) -> tuple[Polynomial, Signs] | None:
        """The polynomial of an atom or of its negation, and the signs that it allows."""
        node = self.node(formula)
        if not isinstance(node, Atom):
            return None
        return node.polynomial, frozenset({node.sign}) if formula > 0 else ANY_SIGN - {node.sign}

    def atom(self, polynomial: Polynomial, sign: int) -> Formula:
        if not polynomial.variables:
            return TRUE if sign_of(polynomial.leading) == sign else FALSE
        return self.store(Atom(polynomial.monic, sign * sign_of(polynomial.leading)))

    def conjunction(self, operands: Iterable[Formula]) -> Formula:
        distinct = frozenset(operands) - {TRUE}
        if FALSE in distinct:
            return FALSE
        return min(distinct) if len(distinct) == 1 else self.store(And(distinct))

    def disjunction(self, operands: Iterable[Formula]) -> Formula:
        return negation(self.conjunction(map(negation, operands)))

    def branch(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula:
        cases = [self.disjunction([negation(condition), then]), self.disjunction([condition, otherwise])]
        return self.conjunction(cases)

    def xor(self, a: Formula, b: Formula) -> Formula:
        return self.branch(a, negation(b), b)

    def exists(self, variables: tuple[Variable, ...], body: Formula) -> Formula:
        bound = set(variables)
        require(len(bound) == len(variables), "a quantifier binds a variable twice")
        require(bound.isdisjoint(self.meanings), "a quantifier binds a variable that has a meaning")
        require(bound.isdisjoint(self.integers), "a quantifier binds an integer")
        # So whatever has a meaning is a constant for each quantifier around it.
        hidden = frozenset().union(*[self.ingredients.get(free, ()) for free in self.free(body)])
        require(bound.isdisjoint(hidden), "a quantified variable is inside a division, a root or a real ite")
        return body if body in (TRUE, FALSE) or not variables else self.store(Exists(variables, body))

    def fresh(self, is_integer: bool = False) -> Variable:
        self.variable_count += 1
        if is_integer:
            self.integers.add(Variable(self.variable_count))
        return Variable(self.variable_count)

    def is_integer(self, polynomial: Polynomial) -> bool:
        return polynomial.variables <= self.integers and all(number.q == 1 for number in polynomial.terms.values())

    def define(self, meaning: Meaning, parts: frozenset[Variable], is_integer: bool = False) -> Polynomial:
        if meaning not in self.defined:
            self.defined[meaning] = name = self.fresh(is_integer)
            self.meanings[name] = meaning
            self.ingredients[name] = parts.union(*[self.ingredients.get(part, ()) for part in parts])
        return variable(self.defined[meaning])

    def quotient(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial:
        if not divisor.variables and divisor != ZERO:
            return dividend * constant(1 / divisor.leading)
        return self.define(Quotient(dividend, divisor), dividend.variables | divisor.variables)

    def integer_quotient(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial:
        if divisor == ZERO:
            return ZERO
        if divisor == ONE and self.is_integer(dividend):
            return dividend
        if parts := dividend.variables | divisor.variables:
            return self.define(IntegerQuotient(dividend, divisor), parts, is_integer=True)
        ratio = dividend.leading / divisor.leading
        return constant(fmpq(ratio.floor() if divisor.leading > 0 else ratio.ceil()))

    def radical(self, radicand: Polynomial, degree: int) -> Polynomial:
        require(degree > 0, "a root has the degree 0")
        if degree == 1:
            return radicand
        if not radicand.variables and (number := radicand.leading) >= 0:
            root = fmpq(number.p.root(degree), number.q.root(degree))
            if root**degree == number:
                return constant(root)
        return self.define(Radical(radicand, degree), radicand.variables)

    def undefined(self, operation: str, argument: Polynomial) -> Polynomial:
        return self.define(Undefined(operation, argument), argument.variables, is_integer=operation in BY_ZERO)

    def choice(self, condition: Formula, then: Polynomial, otherwise: Polynomial) -> Polynomial:
        if condition in (TRUE, FALSE) or then == otherwise:
            return then if condition == TRUE else otherwise
        inner = min(otherwise.variables, default=None)
        is_absolute = inner and otherwise == variable(inner) and self.is_abs(self.meanings.get(inner))
        if is_absolute and self.is_abs(Choice(condition, then, otherwise)):
            return otherwise
        parts = self.free(condition) | then.variables | otherwise.variables
        is_integer = self.is_integer(then) and self.is_integer(otherwise)
        return self.define(Choice(condition, then, otherwise), parts, is_integer)

    def is_abs(self, term: Meaning | None) -> bool:
        return isinstance(term, Choice) and term == Choice(
            self.atom(term.otherwise, -1), -term.otherwise, term.otherwise
        )

    def witness(self, formula: Formula, position: int) -> Polynomial:
        return self.define(Witness(formula, position), self.free(formula))

    def substitute(self, formula: Formula, values: Mapping[Variable, Polynomial], depth: int | None = None) -> Formula:
        """Replaces free variables. With a `depth`, it also names each bound variable by how many are bound around it."""
        images: dict[Formula, Formula] = {}

        def image(part: Formula) -> Formula:
            if part < 0:
                return negation(image(negation(part)))
            if part not in images:
                images[part] = rebuilt(part)
            return images[part]

        def rebuilt(part: Formula) -> Formula:
            if (depth is None or not self.has_quantifier(part)) and (not values or self.free(part).isdisjoint(values)):
                return part
            match self.node(part):
                case Atom(polynomial, sign):
                    return self.atom(polynomial.substitute(values), sign)
                case And(operands):
                    return self.conjunction([image(operand) for operand in operands])
                case Exists(variables, body):
                    inner = {name: value for name, value in values.items() if name in self.free(part)}
                    if depth is None:
                        is_clear = all(value.variables.isdisjoint(variables) for value in inner.values())
                        require(is_clear, "a quantifier would capture a variable of a term")
                        return self.exists(variables, self.substitute(body, inner))
                    end = depth + len(variables)
                    self.levels += [self.fresh() for _ in range(len(self.levels), end)]
                    renamed = tuple(self.levels[depth:end])
                    inner.update(zip(variables, map(variable, renamed), strict=True))
                    return self.exists(renamed, self.substitute(body, inner, end))

        return image(formula)

    def canonical(self, formula: Formula) -> Formula:
        """It is the same for formulas that differ only in the names of bound variables."""
        return self.substitute(formula, {}, 0)
