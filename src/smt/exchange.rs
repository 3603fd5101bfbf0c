//! Learnt clauses that lazy loops over one formula, on different threads, pass to each other.

use parking_lot::Mutex;

use super::literal::Literal;

#[derive(Default)]
pub struct Exchange(Mutex<Vec<Vec<Literal>>>);

/// One loop's view of an exchange.
pub struct Trader {
    /// The variables of the encoding mean the same in all loops; later ones do not.
    common_variables: usize,
    /// How many clauses of the exchange it knows.
    known: usize,
}

impl Trader {
    pub(super) fn new(common_variables: usize) -> Trader {
        Trader { common_variables, known: 0 }
    }

    /// Gives the `own` clauses, and returns those that others have given since the last time.
    pub(super) fn trade(
        &mut self,
        exchange: &Exchange,
        mut own: Vec<Vec<Literal>>,
    ) -> Vec<Vec<Literal>> {
        own.retain(|clause| {
            clause.iter().all(|literal| literal.variable() < self.common_variables)
        });
        let mut clauses = exchange.0.lock();
        let news = clauses[self.known..].to_vec();
        clauses.extend(own);
        self.known = clauses.len();
        news
    }
}
