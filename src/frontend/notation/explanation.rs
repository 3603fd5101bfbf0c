//! Words a proof for people. Each identity has a line of its own, which can be read again.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algebra::{Poly, Rat, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::commentary::relation;
use crate::formula::{Constraint, Formula, Node};
use crate::frontend::print::infix;
use crate::frontend::print::sums::{self, juxtaposed, multiple};
use crate::proof::explain::{
    Argument, Case, Definition, Explanation, Ground, Lemma, Product, Unknown,
};
use crate::term::{Sort, Terms};

pub const CERTIFICATE: &str = "For a certificate, assert the negation in an SMT-LIB script, and run 'nucad --proof FILE SCRIPT'.";

const CONTRARY: &str = "Suppose the contrary.";

/// Names with their exponents, in the order of the alphabet.
type Powers = Vec<(String, Reverse<u32>)>;

pub fn worded(terms: &Terms, explanation: &Explanation) -> Interruptible<String> {
    let (mut names, mut bools) = (BTreeMap::<Var, String>::new(), BTreeSet::new());
    let named = explanation.unknowns.iter().filter_map(|(&var, unknown)| match unknown {
        Unknown::Named(term) => Some((var, *term)),
        Unknown::Defined(_) => None,
    });
    // Of a bound name and the assumed one that it hides, the second gets a prime.
    for (var, term) in named.sorted_by_key(|&(_, term)| Reverse(term)) {
        let own = terms.name(term).unwrap_or_default();
        let free = untaken((0..).map(|primes| own.to_owned() + &"'".repeat(primes)), &names);
        names.insert(var, free);
        bools.extend((terms.sort(term) == Sort::Bool).then_some(var));
    }
    let definitions = explanation.unknowns.iter().filter_map(|(&var, unknown)| match unknown {
        Unknown::Defined(definition) => Some((var, definition)),
        Unknown::Named(_) => None,
    });
    for (var, _) in definitions.clone() {
        let letters = ["t", "u", "v", "w"].map(String::from).into_iter();
        let free = untaken(letters.chain((1..).map(|count| format!("t_{count}"))), &names);
        names.insert(var, free);
    }
    let mut writer = Writer { explanation, names, bools, lines: Vec::new(), has_gap: false };
    for (var, definition) in definitions {
        let line = format!("Let {} = {}.", writer.name(var), writer.definition(definition)?);
        writer.lines.push(line);
    }
    writer.lines.extend(explanation.is_indirect.then(|| CONTRARY.into()));
    writer.argument(&explanation.argument, "")?;
    writer.lines.extend(writer.has_gap.then(|| CERTIFICATE.into()));
    Ok(writer.lines.join("\n"))
}

fn untaken(mut endless: impl Iterator<Item = String>, names: &BTreeMap<Var, String>) -> String {
    endless.find(|own| !names.values().contains(own)).expect("there are names without end")
}

/// It starts with a summand without a minus, if there is one.
fn sum(mut summands: Vec<String>) -> String {
    if let Some(first) = summands.iter().position(|summand| !summand.starts_with('-')) {
        summands[..=first].rotate_right(1);
    }
    sums::sum(summands)
}

struct Writer<'a> {
    explanation: &'a Explanation,
    names: BTreeMap<Var, String>,
    bools: BTreeSet<Var>,
    lines: Vec<String>,
    /// Some lemma has no identity.
    has_gap: bool,
}

impl Writer<'_> {
    fn argument(&mut self, argument: &Argument, margin: &str) -> Interruptible<()> {
        match argument {
            Argument::Lemmas(lemmas) if lemmas.is_empty() => {
                self.lines.push(format!("{margin}It is plain once all terms are multiplied out."))
            }
            Argument::Lemmas(lemmas) => {
                if let [_, .., Lemma { conclusion: None, .. }] = lemmas[..]
                    && !self.explanation.is_indirect
                {
                    self.lines.push(format!("{margin}{CONTRARY}"));
                }
                lemmas.iter().try_for_each(|lemma| self.lemma(lemma, margin))?
            }
            Argument::Cases(cases) => {
                let is_forced = cases.iter().rev().skip(1).all(Case::is_excluded);
                for case @ &Case { condition, is_denial, ref argument } in cases {
                    if case.is_excluded() || (is_forced && !is_denial) {
                        self.argument(argument, margin)?;
                        continue;
                    }
                    let heading = match is_denial {
                        true => format!("To show {}:", self.formula(!condition)?),
                        false => format!("Case {}:", self.formula(condition)?),
                    };
                    self.lines.push(format!("{margin}{heading}"));
                    self.argument(argument, &format!("{margin}  "))?;
                }
                if cases.iter().all(Case::is_excluded) && cases.iter().all(|case| !case.is_denial) {
                    let all: Vec<String> =
                        cases.iter().map(|case| self.formula(case.condition)).try_collect()?;
                    self.lines.push(format!(
                        "{margin}But {}, which is a contradiction.",
                        all.join(" or ")
                    ));
                }
            }
        }
        Ok(())
    }

    fn lemma(&mut self, lemma: &Lemma, margin: &str) -> Interruptible<()> {
        let premises: Vec<String> =
            lemma.premises.iter().map(|&of| self.formula(of)).try_collect()?;
        let premises = premises.join(" and ");
        let statement = match lemma.conclusion.map(|of| self.formula(of)).transpose()? {
            None => format!("It is impossible that {premises}"),
            Some(conclusion) if premises.is_empty() => format!("We have {conclusion}"),
            Some(conclusion) if premises == conclusion => format!("We know that {conclusion}"),
            Some(conclusion) => format!("From {premises} follows {conclusion}"),
        };
        self.has_gap |= !matches!(lemma.ground, Ground::Identity(_));
        let ground = match &lemma.ground {
            Ground::Identity(products) if products.is_empty() => ".".into(),
            Ground::Identity(products) => match self.identity(products, lemma) {
                Some((reason, identity)) => format!(", {reason}\n{margin}  {identity}"),
                None => ".".into(),
            },
            Ground::Covering => ", by a cylindrical covering, which is not shown.".into(),
            Ground::Long => ", for which no short proof was found.".into(),
        };
        self.lines.push(format!("{margin}{statement}{ground}"));
        Ok(())
    }

    /// The words that lead to it, and the identity, unless it says nothing. On its left is the polynomial of the
    /// conclusion, or else a negative number.
    fn identity(&self, products: &[Product], lemma: &Lemma) -> Option<(&'static str, String)> {
        let formulas = &self.explanation.formulas;
        let atoms = lemma.conclusion.iter().chain(&lemma.premises);
        let facts = atoms.filter_map(|&atom| formulas.as_constraint(atom)).collect_vec();
        let goal = lemma.conclusion.map(|_| &facts[0].poly);
        let (left, right): (Vec<_>, Vec<_>) = products
            .iter()
            .partition(|of| goal.map_or(of.factors.is_empty(), |goal| of.factors.contains(goal)));
        let unit = self.oriented(left.first().unwrap_or(&&products[0]), &facts).0;
        let Some(goal) = goal else {
            let (left, right) =
                (self.side(&left, &-&unit, &facts), self.side(&right, &unit, &facts));
            return Some(("since", format!("{left} = {right}")));
        };
        let is_direct = matches!(left[..], [only] if only.factors.len() == 1);
        if is_direct && right.iter().flat_map(|of| &of.factors).all(|of| of.terms().len() == 1) {
            return None;
        }
        let left = match left.len() {
            0 | 1 => self.side(&left, &unit, &facts),
            _ => {
                let mut cofactors = left.into_iter().cloned().collect_vec();
                for Product { factors, .. } in &mut cofactors {
                    factors.remove(factors.partition_point(|factor| factor < goal));
                }
                let alone = Product { weight: Rat::ONE, factors: vec![goal.clone()] };
                let (sign, shown) = self.oriented(&alone, &facts);
                let cofactor = self.side(&cofactors.iter().collect_vec(), &(sign * &unit), &facts);
                format!("({cofactor}) {}", self.factors(&shown))
            }
        };
        let right = self.side(&right, &-unit, &facts);
        let reason = if is_direct { "since" } else { "or else these sides would differ in sign:" };
        (left != right).then(|| (reason, format!("{left} = {right}")))
    }

    /// The sum of the products, divided by `unit`.
    fn side(&self, products: &[&Product], unit: &Rat, facts: &[Constraint]) -> String {
        let written = products.iter().map(|product| {
            let (weight, factors) = self.oriented(product, facts);
            match (weight / unit, &factors[..]) {
                (weight, [only]) if weight.is_one() && products.len() == 1 => self.poly(only),
                (weight, _) => multiple(&weight, &self.factors(&factors)),
            }
        });
        sum(written.sorted_by_key(|text| text.parse::<Rat>().is_ok()).collect())
    }

    /// The same product, with each factor as its fact shows it, and the facts last.
    fn oriented(&self, product: &Product, facts: &[Constraint]) -> (Rat, Vec<Poly>) {
        let (mut weight, mut factors) = (product.weight.clone(), Vec::new());
        let place = |factor: &&Poly| {
            let is_fact = facts.iter().any(|fact| fact.poly == **factor);
            (factor.terms().len() > 1, is_fact, self.poly(factor).replace('-', ""))
        };
        for factor in product.factors.iter().sorted_by_cached_key(place) {
            let signs = facts.iter().find(|fact| fact.poly == *factor).map(|fact| fact.signs);
            let turns = self.turns(factor, signs.unwrap_or(SignSet::ANY));
            weight = if turns { -weight } else { weight };
            factors.push(if turns { -factor } else { factor.clone() });
        }
        (weight, factors)
    }

    /// Whether its negative is shown, since that is not negative, or else starts without a minus.
    fn turns(&self, poly: &Poly, signs: SignSet) -> bool {
        match signs {
            SignSet::NEGATIVE | SignSet::NONPOSITIVE => true,
            SignSet::POSITIVE | SignSet::NONNEGATIVE => false,
            _ => is_negative(self.ranked(poly)[0].1),
        }
    }

    fn factors(&self, factors: &[Poly]) -> String {
        let power = |(count, factor): (usize, &Poly)| {
            let text = self.poly(factor);
            let is_monomial = factor.terms().len() == 1 && !text.starts_with('-');
            let is_bare = is_monomial && (count == 1 || factor.total_degree() == 1);
            let base = if is_bare { text } else { format!("({text})") };
            if count == 1 { base } else { format!("{base}^{count}") }
        };
        juxtaposed(factors.iter().dedup_with_count().map(power))
    }

    fn name(&self, var: Var) -> String {
        infix::name(&self.names[&var]).into()
    }

    /// The terms by falling degree and then by their names, each with its powers.
    fn ranked<'p>(&self, poly: &'p Poly) -> Vec<(Powers, &'p Term)> {
        let powers = |term: &Term| {
            let powers = term.monomial.powers().iter();
            powers.map(|of| (self.name(of.var), Reverse(of.exponent))).sorted().collect_vec()
        };
        let terms = poly.terms().iter().map(|term| (powers(term), term));
        terms
            .sorted_by_key(|(powers, of)| (Reverse(of.monomial.total_degree()), powers.clone()))
            .collect()
    }

    fn poly(&self, poly: &Poly) -> String {
        let summands = self.ranked(poly).into_iter().map(|(powers, term)| {
            let powers = powers.into_iter().map(|(name, Reverse(exponent))| match exponent {
                1 => name,
                _ => format!("{name}^{exponent}"),
            });
            multiple(&term.coefficient, &juxtaposed(powers))
        });
        sum(summands.collect())
    }

    fn definition(&self, definition: &Definition) -> Interruptible<String> {
        let fraction = |[above, below]: &[Poly; 2]| {
            let [top, bottom] = [above, below].map(|of| self.poly(of));
            let top = if above.terms().len() > 1 { format!("({top})") } else { top };
            match bottom.contains([' ', '-']) {
                _ if *below == Poly::one() => self.poly(above),
                true => format!("{top}/({bottom})"),
                false => format!("{top}/{bottom}"),
            }
        };
        Ok(match definition {
            Definition::Quotient(value) => fraction(value),
            Definition::Root(value, 2) => format!("sqrt({})", fraction(value)),
            Definition::Root(value, degree) => format!("({})^(1/{degree})", fraction(value)),
            Definition::Absolute(value) => format!("abs({})", fraction(value)),
            Definition::Choice(condition, then, otherwise) => {
                format!(
                    "ite({}, {}, {})",
                    self.formula(*condition)?,
                    fraction(then),
                    fraction(otherwise)
                )
            }
        })
    }

    fn formula(&self, formula: Formula) -> Interruptible<String> {
        spend(1000)?;
        let (formulas, is_negated) = (&self.explanation.formulas, formula.is_negated());
        if let Some(Constraint { poly, signs }) = formulas.as_constraint(formula) {
            return Ok(match poly.main_var().filter(|var| self.bools.contains(var)) {
                Some(var) => format!("{}{}", if is_negated { "not " } else { "" }, self.name(var)),
                None if self.turns(&poly, signs) && poly.terms().iter().any(is_negative) => {
                    format!("{} {} 0", self.poly(&-&poly), relation(-signs))
                }
                None => format!("{} {} 0", self.poly(&poly), relation(signs)),
            });
        }
        let inner = |&child: &Formula| -> Interruptible<String> {
            let text = self.formula(child.negated_if(is_negated))?;
            Ok(if formulas.as_constraint(child).is_some() { text } else { format!("({text})") })
        };
        Ok(match formulas.node(formula) {
            Node::And(operands) => {
                let parts: Vec<String> = operands.iter().map(inner).try_collect()?;
                parts.join(if is_negated { " or " } else { " and " })
            }
            Node::Exists(binder, body) => {
                let names = binder.reals.iter().map(|&var| self.name(var)).join(" ");
                format!(
                    "{} {names}: {}",
                    if is_negated { "forall" } else { "exists" },
                    inner(body)?
                )
            }
            _ => (!is_negated).to_string(),
        })
    }
}

fn is_negative(term: &Term) -> bool {
    Sign::of_int(&term.coefficient) == Sign::Negative
}
