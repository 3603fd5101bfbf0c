//! The loop of growing turns.

use crate::budget::{Interruptible, Stop, work_done, work_left};

/// Rivals that take turns. Each is known by its rank.
pub trait Players {
    type Answer;

    /// The percentage by which turns grow from round to round.
    const GROWTH: u64;
    /// Whether a player goes on where it was stopped. If not, a turn that is cut short starts again.
    const RESUME: bool;

    /// The work of each player in `round`, before growth. A player with none sits out.
    fn shares(&mut self, round: usize) -> Vec<u64>;

    /// Takes a turn of about so much `work`, which may give the answer.
    fn play(&mut self, rank: usize, work: u64) -> Interruptible<Option<Self::Answer>>;
}

/// How far the turns have got. After a stop they go on from there.
#[derive(Clone, Debug)]
pub struct Rounds {
    round: usize,
    /// The size of the turns, as a percentage of that in the first round.
    scale: u64,
    rank: usize,
    /// The work that each player has had beyond its finished turns.
    spent: Vec<u64>,
}

impl Default for Rounds {
    fn default() -> Rounds {
        Rounds { round: 0, scale: 100, rank: 0, spent: Vec::new() }
    }
}

impl Rounds {
    /// The first answer, or `None` once all players sit out.
    pub fn run<P: Players>(&mut self, players: &mut P) -> Interruptible<Option<P::Answer>> {
        loop {
            let shares = players.shares(self.round);
            debug_assert!(
                self.rank == 0 || self.spent.len() == shares.len(),
                "the players have changed during a stop"
            );
            if shares.iter().all(|&share| share == 0) {
                return Ok(None);
            }
            self.spent.resize(shares.len(), 0);
            while let Some(&share) = shares.get(self.rank) {
                let (turn, start, spent) =
                    (percent(share, self.scale), work_done(), &mut self.spent[self.rank]);
                if *spent < turn {
                    let outcome = players.play(self.rank, turn - *spent);
                    *spent += if P::RESUME { work_done() - start } else { 0 };
                    debug_assert!(
                        !matches!(outcome, Err(Stop::Work)) || work_left() == 0,
                        "the end of a turn stops all players"
                    );
                    if let Some(answer) = outcome? {
                        return Ok(Some(answer));
                    }
                }
                // A step that overran its turn is paid for in the next ones.
                *spent = spent.saturating_sub(turn);
                self.rank += 1;
            }
            (self.round, self.rank) = (self.round + 1, 0);
            self.scale = percent(self.scale, 100 + P::GROWTH);
        }
    }
}

fn percent(amount: u64, percentage: u64) -> u64 {
    (u128::from(amount) * u128::from(percentage) / 100).try_into().unwrap_or(u64::MAX)
}
