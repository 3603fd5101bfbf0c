"""Certificates that each break one condition of one rule."""

from dataclasses import dataclass

DECLARATIONS = "".join(f"(declare-const {name} Real)" for name in "xyzw") + "(declare-const n Int)"
NAMES = """
(constant vx x) (constant vy y) (constant vz z) (constant vw w) (constant vn n) (variable va) (variable vb)
(polynomial pY-X (1 vy) (-1 vx)) (polynomial pXX (1 vx^2)) (polynomial pYY-2 (1 vy^2) (-2))
(polynomial pXY-1 (1 vx vy) (-1))
(atom fx< < vx) (atom fx= = vx) (atom fx> > vx) (atom fy< < vy) (atom fy= = vy) (atom fy> > vy) (atom fz= = vz)
(atom fy<x < pY-X) (atom fy>x > pY-X) (atom fa> > va) (atom fa< < va)
"""


@dataclass
class Forgery:
    reason: str
    """A part of the checker's reply."""
    script: str
    certificate: str


def pair(assertions: str, lines: str, claim: str = "unsat", question: str = "(check-sat)") -> tuple[str, str]:
    return DECLARATIONS + assertions + question, f"(nucad-certificate 1) (claim {claim}) {NAMES} {lines}"


def refutation(assertions: dict[str, str], steps: str, definitions: str = "") -> tuple[str, str]:
    """Assumes each formula, which has a term beside it, and ends with `cL`. `CLAUSE` is their negations."""
    clause = " ".join(name[1:] if name[0] == "-" else f"-{name}" for name in assertions)
    assumed = "".join(f"(assume c{name} ({name}))" for name in assertions)
    end = f"(rup cEnd () {' '.join(f'c{name}' for name in assertions)} cL)"
    script = "".join(f"(assert {term})" for term in assertions.values())
    return pair(script, definitions + assumed + steps.replace("CLAUSE", f"({clause})") + end)


def covering(assertions: dict[str, str], proof: str, definitions: str = "") -> tuple[str, str]:
    return refutation(assertions, f"(cover cL CLAUSE (vx vy vz vw va vb) {proof})", definitions)


def everywhere(variable: str, sample: int, proof: str) -> str:
    return f"(line {variable} (sector - - {sample} {proof}))"


def at_zero(name: str, proof: str) -> str:
    """Covers the line of a variable that is asserted to be zero."""
    off = f"(pick -f{name}= sign)"
    return (
        f"(line v{name} (sector - (v{name} 1) -1 {off}) (section (v{name} 1) {proof}) (sector (v{name} 1) - 1 {off}))"
    )


POSITIVE, ZERO = {"fx>": "(> x 0)"}, {"-fx<": "(>= x 0)", "-fx>": "(<= x 0)"}
SOME_POSITIVE = "(exists fE (va) fa>)"
INSIDE = "has a root inside a sector"

LOGIC = [
    Forgery("does not assert", *pair("(assert (>= x 0))", "(assume c1 (fx>))")),
    Forgery("does not assert", *pair("(push) (assert false) (pop)", "(assume c1 (-true)) (rup c2 () c1)")),
    Forgery("takes no arguments", *pair("(assert false)", "(assume c1 (-true) fx>) (rup c2 () c1)")),
    Forgery("the empty clause", *pair("(assert (> x 0))", "(assume c1 (fx>))")),
    Forgery("a new name", *pair("", "(atom fx> < vx)")),
    Forgery("an earlier clause", *pair("", "(rup c1 () c1)")),
    Forgery("no contradiction", *pair("(assert (> x 0))", "(assume c1 (fx>)) (rup c2 () c1)")),
    Forgery("several literals", *pair("", "(cone c1 (-fx> -fx<)) (rup c2 () c1 c1)")),
    Forgery("takes one formula", *pair("", "(gate c1 (true))")),
    Forgery("no conjunction", *refutation(POSITIVE, "(gate cL CLAUSE fx>)")),
    Forgery(
        "no conjunction", *refutation({"-fA": "(or (<= x 0) (<= y 0))"}, "(gate cL (fA fx>) -fA)", "(and fA fx> fy>)")
    ),
    Forgery("from the conjunction", *pair("", "(and fA fx> fy>) (gate c1 (fA -fx>) fA)")),
    Forgery("from the conjunction", *pair("", "(and fA fx> fy>) (gate c1 (-fA fz=) fA)")),
    Forgery("from the conjunction", *pair("", "(and fA fx> fy>) (gate c1 (fx>) fA)")),
    Forgery("answers the last question", *pair("(assert false)", "(assume c1 (-true))", question="(get-qe true)")),
    Forgery("answers the last question", *pair("", "(assume c1 (-true))", claim="qe true")),
    Forgery("has a quantifier", *pair("", "(gate c1 (true) true)", "qe (exists ((a Real)) (> a x))", "(get-qe true)")),
    # The values of a model are those of one quantifier around all assertions.
    Forgery(
        "does not assert", *pair("(assert (> x 0)) (assert (< x 0))", "(exists fE (vx) fx>) (assume c1 (-fE))", "sat x")
    ),
]

MEANINGS = [
    Forgery("takes one variable", *pair("", "(define c1 ())")),
    Forgery("has no meaning", *pair("", f"{SOME_POSITIVE} (define c1 (-fE fx>) vx)")),
    Forgery("has no meaning", *pair("", f"{SOME_POSITIVE} (witness vc -fE 0) (atom fc > vc) (define c1 (fE fc) vc)")),
    # A witness is a constant of its own: neither one of the script, nor that of another formula or position.
    Forgery("the meaning", *pair("", f"{SOME_POSITIVE} (witness vc fE 0) (define c1 (-fE fx>) vc)")),
    Forgery(
        "the meaning",
        *pair("", f"{SOME_POSITIVE} (exists fN (va) fa<) (witness vc fE 0) (atom fc < vc) (define c1 (-fN fc) vc)"),
    ),
    # x/0 is not 0, and does not solve the equation of a quotient.
    Forgery("the meaning", *pair("", "(quotient vq vx 0) (atom fq = vq) (define c1 (fq) vq)")),
    Forgery(
        "the meaning", *pair("", "(quotient vq 1 vx) (polynomial p1 (1 vq vx) (-1)) (atom fq = p1) (define c1 (fq) vq)")
    ),
    Forgery("the meaning", *pair("", "(ite vi fx> 0 1) (atom fi = vi) (define c1 (fx> fi) vi)")),
    Forgery("needs no variable", *pair("", "(quotient vq vx 2)")),
    Forgery("takes two variables", *pair("", "(congruence c1 () vx)")),
    Forgery("no quotients", *pair("", "(congruence c1 () vx vy)")),
    Forgery(
        "the congruence",
        *pair(
            "",
            "(quotient vq vx 0) (quotient vr vy 0) (polynomial p1 (1 vq) (-1 vr)) (atom f1 = p1) (congruence c1 (f1 -true) vq vr)",
        ),
    ),
    Forgery("inside a division", *pair("", "(quotient vq 1 va) (atom fq > vq) (exists fE (va) fq)")),
    Forgery("inside a division", *pair("", "(ite vi fa> 0 1) (quotient vq 1 vi) (atom fq > vq) (exists fE (va) fq)")),
    Forgery("that has a meaning", *pair("", "(quotient vq 1 vx) (atom fq > vq) (exists fE (vq) fq)")),
    Forgery("a variable twice", *pair("", "(exists fE (va va) fa>)")),
    Forgery("takes a formula", *pair("", "(instance c1 ())")),
    Forgery("not existential", *pair("", f"{SOME_POSITIVE} (instance c1 (-fE -true) -fE 1)")),
    Forgery("one polynomial", *pair("", f"{SOME_POSITIVE} (instance c1 (fE -fa>) fE)")),
    Forgery("this instance", *pair("", f"{SOME_POSITIVE} (instance c1 (fE -fx>) fE vy)")),
    # That every b equals b does not show that there is an a which every b equals.
    Forgery(
        "capture",
        *pair(
            "",
            "(polynomial p1 (1 va) (-1 vb)) (atom f1 = p1) (exists f2 (vb) -f1) (exists fE (va) -f2) (instance c1 (fE -true) fE vb)",
        ),
    ),
]

AT_LEAST_ONE = "(polynomial p1 (1 {0}) (-1)) (atom f1 < p1) (atom f0 > {0})"


def split(definitions: str, name: str) -> tuple[str, str]:
    return pair("", f"{definitions} {AT_LEAST_ONE.format(name)} (split c1 (-f0 -f1) {name})")


def equal_values(first: str, second: str, literals: str) -> tuple[str, str]:
    equal = "(polynomial p1 (1 vq) (-1 vr)) (atom f1 = p1)"
    return pair("", f"(undefined vq {first}) (undefined vr {second}) {equal} (congruence c1 ({literals}) vq vr)")


REST = "(div vq vn vx) (polynomial pR (1 vn) (-1 vq vx)) (atom fR< < pR)"
ROOTS_AND_INTEGERS = [
    Forgery("takes one polynomial", *pair("", "(split c1 ())")),
    Forgery("may be no integer", *split("", "vx")),
    Forgery("may be no integer", *split("(quotient vq vn vn)", "vq")),
    Forgery("may be no integer", *split("(radical vq vn 2)", "vq")),
    Forgery("may be no integer", *split("(undefined vq 1/2 vn)", "vq")),
    Forgery("may be no integer", *split("(ite vq fx> vn 1/2)", "vq")),
    Forgery("may be no integer", *split("(ite vq fx> vx vn)", "vq")),
    Forgery("may be no integer", *pair("", "(split c1 () 1/2)")),
    Forgery("may be no integer", *pair("", "(polynomial p1 (1/2 vn)) (split c1 () p1)")),
    Forgery("lacks a side", *pair("", f"{AT_LEAST_ONE.format('vn')} (split c1 (-f0) vn)")),
    Forgery("lacks a side", *pair("", f"{AT_LEAST_ONE.format('vn')} (split c1 (-f1) vn)")),
    # An instance of a quantifier may be any real.
    Forgery("binds an integer", *pair("(assert (< 0 n 1))", "(assume c1 ())", "sat n")),
    Forgery("the degree 0", *pair("", "(radical vq 2 0)")),
    Forgery("needs no variable", *pair("", "(radical vq 4/9 2)")),
    Forgery("inside a division", *pair("", "(radical vq va 2) (atom fq > vq) (exists fE (va) fq)")),
    Forgery("inside a division", *pair("", "(div vq 1 va) (atom fq > vq) (exists fE (va) fq)")),
    Forgery("inside a division", *pair("", "(undefined vq mod va) (atom fq > vq) (exists fE (va) fq)")),
    # A root may be zero, and that of a negative number solves no equation.
    Forgery("the meaning", *pair("", "(radical vq vx 2) (atom fq > vq) (define c1 (fx< fq) vq)")),
    Forgery(
        "the meaning",
        *pair("", "(radical vq vx 3) (polynomial p1 (1 vq^3) (-1 vx)) (atom fq = p1) (define c1 (fq) vq)"),
    ),
    # The bounds of a rest need a divisor, of the right sign.
    Forgery("the meaning", *pair("", f"{REST} (define c1 (-fR<) vq)")),
    Forgery(
        "the meaning",
        *pair("", f"{REST} (polynomial p1 (1 vn) (-1 vq vx) (-1 vx)) (atom f1 < p1) (define c1 (fx= f1) vq)"),
    ),
    Forgery("has no meaning", *pair("", "(undefined vq div vn) (atom fq = vq) (define c1 (fq) vq)")),
    Forgery("the congruence", *equal_values("div vx", "div vy", "f1")),
    Forgery("operations differ", *equal_values("div vn", "mod vn", "f1")),
    Forgery("operations differ", *equal_values("1/2 vx", "1/3 vx", "f1")),
    Forgery("no quotients", *pair("", "(undefined vq div vn) (quotient vr vn 0) (congruence c1 () vq vr)")),
]

CONES = [
    Forgery("allow their sum", *refutation(ZERO, "(cone cL CLAUSE (vx) (-1 vx))")),
    Forgery("allow their sum", *refutation(POSITIVE, "(cone cL CLAUSE (vx) (-1 vx))")),
    Forgery("allow their sum", *refutation(POSITIVE, "(cone cL CLAUSE)")),
    Forgery(
        "allow their sum",
        *refutation({"-fS": "(<= (* x x) 0)"}, "(cone cL CLAUSE (vx vx) (-1 pXX))", "(atom fS > pXX)"),
    ),
    Forgery(
        "allow their sum",
        *refutation({"-fS": "(<= (* x x) 0)"}, "(cone cL CLAUSE ((gram (vx) (1))) (-1 pXX))", "(atom fS > pXX)"),
    ),
    Forgery(
        "allow their sum",
        *refutation({"fy>": "(> y 0)", "fx=": "(= x 0)"}, "(cone cL CLAUSE (vy (gram (vx) (1))) (-1 vx vx vy))"),
    ),
    Forgery("do not add up", *refutation(POSITIVE, "(cone cL CLAUSE (vx))")),
    Forgery("not positive definite", *pair("", "(cone c1 () (1) ((gram (1) (-1))))")),
    Forgery("not positive definite", *pair("", "(cone c1 () ((gram (1 -1) (1) (1 1))))")),
    Forgery("not positive definite", *pair("", "(cone c1 () (2) ((gram (1 -1) (1) (2 1))))")),
    Forgery("has a fraction", *pair("", "(cone c1 () ((gram (1 -1) (2/3) (1 4/3))))")),
    Forgery("do not fit", *pair("", "(cone c1 () ((gram (1) (1 1))))")),
    Forgery("over 500 rows", *pair("", f"(cone c1 () ((gram ({'1 ' * 501}))))")),
]


def in_box(assertions: dict[str, str], tree: str, definitions: str = "", box: str = "(vx 0 1)") -> tuple[str, str]:
    """Over the unit interval."""
    sides = {"-fx<": "(>= x 0)", "-f0": "(<= x 1)"}
    definitions += "(polynomial p0 (1 vx) (-1)) (atom f0 > p0)"
    return refutation(sides | assertions, f"(bounds cL CLAUSE ({box}) {tree})", definitions)


DIP = "(polynomial p1 (4 vx^2) (-4 vx) (1)) (atom f1 > p1) (atom f2 < p1)"
BOXES = [
    Forgery("a box and a tree", *pair("", "(bounds c1 ())")),
    Forgery("false in its box", *in_box({"-fx>": "(<= x 0)"}, "fx>")),
    Forgery("false in its box", *in_box({"-f1": "(<= (^ (- (* 2 x) 1) 2) 0)"}, "(vx 1/2 f1 f1)", DIP)),
    Forgery("false in its box", *in_box({"f1": "(= x 0.5)"}, "-f1", "(polynomial p1 (2 vx) (-1)) (atom f1 = p1)")),
    Forgery(
        "false in its box",
        *in_box({"f1": "(> x 0.5)"}, "(vx 1/2 -f1 -f1)", "(polynomial p1 (2 vx) (-1)) (atom f1 > p1)"),
    ),
    Forgery("not in the clause", *in_box({}, "-fx<")),
    Forgery("has no bounds", *in_box({"fy>x": "(> y x)"}, "-fy>x")),
    Forgery("outside the box", *in_box({"fx>": "(> x 0)"}, "-fx>", box="(vx 0 0)")),
    Forgery("outside the box", *in_box({"-fx>": "(<= x 0)"}, "fx>", box="(vx 1 1)")),
    Forgery(
        "over 200000 Bernstein",
        *pair(
            "",
            "(polynomial p1 (1 vx^500 vy^500)) (atom f1 > p1) (bounds c1 (fx< fx> fy< fy> f1) ((vx 0 0) (vy 0 0)) f1)",
        ),
    ),
]

LEFT, RIGHT = "(sector - (vx 1) -1 (pick fx< sign))", "(sector (vx 1) - 1 (pick fx> sign))"
ALL_HAVE = "(not (forall ((x Real)) (exists ((y Real)) {})))"
FOR_ALL = "(exists fY (vy) {}) (exists fF (vx) -fY)"

TREES = [
    Forgery("takes variables and a proof", *pair("", "(cover c1 () ())")),
    Forgery("listed twice", *pair("", "(cover c1 () (vx vx) sign)")),
    Forgery("has no value", *covering(POSITIVE, "sign")),
    Forgery("false at its sample", *covering(POSITIVE, everywhere("vx", 1, "sign"))),
    Forgery(INSIDE, *covering(POSITIVE, everywhere("vx", -1, "sign"))),
    Forgery("both ends", *covering(POSITIVE, "(line vx (sector - (vx 1) -1 sign))")),
    Forgery("both ends", *covering({"fx<": "(< x 0)"}, "(line vx (sector (vx 1) - 1 sign))")),
    Forgery("outside its sector", *covering(POSITIVE, "(line vx (sector - (vx 1) -1 sign) (sector (vx 1) - -1 sign))")),
    Forgery("a gap", *covering(ZERO, f"(line vx {LEFT} {RIGHT})")),
    Forgery(
        "a gap",
        *covering(
            {"fx>": "(> x 0)", "f1": "(< x 1)"},
            "(line vx (sector - (vx 1) -1 (pick -fx> sign)) (sector (p1 1) - 2 (pick -f1 sign)))",
            "(polynomial p1 (1 vx) (-1)) (atom f1 < p1)",
        ),
    ),
    Forgery("an inner end", *covering(ZERO, f"(line vx {LEFT} {LEFT} {RIGHT})")),
    Forgery("no disjunct", *covering(POSITIVE, "(pick true (each))")),
    Forgery("no disjunct", *covering({"-fA": "(not (and (> x 0) (> y 0)))"}, "(pick fx> sign)", "(and fA fx> fy>)")),
    Forgery("has no proof", *covering({"-fA": "(not (and (> x 0) (> y 0)))"}, "(each)", "(and fA fx> fy>)")),
    Forgery("fits its goal", *covering(ZERO, "(each)")),
    Forgery("to be chosen", *covering(POSITIVE, "(choose vx (sector - (vx 1) -1 sign))")),
    Forgery(
        "to be chosen",
        *covering({"fE": "(exists ((a Real)) (> a 0))"}, "(open (choose va (sector - (va 1) -1 sign)))", SOME_POSITIVE),
    ),
    Forgery("the variable has a value", *covering(POSITIVE, everywhere("vx", 1, everywhere("vx", -1, "sign")))),
    Forgery(
        "a bound variable has a value",
        *covering({"fE": "(exists ((a Real)) (> a 0))"}, everywhere("va", -1, "(open sign)"), SOME_POSITIVE),
    ),
    Forgery("no root at this position", *covering(POSITIVE, "(line vx (section (vx 2) sign))")),
    Forgery("no root at this position", *covering(POSITIVE, "(line vx (section (vx 0) sign))")),
    Forgery("is reducible", *covering(POSITIVE, "(line vx (section (pXX 1) sign))")),
    Forgery("the variable of its cell", *covering(POSITIVE, "(line vx (section (pY-X 1) sign))")),
    # An inverse exists on both sides of zero, and its equation is closed, but it runs off to infinity.
    Forgery(
        "a gap",
        *covering(
            {"fF": ALL_HAVE.format("(= (* x y) 1)")},
            "(open (line vx {} {}))".format(
                *(
                    f"(sector {ends} (open (choose vy (section (pXY-1 1) sign))))"
                    for ends in ["- (vx 1) -1", "(vx 1) - 1"]
                )
            ),
            "(atom f1 = pXY-1)" + FOR_ALL.format("f1"),
        ),
    ),
]


def over_x(sample: int, cells: str) -> str:
    return everywhere("vx", sample, f"(line vy {cells})")


def with_witness(body: str, definitions: str, sample: int, cell: str) -> tuple[str, str]:
    """Claims that one cell has a witness for `f1` over each `x`."""
    proof = f"(open {everywhere('vx', sample, f'(open (choose vy {cell}))')})"
    return covering({"fF": ALL_HAVE.format(body)}, proof, definitions + FOR_ALL.format("f1"))


def over_nullified(term: str, polynomial: str, sample: int) -> tuple[str, str]:
    """The discriminant of the last atom is zero on the whole line over the origin."""
    assertions = {"fx=": "(= x 0)", "fy=": "(= y 0)", "f1": f"(< (* w w) {term})"}
    inner = everywhere("vz", sample, everywhere("vw", 1, "(pick -f1 sign)"))
    inner = inner.replace("(sector - - 1 (pick -f1 sign))", "(sector - (vw 1) -1 {0}) (sector (vw 1) - 1 {0})")
    proof = at_zero("x", at_zero("y", inner.format("(pick -f1 sign)")))
    return covering(assertions, proof, f"(polynomial p1 (1 vw^2) {polynomial}) (atom f1 < p1)")


# Each is right over its sample, and overlooks one polynomial of the projection.
PROJECTIONS = {
    "discriminant": covering(
        {"f1": "(< (+ (* x x) (* y y)) 1)"},
        over_x(2, "(sector - - 0 sign)"),
        "(polynomial p1 (1 vx^2) (1 vy^2) (-1)) (atom f1 < p1)",
    ),
    "leading coefficient": covering({"f1": "(= (* x y) 1)"}, over_x(0, "(sector - - 0 sign)"), "(atom f1 = pXY-1)"),
    "overlap of two cells": covering(
        {"fy>x": "(> y x)", "fy<": "(< y 0)"},
        over_x(1, "(sector - (pY-X 1) 0 (pick -fy>x sign)) (sector (vy 1) - 1 (pick -fy< sign))"),
    ),
    "root below a sector": covering(
        {"fy>": "(> y 0)", "fy<x": "(< y x)"},
        over_x(-1, "(sector - (vy 1) -1 (pick -fy> sign)) (sector (vy 1) - 1 (pick -fy<x sign))"),
    ),
    "root above a sector": covering(
        {"fy<": "(< y 0)", "fy>x": "(> y x)"},
        over_x(1, "(sector - (vy 1) -1 (pick -fy>x sign)) (sector (vy 1) - 1 (pick -fy< sign))"),
    ),
    "ends of a sector": with_witness(
        "(< x y 0)", "(and f1 fy>x fy<)", -2, "(sector (pY-X 1) (vy 1) -1 (each fy>x sign fy< sign))"
    ),
    "existence of a section": with_witness(
        "(= (* y y) x)", "(polynomial p1 (1 vy^2) (-1 vx)) (atom f1 = p1)", 1, "(section (p1 2) sign)"
    ),
    "sign on a linear section": covering(
        {"fy=": "(= y 0)", "fy<x": "(< y x)"}, everywhere("vx", -1, at_zero("y", "(pick -fy<x sign)"))
    ),
    "sign on a curved section": with_witness(
        "(and (= (* y y) 2) (> y x))",
        "(atom f2 = pYY-2) (and f1 f2 fy>x)",
        0,
        "(section (pYY-2 2) (each f2 sign fy>x sign))",
    ),
    "coefficients of a nullified polynomial": covering(
        {"fz=": "(= z 0)", "-f1": "(distinct (+ (* x y) z) 0)"},
        everywhere("vx", 0, at_zero("z", everywhere("vy", 0, "(pick f1 sign)"))),
        "(polynomial p1 (1 vx vy) (1 vz)) (atom f1 = p1)",
    ),
    "derivative that is not zero": over_nullified("(+ (* x z) y)", "(-1 vx vz) (-1 vy)", 2),
    "derivative that is zero": over_nullified("(+ (* x z) (* y y))", "(-1 vx vz) (-1 vy^2)", 0),
}

FORGERIES = [
    *LOGIC,
    *MEANINGS,
    *ROOTS_AND_INTEGERS,
    *CONES,
    *BOXES,
    *TREES,
    *(Forgery(INSIDE, *one) for one in PROJECTIONS.values()),
]
# It comes last, since it is slow.
FORGERIES.append(
    Forgery("nested over", *pair("", "(and f0 fx> fy>)" + "".join(f"(and f{k + 1} -f{k} fx>)" for k in range(50_000))))
)
