//! The comparisons on which the truth of a formula still depends.

use crate::algebra::SignSet;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{Circuit, Gate, Wire, truth};

/// A comparison that is not decided on a box. It can only help the formula if `wire` has one of these `signs`.
#[derive(Clone, Copy)]
pub struct Atom {
    pub wire: Wire,
    pub signs: SignSet,
    /// Whether it holds at every solution in the box.
    is_necessary: bool,
}

impl Atom {
    /// Whether it confines the solutions to a convex set of values.
    pub fn is_constraint(&self) -> bool {
        self.is_necessary && self.signs != SignSet::NONZERO
    }
}

/// How much the formula needs one truth of a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    None,
    Helpful,
    Necessary,
}

/// The `ranges` hold on the whole box. A comparison may be listed with both of its truths.
pub fn open_atoms(circuit: &Circuit, ranges: &[FloatInterval]) -> Vec<Atom> {
    let (mut needs, mut found) = (vec![[Need::None; 2]; ranges.len()], Vec::new());
    needs[circuit.root()][1] = Need::Necessary;
    let is_open = |wire: &Wire| truth(ranges[*wire]).is_none();
    for wire in (0..ranges.len()).rev() {
        for wanted in [false, true] {
            let need = needs[wire][usize::from(wanted)];
            if need == Need::None || !is_open(&wire) {
                continue;
            }
            let (gate, operands) = &circuit.nodes[wire];
            let mut pass = |wanted: bool, need: Need| {
                for &operand in operands {
                    let own = &mut needs[operand][usize::from(wanted)];
                    *own = need.max(*own);
                }
            };
            match *gate {
                Gate::Compare(signs) => found.push(Atom {
                    wire: operands[0],
                    signs: if wanted { signs } else { !signs },
                    is_necessary: need == Need::Necessary,
                }),
                Gate::Not => pass(!wanted, need),
                Gate::And if wanted || operands.iter().copied().filter(is_open).count() == 1 => {
                    pass(wanted, need)
                }
                Gate::And => pass(wanted, Need::Helpful),
                _ => [false, true].into_iter().for_each(|either| pass(either, Need::Helpful)),
            }
        }
    }
    found
}
