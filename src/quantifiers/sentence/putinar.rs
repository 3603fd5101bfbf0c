//! Satisfies `∃∀` sentences whose parameters occur linearly, by one semidefinite program for the
//! parameters and for a sum-of-squares certificate of each universal statement.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::cubes::Cube;
use super::prefix::Prefix;
use crate::algebra::{Int, Monomial, Poly, Power, Rat, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Model};
use crate::quantifiers::qe::replace_nodes;
use crate::quantifiers::tuning::PUTINAR_EXTRA_DEGREES;
use crate::schedule::Strategy;
use crate::theory::sos::{Ansatz, Block, Gram, Search, Shape, Summand, Units, refutes};

/// Constraints that must have no common solution. Only the `goal` has parameters.
struct Obligation {
    fixed: Vec<Constraint>,
    /// The factor of each parameter, and under `None` the rest.
    goal: BTreeMap<Option<Var>, Poly>,
    /// `≥` or `>`.
    signs: SignSet,
    /// A variable that keeps its identity apart from those of the others.
    marker: Poly,
}

/// It can go on after a stop.
pub struct Templates {
    prefix: Prefix,
    obligations: Vec<Obligation>,
    /// So many universal statements have their obligations.
    listed: usize,
    extra_degree: u32,
    current: Option<(Vec<Ansatz>, Search)>,
}

impl Templates {
    /// `None` unless the skeleton is a conjunction of linear constraints once all statements hold.
    pub fn new(formulas: &mut Formulas, prefix: Prefix) -> Interruptible<Option<Templates>> {
        let proxies =
            prefix.universals.iter().map(|of| (formulas.bool(of.proxy), Formula::TRUE)).collect();
        let rest = replace_nodes(formulas, prefix.skeleton, proxies)?;
        let mut obligations = Vec::new();
        for conjunct in
            formulas.conjuncts(&[rest]).into_iter().filter(|&part| part != Formula::TRUE)
        {
            let cube = Cube {
                bound: Default::default(),
                outside: vec![!conjunct],
                fixed: Vec::new(),
                parametric: Vec::new(),
            };
            let Some(own) = Obligation::of(formulas, cube)? else { return Ok(None) };
            obligations.extend(own);
        }
        Ok(Some(Templates { prefix, obligations, listed: 0, extra_degree: 0, current: None }))
    }

    /// A model of the sentence. `None` says nothing about it.
    pub fn find(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        while let Some(universal) = self.prefix.universals.get(self.listed) {
            let Some(cubes) = universal.cubes(formulas, strategy)? else { return Ok(None) };
            let own = cubes
                .into_iter()
                .map(|cube| Obligation::of(formulas, cube))
                .collect::<Interruptible<Option<Vec<_>>>>()?;
            let Some(own) = own else { return Ok(None) };
            self.obligations.extend(own.into_iter().flatten());
            self.listed += 1;
        }
        let goals = self.obligations.iter().flat_map(|of| of.goal.keys().copied());
        let parameters = goals.chain([None]).sorted().dedup().collect_vec();
        while self.extra_degree <= PUTINAR_EXTRA_DEGREES {
            if self.current.is_none() {
                self.current = self.program(&parameters)?;
            }
            let Some((ansatzes, search)) = &mut self.current else { break };
            if let Some(solution) = search.run(|blocks| !blocks[0].basis.is_empty())?
                && let Some(mut model) =
                    certified(&self.obligations, ansatzes, &parameters, solution)?
            {
                self.prefix.universals.iter().for_each(|of| model.set_bool(of.proxy, true));
                return Ok(Some(model));
            }
            (self.extra_degree, self.current) = (self.extra_degree + 1, None);
        }
        Ok(None)
    }

    /// The blocks: the common denominator of the parameters, one for each of them, and those of each ansatz.
    fn program(&self, parameters: &[Option<Var>]) -> Interruptible<Option<(Vec<Ansatz>, Search)>> {
        let mut blocks = Vec::new();
        for parameter in parameters {
            let mut parts = self
                .obligations
                .iter()
                .filter_map(|of| Some(of.goal.get(parameter)?.mul(&of.marker)));
            let multiplier = parts.fold_ok(Poly::zero(), |sum, part| &sum + &part)?;
            blocks.push(Block { is_free: parameter.is_some(), ..Block::free(multiplier) });
        }
        let mut ansatzes = Vec::new();
        for obligation in &self.obligations {
            let monomials =
                obligation.goal.values().flat_map(Poly::terms).map(|term| term.monomial.clone());
            let support = Poly::from_terms(
                monomials.map(|monomial| Term { monomial, coefficient: Int::ONE }),
            );
            let constraints = obligation.with_goal(support);
            let least = constraints.iter().map(|of| of.poly.total_degree()).max().unwrap_or(0);
            let shape =
                Shape { degree: least + self.extra_degree, has_products: true, is_sparse: false };
            let Some(ansatz) = Ansatz::new(&constraints, &[obligation.fixed.len()], shape)? else {
                return Ok(None);
            };
            for block in &ansatz.blocks {
                blocks.push(Block {
                    multiplier: block.multiplier.mul(&obligation.marker)?,
                    ..block.clone()
                });
            }
            ansatzes.push(ansatz);
        }
        Ok(Some((ansatzes, Search::new(blocks)?)))
    }
}

/// The parameters of a solution, if the certificates for them pass the exact check.
fn certified(
    obligations: &[Obligation],
    ansatzes: &[Ansatz],
    parameters: &[Option<Var>],
    solution: Vec<(Block, Gram)>,
) -> Interruptible<Option<Model>> {
    let mut solution = solution.into_iter();
    let scalars = solution.by_ref().map(|(_, gram)| gram.concat().pop().unwrap_or_default());
    let values: BTreeMap<Option<Var>, Int> = parameters.iter().copied().zip(scalars).collect();
    if values[&None] <= Int::ZERO {
        return Ok(None);
    }
    for (obligation, ansatz) in obligations.iter().zip(ansatzes) {
        let parts =
            obligation.goal.iter().map(|(parameter, factor)| factor.scale(&values[parameter]));
        let constraints = obligation.with_goal(parts.fold(Poly::zero(), |sum, part| &sum + &part));
        let mut summands = ansatz.summands(&mut solution);
        let (factors, gram) = (vec![obligation.fixed.len()], vec![vec![Int::ONE]]);
        summands.push(Summand { factors, cofactor: Poly::one(), basis: vec![Poly::one()], gram });
        if !refutes(&summands, &constraints)? {
            return Ok(None);
        }
    }
    let mut model = Model::default();
    for (parameter, value) in
        values.iter().filter_map(|(parameter, value)| Some(((*parameter)?, value)))
    {
        model.set_real(
            parameter,
            Rat::from_parts_signed(value.clone(), values[&None].clone()).into(),
        );
    }
    Ok(Some(model))
}

impl Obligation {
    /// What refutes a cube whose only conjunct with parameters is linear in them, and no equation.
    fn of(formulas: &mut Formulas, cube: Cube) -> Interruptible<Option<Vec<Obligation>>> {
        let outside = cube.outside.iter().map(|&part| formulas.as_constraint(part));
        let goals = cube.parametric.iter().cloned().map(Some).chain(outside);
        let Ok(Some(Constraint { poly, signs })) = goals.exactly_one() else { return Ok(None) };
        spend(30 * poly.terms().len())?;
        let units = Units::balancing(&cube.fixed.iter().map(|of| &of.poly).collect_vec())?;
        let fixed = cube
            .fixed
            .iter()
            .map(|of| Constraint { poly: units.apply(&of.poly), ..*of })
            .collect_vec();
        let poly = units.apply(&poly);
        let mut parts: BTreeMap<Option<Var>, Vec<Term>> = BTreeMap::new();
        for Term { monomial, coefficient } in poly.terms() {
            let (inside, parameters): (Vec<Power>, Vec<Power>) =
                monomial.powers().iter().partition(|of| cube.bound.contains(&of.var));
            let ([] | [Power { exponent: 1, .. }]) = parameters[..] else { return Ok(None) };
            let term =
                Term { monomial: Monomial::from_powers(inside), coefficient: coefficient.clone() };
            parts.entry(parameters.first().map(|of| of.var)).or_default().push(term);
        }
        let sides =
            [Sign::Positive, Sign::Negative].into_iter().filter(|&side| signs.contains(side));
        let obligation = |side: Sign| {
            let factor = |terms: &Vec<Term>| {
                Poly::from_terms(terms.clone()).scale(&Int::from(if side == Sign::Positive {
                    1
                } else {
                    -1
                }))
            };
            Obligation {
                fixed: fixed.clone(),
                goal: parts.iter().map(|(&parameter, terms)| (parameter, factor(terms))).collect(),
                signs: SignSet::POSITIVE | (signs & SignSet::ZERO),
                marker: Poly::var(formulas.fresh_real()),
            }
        };
        Ok(Some(sides.map(obligation).collect_vec()).filter(|sides| !sides.is_empty()))
    }

    fn with_goal(&self, poly: Poly) -> Vec<Constraint> {
        [&self.fixed[..], &[Constraint { poly, signs: self.signs }]].concat()
    }
}
