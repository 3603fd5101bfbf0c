//! How a method ends.

/// The end of a method that was not stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish<A> {
    Answer(A),
    GaveUp,
}

impl<A> Finish<A> {
    /// For a method that gives up with `None`.
    pub fn or_give_up(answer: Option<A>) -> Finish<A> {
        answer.map_or(Finish::GaveUp, Finish::Answer)
    }
}

/// The answer to a query that asks for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict<M> {
    Sat(M),
    Unsat,
}

impl<M> Verdict<M> {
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
        Finish::Answer(model.map_or(Verdict::Unsat, Verdict::Sat))
    }

    /// For a search that only finds models.
    pub fn sat_or_give_up(model: Option<M>) -> Self {
        Finish::or_give_up(model.map(Verdict::Sat))
    }
}
