"""Translates between SymPy and native terms. It is imported only once SymPy has been, or is asked for."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean, BooleanAtom

from . import _native
from ._assumptions import complex_conditions, conditions, facts_of, integer, is_complex
from ._complex import Image, chosen, may_leave_the_reals, split, squared
from ._equations import real_roots
from ._excerpt import excerpt
from ._native import Error, Term
from ._numbers import fraction, is_expression
from ._paraphrases import paraphrase
from ._walk import BOOL, INT, REAL, Constant, SortName, bottom_up, constant, fold, free_constants, sort_name, sort_of
from .options import Deadline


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
    """`RealRoot(Lambda(x, p), k)` is the k-th distinct real root of `p`, from 1. In a question it is a side of a comparison."""

    nargs = 2
    is_real = is_commutative = True

    @classmethod
    def eval(cls, function: Any, position: Any) -> Any:
        [variable], poly = function.variables, function.expr
        if function.free_symbols or not poly.has(variable):
            return None
        exact = poly.as_poly(variable)
        if exact is not None and (exact.domain.is_QQ or exact.domain.is_ZZ):
            roots = exact.sqf_part().real_roots()
            return roots[position - 1] if position <= len(roots) else None
        # It has no value where a coefficient is no real number.
        with contextlib.suppress(Error):
            translation = Translation()
            found = real_roots(translation.term(poly, False), translation.term(variable, False), translation.deadline)
            return translation.back(found[position - 1]) if found and position <= len(found) else None
        return None

    def over(self, variable: Any) -> Any:
        """The same root, with another name for its variable."""
        function, position = self.args
        return self.func(sympy.Lambda(variable, function.expr.xreplace({function.variables[0]: variable})), position)

    def _eval_subs(self, old: Any, new: Any) -> Any:
        [variable] = self.args[0].variables
        if variable in old.free_symbols:
            return self
        return self.over(sympy.Dummy(variable.name, real=True)).subs(old, new) if variable in new.free_symbols else None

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


def unsupported(part: Any, why: str = "is not supported") -> Error:
    return Error(f"{excerpt(part)} {why}")


def plainer(node: Any) -> Any:
    """As `paraphrase`. The solver compares a root with its own variable only, so this gives it that name, or a new one."""
    if (paraphrased := paraphrase(node)) is not None or type(node) not in RELATIONS:
        return paraphrased
    pairs = [(root, other) for root, other in (node.args, node.args[::-1]) if isinstance(root, RealRoot)]
    if not pairs or pairs[0][0].args[0].variables == (pairs[0][1],):
        return None
    (root, other), name = pairs[0], sympy.Dummy("root", real=True)
    is_name = other.is_Symbol and other not in root.free_symbols and not (other.is_integer or is_complex(other))
    image = root.over(other) if is_name else name
    claim = node.func(*(image if side is root else side for side in node.args), evaluate=False)
    return claim if is_name else Exists([name], sympy.Eq(name, root.over(name), evaluate=False) & claim)


class Translation:
    """Gives each symbol a name of its own, and turns the names in results into symbols again."""

    infinity = sympy.oo

    def __init__(self, deadline: Deadline | None = None) -> None:
        self.deadline = deadline or Deadline(None)
        self.constants: dict[Any, Constant] = {}
        self.symbols: dict[str, Any] = {}
        #: The names of the real and the imaginary part of each complex symbol, and the symbol of each such name.
        self.complexes: dict[Any, list[str]] = {}
        self.owners: dict[str, Any] = {}
        self.functions: dict[str, Any] = {}
        #: The applications of functions that have assumptions, and what those say.
        self.applications: dict[Any, list[Term]] = {}

    def new_name(self, name: str, meaning: Any) -> str:
        while name in self.symbols:
            name += "'"
        self.symbols[name] = meaning
        return name

    def complex_parts(self, symbol: Any) -> list[Term]:
        if symbol not in self.complexes:
            parts = [part(symbol, evaluate=False) for part in (sympy.re, sympy.im)]
            self.complexes[symbol] = [self.new_name(f"{own.func}({symbol.name})", own) for own in parts]
            self.owners |= dict.fromkeys(self.complexes[symbol], symbol)
        return [constant(name, REAL) for name in self.complexes[symbol]]

    def symbol(self, symbol: Any, is_boolean: bool) -> Image:
        if isinstance(symbol, sympy.Indexed) and not all(index.is_Integer for index in symbol.indices):
            raise unsupported(symbol, "has an index that is no plain integer")
        if is_complex(symbol):
            if is_boolean:
                raise unsupported(symbol, "is no formula")
            real, imaginary = self.complex_parts(symbol)
            # SymPy writes the imaginary part of such a symbol as `-I*s`, which has to be real at sight.
            return Image(integer(0) if symbol.is_imaginary else real, False, imaginary)
        if symbol not in self.constants:
            sort = sort_by_assumptions(symbol)
            self.constants[symbol] = self.new_name(str(symbol.name), symbol), BOOL if is_boolean else sort
        if (self.constants[symbol][1] == BOOL) != is_boolean:
            raise unsupported(symbol, "stands both for a number and for a formula")
        return Image(constant(*self.constants[symbol]))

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

    def assumptions(self, symbols: Sequence[Any], tests_values: bool = False) -> list[Term]:
        """No formula says that a number is irrational, so such a symbol is refused unless the caller `tests_values`."""
        numbers = [symbol for symbol in symbols if self.constants.get(symbol, ("", BOOL))[1] != BOOL]
        if not tests_values and (refused := [own for own in numbers if facts_of(own).get("irrational")]):
            raise unsupported(
                refused[0], "is irrational, which only a free symbol of prove, or of find without over, may be"
            )
        found = [own for symbol in numbers for own in conditions(facts_of(symbol), constant(*self.constants[symbol]))]
        for symbol in filter(self.complexes.__contains__, symbols):
            found += complex_conditions(symbol, *self.complex_parts(symbol))
        return found

    def context(self, terms: list[Term], tests_values: bool = False) -> list[Term]:
        """The assumptions of the symbols that are free in some terms, and those of all applications."""
        names = [name for name, _ in free_constants(terms) if name in self.symbols]
        free = list(dict.fromkeys(self.owners.get(name, self.symbols[name]) for name in names))
        return self.assumptions(free, tests_values) + [own for known in self.applications.values() for own in known]

    def with_both_parts(self, constants: Iterable[Constant]) -> list[Constant]:
        """The constants, where a part of a complex symbol stands for its real and then its imaginary part."""
        found: list[Constant] = []
        for name, sort in constants:
            found += [(own, sort) for own in (self.complexes[self.owners[name]] if name in self.owners else [name])]
        return list(dict.fromkeys(found))

    def joined(self, point: dict[Any, Any]) -> dict[Any, Any]:
        """A point with one value for each complex symbol whose two parts are exact."""
        found = {}
        for own, value in point.items():
            symbol = own.args[0] if isinstance(own, sympy.re | sympy.im) else None
            parts = [point.get(self.symbols[name]) for name in self.complexes.get(symbol, ())]
            if parts and all(isinstance(part, sympy.Expr) for part in parts):
                found[symbol] = self.complex_number(parts)
            else:
                found[own] = value
        return found

    @staticmethod
    def complex_number(parts: Sequence[Any]) -> Any:
        return parts[0] + sympy.I * parts[1]

    def image(self, value: Any, is_boolean: bool) -> Image:
        """In a formula, a comparison is false where a side has no value, or a real function no real one."""
        top: Place = sympy.sympify(value, strict=True), is_boolean
        return bottom_up(top, lambda place: (id(place[0]), place[1]), self.parts, self.join)

    def term(self, value: Any, is_boolean: bool) -> Term:
        return self.real(self.image(value, is_boolean), value, "is complex, where a real number is needed").term

    def real(self, image: Image, node: Any, fault: str) -> Image:
        """An imaginary part must cancel when it is multiplied out, as that of `s*conjugate(s)` does."""
        if image.imaginary is None:
            return image
        if _native.Solver().simplify(image.imaginary, self.deadline.left()).head() != ("rational", (0, 1)):
            raise unsupported(node, fault)
        return image.only(image.term)

    @staticmethod
    def parts(place: Place) -> list[Place]:
        node = place[0]
        if (other := plainer(node)) is not None:
            return [(other, place[1])]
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
        (node, is_boolean), is_partial = place, any(own.is_partial for own in images)
        if plainer(node) is not None:
            return images[0]
        if node.is_Symbol or isinstance(node, sympy.Indexed):
            return self.symbol(node, is_boolean)
        if is_boolean != isinstance(node, Boolean):
            raise unsupported(node, "is no formula" if is_boolean else "is no number")
        if any(own.imaginary for own in images) or isinstance(node, sympy.re | sympy.im | sympy.conjugate):
            if is_partial and (doubtful := next(filter(may_leave_the_reals, sympy.preorder_traversal(node)), None)):
                raise unsupported(doubtful, "stands beside a complex value, and is not known to be real")
            if (image := split(node, images)) is not None:
                return image
            fault = "orders complex values; compare re, im or Abs" if is_boolean else "needs real arguments"
            images = [self.real(own, node, fault) for own in images]
        terms = [own.term for own in images]
        if is_boolean:
            domain, claim = [part for own in images for part in own.domain()], self.formula(node, terms)
            return Image(Term("and", [*domain, claim]) if domain else claim)
        if node is sympy.I:
            return Image(integer(0), False, integer(1))
        if isinstance(node, sympy.Piecewise):
            return Image(chosen(terms[::2], terms[1::2]), is_partial or node.args[-1].cond != sympy.true)
        is_total = node.exp.is_Integer and node.exp >= 0 if node.is_Pow else type(node) not in PARTIAL
        return Image(self.number(node, terms), is_partial or not is_total)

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
            names = [self.constants[own][0] for own in node.bound_symbols if own in self.constants]
            names += [name for own in node.bound_symbols for name in self.complexes.get(own, ())]
            return Term(node.operator, [body], names)
        if name := CONNECTIVES.get(type(node)) or RELATIONS.get(type(node)):
            has_modulus = type(node) in RELATIONS and any(isinstance(side, sympy.Abs) for side in node.args)
            squares = [own for own in map(squared, node.args, terms) if own] if has_modulus else []
            return Term(name, squares if len(squares) == len(terms) else terms)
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
        is_even_power = node.is_Pow and node.exp.is_Integer and node.exp.is_even and isinstance(node.base, sympy.Abs)
        if is_even_power and (square := squared(node.base, terms[0])):
            return Term("^", [square, integer(int(node.exp) // 2)])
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

    def back(self, term: Term, keeps_variables: bool = True) -> Any:
        """Unless it `keeps_variables`, that of each root is a dummy, which no replacement of a symbol touches."""
        return fold(term, lambda own, parts: self.rebuild(own, parts, keeps_variables))

    def piecewise(self, cases: Sequence[tuple[Any, Term]]) -> Any:
        return sympy.Piecewise(*((value, self.back(condition, keeps_variables=False)) for value, condition in cases))

    def rebuild(self, term: Term, parts: list[Any], keeps_variables: bool) -> Any:
        name, details = term.head()
        match name, parts:
            case "constant", _:
                return self.symbols.get(details[0]) or plain_symbol(details[0], sort_name(details[1]))
            case "rational", _:
                return sympy.Rational(*details)
            case "algebraic", _:
                return sympy.rootof(sympy.Poly(reversed(details[0]), sympy.Symbol("x")), details[1], radicals=True)
            case "root", [poly, position, variable]:
                name = str(variable).rstrip("_") if variable.is_Symbol else "t"
                bound = variable if keeps_variables and variable.is_Symbol else sympy.Dummy(name, real=True)
                return RealRoot(sympy.Lambda(bound, poly.xreplace({variable: bound})), position)
            case "exists" | "forall", [body]:
                owners = list(map(self.owners.get, details))
                bound = sorted((own for own in body.free_symbols if own.name in details or own in owners), key=str)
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
    if translation.complexes:
        raise unsupported(next(iter(translation.complexes)), "is complex, which no term can be; use two real symbols")
    if lost := translation.context([term]):
        raise Error(f"a term cannot keep the assumption {lost[0].infix()}; use a plain symbol, and assert that")
    if clashes := [own for name, own in (translation.symbols | translation.functions).items() if name != own.name]:
        raise unsupported(clashes[0], "is the name of two symbols")
    return term
