//! A covering ends as soon as it needs a polynomial that the checker would refuse.

use crate::budget::Stop;
use crate::proof::limits::MAX_DEGREE;

pub enum Halt {
    Stopped(Stop),
    PastDegree,
}

pub type Checkable<T> = Result<T, Halt>;

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

pub fn within_degree(degree: u32) -> Checkable<()> {
    if degree <= MAX_DEGREE { Ok(()) } else { Err(Halt::PastDegree) }
}
