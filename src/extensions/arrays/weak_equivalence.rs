//! Arrays that stores link agree at all indices but those of the stores (Christ and Hoenicke, "Weakly equivalent arrays").
//!
//! So an element that is read from one spreads to the others. Where two meet and differ, the path between them is a
//! lemma, which has no new term.

use std::collections::{VecDeque, hash_map};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{Rat, Real, insert_distinct, search_sorted};
use crate::budget::{Interruptible, spend};
use crate::term::{Array, ArrayOperation, Attempt, Entry, Op, Sort, TermId, Terms, Valuation};

/// Only equations bear on a handle, so no search has a reason to make it irrational.
pub fn handle(value: &Real) -> Rat {
    value.as_rational().cloned().unwrap_or_default()
}

/// A handle, by its position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node(usize);

/// An index, by its position in ascending order.
#[derive(Clone, Copy, PartialEq)]
struct Index(usize);

/// A store, seen from one of its two arrays.
#[derive(Clone, Copy)]
struct Edge {
    to: Node,
    index: Index,
    /// The term of the index, and those of the arrays at this end and at the other.
    written: TermId,
    ends: [TermId; 2],
}

/// An element of an array: one that is read, or that of a constant array.
struct Fact<'a> {
    node: Node,
    array: TermId,
    index: Option<TermId>,
    element: TermId,
    value: &'a Real,
}

/// How a fact has come to a node: at once, or from another node along an edge.
#[derive(Clone, Copy)]
struct Arrival<'a> {
    fact: &'a Fact<'a>,
    step: Option<(Node, &'a Edge)>,
}

type Spread<'a> = FxHashMap<Node, Arrival<'a>>;

pub enum Reading {
    /// The array for each handle.
    Arrays(Vec<(Rat, Array)>),
    /// Lemmas that the candidate breaks.
    Clashes(Vec<TermId>),
    /// Stores link this constant array with another, which is possible only if they cover a declared sort.
    DependsOnSize(TermId),
}

/// What the tables of a candidate say about the arrays of one sort.
pub struct Graph<'a> {
    sort: Sort,
    handles: IndexSet<Rat, FxBuildHasher>,
    edges: FxHashMap<Node, Vec<Edge>>,
    indices: Vec<&'a Real>,
    /// For each index.
    reads: Vec<Vec<Fact<'a>>>,
    constants: Vec<Fact<'a>>,
}

impl<'a> Graph<'a> {
    pub fn new(terms: &Terms, candidate: &'a Valuation, sort: Sort) -> Interruptible<Graph<'a>> {
        let (handles, edges, indices, reads, constants) = Default::default();
        let mut graph = Graph { sort, handles, edges, indices, reads, constants };
        let mut accesses = Vec::new();
        for entry @ Entry { arguments, value, source } in candidate.tables.values().flatten() {
            spend(5)?;
            let operands = terms.operands(*source);
            match terms.applied_to_arrays(*source) {
                Some(ArrayOperation::Select | ArrayOperation::Store)
                    if terms.sort(operands[0]) == sort =>
                {
                    insert_distinct(&mut graph.indices, &arguments[1], |a, b| a.compare(b))?;
                    accesses.push(entry);
                }
                Some(ArrayOperation::Constant) if terms.sort(*source) == sort => {
                    let (node, array, element) = (graph.node(value), *source, operands[0]);
                    graph.constants.push(Fact {
                        node,
                        array,
                        index: None,
                        element,
                        value: &arguments[0],
                    });
                }
                _ => {}
            }
        }
        graph.reads.resize_with(graph.indices.len(), Vec::new);
        accesses.into_iter().try_for_each(|entry| graph.add_access(terms, entry))?;
        Ok(graph)
    }

    fn node(&mut self, value: &Real) -> Node {
        Node(self.handles.insert_full(handle(value)).0)
    }

    fn add_access(
        &mut self,
        terms: &Terms,
        &Entry { ref arguments, ref value, source }: &'a Entry,
    ) -> Interruptible<()> {
        let (Ok(at) | Err(at)) =
            search_sorted(&self.indices, |index| index.compare(&arguments[1]))?;
        let (node, array, written) =
            (self.node(&arguments[0]), terms.operands(source)[0], terms.operands(source)[1]);
        if terms.applied_to_arrays(source) == Some(ArrayOperation::Select) {
            self.reads[at].push(Fact { node, array, index: Some(written), element: source, value });
        } else {
            let (result, index) = (self.node(value), Index(at));
            for (from, to, ends) in
                [(node, result, [array, source]), (result, node, [source, array])]
            {
                self.edges.entry(from).or_default().push(Edge { to, index, written, ends });
            }
        }
        Ok(())
    }

    pub fn read(&self, terms: &mut Terms) -> Attempt<Reading> {
        let [indices, _] = terms.array_parts(self.sort).expect("it is a sort of arrays");
        let mut arrays =
            vec![Array { default: Real::ZERO, entries: Vec::new() }; self.handles.len()];
        let (mut lemmas, mut doubt) = (Vec::new(), None);
        // Where the indices are listed, a constant array is read at each.
        if terms.members(indices).next().is_none() {
            let spread = self.spread(&self.constants, None)?;
            spread
                .iter()
                .for_each(|(node, arrival)| arrays[node.0].default = arrival.fact.value.clone());
            for fact in clashing(&spread, &self.constants)? {
                match terms.is_infinite(indices) || spread[&fact.node].step.is_none() {
                    true => lemmas.push(lemma(terms, &spread, fact)),
                    false => doubt = Some(fact.array),
                }
            }
        }
        for (at, reads) in self.reads.iter().enumerate() {
            let spread = self.spread(reads, Some(Index(at)))?;
            for fact in clashing(&spread, reads.iter().chain(&self.constants))? {
                lemmas.push(lemma(terms, &spread, fact));
            }
            for (node, Arrival { fact, .. }) in spread {
                if fact.value.compare(&arrays[node.0].default)?.is_ne() {
                    arrays[node.0].entries.push([self.indices[at].clone(), fact.value.clone()]);
                }
            }
        }
        Ok(match doubt {
            _ if !lemmas.is_empty() => Reading::Clashes(lemmas),
            Some(term) => Reading::DependsOnSize(term),
            None => Reading::Arrays(self.handles.iter().cloned().zip(arrays).collect()),
        })
    }

    /// Takes each fact to all nodes that no earlier one has reached, but through no store at the `index`.
    fn spread<'b>(
        &'b self,
        facts: &'b [Fact<'a>],
        index: Option<Index>,
    ) -> Interruptible<Spread<'b>> {
        let mut spread = Spread::default();
        for fact in facts {
            let mut queue = VecDeque::from([(fact.node, None)]);
            while let Some((node, step)) = queue.pop_front() {
                spend(10)?;
                let hash_map::Entry::Vacant(place) = spread.entry(node) else { continue };
                place.insert(Arrival { fact, step });
                let edges = self.edges.get(&node).into_iter().flatten();
                let open = edges.filter(|edge| Some(edge.index) != index);
                queue.extend(open.map(|edge| (edge.to, Some((node, edge)))));
            }
        }
        Ok(spread)
    }
}

/// Those `facts` whose node another value has reached.
fn clashing<'a>(
    spread: &Spread,
    facts: impl IntoIterator<Item = &'a Fact<'a>>,
) -> Interruptible<Vec<&'a Fact<'a>>> {
    let mut found = Vec::new();
    for fact in facts {
        spend(2)?;
        if let Some(arrival) = spread.get(&fact.node)
            && arrival.fact.value.compare(fact.value)?.is_ne()
        {
            found.push(fact);
        }
    }
    Ok(found)
}

/// States that `fact` agrees with the one that has reached its node, if the path between them is open.
fn lemma(terms: &mut Terms, spread: &Spread, fact: &Fact) -> TermId {
    let other = spread[&fact.node].fact;
    let mut equations = Vec::from_iter(fact.index.zip(other.index));
    let (mut node, mut array, mut clause) = (fact.node, fact.array, Vec::new());
    while let Some((from, &Edge { written, ends: [far, near], .. })) = spread[&node].step {
        equations.push((array, near));
        clause.extend(other.index.map(|index| terms.equal(index, written)));
        (node, array) = (from, far);
    }
    equations.push((array, other.array));
    for (a, b) in equations.into_iter().filter(|(a, b)| a != b) {
        let equation = terms.equal(a, b);
        clause.push(terms.not(equation));
    }
    clause.push(terms.equal(fact.element, other.element));
    terms.junction(Op::Or, &clause)
}
