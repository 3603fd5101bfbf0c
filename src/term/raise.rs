//! Translates quantifier-free formulas back to terms, in the shape that a person would write.

use std::cmp::Reverse;
use std::iter::repeat_n;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Attempt, Lowering, MAX_EXPANSION, Op, Reason, Sort, TermId, Terms};
use crate::algebra::{
    Factorization, Monomial, Poly, Rat, Sign, SignSet, Term, Var, content, square_part,
};
use crate::budget::spend;
use crate::formula::{BoolVar, Formula, Formulas, Node, RootAtom};

impl Lowering {
    /// The term for a quantifier-free formula over constants, with negations pushed to the leaves. It fails with
    /// [`Reason::NotReal`] on an indexed root that is not in a constant, or has that inside a parameter.
    pub fn raise(&self, terms: &mut Terms, root: Formula) -> Attempt<TermId> {
        let mut raiser = self.raiser(terms);
        for formula in self.formulas.descendants(&[root]) {
            let [positive, negative] = raiser.node(&self.formulas, formula)?;
            raiser.images.extend([(formula, positive), (!formula, negative)]);
        }
        Ok(raiser.images[&root])
    }

    /// The term for a polynomial over constants.
    pub fn raise_poly(&self, terms: &mut Terms, poly: &Poly) -> Attempt<TermId> {
        self.raiser(terms).sum(poly.terms().iter().map(rational_term))
    }

    /// The term for a root of a linear or quadratic `poly` in `var`, in lowest terms. The `side` is the
    /// sign before the radical, if the leading coefficient is positive.
    pub fn raise_root(
        &self,
        terms: &mut Terms,
        poly: &Poly,
        var: Var,
        side: i8,
    ) -> Attempt<TermId> {
        let (mut parts, mut radicand) =
            ([-&poly.coefficient(var, 0), Poly::zero(), poly.coefficient(var, 1)], Poly::one());
        if poly.degree(var) == 2 {
            radicand = poly.discriminant(var)?;
            let square = square_part(radicand.content());
            radicand = radicand.map_coefficients(|coefficient| coefficient / (&square * &square));
            parts = [
                -&poly.coefficient(var, 1),
                Poly::constant(square * side),
                poly.coefficient(var, 2).scale(&2.into()),
            ];
        }
        let common = content(parts.iter().flat_map(Poly::terms).map(|term| &term.coefficient))
            * parts[2].terms()[0].coefficient.signum();
        let [rational, factor, denominator] =
            parts.map(|part| part.map_coefficients(|coefficient| coefficient / &common));
        let mut raiser = self.raiser(terms);
        let sum = raiser.sum(rational.terms().iter().map(rational_term))?;
        let mut summands = if rational.terms().len() == 1 {
            vec![sum]
        } else {
            raiser.terms.operands(sum).to_vec()
        };
        if !factor.is_zero() {
            let radicand = raiser.sum(radicand.terms().iter().map(rational_term))?;
            let mut factors = vec![raiser.terms.radical(radicand, 2)];
            if factor != Poly::one() {
                factors.insert(0, raiser.terms.number(factor.constant_term().into()));
            }
            summands.push(raiser.join(Op::Multiply, &factors, Rat::ONE));
        }
        let numerator = raiser.join(Op::Add, &summands, Rat::ZERO);
        if denominator == Poly::one() {
            return Ok(numerator);
        }
        let divisor = raiser.sum(denominator.terms().iter().map(rational_term))?;
        if terms.as_number(numerator).and(terms.as_number(divisor)).is_some() {
            return terms.divide(numerator, divisor).map_err(|_| Reason::TooLarge);
        }
        Ok(terms.fraction(numerator, divisor))
    }

    /// A real term that has no `Traits::PIECEWISE`, multiplied out.
    pub fn expand(&mut self, terms: &mut Terms, term: TermId) -> Attempt<TermId> {
        let polynomial = self.polynomial(terms, term)?;
        self.raiser(terms).sum(polynomial.monomials().filter(|(factor, _)| !factor.is_zero()))
    }

    /// The same term as a number times powers of irreducible polynomials, each of which starts without a minus.
    pub fn factor(&mut self, terms: &mut Terms, term: TermId) -> Attempt<TermId> {
        let polynomial = self.polynomial(terms, term)?;
        let Factorization { unit, factors } = polynomial.numerator.factor()?;
        let (mut number, mut raiser) = (polynomial.scale * unit, self.raiser(terms));
        let size = |(poly, _): &(Poly, u32)| (poly.terms().len() > 1, poly.total_degree());
        let mut parts = Vec::new();
        for (poly, exponent) in factors.into_iter().sorted_by_key(size) {
            let first = poly.terms().iter().min_by_key(|term| raiser.rank(&term.monomial));
            let turns = first.is_some_and(|term| Sign::of_int(&term.coefficient) == Sign::Negative);
            let poly = if turns { -&poly } else { poly };
            number = if turns && exponent % 2 == 1 { -number } else { number };
            let base = raiser.sum(poly.terms().iter().map(rational_term))?;
            parts.push(raiser.terms.power(base, exponent)?);
        }
        if !number.is_one() {
            parts.insert(0, raiser.terms.number(number));
        }
        Ok(raiser.join(Op::Multiply, &parts, Rat::ONE))
    }

    fn raiser<'a>(&self, terms: &'a mut Terms) -> Raiser<'a> {
        Raiser {
            terms,
            reals: self.free_reals().map(|(term, var)| (var, term)).collect(),
            bools: self.free_bools().map(|(term, var)| (var, term)).collect(),
            images: FxHashMap::default(),
        }
    }
}

struct Raiser<'a> {
    terms: &'a mut Terms,
    reals: FxHashMap<Var, TermId>,
    bools: FxHashMap<BoolVar, TermId>,
    images: FxHashMap<Formula, TermId>,
}

impl Raiser<'_> {
    /// The terms for a node and for its negation.
    fn node(&mut self, formulas: &Formulas, formula: Formula) -> Attempt<[TermId; 2]> {
        spend(20)?;
        let positive = match formulas.node(formula) {
            Node::True => self.terms.truth(true),
            Node::Bool(var) => self.bools[var],
            Node::Atom(atom) => return self.atom(formulas.poly(atom.poly), atom.sign),
            Node::Root(root) => self.root(formulas.poly(root.poly), root)?,
            Node::And(operands) => {
                let negations = operands.iter().map(|&operand| !operand).collect_vec();
                return Ok([self.connect(Op::And, operands), self.connect(Op::Or, &negations)]);
            }
            Node::Xor(operands) => self.connect(Op::Xor, operands),
            &Node::Ite([condition, a, b]) => {
                return Ok(
                    [[condition, a, b], [condition, !a, !b]].map(|ite| self.connect(Op::Ite, &ite))
                );
            }
            Node::Exists(..) => unreachable!("the formula is quantifier-free"),
        };
        Ok([positive, self.terms.not(positive)])
    }

    fn connect(&mut self, op: Op, operands: &[Formula]) -> TermId {
        let operands = operands.iter().map(|operand| self.images[operand]).collect_vec();
        self.terms.intern(op, &operands, Sort::Bool)
    }

    /// The terms are sorted onto two sides by their signs, with the higher degree on the left.
    fn atom(&mut self, poly: &Poly, sign: Sign) -> Attempt<[TermId; 2]> {
        let is_positive = |term: &&Term| Sign::of_int(&term.coefficient) == Sign::Positive;
        let (mut left, mut right): (Vec<_>, Vec<_>) = poly.terms().iter().partition(is_positive);
        if right.is_empty() {
            right.extend(left.pop_if(|last| last.monomial.is_one()));
        }
        let degree = |side: &[&Term]| side.iter().map(|term| term.monomial.total_degree()).max();
        let is_flipped = degree(&left) < degree(&right);
        let left = self.sum(left.into_iter().map(rational_term))?;
        let right = self.sum(right.into_iter().map(rational_term).map(|(c, m)| (-c, m)))?;
        let (left, right, sign) =
            if is_flipped { (right, left, -sign) } else { (left, right, sign) };
        let signs = SignSet::from(sign);
        Ok([signs, !signs].map(|signs| self.terms.compare(signs, left, right)))
    }

    fn root(&mut self, poly: &Poly, atom: &RootAtom) -> Attempt<TermId> {
        let poly = self.sum(poly.terms().iter().map(rational_term))?;
        let variable = self.reals[&atom.var];
        if !self.terms.is_polynomial_in(poly, variable) {
            return Err(Reason::NotReal);
        }
        let root = self.terms.intern(Op::Root(atom.index as u32), &[poly, variable], Sort::Root);
        let relations = match atom.signs {
            SignSet::ANY => vec![SignSet::NEGATIVE, SignSet::NONNEGATIVE],
            signs => vec![signs],
        };
        let compare =
            |signs| self.terms.intern(Op::CompareRoot(signs), &[variable, root], Sort::Bool);
        let comparisons = relations.into_iter().map(compare).collect_vec();
        Ok(self.terms.junction(Op::Or, &comparisons))
    }

    /// Higher degrees come first, and then earlier constants. Powers are written as products, which all solvers
    /// read, unless those would be too long.
    fn sum(&mut self, monomials: impl Iterator<Item = (Rat, Monomial)>) -> Attempt<TermId> {
        let (mut products, mut length) = (Vec::new(), 0);
        for (coefficient, monomial) in monomials {
            spend(20 + monomial.powers().len())?;
            length += monomial.total_degree() as usize;
            products.push((self.rank(&monomial), coefficient));
        }
        products.sort_unstable();
        let mut summands = Vec::new();
        for ((_, powers), coefficient) in products {
            let mut factors =
                Vec::from_iter((!coefficient.is_one()).then(|| self.terms.number(coefficient)));
            for (base, Reverse(exponent)) in powers {
                match length > MAX_EXPANSION {
                    true => factors.push(self.terms.power(base, exponent)?),
                    false => factors.extend(repeat_n(base, exponent as usize)),
                }
            }
            spend(factors.len())?;
            summands.push(self.join(Op::Multiply, &factors, Rat::ONE));
        }
        Ok(self.join(Op::Add, &summands, Rat::ZERO))
    }

    /// The place of a monomial in a sum: by falling degree, and then by its powers of the oldest constants.
    fn rank(&self, monomial: &Monomial) -> (Reverse<u32>, Vec<(TermId, Reverse<u32>)>) {
        let powers = monomial.powers().iter().rev();
        let powers = powers.map(|power| (self.reals[&power.var], Reverse(power.exponent)));
        (Reverse(monomial.total_degree()), powers.collect())
    }

    fn join(&mut self, op: Op, operands: &[TermId], neutral: Rat) -> TermId {
        match operands {
            [] => self.terms.number(neutral),
            [only] => *only,
            _ => self.terms.intern(op, operands, self.terms.common_sort(operands)),
        }
    }
}

fn rational_term(term: &Term) -> (Rat, Monomial) {
    (term.coefficient.clone().into(), term.monomial.clone())
}
