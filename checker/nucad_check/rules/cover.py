"""`(cover NAME CLAUSE (V...) PROOF)`: the clause is true on each cell of a cylindrical covering.

A proof stands at a *sample*, which gives values to some variables, and has a *goal*, which is a formula. It returns
*needs*. On every connected analytic manifold through the sample on which the needs are met, the goal holds: for all
values of the other variables, but for some values of those that are *to be chosen*. The empty sample lies in a space
of one point, where all needs are met.
"""

from dataclasses import dataclass
from itertools import pairwise

from ..cells.factors import Factor, Ring
from ..cells.numbers import Real, rational
from ..cells.point import Point
from ..cells.projection import Cell, Needs, Root, Section, Sector, project, relate
from ..certificate import Certificate, Clause
from ..formulas import And, Exists, Formula, Signs, negation
from ..limits import Invalid, require
from ..polynomials import Polynomial, Variable
from ..sexpr import Sexpr, fraction, items, natural, unexpected


@dataclass
class Shown:
    needs: Needs
    is_closed: bool
    """Whether the goal holds on a closed set around the manifold, and so on its boundary too."""


def joined(parts: list[Shown]) -> Shown:
    needs = Needs()
    for part in parts:
        needs.update(part.needs)
    return Shown(needs, all(part.is_closed for part in parts))


class Cover:
    def __init__(self, certificate: Certificate, variables: list[Variable]) -> None:
        self.certificate, self.formulas = certificate, certificate.formulas
        self.ring = Ring(variables)

    def follow(self, proof: Sexpr, goal: Formula, sample: Point, chosen: frozenset[Variable] = frozenset()) -> Shown:
        node = self.formulas.node(goal)
        match proof:
            case "sign" if constraint := self.formulas.constraint(goal):
                return self.sign(*constraint, sample)
            case ["pick", name, inner]:
                disjunct = self.certificate.formula(name)
                is_operand = goal < 0 and isinstance(node, And) and negation(disjunct) in node.operands
                require(is_operand or disjunct == goal, "the formula that is picked is no disjunct of the goal")
                return self.follow(inner, disjunct, sample)
            case ["each", *parts] if goal > 0 and isinstance(node, And) and len(parts) % 2 == 0:
                proofs = dict(zip(map(self.certificate.formula, parts[::2]), parts[1::2], strict=True))
                require(node.operands <= proofs.keys(), "a conjunct of the goal has no proof")
                return joined([self.follow(inner, conjunct, sample) for conjunct, inner in proofs.items()])
            case ["open", inner] if isinstance(node, Exists):
                require(sample.values.keys().isdisjoint(node.variables), "a bound variable has a value already")
                if goal < 0:
                    return self.follow(inner, negation(node.body), sample)
                return self.follow(inner, node.body, sample, chosen.union(node.variables))
            case ["choose", name, written]:
                variable = self.certificate.variables[name]
                require(variable in chosen, "the variable is not one to be chosen")
                _, shown = self.cell(written, variable, goal, sample, chosen - {variable})
                return Shown(shown.needs, is_closed=False)
            case ["line", name, *written_cells] if written_cells:
                return self.line(written_cells, self.certificate.variables[name], goal, sample)
        raise unexpected(proof, "a proof that fits its goal")

    def sign(self, polynomial: Polynomial, allowed: Signs, sample: Point) -> Shown:
        require(polynomial.variables <= sample.values.keys(), "a variable of an atom has no value")
        factorization = self.ring.factorization(polynomial)
        require(sample.sign_of_product(factorization) in allowed, "an atom is false at its sample")
        needs = Needs()
        needs.keep_sign(factorization)
        return Shown(needs, is_closed=0 in allowed)

    def line(self, written: list[Sexpr], variable: Variable, goal: Formula, sample: Point) -> Shown:
        """By induction, the cells so far cover the line up to the upper end of the last, over each point below."""
        cells = [self.cell(one, variable, goal, sample, frozenset()) for one in written]
        require(
            cells[0][0].lower is None and cells[-1][0].upper is None, "the cells do not reach both ends of the line"
        )
        whole = joined([shown for _, shown in cells])
        for (left, on_left), (right, on_right) in pairwise(cells):
            if left.upper is None or right.lower is None:
                raise Invalid("an inner end of a cell is infinite")
            has_end = Section in (type(left), type(right)) or on_left.is_closed or on_right.is_closed
            order = right.lower.value.compare(left.upper.value)
            require(order < 0 or order == 0 and has_end, "there is a gap between two cells")
            if not sample.is_isolated:
                relate(whole.needs, left.upper.factor, right.lower.factor, variable)
        return whole

    def cell(
        self, written: Sexpr, variable: Variable, goal: Formula, below: Point, chosen: frozenset[Variable]
    ) -> tuple[Cell, Shown]:
        """A cell over `below` on which the goal holds, with what that needs of the cell below."""
        require(variable not in below.values, "the variable has a value already")
        cell: Cell
        match written:
            case ["section", root, inner]:
                cell = Section(self.root(root, variable, below))
                sample = below.extended(variable, cell.root.value, cell.root.factor, is_section=True)
            case ["sector", lower, upper, value, inner]:
                cell = Sector(*(None if end == "-" else self.root(end, variable, below) for end in (lower, upper)))
                number, origin = self.number(value, variable, below)
                require(cell.contains(number), "the sample is outside its sector")
                sample = below.extended(variable, number, origin, is_section=False)
            case _:
                raise unexpected(written, "a cell")
        shown = self.follow(inner, goal, sample, chosen)
        return cell, Shown(project(shown.needs, cell, variable, sample, below), shown.is_closed)

    def number(self, written: Sexpr, variable: Variable, below: Point) -> tuple[Real, Factor | None]:
        if isinstance(written, str):
            return rational(fraction(written)), None
        root = self.root(written, variable, below)
        return root.value, root.factor

    def root(self, written: Sexpr, variable: Variable, below: Point) -> Root:
        match written:
            case [name, position]:
                polynomial, index = self.certificate.polynomial(name), natural(position)
            case _:
                raise unexpected(written, "a root")
        require(
            polynomial.variables - below.values.keys() == {variable}, "a root is not one in the variable of its cell"
        )
        powers = self.ring.factorization(polynomial).powers
        require([exponent for _, exponent in powers] == [1], "the polynomial of a root is reducible")
        roots = below.roots(powers[0][0], variable) or []
        require(1 <= index <= len(roots), "a polynomial has no root at this position")
        return Root(powers[0][0], roots[index - 1])


def check(certificate: Certificate, clause: Clause, arguments: list[Sexpr]) -> None:
    require(len(arguments) == 2, "the rule takes variables and a proof")
    cover = Cover(certificate, [certificate.variables[name] for name in items(arguments[0])])
    cover.follow(arguments[1], certificate.formulas.disjunction(clause), Point(cover.ring))
