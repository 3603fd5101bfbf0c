//! Lists the solutions of polynomial equations all at once, by the algebraic kernel.

use itertools::Itertools;

use super::tuning::{
    CHECKED_BITS, EQUATION_SHARES, FINITE_EQUATION_SHARES, HIGHEST_FAVOURED_DIMENSION,
};
use super::way::{End, List, Way};
use crate::algebra::{Int, Rat, Var};
use crate::extensions::{Prepared, prepare};
use crate::formula::{Formula, Model};
use crate::smt::Search;
use crate::solver::context::Context;
use crate::solver::elimination::Bounds;
use crate::term::{Attempt, Lowering, Macros, Op, TermId, Traits, Valuation};
use crate::theory::Enumeration;

pub struct Equations {
    lowering: Lowering,
    macros: Macros,
    /// The variables of the constants.
    wanted: Vec<Var>,
    /// Where the truth of the assertions rests on an operation outside its domain, until that is shown to be nowhere.
    doubtful: Formula,
    /// Of the points at which they hold whatever such an operation yields.
    enumeration: Enumeration,
}

impl Equations {
    /// `None` unless the assertions are algebraic, with an equation for each real.
    pub fn new(context: &mut Context, constants: &[TermId]) -> Attempt<Option<Equations>> {
        let (written, strategy) = (context.asserted_terms(), context.options.strategy());
        let (terms, mut lowering) = (&mut context.terms, Lowering::default());
        let nothing = terms.truth(true);
        let Prepared { assertions, macros, .. } = prepare(terms, &written, nothing)?;
        let beyond =
            Traits::MIXED | Traits::ANY_QUANTIFIER | Traits::TRANSCENDENTAL | Traits::FOREIGN;
        if terms.any_has(&assertions, beyond) {
            return Ok(None);
        }
        let all = terms.junction(Op::And, &assertions);
        let Bounds { certain, possible, .. } = Bounds::new(&mut lowering, terms, all)?;
        let wanted =
            constants.iter().flat_map(|&own| lowering.variables(&[own]).reals).collect_vec();
        let doubtful = match certain == possible {
            true => Formula::FALSE,
            false => lowering.formulas.and([possible, !certain]),
        };
        // The search that is to refute it takes no indexed root.
        let formulas = &lowering.formulas;
        if formulas.descendants(&[doubtful]).into_iter().any(|at| formulas.node(at).needs_cells()) {
            return Ok(None);
        }
        let enumeration = Enumeration::new(&lowering.formulas, certain, wanted.clone(), strategy)?;
        let enumeration = enumeration.filter(|_| wanted.len() == constants.len());
        Ok(enumeration.map(|enumeration| Equations {
            lowering,
            macros,
            wanted,
            doubtful,
            enumeration,
        }))
    }
}

impl Way for Equations {
    fn shares(&self) -> u64 {
        match self.enumeration.dimension() {
            Some(..=HIGHEST_FAVOURED_DIMENSION) => FINITE_EQUATION_SHARES,
            _ => EQUATION_SHARES,
        }
    }

    fn advance(&mut self, context: &mut Context, list: &mut List) -> Attempt<End> {
        let Equations { lowering, macros, wanted, doubtful, enumeration } = self;
        if *doubtful != Formula::FALSE {
            let strategy = context.options.strategy().nested();
            match Search::default().check(&mut lowering.formulas, &[*doubtful], strategy)? {
                Some(_) => return Ok(End::GaveUp),
                None => *doubtful = Formula::FALSE,
            }
        }
        let has_all = |model: &Model| wanted.iter().all(|&var| model.has_real(var));
        let models = enumeration.run(&mut lowering.formulas)?;
        let Some(models) = models.filter(|models| models.iter().all(has_all)) else {
            return Ok(End::GaveUp);
        };
        // It takes the place of the other list, since equal values of two origins are slow to compare.
        let mut own = List::new(list.constants);
        for model in models {
            let valuation = confirmed(context, lowering, macros, model)?;
            own.insert(&context.terms, valuation)?;
        }
        list.exact = own.exact;
        Ok(End::Complete)
    }
}

/// The valuation for `model`, after the last check.
fn confirmed(
    context: &mut Context,
    lowering: &Lowering,
    macros: &Macros,
    model: &Model,
) -> Attempt<Valuation> {
    let (mut valuation, written) = (lowering.valuation(model), context.asserted_terms());
    (valuation.is_settled, valuation.macros) = (true, macros.clone());
    // The equations are proved for all solutions at once. Exact zero tests at each would take far longer, even
    // at a rational one if the coefficients are not.
    if model.reals().any(|(_, value)| value.as_rational().is_none()) {
        let margin = Rat::ONE / Rat::from(Int::ONE << CHECKED_BITS);
        for (var, value) in model.reals() {
            let (low, high) = value.bounds(CHECKED_BITS)?;
            valuation
                .enclosures
                .extend(lowering.source(var).map(|term| (term, (low, high + &margin))));
        }
    }
    context.checker.confirm(&context.terms, &written, &mut valuation)?;
    valuation.enclosures.clear();
    Ok(valuation)
}
