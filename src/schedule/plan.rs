//! Runs the methods of a table on one input.

use std::cmp::Reverse;

use itertools::Itertools;

use super::method::{Method, Query, Step, Workspace, deferred};
use super::tuning::{APART_STRETCH, MOST_TWINS, SOLO_WORK};
use super::{Choice, Entrant, Finish, Lane, Players, Rounds, Strategy, race};
use crate::budget::{self, Interruptible, Stop, finds_no_fault, with_work_limit, work_done};

/// The methods that are to run, with their shares.
pub struct Plan<Q: Query> {
    entries: Vec<Entry<Q>>,
    solo_work: u64,
}

struct Entry<Q: Query> {
    method: &'static Method<Q>,
    /// The work of its first turn.
    work: u64,
    strategy: Strategy,
}

impl<Q: Query> Clone for Entry<Q> {
    fn clone(&self) -> Self {
        Entry { ..*self }
    }
}

struct Decision<Q: Query> {
    answer: Q::Answer,
    /// The method in whose turn it came, and the one whose steps found it.
    player: &'static str,
    author: &'static str,
}

impl<Q: Query> Plan<Q> {
    /// Takes the shares of one `class` from the table. In the first round a share is `unit` work.
    pub fn new(class: Q::Class, unit: u64, strategy: Strategy) -> Plan<Q> {
        let entries = Q::METHODS.iter().enumerate().filter_map(|(row, method)| {
            let share = match strategy.methods.choice(Q::KIND, row) {
                Choice::ByTable => method.share(class),
                Choice::Named => method.share(class).max(1),
                Choice::Omitted | Choice::PassedOver => 0,
            };
            (share > 0).then_some(Entry { method, work: share * unit, strategy: strategy.nested() })
        });
        let mut plan = Plan { entries: entries.collect(), solo_work: SOLO_WORK };
        plan.enter_lane(strategy.lane);
        plan
    }

    fn enter_lane(&mut self, lane: Lane) {
        let rivals = self.entries.len();
        let by_share = self.entries.iter_mut().sorted_by_key(|entry| Reverse(entry.work));
        for (rank, Entry { work, strategy, .. }) in by_share.enumerate() {
            *work = lane.share(*work, rank, rivals);
            let place = lane.favours(rank, rivals);
            strategy.lane = place.unwrap_or(Lane::WHOLE);
            // The first lane that favours a method runs it as a whole run would; no other repeats that.
            strategy.seed += place.map_or(lane.count() + lane.index(), Lane::index) as u64;
        }
    }

    /// Gives a method the first turn, and `factor` times its share. No thread is started before that turn
    /// is over, since on a large input the others would take as long to set up.
    pub fn put_first(&mut self, name: &str, factor: u64) {
        if let Some(at) = self.entries.iter().position(|entry| entry.method.name == name) {
            self.entries[at].work *= factor;
            self.solo_work = self.solo_work.max(self.entries[at].work);
            self.entries[..=at].rotate_right(1);
        }
    }

    /// The answer, and the method in whose turn it came. Fails with [`Stop::Exhausted`] if all methods give up.
    pub fn run(
        mut self,
        input: Q::Input,
        workspace: &mut Workspace<Q>,
    ) -> Interruptible<(Q::Answer, &'static str)> {
        let (start, strategy) = (work_done(), workspace.strategy);
        let teams = self.teams(strategy);
        let decision = if teams.len() == 1 || !budget::has_room_for_threads(teams.len()) {
            take_turns(&self.entries, &input, workspace)?
        } else {
            self.entries.iter_mut().for_each(|entry| entry.strategy.threads = 1);
            match with_work_limit(self.solo_work, || take_turns(&self.entries, &input, workspace))?
            {
                Some(decision) => decision,
                None => race_teams(&teams, &input, workspace)?,
            }
        };
        let Decision { answer, player, author } = decision.ok_or(Stop::Exhausted)?;
        debug_assert!(
            finds_no_fault(|| workspace.query.confirms(workspace.store, &input, &answer)),
            "the answer of {player} is wrong"
        );
        log::debug!(target: "nucad::answers", "{player} answers");
        if !strategy.is_nested {
            log::info!("decided by {author} after {} units", work_done() - start);
            budget::note_decision(author, work_done() - start);
        }
        Ok((answer, player))
    }

    /// The methods for each thread. Threads to spare run the same methods in other lanes.
    fn teams(&self, strategy: Strategy) -> Vec<Vec<Entry<Q>>> {
        if strategy.threads == 1 {
            return vec![self.entries.clone()];
        }
        let (paced, mut single): (Vec<_>, Vec<_>) = self
            .entries
            .iter()
            .cloned()
            .partition(|entry| entry.method.is_paced && !entry.method.is_apart);
        single.sort_by_key(|entry| Reverse(entry.work));
        // Paced methods, and an engine on its own, use the threads themselves.
        let has_twins =
            self.entries.iter().all(|entry| !entry.method.is_paced) && strategy.has_other_methods();
        let seats = if has_twins { strategy.threads.min(MOST_TWINS * single.len()) } else { 0 };
        let mut teams = Vec::from_iter((!paced.is_empty()).then_some(paced));
        for (rank, entry) in single.iter().enumerate() {
            let copies = seats.saturating_sub(rank).div_ceil(single.len()).max(1);
            teams.extend((0..copies).map(|copy| {
                let lane = entry.strategy.lane.divided(copy, copies);
                let seed =
                    entry.strategy.seed + (lane.index() - entry.strategy.lane.index()) as u64;
                vec![Entry { strategy: Strategy { lane, seed, ..entry.strategy }, ..*entry }]
            }));
        }
        let total: u64 = teams.iter().map(|team| share_of(team)).sum();
        for team in &mut teams {
            let threads = (strategy.threads as f64 * share_of(team) as f64 / total as f64).ceil();
            team.iter_mut().for_each(|entry| entry.strategy.threads = threads as usize);
        }
        teams
    }
}

/// Methods that join late live on the share of the others.
fn share_of<Q: Query>(team: &[Entry<Q>]) -> u64 {
    let first_round = team.iter().map(|entry| entry.method.first_round).min();
    team.iter()
        .filter(|entry| Some(entry.method.first_round) == first_round)
        .map(|entry| entry.work)
        .sum()
}

/// The first team works with the memory of the workspace. Each has a copy of the store, and the winner's stays.
fn race_teams<Q: Query>(
    teams: &[Vec<Entry<Q>>],
    input: &Q::Input,
    workspace: &mut Workspace<Q>,
) -> Interruptible<Option<Decision<Q>>> {
    let (query, shared, strategy) = (workspace.query, &*workspace.store, workspace.strategy);
    let mut lasting = Some(&mut *workspace.memory);
    let entrants = teams.iter().map(|team| {
        let lasting = lasting.take();
        let task = move || {
            let (mut store, mut fresh) = (shared.clone(), Q::Memory::default());
            let memory = lasting.unwrap_or(&mut fresh);
            let mut workspace = Workspace { query, store: &mut store, memory, strategy };
            Ok(take_turns(team, input, &mut workspace)?.map(|decision| (decision, store)))
        };
        Entrant { share: share_of(team), task: Box::new(task) }
    });
    let won: Option<(Decision<Q>, Q::Store)> = race(strategy.threads, entrants.collect())?;
    Ok(won.map(|(decision, store)| {
        *workspace.store = store;
        decision
    }))
}

fn take_turns<Q: Query>(
    entries: &[Entry<Q>],
    input: &Q::Input,
    workspace: &mut Workspace<Q>,
) -> Interruptible<Option<Decision<Q>>> {
    let steps =
        entries.iter().map(|entry| Some(deferred(entry.method.start, input.clone()))).collect();
    Rounds::default().run(&mut Team { entries, steps, workspace })
}

/// The methods on one thread.
struct Team<'a, 'b, Q: Query> {
    entries: &'a [Entry<Q>],
    /// `None` for those that have given up.
    steps: Vec<Option<Step<Q>>>,
    workspace: &'a mut Workspace<'b, Q>,
}

impl<Q: Query> Players for Team<'_, '_, Q> {
    type Answer = Decision<Q>;
    const GROWTH: u64 = Q::GROWTH;
    const RESUME: bool = true;

    fn shares(&mut self, round: usize) -> Vec<u64> {
        let Strategy { lane, threads, .. } = self.workspace.strategy;
        let is_apart = threads > 1 && matches!(self.entries, [only] if only.method.is_apart);
        let stretch = lane.stretch(round).saturating_mul(if is_apart { APART_STRETCH } else { 1 });
        let active = self.entries.iter().zip(&self.steps).filter(|(_, step)| step.is_some());
        let round = active.map(|(entry, _)| entry.method.first_round).min().unwrap_or(0).max(round);
        let is_alone = self.steps.iter().flatten().count() == 1;
        let share = |(entry, step): (&Entry<Q>, &Option<Step<Q>>)| match step {
            None => 0,
            Some(_) if round < entry.method.first_round => 0,
            Some(_) if is_alone && !entry.method.is_paced => u64::MAX,
            Some(_) => entry.work.saturating_mul(stretch),
        };
        self.entries.iter().zip(&self.steps).map(share).collect()
    }

    fn play(&mut self, rank: usize, work: u64) -> Interruptible<Option<Decision<Q>>> {
        let Entry { method, strategy, .. } = &self.entries[rank];
        let Workspace { query, store, memory, strategy: outer } = self.workspace;
        let Some(step) = &mut self.steps[rank] else { return Ok(None) };
        log::debug!("{} gets {work} at {}", method.name, work_done());
        let workspace = &mut Workspace::<Q> { query, store, memory, strategy: *strategy };
        let mut run = || with_work_limit(work, || step(workspace));
        let outcome = if outer.is_nested { run() } else { budget::attribute(method.name, run) };
        let decision = |answer, author| Ok(Some(Decision { answer, player: method.name, author }));
        match outcome {
            Ok(Some(Finish::Answer(answer))) => return decision(answer, method.name),
            Ok(Some(Finish::Borrowed(answer, author))) => return decision(answer, author),
            Ok(Some(Finish::GaveUp)) | Err(Stop::Exhausted) => self.steps[rank] = None,
            // Its turn is over.
            Ok(None) => {}
            Err(stop) => return Err(stop),
        }
        Ok(None)
    }
}
