//! Propagation for problems in which every atom bounds a difference, as in scheduling and packing. It
//! finds all that follows from the true literals, where the simplex relates only atoms of one column.

use itertools::Itertools;

use super::literal::Literal;
use super::trail::Trail;
use crate::algebra::{Int, Sign, SignSet};
use crate::budget::charge;
use crate::theory::linear::{Column, Columns, Comparison, Distances, Edge, Fraction, Node};

#[derive(Debug)]
pub struct Differences {
    pub distances: Distances<Literal>,
    /// What each literal states.
    edges: Vec<[Option<Edge>; 2]>,
    /// For each pair of nodes, the literals that hold if its distance is at most so much, by that length.
    consequences: Vec<Vec<(i64, Literal)>>,
    shortened: Vec<Edge>,
    /// The nodes `[a, b]` of each column, which is `(a - b) / scale`.
    ends: Vec<(Column, [Node; 2])>,
    scale: Fraction,
}

impl Differences {
    /// `None` unless the columns are dense differences, and the lengths fit into words.
    pub fn new(
        columns: &Columns,
        variables: usize,
        bound: impl Fn(Literal) -> Option<Comparison>,
    ) -> Option<Differences> {
        let (ends, nodes) = columns.dense_differences()?;
        let variables = (0..variables).map(Literal::positive);
        let bounds = variables.flat_map(|atom| [atom, !atom]).map(|of| (of, bound(of)));
        let bounds = bounds.collect_vec();
        charge(30 * bounds.len());
        let mut scale = Fraction::ONE;
        for bound in bounds.iter().filter_map(|(_, bound)| bound.as_ref()) {
            scale = &scale * &Fraction::from(&(&bound.value * &scale).words()?.1.into());
        }
        // A strict edge is shorter by one. No cycle has enough of them to make up for a step of the values.
        let scale = &scale * &Fraction::integer(i32::from(nodes) + 1);
        let longest = i64::MAX / 4 / i64::from(nodes);
        let distances = Distances::new(nodes);
        let mut edges = vec![[None; 2]; bounds.len()];
        let mut consequences = vec![Vec::new(); usize::from(nodes).pow(2)];
        for (literal, bound) in bounds {
            let Some(Comparison { column, value, signs }) = bound else { continue };
            let value = (&value * &scale).words().filter(|of| of.0.abs() < longest)?.0;
            let [a, b] = ends[&column];
            let ways = [(b, a, value, signs), (a, b, -value, -signs)];
            for (edge, (from, to, value, signs)) in edges[literal.index()].iter_mut().zip(ways) {
                let length = value - i64::from(!signs.contains(Sign::Zero));
                *edge = (!signs.contains(Sign::Positive)).then_some(Edge { from, to, length });
                if SignSet::NEGATIVE.is_subset(signs) {
                    consequences[distances.pair(from, to)].push((length, literal));
                }
            }
        }
        consequences.iter_mut().for_each(|literals| literals.sort_unstable());
        let ends = ends.into_iter().sorted_unstable_by_key(|(column, _)| *column).collect();
        Some(Differences { distances, edges, consequences, shortened: Vec::new(), ends, scale })
    }

    /// A value for each column that satisfies the true literals.
    pub fn solution(&self) -> impl Iterator<Item = (Column, Fraction)> {
        let potential = self.distances.potential();
        self.ends.iter().map(move |&(column, [a, b])| {
            (column, &Fraction::from(&Int::from(potential(a) - potential(b))) / &self.scale)
        })
    }

    /// Takes in a true literal, and tells whether it was news. Fails with true literals that conflict.
    pub fn assert(&mut self, literal: Literal) -> Result<bool, Vec<Literal>> {
        self.shortened.clear();
        for &edge in self.edges[literal.index()].iter().flatten() {
            self.distances.add(edge, literal, &mut self.shortened)?;
        }
        Ok(!self.shortened.is_empty())
    }

    /// Assigns what follows from the last literal.
    pub fn explain(&self, trail: &mut Trail) {
        let Differences { distances, consequences, shortened, .. } = self;
        for &Edge { from, to, length: before } in shortened {
            let (literals, now) =
                (&consequences[distances.pair(from, to)], distances.length(from, to));
            let reached = &literals[literals.partition_point(|of| of.0 < now)..];
            let mut cause = None;
            for &(_, implied) in reached.iter().take_while(|of| of.0 < before) {
                if trail.is_open(implied) {
                    let cause = *cause.get_or_insert_with(|| trail.cite(distances.path(from, to)));
                    trail.assign(implied, cause);
                }
            }
        }
        charge(shortened.len());
    }
}
