"""Each name that is shared with z3py or SymPy means the same, raises an error, or is listed in the manual.

A program is a list of lines, in which `m` is the module. Those that are expressions are observed and compared.
"""

import ast
import contextlib
import copy
import inspect
import io
import random
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import sympy
import z3

import nucad

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"

# In a template, R, I, B, A and E stand for a real, an integer, a formula, an array and a member of an enumeration. A
# small letter may also be a plain Python value, and k is a small natural number. No divisor can be zero.
LEAVES = {
    "R": ["x", "y", "m.RealVal(<k>)", 'm.RealVal("-7/2")', "m.RealVal(0.75)", "m.Q(<k>, 3)", "m.RatVal(-1, 4)"],
    "I": ["i", "j", "m.IntVal(<k>)", "m.IntVal(-3)", 'm.IntVal("4")'],
    "B": ["p", "q", "p", "q", "m.BoolVal(True)", "m.BoolVal(False)"],
    "A": ["a", "m.K(m.IntSort(), x)"],
    "E": ["e", "red", "blue"],
    "r": ["<k>", "-2", "0.5", "2.0", '"1/3"', '"2.5"', "Fraction(2, 7)", "<I>"],
    "i": ["<k>", "-2", '"3"'],
    "b": ["True", "False"],
    "k": ["1", "2", "3"],
}
#: Their terms also have the same operator at the top.
ALIKE = {
    "R": [
        *(f"(<R> {sign} <r>)" for sign in "+-*"),
        *(f"(<r> {sign} y)" for sign in "+-*"),
        *(f"(<I> {sign} 0.5)" for sign in "+-*/"),
        "(<R> / (y * y + <k>))",
        "(<R> / <k>)",
        "(-<R>)",
        "(<R> ** <k>)",
        "m.ToReal(<I>)",
        "m.If(<B>, <R>, <r>)",
        "m.Sum(<R>, x, <R>)",
        "m.Product([x, <R>])",
        "g(<r>)",
        "<A>[<i>]",
        "m.Select(<A>, <I>)",
    ],
    "I": [
        *(f"(<I> {sign} <i>)" for sign in "+-*"),
        *(f"(<I> {sign} {divisor})" for sign in "/%" for divisor in ("<k>", "-2", "(j * j + 1)")),
        "(7 % (j * j + 1))",
        "(-<I>)",
        "m.ToInt(<R>)",
        "m.If(<B>, <I>, <i>)",
        "m.Sum([<I>, <I>])",
        "f(<I>, <b>)",
    ],
    "B": [
        *(f"(({sides[0]} + 1) {sign} {sides[1]})" for sign in ("<", "<=", ">", ">=", "==", "!=")
          for sides in (("<R>", "<r>"), ("<I>", "<i>"), ("<I>", "<R>"))),
        *(f"m.{name}(<B>, <b>)" for name in ("And", "Or", "Xor", "Implies")),
        *(f"(<B> {sign} <B>)" for sign in ("&", "|", "^", "==", "!=")),
        "m.And([<B>, <B>, <B>])",
        "m.Not(<B>)",
        "(~<B>)",
        "m.If(<B>, <B>, <B>)",
        "m.IsInt(<R>)",
        "m.Distinct(<I>, <i>, <I>)",
        "(<E> == <E>)",
        "m.AtMost(<B>, <B>, <B>, <k>)",
        "m.AtLeast(<B>, <B>, <B>, <k>)",
        "m.PbLe([(<B>, 2), (<B>, 3)], <k>)",
        "m.PbGe([(<B>, 2), (<B>, 3)], <k>)",
    ],
    "A": ["m.Store(<A>, <i>, <R>)", "m.K(m.IntSort(), <R>)"],
    "E": ["m.If(<B>, <E>, <E>)"],
}  # fmt: skip
OTHERS = {
    "R": ["m.Abs(<R>)", "abs(<R>)", "(+<R>)", "(<B> * <R>)", "(x + m.Sum([1, 2]) / 2)", "m.Sqrt(<R> ** 2)", "m.Cbrt(<R> ** 3)"],
    "I": ["m.Abs(<I>)", "(<B> + <I>)", "m.Sum([<B>, <B>])", "(i + m.Product([2, <k>]) + m.Sum([]))"],
    "B": ["m.PbEq([(<B>, 1), (<B>, 2)], <k>)", "m.And([])", "m.Or([])", "(<A>[i] == <A>[j])"],
}  # fmt: skip
#: Over these, both solvers decide all in no time.
LINEAR = {
    "R": ["(<R> + <r>)", "(<R> - <R>)", "(<k> * <R>)", "m.If(<B>, <R>, <r>)", "m.Abs(<R>)", "g(<R>)"],
    "I": ["(<I> + <i>)", "(<I> / <k>)", "(<I> % <k>)", "m.If(<B>, <I>, <i>)"],
    "B": ["(<R> < <r>)", "(<R> >= <r>)", "(<R> == <r>)", "(<I> <= <i>)", "(<I> != <i>)", "m.Or(<B>, <B>)", "m.Not(<B>)"],
}  # fmt: skip
ALL = {kind: ALIKE[kind] + OTHERS.get(kind, []) for kind in ALIKE}

DECLARATIONS = """
x, y = m.Reals("x y"); i, j = m.Ints("i j"); p, q = m.Bools("p q")
colour, (red, blue) = m.EnumSort(f"Colour{serial}", ["red", "blue"]); e = m.Const("e", colour)
a = m.Array("a", m.IntSort(), m.RealSort())
f = m.Function("f", m.IntSort(), m.BoolSort(), m.IntSort()); g = m.Function("g", m.RealSort(), m.RealSort())
renamed = m.Z3_OP_ANUM, m.Z3_OP_PB_LE, m.Z3_OP_PB_GE
"""

INSPECTION = """
t = <T>; other = m.Const("other", t.sort())
t.sort().name(), t.num_args(), [own.sort().name() for own in t.children()], t.arg(-1 % t.num_args()).sort().name()
t.decl().kind() in renamed or t.decl().name(), t.decl().kind(), t.decl().range().name(), t.decl().domain(0).name()
t.decl()(*t.children()).eq(t), m.eq(t, t.decl()(t.children())), m.eq(t, other), f.eq(t.decl()), t.sort().eq(x.sort())
t.get_id() == t.decl()(*t.children()).get_id(), t.get_id() == other.get_id(), m.is_app_of(t, m.Z3_OP_ADD)
"""

EVALUATION = """
t = <T>
point = [(x, m.Q(<k>, 2)), (y, m.RealVal(-<k>)), (i, m.IntVal(-<k>)), (j, m.IntVal(<k>)), (p, m.BoolVal(<k> > 1)), (q, m.BoolVal(True))]
s = m.Solver(); s.add(*[old == new for old, new in point], e == red, a == m.Store(m.K(m.IntSort(), m.Q(1, 2)), 1, 5))
s.add([own == m.ToInt(m.ToReal(own.arg(0)) + 1 if own.arg(0).is_int() else own.arg(0)) for own in calls(t)])
s.check()
model = s.model()
model.eval(t, model_completion=True)
s.add(x > 100)
model.evaluate(m.substitute(t, *point[:3]), True), copy.deepcopy(model).eval(t, True)
"""

DIALOGUE = [
    "s.add(<B>)",
    "s.append(<B>, <B>)",
    "s.insert([<B>])",
    "s.assert_exprs(<B>)",
    "s += <B>",
    "s.push()",
    "s.pop(min(<k>, s.num_scopes()))",
    "s.pop(s.num_scopes()); s = copy.copy(s)",
    "s.pop(s.num_scopes()); twin = s.translate(s.ctx if m is z3 else m.Context()); twin.add(False)",
    "s.reset()",
    "with s: s.add(<B>); inner = s.check()\ninner",
    "s.check(), s.num_scopes(), len(s.assertions())",
    "s.check(<B>, p)",
    "s.check() == m.unsat or m.is_true(s.model().eval(m.And(s.assertions()), True))",
    "other = m.Solver(); other.from_string(s.to_smt2())\nother.check(<B>)",
    "other = m.SolverFor('ALL'); other.add(m.parse_smt2_string(s.sexpr()))\nother.check()",
    "other = z3.Solver(); other.from_string(s.to_smt2())\nstr(other.check())",
    "path.write_text(s.to_smt2()); other = m.Solver(); other.from_file(str(path))\nother.check(), len(m.parse_smt2_file(str(path)))",
    "other = m.Solver(); other.add(m.parse_smt2_string(f'(assert {<B>.sexpr()})', decls={str(own): own for own in (x, y, i, j, p, q, g)}))\nother.check(q)",
    "printed(m.prove, <B>).split()[0], printed(m.solve, <B>, <B>).startswith('no solution')",
]

OPTIMISATION = """
o = m.Optimize(); o.set(priority="lex"); o.add(<B>, -4 <= i, i <= 4, -3 <= j, j <= 3, x == i, y * 2 == j, g(x) == y)
o.push(); first = o.maximize(<k> * i - j); second = o.minimize(i + j); wishes = o.add_soft([i > j, j > 0], <k>)
answer = o.check()
answer
answer == m.sat and (first.value(), first.lower(), o.upper(first), second.upper(), o.lower(second), wishes[0].value())
other = m.Optimize(); other.from_string(o.sexpr())
other.check() == m.sat and other.model().eval(x + 2 * y)
o.pop()
o.check(), len(o.assertions())
"""

QUANTIFIERS = """
t = m.<Q>([x], m.Or(x * <k> < y + <k>, m.And(x > 2 * y, <k> * x <= 7), y > <k>))
m.is_quantifier(t), m.is_app(t), t.is_forall(), t.is_exists(), t.num_vars(), t.var_name(0), t.body().decl().name()
goal = m.Goal(); goal.add(t); goal.append(y > -5); goal.assert_exprs(y < 5)
goal.size(), len(goal), printed(m.prove, goal.as_expr() == m.And(t, y > -5, y < 5))
tactic = <tactic>
[printed(m.prove, m.substitute(tactic.apply(goal).as_expr(), (y, m.Q(at, 2)))).split()[0] for at in range(-11, 12, 3)]
s = m.Then(tactic, "smt").solver(); s.add(t, y == <k>)
s.check()
"""
TACTICS = ['m.Tactic("qe")', 'm.Then("simplify", "qe")', 'm.OrElse(m.TryFor("qe", 60000), "skip")']
TACTICS += ['m.Repeat(m.Tactic("qe"))', 'm.Then(m.With("simplify", som=True), "qe")']

NUMBERS = """
t = m.simplify(m.Q(<k> - 2, <k>) * <k> + m.RealVal("<k>.25")); n = m.simplify(m.IntVal(-7) / <k>)
t.as_fraction(), t.numerator(), t.denominator(), t.numerator_as_long(), t.denominator_as_long(), t.as_string()
t.as_decimal(<k>), t.as_decimal(0), t.is_int_value(), t.is_int(), t.is_real(), t.decl().kind(), t / 2 == t
n.as_long(), n.as_string(), n.sexpr(), m.RealVal(<k>).as_long(), bool(n == n), bool(n == t), n.eq(m.RealVal(n.as_long()))
s = m.Solver(); s.add(x * x * x == <k> + 1, y * y == 2, y < 0); s.check(); root = s.model()[x]
root, s.model()[y].as_decimal(<k>), round(root.approx(8).as_fraction() * 1000), [int(str(own)) for own in root.poly()], root.decl().kind()
m.set_option(rational_to_decimal=True); m.set_param(precision=<k>); shown = str(m.simplify(m.Sqrt(m.RealVal(2)))), str(t), str(n)
m.set_option(rational_to_decimal=False, precision=10); m.reset_params()
shown, str(t)
"""

MODELS = """
u, v, w = m.Consts("u v w", m.DeclareSort("U")); h = m.Function("h", u.sort(), m.IntSort())
s = m.Solver(ctx=None); s.set("timeout", 60000); s.add(u != v, w == u, h(u) == <k>, h(v) == 5, h(w) < 4, x == <k>)
s.add(f(1, True) == 7, f(2, False) == 7, f(<k>, <b>) >= 7, f(3, True) == 7, f(9, False) == 8)
s.check() == m.sat, s.check() != m.unknown, isinstance(s.check(), m.CheckSatResult), isinstance(s.statistics(), m.Statistics)
model = s.model(); s.reset()
model.eval(u == v), model.eval(model[u] == model[w]), model.eval(h(model[v]) + h(w)), model.get_interp(x), model[y]
table = model[f]; rows = [table.entry(at) for at in range(table.num_entries())]
table.arity(), table.else_value(), len(table.as_list()) - len(rows), isinstance(table, m.FuncInterp), f.arity()
[(row.num_args(), row.arg_value(1), row.value(), row.as_list(), isinstance(row, m.FuncEntry)) for row in rows if row.arg_value(0).as_long() == 9]
model.eval(f(50, True)), isinstance(model, m.ModelRef), "(define-fun x () Real" in model.sexpr(), x.decl() in model.decls()
model.translate(z3.main_ctx()).eval(x), m.simplify(x.translate(m.Context()) > 0).sort().name()
s.assert_and_track(x > <k>, "high"); s.assert_and_track(y > 0, p); s.assert_and_track(x < 1, q)
s.check(), sorted(map(str, s.unsat_core()))
names = [*m.RealVector("r", <k>), *m.IntVector("n", 2), *m.BoolVector("b", 1), m.Real("r"), m.Int("n"), m.Bool("b")]
[(str(own), own.sort().name()) for own in names]
[(fresh().sort().name(), fresh().eq(fresh())) for fresh in (m.FreshReal, m.FreshInt, m.FreshBool)]
sort = m.ArraySort(m.BoolSort(), a.sort())
sort.domain().name(), sort.range().range().name(), a.domain().name(), a.range().name(), isinstance(sort, m.SortRef)
isinstance(f, m.FuncDeclRef), isinstance(m.Optimize().minimize(x), m.OptimizeObjective), isinstance(m.Tactic("qe")(p), m.ApplyResult)
issubclass(m.Z3Exception, Exception), m.Z3Exception is not Exception
"""

SYMPY_LEAVES = {"R": ["x", "y", "x", "y", "S(<k>)", "S(-1) / <k>"], "B": ["(x > 0)", "(y <= x)"], "k": LEAVES["k"]}
SYMPY = {
    "R": ["(<R> + <R>)", "(<R> * <R>)", "(<R> - <k>)", "(<R> ** 2)", "exact(m.Abs(<R>))", "sympy.Max(<R>, <R>)"],
    "B": [
        *(f"m.{name}(<B>, <B>)" for name in ("And", "Or", "Xor", "Implies")),
        *(f"sympy.{name}(<R>, <R>)" for name in ("Lt", "Ge", "Eq", "Ne")),
        "m.Not(<B>)",
    ],
}
SYMPY_PROGRAM = """
x, y = sympy.symbols("x y", real=True); points = [{x: S(<k>) / 2, y: -<k>}, {x: -<k>, y: <k>}, {x: 1, y: 1}]
claim = <B>; term = <R>
[bool(claim.subs(point)) for point in points], [term.subs(point) for point in points]
[bool((m.simplify(claim) if m is nucad else claim).subs(point)) for point in points]
[m.simplify(term * (x + 1) - term).subs(point) for point in points]
{str(row[x]) for row in m.solve((x - <k>) * (x**2 - <k>), x, dict=True)}
{str((row[x], row[y])) for row in m.solve([x + y - 2 * <k> - 2, sympy.Eq(x * y, <k>)], x, y, dict=True)}
"""


def expand(rng, text, depth, rules, leaves=LEAVES):
    def choose(match):
        kind = match[1].upper() if match[1] != "k" and rng.random() < 0.5 else match[1]
        is_leaf = kind not in rules or depth <= 0
        return expand(
            rng, rng.choice(leaves[kind] if is_leaf else rules[kind]), depth - rng.randint(1, 2), rules, leaves
        )

    return re.sub(r"<([RIBAEribk])>", choose, text)


def shared(other):
    return sorted(name for name in nucad.__all__ if hasattr(other, name) and not name.startswith("_"))


def z3_programs(rng):
    tests = [f"m.{name}(t)" for name in shared(z3) if name.startswith("is_") and name != "is_app_of"]
    tests += [f"isinstance(t, m.{kind}Ref)" for kind in ("Expr", "Bool", "Arith", "Array", "Quantifier", "IntNum")]
    yield ", ".join(f"m.{name}" for name in shared(z3) if name.startswith("Z3_OP_"))
    operator = "t.decl().kind() in renamed or t.decl().name(), t.decl().kind()"
    for leaf in (leaf for kind in "RIBAE" for leaf in LEAVES[kind]):
        yield expand(rng, f"t = {leaf}\n{', '.join(tests)}, {operator}", 0, ALL)
    for template in (template for templates in ALIKE.values() for template in templates):
        yield expand(rng, INSPECTION.replace("<T>", template) + ", ".join(tests), 1, ALL)
    for template in (template for kind in "RIBE" for template in ALL[kind] * 2):
        yield expand(rng, EVALUATION.replace("<T>", template), 3, ALL)
    for _ in range(6):
        yield expand(rng, "\n".join(["s = m.Solver()", *rng.sample(DIALOGUE * 2, 2 * len(DIALOGUE))]), 3, LINEAR)
        yield expand(rng, OPTIMISATION.replace("<B>", "(<I> <= <i>)"), 1, LINEAR)
        yield expand(rng, NUMBERS + MODELS, 0, {}, LEAVES | {"B": LEAVES["b"]})
    for tactic in TACTICS * 2:
        yield expand(
            rng, QUANTIFIERS.replace("<Q>", rng.choice(["ForAll", "Exists"])).replace("<tactic>", tactic), 0, {}
        )


def printed(call, *arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        call(*arguments)
    return output.getvalue()


def calls(term):
    """The applications of `f` and `g`, so that a program can give each a value."""
    own = [term] if term.num_args() and term.decl().name() in "fg" else []
    return own + [call for child in term.children() for call in calls(child)]


class Undecided(Exception):
    pass


def plain(value):
    """What does not depend on the module."""
    module = z3 if isinstance(value, z3.AstRef | z3.CheckSatResult) else nucad
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, module.CheckSatResult):
        if value == module.unknown:
            raise Undecided
        return str(value)
    if not module.is_expr(value):
        return value
    if module.is_int_value(value) or module.is_rational_value(value):
        return value.sort().name(), Fraction(value.as_string())
    if module.is_algebraic_value(value):
        return round(value.approx(12).as_fraction() * 10**6)
    return value.decl().name()


class Attributes(ast.NodeTransformer):
    """Turns `a.b` into `get(a, "b")`."""

    def visit_Attribute(self, node):
        return ast.Call(ast.Name("get", ast.Load()), [self.visit(node.value), ast.Constant(node.attr)], [])


def owner(kind, name):
    return next(base.__name__ for base in kind.__mro__ if name in vars(base))


class Comparison:
    def __init__(self, ours, theirs, folder):
        self.modules, self.path = (ours, theirs), folder / "script.smt2"
        self.names, self.counts, self.differences = set(), Counter(), []

    def run(self, program):
        used = set()

        def get(value, name):
            if value is self.modules[0]:
                used.add(name)
            elif type(value).__module__.startswith("nucad."):
                used.add(f"{owner(type(value), name)}.{name}")
            return getattr(value, name)

        common = {"copy": copy, "Fraction": Fraction, "z3": z3, "nucad": nucad, "sympy": sympy, "S": sympy.S}
        common |= {"get": get, "printed": printed, "calls": calls, "path": self.path, "serial": random.getrandbits(60)}
        common["exact"] = lambda value: nucad.to_sympy(value) if nucad.is_expr(value) else value
        scopes = [common | {"m": module} for module in self.modules]
        for line in filter(None, program.splitlines()):
            tree = ast.parse(line)
            is_observed = len(tree.body) == 1 and isinstance(tree.body[0], ast.Expr)
            tree = ast.fix_missing_locations(
                Attributes().visit(ast.Expression(tree.body[0].value) if is_observed else tree)
            )
            code = compile(tree, "<program>", "eval" if is_observed else "exec")
            try:
                theirs = plain(eval(code, scopes[1]))
                ours = plain(eval(code, scopes[0]))
            except (z3.Z3Exception, nucad.Error, Undecided) as error:
                self.counts[f"{line}: {error!r}"] += 1
                return
            if is_observed:
                self.counts["compared"] += 1
                self.names |= used
                self.differences += [(line, ours, theirs, program)] * (ours != theirs)

    def unchecked(self):
        """The shared names, and those of shared classes, that no program has compared and the manual does not list."""
        ours, theirs = self.modules
        names = {name for name in dir(ours) if name in ours.__all__ and hasattr(theirs, name)}
        for name in sorted(names):
            kinds = [getattr(module, name) for module in self.modules]
            if all(map(inspect.isclass, kinds)) and not issubclass(kinds[0], Exception):
                names |= {f"{owner(kinds[0], own)}.{own}" for own in set(dir(kinds[0])) & set(dir(kinds[1]))}
        section = MANUAL.read_text().split(f"### Differences from {'z3py' if theirs is z3 else 'SymPy'}\n")[1]
        first_cells = re.findall(r"^\| (.*?) \|", section.split("\n#")[0], re.MULTILINE)
        listed = set(re.findall(r"`([\w.]+)`", " ".join(first_cells)))
        return sorted(name for name in names - listed - self.names if not name.split(".")[-1].startswith("_"))


def compared_with_z3(module, seed, folder):
    comparison = Comparison(module, z3, folder)
    for program in z3_programs(random.Random(seed)):
        comparison.run(DECLARATIONS + program)
    return comparison


def assert_agreement(comparison, least):
    assert not comparison.differences, "\n".join(map(str, comparison.differences[0]))
    compared = comparison.counts.pop("compared")
    assert compared > least and comparison.counts.total() < compared / 100, comparison.counts
    assert not comparison.unchecked()


def test_the_names_of_z3py(tmp_path):
    assert_agreement(compared_with_z3(nucad, 0, tmp_path), 1000)


def test_the_names_of_sympy(tmp_path):
    comparison, rng = Comparison(nucad, sympy, tmp_path), random.Random(0)
    for _ in range(25):
        comparison.run(expand(rng, SYMPY_PROGRAM, 3, SYMPY, SYMPY_LEAVES))
    assert_agreement(comparison, 100)


def test_a_wrong_meaning_and_a_new_name_are_noticed(tmp_path):
    spoilt = SimpleNamespace(**vars(nucad) | {"Xor": nucad.Or, "BitVec": nucad.Int})
    spoilt.__all__ = [*nucad.__all__, "BitVec"]
    comparison = Comparison(spoilt, z3, tmp_path)
    comparison.run(DECLARATIONS + EVALUATION.replace("<T>", "m.Xor(q, True)").replace("<k>", "1"))
    assert comparison.differences and "Xor" in comparison.names
    assert {"BitVec", "Implies", "Solver.push"} <= set(comparison.unchecked())
