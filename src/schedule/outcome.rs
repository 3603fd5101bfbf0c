//! How a method ends.

/// What gets the credit for an answer that needed no method.
pub const SIMPLIFICATION: &str = "simplification";

/// The end of a method that was not stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish<A> {
    Answer(A),
    /// The answer came in this method's turn, but from steps of the named one alone, which gets the credit.
    Borrowed(A, &'static str),
    GaveUp,
}

impl<A> Finish<A> {
    /// For a method that gives up with `None`.
    pub fn or_give_up(answer: Option<A>) -> Finish<A> {
        answer.map_or(Finish::GaveUp, Finish::Answer)
    }

    /// Gives the credit for an answer to the method with this name, if there is one.
    pub fn owed_to(self, lender: Option<&'static str>) -> Finish<A> {
        match (self, lender) {
            (Finish::Answer(answer), Some(name)) => Finish::Borrowed(answer, name),
            (finish, _) => finish,
        }
    }

    /// Gives up on an answer that does not count.
    pub fn filter(self, counts: impl Fn(&A) -> bool) -> Finish<A> {
        match &self {
            Finish::Answer(answer) | Finish::Borrowed(answer, _) if counts(answer) => self,
            _ => Finish::GaveUp,
        }
    }

    pub fn answer(self) -> Option<A> {
        match self {
            Finish::Answer(answer) | Finish::Borrowed(answer, _) => Some(answer),
            Finish::GaveUp => None,
        }
    }
}

/// The answer to a query that asks for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict<M> {
    Sat(M),
    Unsat,
}

impl<M> Verdict<M> {
    /// For a complete search, which has no model only if there is none.
    pub fn of(model: Option<M>) -> Verdict<M> {
        model.map_or(Verdict::Unsat, Verdict::Sat)
    }

    pub fn model(self) -> Option<M> {
        match self {
            Verdict::Sat(model) => Some(model),
            Verdict::Unsat => None,
        }
    }
}

impl<M> Finish<Verdict<M>> {
    /// For a complete search, which has no model only if there is none.
    pub fn sat_or_unsat(model: Option<M>) -> Self {
        Finish::Answer(Verdict::of(model))
    }

    /// For a search that only finds models.
    pub fn sat_or_give_up(model: Option<M>) -> Self {
        Finish::or_give_up(model.map(Verdict::Sat))
    }
}
