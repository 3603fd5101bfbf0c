//! Divides conjuncts into parts that share no name. Each can be decided alone, by the methods that suit it.

use itertools::Itertools;
use smallvec::SmallVec;

use super::scoped::Scoped;
use super::tuning::MOST_NONLINEAR_PARTS;
use crate::budget::charge;
use crate::formula::Stack;
use crate::term::{Dependence, FunctionSymbol, Op, Sort, TermId, TermMark, Terms, Traits};

/// What ties the conjuncts together that it occurs in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Name {
    /// A constant, or a term with an unknown in it.
    Term(TermId),
    Function(FunctionSymbol),
    /// An axiom can bound the number of its elements.
    Sort(Sort),
    /// A model has one list of them.
    Arrays,
}

/// From what gains least by being alone to what gains most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Linear,
    Nonlinear,
    /// With a quantifier or a transcendental function.
    Beyond,
}

#[derive(Debug)]
struct Conjunct {
    kind: Kind,
    /// The number of terms that it was the first to use.
    size: usize,
    /// The positions of earlier conjuncts that it shares a name with.
    links: SmallVec<[usize; 4]>,
}

/// A stack of conjuncts.
#[derive(Debug, Default)]
pub struct Parts {
    terms: Stack<TermId>,
    conjuncts: Vec<Conjunct>,
    /// The position of the first conjunct with each name.
    owners: Scoped<Name, usize>,
}

pub struct Division {
    /// The conjuncts of each part, in their order. The smallest part comes first.
    pub parts: Vec<Vec<TermId>>,
    /// The part of each conjunct.
    part_of: Vec<usize>,
}

impl Parts {
    /// Makes `conjuncts` the stack, and divides it.
    pub fn divide(
        &mut self,
        terms: &Terms,
        dependence: Dependence,
        conjuncts: &Stack<TermId>,
    ) -> Division {
        if conjuncts.len() < 2 {
            return Division { parts: vec![conjuncts.to_vec()], part_of: Vec::new() };
        }
        let kept = self.terms.keep_common(conjuncts);
        (kept..self.conjuncts.len()).for_each(|_| self.pop());
        for &conjunct in &conjuncts[kept..] {
            self.push(terms, dependence, conjunct);
            self.terms.adopt(conjuncts);
        }
        let leaders = self.leaders();
        let mut sizes = vec![0; leaders.len()];
        leaders.iter().zip(&self.conjuncts).for_each(|(&leader, own)| sizes[leader] += own.size);
        let (mut parts, mut part_of) = (Vec::new(), vec![0; leaders.len()]);
        for leader in
            (0..leaders.len()).filter(|&at| leaders[at] == at).sorted_by_key(|&at| sizes[at])
        {
            part_of[leader] = parts.len();
            parts.push(Vec::new());
        }
        for (at, &conjunct) in conjuncts.iter().enumerate() {
            part_of[at] = part_of[leaders[at]];
            parts[part_of[at]].push(conjunct);
        }
        Division { parts, part_of }
    }

    /// The part that gives its value to a constant, or has the say on its sort.
    pub fn part_of(&self, terms: &Terms, division: &Division, constant: TermId) -> Option<usize> {
        let names = [Name::Term(constant), Name::Sort(terms.sort(constant))];
        names.iter().find_map(|name| self.owners.get(name)).map(|&owner| division.part_of[owner])
    }

    fn push(&mut self, terms: &Terms, dependence: Dependence, term: TermId) {
        self.owners.push();
        let (position, mut pending, mut links, mut size) =
            (self.conjuncts.len(), vec![term], Vec::new(), 0);
        // Under a quantifier of real arithmetic, a model must hold whatever an operation yields outside its domain.
        let has_instances =
            terms.has(term, Traits::AXIOM | Traits::FUNCTION | Traits::TRANSCENDENTAL);
        while let Some(term) = pending.pop() {
            if !terms.has(term, Traits::UNKNOWN) {
                continue;
            } else if let Some(&owner) = self.owners.get(&Name::Term(term)) {
                links.push(owner);
                continue;
            }
            let sort = terms.sort(term);
            let function = match terms.op(term) {
                Op::Apply(symbol) if has_instances || !terms.has(term, Traits::BOUND) => {
                    Some(symbol)
                }
                _ => None,
            };
            let is_met_again = terms.is_shared(term)
                || terms.has(term, Traits::BOUND | Traits::FUNCTION)
                || terms.is_constant(term);
            let names = [
                is_met_again.then_some(Name::Term(term)),
                function.map(Name::Function),
                (matches!(sort, Sort::Uninterpreted(_)) || sort.is_foreign())
                    .then_some(Name::Sort(sort)),
                matches!(sort, Sort::Array(_)).then_some(Name::Arrays),
            ];
            links.extend(
                names.into_iter().flatten().map(|name| *self.owners.get_or_insert(name, position)),
            );
            pending.extend(dependence.parts(term));
            size += 1;
        }
        charge(3 * size);
        let kind = match dependence.has(&[term], Traits::ANY_QUANTIFIER | Traits::TRANSCENDENTAL) {
            true => Kind::Beyond,
            false if terms.has(term, Traits::NONLINEAR) => Kind::Nonlinear,
            false => Kind::Linear,
        };
        let links =
            links.into_iter().filter(|&link| link != position).sorted_unstable().dedup().collect();
        self.conjuncts.push(Conjunct { kind, size, links });
    }

    fn pop(&mut self) {
        self.conjuncts.pop();
        self.terms.truncate(self.conjuncts.len());
        self.owners.pop();
    }

    /// For each conjunct, the first of its part. The linear components make one part, which one simplex serves.
    fn leaders(&self) -> Vec<usize> {
        let mut leaders = components(self.conjuncts.iter().map(|conjunct| &conjunct.links[..]));
        let mut kinds = vec![Kind::Linear; leaders.len()];
        leaders
            .iter()
            .zip(&self.conjuncts)
            .for_each(|(&at, own)| kinds[at] = kinds[at].max(own.kind));
        let are_many =
            kinds.iter().filter(|&&kind| kind == Kind::Nonlinear).count() > MOST_NONLINEAR_PARTS;
        let (mut linear, mut nonlinear) = (None, None);
        for leader in &mut leaders {
            match kinds[*leader] {
                Kind::Linear => *leader = *linear.get_or_insert(*leader),
                Kind::Nonlinear if are_many => *leader = *nonlinear.get_or_insert(*leader),
                _ => {}
            }
        }
        leaders
    }

    /// Forgets the conjuncts from the first that is newer than `mark`.
    pub fn truncate(&mut self, mark: TermMark) {
        let kept = self.terms.height_while(|term| mark.covers(term));
        (kept..self.conjuncts.len()).for_each(|_| self.pop());
    }
}

/// For each vertex of a graph, the least of its component, by union and find. Edges lead to lesser vertices.
fn components<'a>(edges: impl Iterator<Item = &'a [usize]>) -> Vec<usize> {
    let mut parents = Vec::new();
    for (mut root, links) in edges.enumerate() {
        parents.push(root);
        for mut other in links.iter().copied() {
            while parents[other] != other {
                parents[other] = parents[parents[other]];
                other = parents[other];
            }
            parents[root.max(other)] = root.min(other);
            root = root.min(other);
        }
    }
    (0..parents.len()).for_each(|at| parents[at] = parents[parents[at]]);
    parents
}
