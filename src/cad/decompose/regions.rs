//! A partition of the parameter space along the regions that NuCAD has yet to explore.

use super::encode::Encoder;
use super::instance::{Instance, Shape};
use super::prenex::{Prenex, Proxies};
use super::{Decomposed, plain};
use super::{Explorer, Turn};
use crate::budget::{Interruptible, with_work_limit};
use crate::cad::cell::{PointCache, Projections, TreeNode};
use crate::cad::nucad::nucad_partial;
use crate::cad::tuning::PLAIN_PART_WORK;
use crate::formula::{Formula, Formulas};
use crate::schedule::Engine;

/// At most `count` disjoint conditions on the free variables, which are all real, that cover their space.
/// There are fewer if the search for regions takes more than `work`.
pub fn regions(
    formulas: &mut Formulas,
    formula: Formula,
    count: usize,
    work: u64,
) -> Interruptible<Vec<Formula>> {
    let formula = Proxies::default().apply(formulas, formula)?;
    let shape = Shape::Prenex(Prenex::new(formulas, formula)?);
    let order = shape.orders(formulas).first();
    let turn = Turn::new(0, order, Explorer::Nucad { threads: 1 }, Engine::Nucad.into());
    let (projections, mut cache) = (Projections::default(), PointCache::default());
    let mut instance = Instance::new(formulas, &shape, Formula::TRUE, &turn, &projections)?;
    let (mut tree, mut weighty) =
        nucad_partial(&mut instance.exploration(&projections, &mut cache), count, work)?;
    tree.points.clear();
    let leaves: Vec<_> = tree.leaves()?.into_iter().map(|leaf| leaf.id).collect();
    if weighty.len() < count {
        weighty.clone_from(&leaves);
    }
    // Neighbouring leaves go to one part, which keeps its description short.
    let count = count.min(weighty.len());
    let mut passed = 0;
    let part_of = |leaf| {
        let part = (passed * count / weighty.len()).min(count - 1);
        passed += usize::from(weighty.contains(leaf));
        part
    };
    let parts: Vec<usize> = leaves.iter().map(part_of).collect();
    let mut decomposed = Decomposed {
        tree: tree.clone(),
        instance,
        explorer: turn.explorer,
        cuts: Default::default(),
    };
    let mut conditions = Vec::new();
    for part in 0..count {
        decomposed.tree.clone_from(&tree);
        for (leaf, &owner) in leaves.iter().zip(&parts) {
            decomposed.tree.nodes[leaf.0] = TreeNode::Leaf(Some(owner == part));
        }
        decomposed.tree.merge();
        conditions.push(
            match with_work_limit(PLAIN_PART_WORK, || {
                plain::describe(formulas, &decomposed, &mut None, (&projections, &mut cache), 1)
            })? {
                Some(condition) => condition,
                None => Encoder {
                    formulas,
                    order: &decomposed.instance.order,
                    projections: &projections,
                }
                .smaller_sides(&decomposed.tree)?,
            },
        );
    }
    Ok(conditions)
}
