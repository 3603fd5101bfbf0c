"""Translates between SymPy and native terms. It is imported only once SymPy has been, or is asked for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean, BooleanAtom

from ._assumptions import conditions, facts_of, integer
from ._excerpt import excerpt
from ._native import Error, Term
from ._numbers import fraction, is_expression
from ._paraphrases import paraphrase
from ._walk import BOOL, INT, REAL, Constant, SortName, bottom_up, constant, fold, free_constants, sort_name, sort_of


class Quantifier(Boolean):  # type: ignore[misc]
    """A SymPy formula with bound symbols. They range over what their assumptions allow."""

    operator = ""

    def __new__(cls, variables: Iterable[Any], body: Any) -> Any:
        variables = sympy.Tuple(*variables)
        if other := [variable for variable in variables if not variable.is_symbol]:
            raise Error(f"{excerpt(other[0])} is not the name of an unknown")
        return sympy.Basic.__new__(cls, variables, sympy.sympify(body, strict=True))

    @property
    def bound_symbols(self) -> list[Any]:
        return list(self.args[0])

    @property
    def free_symbols(self) -> set[Any]:
        return set(self.args[1].free_symbols) - set(self.args[0])

    def _eval_subs(self, old: Any, new: Any) -> Any:
        if old.free_symbols & set(self.args[0]):
            return self
        renamed = {own: sympy.Dummy(own.name, **own.assumptions0) for own in new.free_symbols & set(self.args[0])}
        return self.func(self.args[0].xreplace(renamed), self.args[1].xreplace(renamed).subs(old, new))

    def _latex(self, printer: Any) -> str:
        names = ", ".join(map(printer._print, self.args[0]))
        return rf"\left(\{self.operator} {names} :\; {printer._print(self.args[1])}\right)"


class Exists(Quantifier):
    operator = "exists"


class ForAll(Quantifier):
    operator = "forall"


class RealRoot(sympy.Function):  # type: ignore[misc]
    """`RealRoot(Lambda(x, p), k)` is the k-th distinct real root of `p`, from 1. It can only be compared with `x`."""

    nargs = 2
    is_real = is_commutative = True

    @classmethod
    def eval(cls, function: Any, position: Any) -> Any:
        if not function.free_symbols and function.expr.has(*function.variables):
            poly = sympy.Poly(function.expr, *function.variables)
            roots = poly.sqf_part().real_roots() if poly.domain.is_QQ or poly.domain.is_ZZ else []
            return roots[position - 1] if position <= len(roots) else None
        return None

    def _eval_evalf(self, _: int) -> None:
        return None


CONNECTIVES = {
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Not: "not",
    sympy.Xor: "xor",
    sympy.Implies: "=>",
    sympy.Equivalent: "=",
    sympy.ITE: "if",
}
RELATIONS = {sympy.Eq: "=", sympy.Ne: "distinct", sympy.Lt: "<", sympy.Le: "<=", sympy.Gt: ">", sympy.Ge: ">="}
FUNCTIONS = {
    sympy.Add: "+",
    sympy.Mul: "*",
    sympy.Pow: "^",
    sympy.Abs: "abs",
    sympy.Min: "min",
    sympy.Max: "max",
    sympy.floor: "to_int",
}
FUNCTIONS |= {getattr(sympy, name): name for name in ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc")}
FUNCTIONS |= {sympy.asin: "arcsin", sympy.acos: "arccos", sympy.atan: "arctan"}
FUNCTIONS |= {sympy.sinh: "sinh", sympy.cosh: "cosh", sympy.tanh: "tanh"}
PARTIAL = {sympy.Mod, sympy.log, sympy.tan, sympy.cot, sympy.sec, sympy.csc, sympy.asin, sympy.acos}
CLASSES = {name: own for table in (CONNECTIVES, RELATIONS, FUNCTIONS) for own, name in table.items()}
#: Below it, a float that is a whole number is that number.
EXACT_FLOATS = 2**53

#: A SymPy object, and whether it stands where a formula must.
Place = tuple[Any, bool]
#: A term, and whether it may take an operation outside its domain.
Image = tuple[Term, bool]


def unsupported(part: Any, why: str = "is not supported") -> Error:
    return Error(f"{excerpt(part)} {why}")


class Translation:
    """Gives each symbol a name of its own, and turns the names in results into symbols again."""

    infinity = sympy.oo

    def __init__(self) -> None:
        self.constants: dict[Any, Constant] = {}
        self.symbols: dict[str, Any] = {}
        self.functions: dict[str, Any] = {}
        #: The applications of functions that have assumptions, and what those say.
        self.applications: dict[Any, list[Term]] = {}

    def symbol(self, symbol: Any, is_boolean: bool) -> Term:
        if symbol not in self.constants:
            if isinstance(symbol, sympy.Indexed) and not all(index.is_Integer for index in symbol.indices):
                raise unsupported(symbol, "has an index that is no plain integer")
            name, sort = str(symbol.name), sort_by_assumptions(symbol)
            while name in self.symbols:
                name += "'"
            self.constants[symbol], self.symbols[name] = (name, BOOL if is_boolean else sort), symbol
        if (self.constants[symbol][1] == BOOL) != is_boolean:
            raise unsupported(symbol, "stands both for a number and for a formula")
        return constant(*self.constants[symbol])

    def application(self, node: Any, arguments: list[Term]) -> Term:
        name = node.name
        while self.functions.setdefault(name, node.func) != node.func:
            name += "'"
        term = Term("call", arguments, (name, [REAL] * len(arguments), sort_by_assumptions(node)))
        if known := conditions(facts_of(node), term):
            self.applications[node] = known
        return term

    def irrationals(self) -> list[Any]:
        return [own for own, (_, sort) in self.constants.items() if sort == REAL and facts_of(own).get("irrational")]

    def assumptions(self, symbols: Iterable[Any], tests_values: bool = False) -> list[Term]:
        """No formula says that a number is irrational, so such a symbol is refused unless the caller `tests_values`."""
        numbers = [symbol for symbol in symbols if self.constants.get(symbol, ("", BOOL))[1] != BOOL]
        if not tests_values and (refused := [own for own in numbers if facts_of(own).get("irrational")]):
            raise unsupported(refused[0], "is irrational, which only a free symbol of find or prove may be")
        return [own for symbol in numbers for own in conditions(facts_of(symbol), constant(*self.constants[symbol]))]

    def context(self, terms: list[Term], tests_values: bool = False) -> list[Term]:
        """The assumptions of the symbols that are free in some terms, and those of all applications."""
        free = [self.symbols[name] for name, _ in free_constants(terms) if name in self.symbols]
        return self.assumptions(free, tests_values) + [own for known in self.applications.values() for own in known]

    def term(self, value: Any, is_boolean: bool) -> Term:
        """In a formula, a comparison is false where a side is not a real number."""
        top: Place = sympy.sympify(value, strict=True), is_boolean
        return bottom_up(top, lambda place: (id(place[0]), place[1]), self.parts, self.join)[0]

    @staticmethod
    def parts(place: Place) -> list[Place]:
        node = place[0]
        if (plainer := paraphrase(node)) is not None:
            return [(plainer, place[1])]
        if isinstance(node, Quantifier):
            return [(node.args[1], True)]
        if isinstance(node, sympy.Piecewise):
            return [part for value, condition in node.args for part in ((value, False), (condition, True))]
        if isinstance(node, RealRoot):
            return [(node.args[0].expr, False), (node.args[1], False), (node.args[0].variables[0], False)]
        if isinstance(node, sympy.CRootOf | sympy.AlgebraicNumber | sympy.Indexed) or not isinstance(
            node, sympy.Expr | Boolean
        ):
            return []
        has_formulas = type(node) in CONNECTIVES or any(not isinstance(part, sympy.Expr) for part in node.args)
        if has_formulas and type(node) not in (*CONNECTIVES, sympy.Eq, sympy.Ne):
            raise unsupported(node)
        return [(part, has_formulas) for part in node.args]

    def join(self, place: Place, images: list[Image]) -> Image:
        (node, is_boolean), terms = place, [term for term, _ in images]
        is_partial = any(partial for _, partial in images)
        if paraphrase(node) is not None:
            return images[0]
        if node.is_Symbol or isinstance(node, sympy.Indexed):
            return self.symbol(node, is_boolean), False
        if is_boolean != isinstance(node, Boolean):
            raise unsupported(node, "is no formula" if is_boolean else "is no number")
        if is_boolean:
            domain, claim = [Term("defined", [term]) for term, partial in images if partial], self.formula(node, terms)
            return Term("and", [*domain, claim]) if domain else claim, False
        if isinstance(node, sympy.Piecewise):
            value = Term("/", [integer(0), integer(0)])
            for then, condition in reversed(list(zip(terms[::2], terms[1::2], strict=True))):
                value = (
                    then
                    if condition.head()[0] == "and" and not condition.operands()
                    else Term("if", [condition, then, value])
                )
            return value, is_partial or node.args[-1].cond != sympy.true
        is_total = node.exp.is_Integer and node.exp >= 0 if node.is_Pow else type(node) not in PARTIAL
        return self.number(node, terms), is_partial or not is_total

    def formula(self, node: Any, terms: list[Term]) -> Term:
        if isinstance(node, BooleanAtom):
            return Term("and" if node else "or", ())
        if isinstance(node, Quantifier):
            if bound := [own for own in self.applications if own.has(*node.bound_symbols)]:
                raise unsupported(
                    bound[0], "has both an assumption and a bound argument; state the assumption in the formula"
                )
            guard = Term("and", self.assumptions(node.bound_symbols))
            body = (
                Term("and" if isinstance(node, Exists) else "=>", [guard, terms[0]]) if guard.operands() else terms[0]
            )
            return Term(
                node.operator, [body], [self.constants[own][0] for own in node.bound_symbols if own in self.constants]
            )
        if name := CONNECTIVES.get(type(node)) or RELATIONS.get(type(node)):
            return Term(name, terms)
        raise unsupported(node)

    def number(self, node: Any, terms: list[Term]) -> Term:
        if node.is_Rational or node.is_Float:
            is_whole = node.is_Float and 1 <= abs(node) < EXACT_FLOATS and sympy.Rational(node).is_Integer
            exact = fraction(int(node) if is_whole else node)
            return Term("rational", (), exact.as_integer_ratio())
        if isinstance(node, sympy.CRootOf) and node.is_real:
            coefficients = node.poly.clear_denoms()[1].all_coeffs()
            return Term("algebraic", (), ([int(own) for own in reversed(coefficients)], int(node.index)))
        if isinstance(node, sympy.AlgebraicNumber) or node is sympy.GoldenRatio:
            return self.term(node.rewrite(sympy.sqrt) if node is sympy.GoldenRatio else node.as_expr(), False)
        if node.is_Pow and not node.exp.is_Number:
            if not node.base.is_positive:
                raise unsupported(node, "has neither a rational exponent nor a base that is known to be positive")
            return Term("exp", [Term("*", [terms[1], Term("log", terms[:1])])])
        if node is sympy.pi or node is sympy.E:
            return Term("pi", ()) if node is sympy.pi else Term("exp", [integer(1)])
        if isinstance(node, AppliedUndef):
            return self.application(node, terms)
        match node, terms:
            case RealRoot(), _:
                return Term("root", terms)
            case sympy.sign(), [own]:
                cases = Term("if", [Term("<", [own, integer(0)]), integer(-1), integer(0)])
                return Term("if", [Term(">", [own, integer(0)]), integer(1), cases])
            case sympy.ceiling(), [own]:
                return Term("-", [Term("to_int", [Term("-", [own])])])
            case sympy.Mod(), [a, b]:
                return Term("-", [a, Term("*", [b, Term("to_int", [Term("/", [a, b])])])])
            case _ if type(node) in FUNCTIONS:
                return Term(FUNCTIONS[type(node)], terms)
        raise unsupported(node)

    def back(self, term: Term) -> Any:
        return fold(term, self.rebuild)

    def rebuild(self, term: Term, parts: list[Any]) -> Any:
        name, details = term.head()
        match name, parts:
            case "constant", _:
                return self.symbols.get(details[0]) or plain_symbol(details[0], sort_name(details[1]))
            case "rational", _:
                return sympy.Rational(*details)
            case "algebraic", _:
                return sympy.rootof(sympy.Poly(reversed(details[0]), sympy.Symbol("x")), details[1], radicals=True)
            case "root", [poly, position, variable]:
                return RealRoot(sympy.Lambda(variable, poly), position)
            case "exists" | "forall", [body]:
                bound = sorted((own for own in body.free_symbols if own.name in details), key=str)
                return (Exists if name == "exists" else ForAll)(bound, body)
            case "call", _:
                return self.functions.get(details[0], sympy.Function(details[0]))(*parts)
            case "=" | "distinct", [a, b] if sort_of(term.operands()[0]) == BOOL:
                return sympy.Equivalent(a, b) if name == "=" else sympy.Xor(a, b)
            case "=" | "distinct" | "<" | "<=" | ">" | ">=", [a, b]:
                return CLASSES[name](a, b, evaluate=a.is_Number and b.is_Number)
            case "distinct", _:
                return sympy.And(*(sympy.Ne(a, b) for at, a in enumerate(parts) for b in parts[:at]))
            case "if", [condition, then, otherwise] if sort_of(term) != BOOL:
                return sympy.Piecewise((then, condition), (otherwise, True))
            case "-", [first, *rest]:
                return first - sympy.Add(*rest) if rest else -first
            case "/", [a, b]:
                return a / b
            case "div", [a, b]:
                return sympy.sign(b) * sympy.floor(a / abs(b))
            case "mod", [a, b]:
                return sympy.Mod(a, abs(b))
            case "is_int", [only]:
                return sympy.Eq(sympy.floor(only), only)
            case "pi", _:
                return sympy.pi
            case "to_real", [only]:
                return only
            case _ if name in CLASSES:
                return CLASSES[name](*parts)
        raise unsupported(term.infix(), "has no form in SymPy")


def sort_by_assumptions(unknown: Any) -> SortName:
    return INT if facts_of(unknown).get("integer") else REAL


def plain_symbol(name: str, sort: SortName) -> Any:
    return sympy.Symbol(name, **({"integer": True} if sort == INT else {"real": True} if sort == REAL else {}))


def from_sympy(value: Any) -> Term:
    translation = Translation()
    term = translation.term(value, not is_expression(value))
    if lost := translation.context([term]):
        raise Error(f"a term cannot keep the assumption {lost[0].infix()}; use a plain symbol, and assert that")
    if clashes := [own for name, own in (translation.symbols | translation.functions).items() if name != own.name]:
        raise unsupported(clashes[0], "is the name of two symbols")
    return term
