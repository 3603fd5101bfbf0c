"""Generates scripts with integers, functions, sorts, roots, counting and axioms, for compare.py."""
import random

SORTS = "(declare-sort U 0)(declare-datatypes ((E 0)) (((red) (green) (blue))))"
CONSTANTS = {"Real": ["x", "y"], "Int": ["i", "j", "k"], "Bool": ["p", "q"], "U": ["a", "b", "c"], "E": ["d", "e"]}
FUNCTIONS = {
    "f": (["Real"], "Real"), "g": (["Int", "Int"], "Int"), "h": (["U"], "U"), "size": (["U"], "Real"),
    "pick": (["Int"], "E"), "name": (["E", "Bool"], "U"), "good": (["U"], "Bool"), "odd": (["Int"], "Bool"),
}
DECLARATIONS = "".join(f"(declare-const {name} {sort})" for sort, names in CONSTANTS.items() for name in names) + "".join(
    f"(declare-fun {name} ({' '.join(parameters)}) {result})" for name, (parameters, result) in FUNCTIONS.items())
RECURSION = "(define-fun-rec sum ((n Int) (t Real)) Real (ite (<= n 0) 0.0 (+ t (sum (- n 1) t))))"
# Each is t^(power/degree). z3 gets it as a function that is constrained at each argument.
ROOTS = {"root2": (1, 2), "root3": (1, 3), "power23": (2, 3)}
FOR_NUCAD = "".join(f"(define-fun {name} ((t Real)) Real {'(sqrt t)' if d == 2 else f'(^ t (/ {p} {d}))'})"
                    for name, (p, d) in ROOTS.items())
FOR_Z3 = "".join(f"(declare-fun {name} (Real) Real)" for name in ROOTS) + "".join(
    f"(define-fun {name} ((s Real) (t Real)) Real (ite ({order} s t) s t))" for name, order in (("min", "<"), ("max", ">")))
FEATURES = ["integers", "reals", "division", "functions", "sorts", "roots", "counting", "quantifiers", "recursion"]


def call(head, *operands):
    return f"({head} {' '.join(operands)})"


class Script:
    """Assertions among pushes, pops and checks. Each script has a few features, so that they meet often."""

    def __init__(self, seed):
        self.dice = dice = random.Random(f"mixed {seed}")
        self.features = set(dice.sample(FEATURES, dice.randint(1, 4)))
        self.bound = {sort: [] for sort in CONSTANTS}
        self.root_axioms = []
        self.commands = [call("assert", call("<=", "(- 4)", name, "5")) for name in CONSTANTS["Int"] if dice.random() < 0.7]
        # The assertions that stand at each check.
        self.checks = []
        scopes = [list(self.commands)]
        for _ in range(dice.randint(1, 3)):
            if len(scopes) > 1 and dice.random() < 0.7:
                scopes.pop()
                self.commands.append("(pop 1)")
            if dice.random() < 0.7:
                scopes.append([])
                self.commands.append("(push 1)")
            new = [call("assert", self.assertion()) for _ in range(dice.randint(2, 5))]
            scopes[-1] += new
            self.commands += [*new, "(check-sat)"]
            self.checks.append("".join(command for scope in scopes for command in scope))
        self.commands += ["(pop 1)"] * (len(scopes) - 1)

    def has(self, feature):
        return feature in self.features

    def leaf(self, sort):
        if self.bound[sort] and self.dice.random() < 0.6:
            return self.dice.choice(self.bound[sort])
        values = {"Int": ["0", "1", "2", "(- 3)"], "Real": ["0.0", "1.0", "0.5", "(- 2.0)"], "E": ["red", "blue"]}
        return self.dice.choice(CONSTANTS[sort] * 3 + values.get(sort, []))

    def application(self, sort, depth):
        usable = [name for name, (parameters, result) in FUNCTIONS.items()
                  if result == sort and (self.has("sorts") or not {"U", "E"} & set(parameters))]
        name = self.dice.choice(usable)
        return call(name, *(self.term(parameter, depth - 1) for parameter in FUNCTIONS[name][0]))

    def root(self, radicand):
        name = self.dice.choice(list(ROOTS))
        (power, degree), value = ROOTS[name], call(name, radicand)
        equation = call("=", call("*", "1.0", *[value] * degree), call("*", "1.0", *[radicand] * power))
        self.root_axioms.append(f"(assert (=> (>= {radicand} 0.0) (and (>= {value} 0.0) {equation})))")
        return value

    def term(self, sort, depth):
        dice = self.dice
        if sort == "Bool":
            return self.formula(depth - 1)
        if depth <= 0 or dice.random() < 0.25:
            return self.leaf(sort)

        def part(of=sort):
            return self.term(of, depth - 1)

        makers = [lambda: call("ite", self.formula(depth - 2), part(), part())]
        if self.has("functions") or sort in ("U", "E"):
            makers += [lambda: self.application(sort, depth)] * 4
        if sort in ("Int", "Real"):
            factor = dice.choice(["2", "3", "4", "6", "(- 5)"] if sort == "Int" else ["2.0", "(/ 1.0 3.0)"])
            makers += [lambda: call(dice.choice("+-*"), part(), part()), lambda: call("+", call("*", factor, part()), part())] * 2
            makers += [lambda: call("abs", part())]
        if sort == "Int" and self.has("division"):
            makers += [lambda: call(dice.choice(["div", "mod"]), part(), dice.choice([factor, factor, part()]))] * 3
        if sort == "Int" and self.has("reals"):
            makers += [lambda: call("to_int", part("Real"))] * 2
        if sort == "Real":
            makers += [lambda: call(dice.choice(["min", "max"]), part(), part())]
            makers += [lambda: call("to_real", part("Int"))] * 3 * self.has("integers")
            makers += [lambda: call("/", part(), part())] * self.has("division")
            makers += [lambda: self.root(part())] * 3 * (self.has("roots") and not any(self.bound.values()))
            makers += [lambda: call("sum", dice.choice(["3", "(mod i 3)"]), part())] * 2 * self.has("recursion")
        return dice.choice(makers)()

    def comparison(self, sort):
        relations = ["=", "=", "distinct"] + ["<", "<=", ">", ">="] * (sort in ("Int", "Real"))
        return call(self.dice.choice(relations), self.term(sort, 2), self.term(sort, self.dice.choice((0, 1, 2))))

    def counting(self):
        parts = [self.formula(0) for _ in range(self.dice.randint(1, 4))]
        head = self.dice.choice(["at-most", "at-least", "pble", "pbge", "pbeq"])
        weights = [str(self.dice.randint(1, 4)) for _ in parts if head.startswith("pb")]
        return call(call("_", head, str(self.dice.randint(0, 2 * len(parts) if weights else len(parts))), *weights), *parts)

    def quantifier(self, depth):
        sort = self.dice.choice(["Real", "Int", "Int"] + ["U", "E"] * self.has("sorts"))
        name = f"v{sum(map(len, self.bound.values()))}"
        self.bound[sort].append(name)
        body = call(self.dice.choice(["or", "and"]), self.comparison(sort), self.formula(depth - 1))
        self.bound[sort].pop()
        is_universal = self.dice.random() < 0.6
        if sort == "Int" and self.dice.random() < 0.6:
            body = call("=>" if is_universal else "and", f"(<= 0 {name} 3)", body)
        return call("forall" if is_universal else "exists", f"(({name} {sort}))", body)

    def formula(self, depth):
        dice = self.dice
        if depth < 0 or dice.random() < 0.04:
            return self.leaf("Bool")
        if depth > 0 and dice.random() < 0.6:
            if self.has("quantifiers") and dice.random() < 0.4:
                return self.quantifier(depth)
            if self.has("counting") and dice.random() < 0.6:
                return self.counting()
            head = dice.choice(["and", "or", "or", "=>", "xor", "not"])
            return call(head, *(self.formula(depth - 1) for _ in range(1 if head == "not" else 2)))
        sorts = ["Int"] * 3 * bool(self.features & {"integers", "division"}) + ["U", "U", "E"] * self.has("sorts")
        sorts += ["Real"] * 3 * bool(self.features & {"reals", "roots", "recursion"})
        makers = [lambda: self.comparison(dice.choice(sorts or ["Int", "Real"]))] * 8
        makers += [lambda: self.application("Bool", 2)] * 2 * self.has("functions")
        makers += [lambda: call("is_int", self.term("Real", 1))] * (self.has("reals") and self.has("integers"))
        return dice.choice(makers)()

    def assertion(self):
        if self.has("quantifiers") and self.has("functions") and self.dice.random() < 0.15:
            self.bound["Real"].append("v")
            cases = self.comparison("Real"), *(call("=", "(f v)", self.term("Real", 2)) for _ in range(2))
            self.bound["Real"].pop()
            return call("forall", "((v Real))", self.dice.choice([cases[1], call("ite", *cases)]))
        return self.formula(self.dice.choice((0, 0, 1, 2)))
