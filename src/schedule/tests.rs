//! The scheduler on made-up methods, which need a known amount of work.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use itertools::Itertools;

use super::*;
use crate::budget::{
    Budget, Interrupt, Interruptible, Stop, charge, spend, with_work_limit, work_done,
};

/// The work that each method needs, or `None` if it gives up.
struct Needs([Option<u64>; 3]);

impl Query for Needs {
    /// The rows of the methods that have run on it.
    type Store = Vec<usize>;
    type Input = ();
    type Class = ();
    type Answer = usize;
    type Memory = ();
    const KIND: Kind = Kind::Check;
    const METHODS: &[Method<Needs>] = &[
        Method::new("large", toil::<0>, &[((), 4)], ""),
        Method::new("small", toil::<1>, &[((), 1)], ""),
        Method::new("idle", toil::<2>, &[], ""),
    ];
}

fn toil<const ROW: usize>(workspace: &mut Workspace<Needs>, (): ()) -> Started<Needs> {
    let Some(mut left) = workspace.query.0[ROW] else { return Ok(Setup::Inapplicable) };
    workspace.store.push(ROW);
    step(move |_| {
        while left > 0 {
            left = left.saturating_sub(100);
            spend(100)?;
        }
        Ok(Finish::Answer(ROW))
    })
}

const ENDLESS: Option<u64> = Some(u64::MAX);

fn run(needs: [Option<u64>; 3], strategy: Strategy) -> Interruptible<(usize, &'static str)> {
    let (query, store) = (&Needs(needs), &mut Vec::new());
    Plan::new((), 1_000, strategy)
        .run((), &mut Workspace { query, store, memory: &mut (), strategy })
}

fn on_threads(threads: usize) -> Strategy {
    Strategy { threads, ..Engine::Auto.into() }
}

fn work_of(task: impl FnOnce()) -> u64 {
    let start = work_done();
    task();
    work_done() - start
}

#[test]
fn work_goes_by_shares_and_the_winner_is_recorded() {
    let budget = Budget::default();
    let decision = budget.enter(|| run([ENDLESS, Some(1_023_000), Some(0)], on_threads(1)));
    assert_eq!(decision, Ok((1, "small")));
    let log = budget.statistics().methods.lock();
    assert_eq!(log.decision.map(|(_, name)| name), Some("small"));
    assert_eq!(log.work.keys().collect_vec(), [&"large", &"small"]);
    assert!((4..=8).contains(&(log.work["large"] / log.work["small"])), "{log:?}");
    assert!(log.running.is_empty());
}

#[test]
fn a_player_with_long_steps_gets_no_more_than_its_share() {
    /// The work that each has had.
    struct Steps([u64; 2]);
    impl Players for Steps {
        type Answer = ();
        const GROWTH: u64 = 0;
        const RESUME: bool = true;

        fn shares(&mut self, _: usize) -> Vec<u64> {
            vec![10, 10]
        }

        fn play(&mut self, rank: usize, work: u64) -> Interruptible<Option<()>> {
            let step = [work, 1_000][rank];
            charge(step as usize);
            self.0[rank] += step;
            Ok((self.0[0] >= 5_000).then_some(()))
        }
    }
    let mut steps = Steps([0; 2]);
    assert_eq!(Rounds::default().run(&mut steps), Ok(Some(())));
    assert_eq!(steps.0, [5_000; 2]);
}

#[test]
fn a_method_can_be_put_first() {
    let (query, store, strategy) = (&Needs([Some(0); 3]), &mut Vec::new(), on_threads(1));
    let mut plan = Plan::new((), 1_000, strategy);
    plan.put_first("small", 1);
    let decision = plan.run((), &mut Workspace { query, store, memory: &mut (), strategy });
    assert_eq!(decision, Ok((1, "small")));
}

#[test]
fn of_the_copies_of_the_store_that_of_the_winner_stays() {
    let (query, strategy) = (&Needs([ENDLESS, Some(900_000), None]), on_threads(2));
    let store = &mut Vec::new();
    let workspace = &mut Workspace { query, store, memory: &mut (), strategy };
    assert_eq!(Plan::new((), 1_000, strategy).run((), workspace), Ok((1, "small")));
    // Both have run on the original before the threads were started.
    assert_eq!(*store, [0, 1, 1]);
}

#[test]
fn only_the_chosen_methods_run() {
    for threads in [1, 3] {
        let mut strategy = on_threads(threads);
        strategy.methods.insert(Kind::Check, 2);
        assert_eq!(run([Some(0), Some(0), Some(90_000)], strategy), Ok((2, "idle")));
        assert_eq!(run([Some(0), Some(0), None], strategy), Err(Stop::Exhausted));
    }
}

#[test]
fn leaving_a_method_out_brings_no_other_in() {
    let mut strategy = on_threads(1);
    strategy.methods.omit(Kind::Check, 0);
    assert_eq!(run([Some(0), Some(90_000), Some(0)], strategy), Ok((1, "small")));
    assert_eq!(run([Some(0), None, Some(0)], strategy), Err(Stop::Exhausted));
}

#[test]
fn every_lane_finishes_and_one_is_nearly_as_fast_as_the_winner_alone() {
    for (count, needs) in [2, 3, 8]
        .into_iter()
        .cartesian_product([[ENDLESS, Some(99_000), None], [Some(99_000), ENDLESS, None]])
    {
        let works = (0..count).map(|index| {
            let strategy = Strategy { lane: Lane::new(index, count).unwrap(), ..on_threads(1) };
            work_of(|| assert!(run(needs, strategy).is_ok()))
        });
        assert!(works.min() < Some(130_000), "{count} {needs:?}");
    }
}

#[test]
fn the_lanes_of_a_rival_get_each_place_once() {
    for (count, rivals) in (1..12).cartesian_product(1..12) {
        for rank in 0..rivals {
            let places = (0..count)
                .filter_map(|index| Lane::new(index, count)?.favours(rank, rivals))
                .collect_vec();
            assert!(!places.is_empty());
            assert!(
                places
                    .iter()
                    .enumerate()
                    .all(|(at, &place)| Lane::new(at, places.len()) == Some(place))
            );
        }
    }
}

#[test]
fn limits_and_interrupts_reach_the_threads() {
    let endless = || run([ENDLESS; 3], on_threads(2));
    assert_eq!(with_work_limit(5_000_000, endless), Ok(None));
    let interrupt = Interrupt::default();
    let entrants = vec![
        Entrant { share: 1, task: Box::new(|| endless().map(Some)) },
        Entrant {
            share: 1,
            task: Box::new(|| spend(1_000_000).map(|()| interrupt.raise()).map(|()| None)),
        },
    ];
    let budget = Budget::default().with_interrupt(interrupt.clone());
    assert_eq!(budget.enter(|| race(2, entrants)), Err(Stop::Interrupted));
}

#[test]
fn nested_races_stay_within_their_threads_and_count_all_work() {
    let (busy, most) = (&AtomicUsize::new(0), &AtomicUsize::new(0));
    let toil = move || {
        for _ in 0..100 {
            most.fetch_max(busy.fetch_add(1, SeqCst) + 1, SeqCst);
            std::thread::yield_now();
            charge(10_000);
            busy.fetch_sub(1, SeqCst);
            spend(0)?;
        }
        Ok(None::<()>)
    };
    let three =
        move || race(9, (1..=3).map(|share| Entrant { share, task: Box::new(toil) }).collect());
    let outer = (1..=3).map(|share| Entrant { share, task: Box::new(three) }).collect();
    assert_eq!(work_of(|| assert_eq!(race(2, outer), Ok(None))), 9_000_000);
    assert!(most.load(SeqCst) <= 2);
}
