//! The congruence closure of the equations that hold in a model.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::SignSet;
use crate::budget::spend;
use crate::term::{Attempt, Evaluator, FunctionId, Op, TermId, Terms, Traits, Valuation};

/// The ground terms of some constraints, in classes. It only steers instantiation, so nothing rests on it.
#[derive(Debug, Default)]
pub struct Classes {
    /// All of them, oldest first.
    pub terms: Vec<TermId>,
    /// The oldest member of a class stands for it, and has no parent.
    parents: FxHashMap<TermId, TermId>,
    /// Of congruent terms these two tables list only the oldest.
    members: FxHashMap<TermId, Vec<TermId>>,
    applications: FxHashMap<FunctionId, Vec<TermId>>,
}

impl Classes {
    pub fn new(
        terms: &Terms,
        constraints: &[TermId],
        valuation: &mut Valuation,
    ) -> Attempt<Classes> {
        let mut ground = terms.descendants(constraints, |term| !terms.is_axiom(term));
        ground.retain(|&term| !terms.has(term, Traits::BOUND));
        let mut classes = Classes::default();
        let mut evaluator = Evaluator::new(terms, valuation).trusting_axioms();
        for &term in &ground {
            spend(20)?;
            if let (Op::Compare(signs @ (SignSet::ZERO | SignSet::NONZERO)), &[a, b]) =
                (terms.op(term), terms.operands(term))
                && evaluator.truth(term)? == Some(signs == SignSet::ZERO)
            {
                classes.merge(a, b);
            }
        }
        let is_compound = |&term: &TermId| {
            matches!(
                terms.op(term),
                Op::Apply(_)
                    | Op::Add
                    | Op::Multiply
                    | Op::Power(_)
                    | Op::Cast(_)
                    | Op::Divide
                    | Op::IntegerQuotient
            )
        };
        for term in classes.close(terms, ground.iter().copied().filter(is_compound).collect())? {
            classes.members.entry(classes.find(term)).or_default().push(term);
            if let Some(function) = terms.function(term) {
                classes.applications.entry(function).or_default().push(term);
            }
        }
        Ok(Classes { terms: ground, ..classes })
    }

    /// Merges congruent terms until none are left, and returns the oldest of each kind.
    fn close(&mut self, terms: &Terms, mut compounds: Vec<TermId>) -> Attempt<Vec<TermId>> {
        loop {
            spend(20 * compounds.len())?;
            let (count, mut known) = (compounds.len(), FxHashMap::default());
            compounds.retain(|&term| {
                let operands: SmallVec<[TermId; 4]> =
                    terms.operands(term).iter().map(|&at| self.find(at)).collect();
                let first = *known.entry((terms.op(term), operands)).or_insert(term);
                self.merge(first, term);
                first == term
            });
            if compounds.len() == count {
                return Ok(compounds);
            }
        }
    }

    pub fn find(&self, mut term: TermId) -> TermId {
        while let Some(&parent) = self.parents.get(&term) {
            term = parent;
        }
        term
    }

    fn merge(&mut self, a: TermId, b: TermId) {
        let heads = [a, b].map(|term| self.find(term));
        let oldest = heads[0].min(heads[1]);
        let others = heads.into_iter().chain([a, b]).filter(|&term| term != oldest);
        self.parents.extend(others.map(|term| (term, oldest)));
    }

    /// The terms with operands in the class of `term`.
    pub fn members(&self, term: TermId) -> &[TermId] {
        self.members.get(&self.find(term)).map_or(&[], Vec::as_slice)
    }

    pub fn applications(&self, function: FunctionId) -> &[TermId] {
        self.applications.get(&function).map_or(&[], Vec::as_slice)
    }
}
