use fastrand::Rng;
use itertools::Itertools;

use super::bounds::{self, Graph};
use crate::algebra::Rat;
use crate::numeric::power_of_two;
use crate::term::Primitive::{Arctan, Cos, Exp, Sin};
use crate::term::{Sort, TermId, Terms, Valuation, enclose};

#[test]
fn each_bound_holds_on_the_graph_and_fails_beside_it() {
    let (mut rng, mut terms, mut cuts) = (Rng::with_seed(3), Terms::default(), 0);
    let (t, error, pi) =
        (terms.constant("t", Sort::Real), terms.constant("error", Sort::Real), terms.pi());
    for primitive in [Exp, Sin, Cos, Arctan].into_iter().cycle().take(240) {
        let (x, order) = (
            Rat::from(rng.i32(-40..40) / rng.i32(1..12))
                / Rat::from(rng.choice([1, 3, 50]).unwrap()),
            rng.usize(1..7),
        );
        let value = terms.primitive(primitive, t).unwrap();
        let graph = Graph {
            t,
            y: bounds::combination(&mut terms, [(value, Rat::ONE), (error, Rat::ONE)]).unwrap(),
        };
        let (tolerance, turns) = (power_of_two(-rng.i64(1..40)), rng.i64(-3..4));
        let mut lemmas = match primitive {
            Exp => bounds::exp(&mut terms, graph, order).unwrap(),
            Arctan => Vec::from(
                [None, Some((Rat::ONE, pi)), Some((Rat::NEG_ONE, pi))]
                    .map(|side| bounds::arctan(&mut terms, graph, side, order).unwrap()),
            ),
            _ => {
                let t = bounds::combination(
                    &mut terms,
                    [(t, Rat::ONE), (pi, Rat::from(-turns) / Rat::from(2))],
                )
                .unwrap();
                let quarters = (turns + i64::from(primitive == Cos)).rem_euclid(4) as u8;
                vec![bounds::sine(&mut terms, Graph { t, ..graph }, quarters, order).unwrap()]
            }
        };
        let local = (primitive != Arctan)
            .then(|| bounds::local(&mut terms, primitive, graph, &x, &tolerance).unwrap().unwrap());
        lemmas.extend(local);
        let truth = |lemma: TermId, x: Rat, off: Rat| {
            let mut model = Valuation::default();
            [(t, x), (error, off)]
                .into_iter()
                .for_each(|(constant, value)| model.set(&terms, constant, value.into()));
            enclose(&terms, lemma, &mut model)
                .unwrap()
                .exact()
                .ok()
                .map(|truth| truth.as_rational() == Some(&Rat::ONE))
        };
        for (&lemma, step) in lemmas.iter().cartesian_product([0, -7, 1, 8]) {
            assert_eq!(
                truth(lemma, &x + Rat::from(step) / Rat::from(16), Rat::ZERO),
                Some(true),
                "{primitive:?} {order} {x}"
            );
            cuts += usize::from(truth(lemma, x.clone(), Rat::from(step)) == Some(false));
        }
        assert!(
            local.is_none_or(|lemma| truth(lemma, x.clone(), tolerance) == Some(false)),
            "{primitive:?} {x}"
        );
    }
    assert!(cuts > 500, "{cuts}");
}
