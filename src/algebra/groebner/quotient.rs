//! The ring of polynomials modulo equations with finitely many solutions, as a free module over the
//! polynomials in the parameters.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::order::{Exponents, PackedPoly, PackedTerm, Variables};
use super::reduction::reduce;
use crate::algebra::number::{content, gcd};
use crate::algebra::product::{Product, sum_of_products};
use crate::algebra::{Int, Monomial, Poly, Term, Var};
use crate::budget::{Interruptible, charge, spend};

/// Polynomials in the parameters, over one positive denominator.
#[derive(Clone, Debug)]
pub(super) struct Vector {
    pub values: Vec<Poly>,
    pub denominator: Int,
}

/// The least common denominator, and what each vector has to be extended by.
pub(super) fn common_denominator<'a>(
    vectors: impl Iterator<Item = &'a Vector> + Clone,
) -> (Int, Vec<Int>) {
    let common = vectors
        .clone()
        .fold(Int::ONE, |all, of| &of.denominator / gcd(&all, &of.denominator) * all);
    let factors = vectors.map(|of| &common / &of.denominator).collect();
    (common, factors)
}

impl Vector {
    fn in_lowest_terms(values: Vec<Poly>, denominator: Int) -> Vector {
        let coefficients = values.iter().flat_map(Poly::terms).map(|term| &term.coefficient);
        let content = content([&denominator].into_iter().chain(coefficients));
        let values =
            values.iter().map(|value| value.map_coefficients(|own| own / &content)).collect();
        Vector { values, denominator: denominator / content }
    }

    /// The sum of `vectors` of this `length`, with its own entries as their factors.
    fn combine(&self, vectors: &[&Vector], length: usize) -> Interruptible<Vector> {
        let (common, extensions) = common_denominator(vectors.iter().copied());
        let factors =
            self.values.iter().zip(&extensions).map(|(value, by)| value.scale(by)).collect_vec();
        let entry = |at: usize| {
            sum_of_products(
                &factors
                    .iter()
                    .zip(vectors)
                    .map(|(factor, of)| Product::plus(factor, &of.values[at]))
                    .collect_vec(),
            )
        };
        Ok(Vector::in_lowest_terms(
            (0..length).map(entry).try_collect()?,
            common * &self.denominator,
        ))
    }

    /// Its scalar product with each of `vectors`.
    fn apply(&self, vectors: &[Vector]) -> Interruptible<Vector> {
        let (common, extensions) = common_denominator(vectors.iter());
        let entry = |(of, by): (&Vector, &Int)| {
            let products = self.values.iter().zip(&of.values).map(|(a, b)| Product::plus(a, b));
            Ok(sum_of_products(&products.collect_vec())?.scale(by))
        };
        let values = vectors.iter().zip(&extensions).map(entry).collect::<Interruptible<_>>()?;
        Ok(Vector::in_lowest_terms(values, common * &self.denominator))
    }
}

/// What it has computed outlasts a stop.
pub struct Quotient {
    basis: Vec<PackedPoly>,
    vars: Variables,
    /// The monomials that no leading one divides, from 1 on. They span the ring.
    standard: IndexSet<Monomial, FxBuildHasher>,
    /// The coordinates of monomials in the unknowns.
    normal_forms: FxHashMap<Monomial, Vector>,
}

impl Quotient {
    /// The `standard` monomials are those of `basis`. If that is no Gröbner basis, coordinates are still congruent to
    /// their polynomial, but the traces mean nothing.
    pub(super) fn new(basis: Vec<PackedPoly>, standard: &[Exponents], vars: Variables) -> Quotient {
        charge(20 * standard.len());
        let standard = standard.iter().map(|&monomial| vars.unpack(monomial)).collect();
        Quotient { basis, vars, standard, normal_forms: FxHashMap::default() }
    }

    pub fn unknowns(&self) -> &[Var] {
        &self.vars.unknowns
    }

    /// The number of complex solutions, with their multiplicities.
    pub fn dimension(&self) -> usize {
        self.standard.len()
    }

    /// A positive multiple of Hermite's matrix. Its signature is the sum of the signs of `weight` at the
    /// real solutions, and its rank the number of complex ones at which that is not zero.
    pub fn trace_form(&mut self, weight: &Poly) -> Interruptible<Vec<Vec<Poly>>> {
        let weighted = self.trace()?.apply(&self.multiples(weight)?)?;
        let products = self
            .standard
            .iter()
            .cartesian_product(&self.standard)
            .map(|(a, b)| a * b)
            .collect_vec();
        let distinct: IndexSet<&Monomial, FxBuildHasher> = products.iter().collect();
        let forms: Vec<Vector> =
            distinct.iter().map(|product| self.normal_form(product).cloned()).try_collect()?;
        let values = weighted.apply(&forms)?.values;
        let entries = products
            .iter()
            .filter_map(|product| Some(values[distinct.get_index_of(product)?].clone()));
        Ok(entries.collect_vec().chunks(self.dimension()).map(<[Poly]>::to_vec).collect())
    }

    /// For each standard monomial, the trace of the multiplication by it.
    fn trace(&mut self) -> Interruptible<Vector> {
        let mut diagonals = Vec::new();
        for (at, monomial) in self.standard.clone().into_iter().enumerate() {
            let unit = (0..self.dimension()).map(|other| Poly::constant(other == at)).collect();
            let unit = Vector { values: unit, denominator: Int::ONE };
            diagonals.push(unit.apply(&self.multiples(&Poly::term(Int::ONE, monomial))?)?);
        }
        let ones = Vector { values: vec![Poly::one(); self.dimension()], denominator: Int::ONE };
        ones.combine(&diagonals.iter().collect_vec(), self.dimension())
    }

    /// The coordinates of the products of `poly` with the standard monomials.
    pub(super) fn multiples(&mut self, poly: &Poly) -> Interruptible<Vec<Vector>> {
        let products =
            self.standard.iter().map(|monomial| poly.mul(&Poly::term(Int::ONE, monomial.clone())));
        let products: Vec<Poly> = products.try_collect()?;
        products.iter().map(|product| self.coordinates(product)).collect()
    }

    fn coordinates(&mut self, poly: &Poly) -> Interruptible<Vector> {
        let (monomials, values): (Vec<_>, Vec<_>) =
            self.by_unknowns(poly.terms().iter().cloned()).into_iter().unzip();
        if let ([monomial], [factor]) = (&monomials[..], &values[..])
            && *factor == Poly::one()
        {
            return self.normal_form(monomial).cloned();
        }
        monomials.iter().try_for_each(|monomial| self.normal_form(monomial).map(drop))?;
        let forms = monomials.iter().map(|monomial| &self.normal_forms[monomial]).collect_vec();
        Vector { values, denominator: Int::ONE }.combine(&forms, self.dimension())
    }

    /// The coefficient of each monomial in the unknowns.
    fn by_unknowns(&self, terms: impl Iterator<Item = Term>) -> BTreeMap<Monomial, Poly> {
        let mut parts: BTreeMap<Monomial, Vec<Term>> = BTreeMap::new();
        for Term { monomial, coefficient } in terms {
            let powers = monomial.powers().iter().copied();
            let (inside, outside): (Vec<_>, Vec<_>) =
                powers.partition(|of| self.vars.unknowns.contains(&of.var));
            let term = Term { monomial: Monomial::from_powers(outside), coefficient };
            parts.entry(Monomial::from_powers(inside)).or_default().push(term);
        }
        parts.into_iter().map(|(monomial, terms)| (monomial, Poly::from_terms(terms))).collect()
    }

    /// The coordinates of a monomial: by division next to the standard ones, and from there by products.
    fn normal_form(&mut self, monomial: &Monomial) -> Interruptible<&Vector> {
        // Each link is the one before it without one unknown, and the last has known coordinates.
        let mut chain = vec![monomial.clone()];
        while let Some(last) =
            chain.last().filter(|last| !self.normal_forms.contains_key(last)).cloned()
        {
            let mut divisors = last.powers().iter().filter_map(|of| last.divide(&of.var.into()));
            match divisors.clone().any(|divisor| self.standard.contains(&divisor)) || last.is_one()
            {
                true => self.normalise(&last)?,
                false => chain.extend(divisors.next()),
            }
        }
        for (lower, higher) in chain.into_iter().rev().tuple_windows() {
            let step = higher.divide(&lower).unwrap_or_default();
            let neighbours = self.standard.iter().map(|standard| standard * &step).collect_vec();
            neighbours.iter().try_for_each(|neighbour| self.normalise(neighbour))?;
            let forms =
                neighbours.iter().map(|neighbour| &self.normal_forms[neighbour]).collect_vec();
            let form = self.normal_forms[&lower].combine(&forms, forms.len())?;
            self.normal_forms.insert(higher, form);
        }
        spend(5 + self.dimension())?;
        Ok(&self.normal_forms[monomial])
    }

    /// Finds the coordinates of a monomial as its remainder by the basis.
    fn normalise(&mut self, monomial: &Monomial) -> Interruptible<()> {
        if !self.normal_forms.contains_key(monomial) {
            let mut terms =
                vec![PackedTerm { monomial: self.vars.pack(monomial), coefficient: Int::ONE }];
            let denominator = reduce(&mut terms, &self.basis)?;
            spend(30 * terms.len())?;
            let rest = self.by_unknowns(terms.into_iter().map(|term| self.vars.unpack_term(term)));
            let values =
                self.standard.iter().map(|at| rest.get(at).cloned().unwrap_or_default()).collect();
            self.normal_forms
                .insert(monomial.clone(), Vector::in_lowest_terms(values, denominator));
        }
        Ok(())
    }
}
