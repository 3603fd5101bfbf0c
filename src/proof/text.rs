//! Writes a certificate in version 1 of the format.

use std::fmt::Display;

use dashu_base::BitTest;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Refusal;
use super::limits::{MAX_BITS, MAX_BYTES, MAX_DEGREE, MAX_GRAM, MAX_VARIABLES, bits};
use super::logic::{Logic, Meaning, Operation, RatPoly};
use super::steps::{
    Bisection, Cell, Coordinate, Root, Rule, Shape, Side, Step, StepId, Steps, Summand, Tree,
};
use crate::algebra::{Poly, Power, Rat, Sign, Term, Var};
use crate::budget::spend;
use crate::formula::{Formula, Node};

/// The first line of every certificate.
pub const HEADER: &str = "(nucad-certificate 1)\n";

/// The certificate of `claim` that ends with the step `last`.
pub fn write(logic: &Logic, steps: &Steps, last: StepId, claim: &str) -> Result<String, Refusal> {
    debug_assert!(steps[last].clause.is_empty());
    let needed = steps.needed_for(last);
    let text = format!("{HEADER}(claim {claim})\n");
    let names = needed.iter().copied().zip(1..).collect();
    let mut writer = Writer { logic, text, polys: IndexSet::default(), names, excess: None };
    writer.definitions(needed.iter().map(|&id| &steps[id]))?;
    for id in needed {
        writer.step(id, &steps[id])?;
    }
    Ok(writer.text)
}

/// A name of the script, in bars unless it surely needs none.
pub fn symbol(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_plain { name.into() } else { format!("|{name}|") }
}

fn variable(var: Var) -> String {
    format!("v{}", var.index())
}

fn literal(formula: Formula) -> String {
    let sign = if formula.is_negated() { "-" } else { "" };
    match formula.as_constant() {
        Some(_) => format!("{sign}true"),
        None => format!("{sign}f{}", formula.node_index()),
    }
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("({})", items.into_iter().format(" "))
}

fn bisection(tree: &Bisection) -> String {
    match tree {
        Bisection::Leaf(atom) => literal(*atom),
        Bisection::Split(var, middle, halves) => list(
            [variable(*var), middle.to_string()].into_iter().chain(halves.iter().map(bisection)),
        ),
    }
}

struct Writer<'a> {
    logic: &'a Logic,
    text: String,
    polys: IndexSet<RatPoly, FxBuildHasher>,
    names: FxHashMap<StepId, usize>,
    /// The first limit of the checker that was passed.
    excess: Option<&'static str>,
}

impl Writer<'_> {
    fn line(&mut self, words: impl IntoIterator<Item = String>) -> Result<(), Refusal> {
        let line = list(words);
        spend(line.len())?;
        self.text.extend([&line, "\n"]);
        let excess = self.excess.or((self.text.len() > MAX_BYTES).then_some("bytes"));
        excess.map_or(Ok(()), |limit| Err(Refusal::TooLarge(limit)))
    }

    /// The name of a polynomial, which is defined first if it is new.
    fn polynomial(&mut self, poly: &RatPoly) -> String {
        self.limit(bits(poly) <= MAX_BITS, "the length of numbers");
        let coefficient = |term: &Term| {
            Rat::from_parts_signed(term.coefficient.clone(), poly.denominator.clone())
        };
        match poly.numerator.terms() {
            [] => return "0".into(),
            [only] if only.monomial.is_one() => return coefficient(only).to_string(),
            [only] if only.monomial.total_degree() == 1 && coefficient(only) == Rat::ONE => {
                return variable(only.monomial.powers()[0].var);
            }
            _ => {}
        }
        let (index, is_new) = self.polys.insert_full(poly.clone());
        if is_new {
            let power = |&Power { var, exponent }: &Power| match exponent {
                1 => variable(var),
                _ => format!("{}^{exponent}", variable(var)),
            };
            let terms = poly.numerator.terms().iter().map(|term| {
                let powers = term.monomial.powers().iter().rev().map(power);
                list([coefficient(term).to_string()].into_iter().chain(powers))
            });
            self.text += &format!("(polynomial p{index} {})\n", terms.format(" "));
            self.limit(poly.numerator.total_degree() <= MAX_DEGREE, "degrees");
        }
        format!("p{index}")
    }

    fn poly(&mut self, poly: &Poly) -> String {
        self.polynomial(&poly.clone().into())
    }

    fn limit(&mut self, is_within: bool, name: &'static str) {
        self.excess = self.excess.or((!is_within).then_some(name));
    }

    /// The checker multiplies out each term of the body at the values.
    fn limit_instance(&mut self, formula: Formula, values: &[RatPoly]) {
        let formulas = &self.logic.formulas;
        let (vars, body) = self.logic.quantifier(formula).expect("the formula is existential");
        let sizes = values.iter().map(|value| (value.numerator.total_degree(), bits(value)));
        let sizes: FxHashMap<Var, (u32, usize)> = vars.iter().copied().zip(sizes).collect();
        let atoms = formulas.descendants(&[body]).into_iter();
        for atom in atoms.filter_map(|atom| formulas.as_constraint(atom)) {
            for term in atom.poly.terms() {
                let (mut degree, mut length) = (0, term.coefficient.bit_len());
                for &Power { var, exponent } in term.monomial.powers() {
                    let own = sizes.get(&var).unwrap_or(&(1, 1));
                    degree += own.0 * exponent;
                    length += own.1 * exponent as usize;
                }
                self.limit(degree <= MAX_DEGREE, "degrees");
                self.limit(length <= MAX_BITS, "the length of numbers");
            }
        }
    }

    /// All variables, and the formulas of `steps`, oldest first.
    fn definitions<'s>(&mut self, steps: impl Iterator<Item = &'s Step>) -> Result<(), Refusal> {
        let logic = self.logic;
        for (&var, name) in &logic.constants {
            self.line(["constant".into(), variable(var), symbol(name)])?;
        }
        for &var in &logic.bound {
            self.line(["variable".into(), variable(var)])?;
        }
        let mut roots = steps.flat_map(|step| step.clause.iter().copied()).collect_vec();
        roots.extend(logic.meanings.keys().filter_map(|meaning| match *meaning {
            Meaning::Choice { condition: formula, .. } | Meaning::Witness(formula, _) => {
                Some(formula)
            }
            _ => None,
        }));
        let mut formulas = logic.formulas.descendants(&roots).into_iter().peekable();
        for (meaning, &(var, older)) in &logic.meanings {
            while let Some(formula) = formulas.next_if(|formula| formula.node_index() < older) {
                self.formula(formula)?;
            }
            self.meaning(var, meaning)?;
        }
        formulas.try_for_each(|formula| self.formula(formula))
    }

    fn meaning(&mut self, var: Var, meaning: &Meaning) -> Result<(), Refusal> {
        let (kind, parts) = match meaning {
            Meaning::Quotient { dividend, divisor } => {
                ("quotient", vec![self.polynomial(dividend), self.polynomial(divisor)])
            }
            Meaning::IntegerQuotient { dividend, divisor } => {
                ("div", vec![self.polynomial(dividend), self.polynomial(divisor)])
            }
            Meaning::Radical { radicand, degree } => {
                ("radical", vec![self.polynomial(radicand), degree.to_string()])
            }
            Meaning::Undefined(operation, argument) => {
                let operation = match operation {
                    Operation::Div => "div".into(),
                    Operation::Mod => "mod".into(),
                    Operation::Power(exponent) => exponent.to_string(),
                };
                ("undefined", vec![operation, self.polynomial(argument)])
            }
            Meaning::Choice { condition, then, otherwise } => (
                "ite",
                vec![literal(*condition), self.polynomial(then), self.polynomial(otherwise)],
            ),
            Meaning::Witness(formula, at) => ("witness", vec![literal(*formula), at.to_string()]),
        };
        self.line([kind.into(), variable(var)].into_iter().chain(parts))
    }

    fn formula(&mut self, formula: Formula) -> Result<(), Refusal> {
        let formulas = &self.logic.formulas;
        let (kind, parts) = match formulas.node(formula) {
            Node::Atom(atom) => {
                let relation = match atom.sign {
                    Sign::Negative => "<",
                    Sign::Zero => "=",
                    Sign::Positive => ">",
                };
                ("atom", vec![relation.into(), self.poly(formulas.poly(atom.poly))])
            }
            Node::And(operands) => ("and", operands.iter().copied().map(literal).collect()),
            Node::Exists(binder, body) => {
                ("exists", vec![list(binder.reals.iter().copied().map(variable)), literal(*body)])
            }
            _ => return Ok(()),
        };
        self.line([kind.into(), literal(formula)].into_iter().chain(parts))
    }

    fn step(&mut self, id: StepId, Step { clause, rule }: &Step) -> Result<(), Refusal> {
        let (name, arguments) = match rule {
            Rule::Assume => ("assume", Vec::new()),
            Rule::Gate(gate) => ("gate", vec![literal(*gate)]),
            Rule::Define(var) => ("define", vec![variable(*var)]),
            Rule::Congruence(a, b) => ("congruence", vec![variable(*a), variable(*b)]),
            Rule::Instance(formula, values) => {
                self.limit_instance(*formula, values);
                let values = values.iter().map(|value| self.polynomial(value));
                ("instance", [literal(*formula)].into_iter().chain(values).collect())
            }
            Rule::Rup(hints) => {
                ("rup", hints.iter().map(|hint| format!("c{}", self.names[hint])).collect())
            }
            Rule::Cone(summands) => ("cone", summands.iter().map(|of| self.summand(of)).collect()),
            Rule::Split(poly) => ("split", vec![self.poly(poly)]),
            Rule::Bounds(sides, tree) => {
                self.limit(sides.len() <= MAX_VARIABLES, "the sides of a box");
                let side =
                    |Side { var, low, high }: &Side| format!("({} {low} {high})", variable(*var));
                ("bounds", vec![list(sides.iter().map(side)), bisection(tree)])
            }
            Rule::Cover(vars, tree) => {
                let mut proof = String::new();
                self.tree(tree, &mut proof)?;
                ("cover", vec![list(vars.iter().copied().map(variable)), proof])
            }
        };
        let head = [
            name.into(),
            format!("c{}", self.names[&id]),
            list(clause.iter().copied().map(literal)),
        ];
        self.line(head.into_iter().chain(arguments))
    }

    fn summand(&mut self, Summand { coefficient, factors, form }: &Summand) -> String {
        let mut words = vec![coefficient.to_string()];
        words.extend(factors.iter().map(|factor| self.poly(factor)));
        let basis = form.iter().flat_map(|(basis, _)| basis);
        let squared = 2 * basis.map(Poly::total_degree).max().unwrap_or(0);
        let degree = squared + factors.iter().map(Poly::total_degree).sum::<u32>();
        self.limit(degree <= MAX_DEGREE, "degrees");
        if let Some((basis, gram)) = form {
            self.limit(basis.len() <= MAX_GRAM, "the rows of a Gram matrix");
            let basis = list(basis.iter().map(|element| self.poly(element)));
            words.push(list(["gram".into(), basis].into_iter().chain(gram.iter().map(list))));
        }
        list(words)
    }

    fn tree(&mut self, tree: &Tree, out: &mut String) -> Result<(), Refusal> {
        spend(20)?;
        if out.len() > MAX_BYTES {
            return Err(Refusal::TooLarge("bytes"));
        }
        match tree {
            Tree::Sign => {
                *out += "sign";
                return Ok(());
            }
            Tree::Pick(disjunct, inner) => {
                *out += &format!("(pick {} ", literal(*disjunct));
                self.tree(inner, out)?;
            }
            Tree::Each(parts) => {
                *out += "(each";
                for (conjunct, inner) in parts {
                    *out += &format!(" {} ", literal(*conjunct));
                    self.tree(inner, out)?;
                }
            }
            Tree::Open(inner) => {
                *out += "(open ";
                self.tree(inner, out)?;
            }
            Tree::Choose(var, cell) => {
                *out += &format!("(choose {}", variable(*var));
                self.cell(cell, out)?;
            }
            Tree::Line(var, cells) => {
                *out += &format!("(line {}", variable(*var));
                cells.iter().try_for_each(|cell| self.cell(cell, out))?;
            }
        }
        *out += ")";
        Ok(())
    }

    fn cell(&mut self, Cell { shape, inside }: &Cell, out: &mut String) -> Result<(), Refusal> {
        *out += &match shape {
            Shape::Section(root) => format!("\n (section {} ", self.root(root)),
            Shape::Sector { lower, upper, sample } => {
                let [lower, upper] =
                    [lower, upper].map(|end| end.as_ref().map_or("-".into(), |end| self.root(end)));
                let sample = match sample {
                    Coordinate::Rational(value) => value.to_string(),
                    Coordinate::Root(root) => self.root(root),
                };
                format!("\n (sector {lower} {upper} {sample} ")
            }
        };
        self.tree(inside, out)?;
        *out += ")";
        Ok(())
    }

    fn root(&mut self, Root(poly, index): &Root) -> String {
        format!("({} {})", self.poly(poly), index + 1)
    }
}
