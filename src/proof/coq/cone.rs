//! A `cone` step: the rule of signs gives a fact for each summand, and `ring` sees that they add up to zero.

use dashu_base::{Abs, Gcd};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::names::Writer;
use super::rules::suppose;
use crate::algebra::{Int, Monomial, Poly, Rat, Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula};
use crate::proof::steps::Summand;
use crate::theory::sos::Gram;

/// That an expression is zero, positive, not negative or not zero; or nothing.
#[derive(Clone)]
struct Fact {
    text: String,
    signs: SignSet,
    proof: String,
}

impl Fact {
    fn statement(&self) -> String {
        match self.signs {
            SignSet::ZERO => format!("{} = 0", self.text),
            SignSet::POSITIVE => format!("0 < {}", self.text),
            SignSet::NONNEGATIVE => format!("0 <= {}", self.text),
            _ => format!("{} <> 0", self.text),
        }
    }

    /// A proof that it has one of these `signs`, if that follows.
    fn proof_of(&self, signs: SignSet) -> Option<String> {
        match (self.signs, signs) {
            _ if self.signs == signs => Some(self.proof.clone()),
            (SignSet::POSITIVE, SignSet::NONNEGATIVE) => {
                Some(format!("(nonnegative' _ {})", self.proof))
            }
            (SignSet::POSITIVE, SignSet::NONZERO) => Some(format!("(nonzero' _ {})", self.proof)),
            _ => None,
        }
    }

    fn times(self, other: Fact) -> Fact {
        if other.signs == SignSet::ZERO && self.signs != SignSet::ZERO {
            return other.times(self);
        }
        let text = format!("({} * {})", self.text, other.text);
        if self.signs == SignSet::ZERO {
            let proof = format!("(zero_times' _ {} {})", other.text, self.proof);
            return Fact { text, signs: SignSet::ZERO, proof };
        }
        let rules = [
            (SignSet::POSITIVE, "positive_times'"),
            (SignSet::NONNEGATIVE, "nonnegative_times'"),
            (SignSet::NONZERO, "nonzero_times'"),
        ];
        let apply = |(signs, lemma)| {
            Some((
                signs,
                format!("({lemma} _ _ {} {})", self.proof_of(signs)?, other.proof_of(signs)?),
            ))
        };
        let (signs, proof) =
            rules.into_iter().find_map(apply).unwrap_or((SignSet::ANY, String::new()));
        Fact { text, signs, proof }
    }

    fn squared(self) -> Fact {
        let text = format!("({0} * {0})", self.text);
        match self.proof_of(SignSet::NONZERO) {
            _ if self.signs == SignSet::ZERO => self.clone().times(self),
            Some(proof) => Fact {
                text,
                signs: SignSet::POSITIVE,
                proof: format!("(positive_square' _ {proof})"),
            },
            None => Fact {
                text,
                signs: SignSet::NONNEGATIVE,
                proof: format!("(square' {})", self.text),
            },
        }
    }
}

/// The least positive number that makes integers of the `values`, and those.
fn cleared(values: &[Rat]) -> (Rat, Vec<Int>) {
    let common = values.iter().map(|of| Int::from(of.denominator().clone()));
    let common = common.fold(Int::ONE, |all, of| &of / Int::from((&all).gcd(&of)) * all);
    (Rat::from(common.clone()), values.iter().map(|value| (value * &common).trunc()).collect())
}

/// `bᵀQb` as a sum of squares with positive weights, by Lagrange's method.
fn squares(basis: &[Poly], gram: &Gram) -> Interruptible<(Vec<Rat>, Vec<Poly>)> {
    let mut rows =
        gram.iter().map(|row| row.iter().cloned().map(Rat::from).collect_vec()).collect_vec();
    let (mut weights, mut roots) = (Vec::new(), Vec::new());
    while let Some(last) = rows.pop() {
        spend(100 * last.len() * last.len())?;
        let pivot = &last[rows.len()];
        let ratios = last.iter().map(|entry| entry / pivot).collect_vec();
        for (row, ratio) in rows.iter_mut().zip(&ratios) {
            row.iter_mut().zip(&last).for_each(|(entry, other)| *entry -= ratio * other);
        }
        let (scale, coefficients) = cleared(&ratios);
        let terms =
            basis.iter().zip(&coefficients).flat_map(|(of, by)| of.scale(by).terms().to_vec());
        roots.push(Poly::from_terms(terms));
        weights.push(pivot / (&scale * &scale));
    }
    Ok((weights, roots))
}

struct Cone<'a> {
    writer: &'a Writer,
    /// The signs that the hypotheses leave to their polynomials.
    known: FxHashMap<Poly, SignSet>,
    /// Each factor so far, and whether its fact is about its negative.
    factors: FxHashMap<Poly, (Fact, bool)>,
    /// The sentences that prove the facts with a name, and their number.
    lemmas: String,
    count: usize,
}

impl Writer {
    pub fn cone(&mut self, clause: &[Formula], summands: &[Summand]) -> Interruptible<String> {
        let start = format!("{}; {}.\n", self.unfold_atoms(clause), suppose(clause));
        let mut known = FxHashMap::default();
        for Constraint { poly, signs } in
            clause.iter().flat_map(|&of| self.logic.formulas.as_constraint(!of))
        {
            known.entry(poly).and_modify(|old| *old = *old & signs).or_insert(signs);
        }
        let is_linear = |of: &Summand| {
            of.form.is_none()
                && of.factors.iter().filter(|factor| !factor.is_constant()).count() <= 1
        };
        if clause.contains(&Formula::TRUE)
            || known.values().contains(&SignSet::EMPTY)
            || summands.iter().all(is_linear)
        {
            return Ok(start + "lra.");
        }
        let (factors, lemmas, count) = Default::default();
        let mut cone = Cone { writer: self, known, factors, lemmas, count };
        let (weights, facts): (Vec<Rat>, Vec<Fact>) =
            summands.iter().map(|summand| cone.summand(summand)).collect::<Interruptible<_>>()?;
        // The products are hidden from `lra`, which would multiply them out.
        let facts = facts
            .iter()
            .zip(cleared(&weights).1)
            .filter(|(_, weight)| *weight != Int::ZERO)
            .collect_vec();
        let proofs = facts.iter().map(|(fact, _)| &fact.proof).join("\n  ");
        let sum = |term: &dyn Fn(usize) -> String| {
            facts
                .iter()
                .enumerate()
                .map(|(at, (_, weight))| format!("{weight} * {}", term(at)))
                .join(" + ")
        };
        let name = |at| format!("t'{at}");
        let hypotheses = facts.iter().enumerate().map(|(at, (fact, _))| {
            Fact { text: name(at), signs: fact.signs, proof: String::new() }.statement()
        });
        Ok(format!(
            "{start}{}assert (e' : forall {} : R, {} -> {} = 0 -> False) by (clear; intros; lra).\n\
             refine (e' {}{proofs} _). cbv [sum']; ring.",
            cone.lemmas,
            (0..facts.len()).map(name).join(" "),
            hypotheses.format(" -> "),
            sum(&name),
            "_ ".repeat(facts.len()),
        ))
    }
}

impl Cone<'_> {
    fn lemma(&mut self, text: String, signs: SignSet, proof: &str) -> Fact {
        self.count += 1;
        let fact = Fact { text, signs, proof: format!("s'{}", self.count) };
        self.lemmas += &format!("assert ({} : {}). {{ {proof} }}\n", fact.proof, fact.statement());
        fact
    }

    fn factor(&mut self, poly: &Poly) -> (Fact, bool) {
        if !self.factors.contains_key(poly) {
            let signs = self.known.get(&poly.normalized()).copied().unwrap_or(SignSet::ANY);
            let signs = if poly.leading_sign() == Sign::Negative { -signs } else { signs };
            let is_flipped = matches!(signs, SignSet::NEGATIVE | SignSet::NONPOSITIVE);
            let (poly_shown, signs) =
                if is_flipped { (-poly, -signs) } else { (poly.clone(), signs) };
            let text = self.writer.poly(&poly_shown);
            let fact = match signs {
                SignSet::ANY => Fact { text, signs, proof: String::new() },
                _ => self.lemma(text, signs, "lra."),
            };
            self.factors.insert(poly.clone(), (fact, is_flipped));
        }
        self.factors[poly].clone()
    }

    /// A number and an expression whose product is the summand.
    fn summand(
        &mut self,
        Summand { coefficient, factors, form }: &Summand,
    ) -> Interruptible<(Rat, Fact)> {
        let (mut weight, mut parts) = (coefficient.clone(), Vec::new());
        for poly in factors.iter().unique() {
            let exponent = factors.iter().filter(|&other| other == poly).count();
            if poly.is_constant() {
                weight *= Rat::from(poly.constant_term().pow(exponent));
                continue;
            }
            let (fact, is_flipped) = self.factor(poly);
            parts.extend(std::iter::repeat_n(fact.clone().squared(), exponent / 2));
            if exponent % 2 == 1 {
                weight = if is_flipped { -weight } else { weight };
                parts.push(fact);
            }
        }
        let one =
            || Fact { text: "1".into(), signs: SignSet::POSITIVE, proof: "(weight' 1)".into() };
        let multiplier = parts.into_iter().reduce(Fact::times).unwrap_or_else(one);
        let Some((basis, gram)) = form else { return Ok((weight, multiplier)) };
        let (weights, roots) = squares(basis, gram)?;
        let (scale, weights) = cleared(&weights);
        let list = weights
            .iter()
            .zip(&roots)
            .map(|(weight, root)| format!("(more' {} {} ", weight.abs(), self.writer.poly(root)));
        let list = format!("{}none'{}", list.format(""), ")".repeat(roots.len()));
        let text = format!("(sum' {list})");
        let form = match self.no_common_zero(basis, factors, &multiplier)? {
            Some(proof) => {
                let proof = format!("apply positive_sum'; cbv [zeros']; intro z'.\n{proof}");
                self.lemma(text, SignSet::POSITIVE, &proof)
            }
            None => Fact {
                text,
                signs: SignSet::NONNEGATIVE,
                proof: format!("(nonnegative_sum' {list})"),
            },
        };
        Ok((weight / scale, multiplier.times(form)))
    }

    /// Refutes `z'`, by which the whole basis is zero, if the `multiplier` is not zero and would then be.
    fn no_common_zero(
        &self,
        basis: &[Poly],
        factors: &[Poly],
        multiplier: &Fact,
    ) -> Interruptible<Option<String>> {
        let Some(nonzero) = multiplier.proof_of(SignSet::NONZERO) else { return Ok(None) };
        let monomials = basis.iter().filter_map(|of| of.terms().iter().exactly_one().ok());
        let monomials = monomials.map(|term| &term.monomial).collect_vec();
        if monomials.iter().any(|monomial| monomial.is_one()) {
            return Ok(Some("clear - z'; lra.".into()));
        }
        let written_out = |monomial: &Monomial| {
            let powers = monomial.powers().iter();
            let vars = powers.flat_map(|of| std::iter::repeat_n(of.var, of.exponent as usize));
            self.writer.variables(&vars.collect_vec(), " * ")
        };
        let product = factors.iter().try_fold(Poly::one(), |all, factor| all.mul(factor))?;
        let mut proof = format!("generalize {nonzero}; clear - z'.\n");
        for term in product.terms() {
            let divides =
                |of: &&&Monomial| of.powers().iter().all(|of| term.monomial.degree(of.var) > 0);
            let Some(monomial) = monomials.iter().find(divides) else { return Ok(None) };
            proof += &format!(
                "assert ({} = 0) by (assert (y' : {} = 0) by lra; vanishes' y').\n",
                written_out(&term.monomial),
                written_out(monomial)
            );
        }
        Ok(Some(proof + "clear z'; lra."))
    }
}
