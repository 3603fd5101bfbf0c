//! The identity `Σ multiplier · bᵀ Q b = 0` as linear equations for the Gram matrices `Q`.

use dashu_base::{BitTest, UnsignedAbs};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::algebra::{Int, Monomial, Poly, Sign, SignSet, scaled_float};
use crate::budget::{Interruptible, spend};
use crate::numeric::sdp::{Cone, Pattern, Problem};

/// A polynomial times an unknown sum of squares of combinations of a basis.
#[derive(Clone, Debug)]
pub struct Block {
    pub multiplier: Poly,
    pub basis: Vec<Poly>,
    /// Whether it is rather a number of any sign times the polynomial. The basis is then `1`.
    pub is_free: bool,
}

/// A monomial of `bᵀ Q b`.
pub struct Product {
    /// The entries of `Q` in the upper triangle that have it, with its coefficient in `bᵢ bⱼ`.
    pub entries: Vec<(u32, u32, Int)>,
    /// For each term of the multiplier, the equation of its product with the monomial.
    pub equations: Vec<usize>,
}

/// There is an equation for each monomial of the identity.
pub struct Program {
    pub blocks: Vec<Block>,
    pub products: Vec<Vec<Product>>,
    pub equations: usize,
}

impl Block {
    pub fn free(multiplier: Poly) -> Block {
        Block { multiplier, basis: vec![Poly::one()], is_free: true }
    }
    /// In floats the multiplier is divided by two to this power.
    pub fn multiplier_bits(&self) -> usize {
        bits(&self.multiplier)
    }

    fn factors(&self) -> Vec<f64> {
        let bits = self.multiplier_bits();
        self.multiplier.terms().iter().map(|term| scaled_float(&term.coefficient, bits)).collect()
    }

    /// In floats each element of the basis is divided by two to its power here.
    pub fn basis_bits(&self) -> Vec<usize> {
        self.basis.iter().map(bits).collect()
    }
}

fn bits(poly: &Poly) -> usize {
    poly.terms()
        .iter()
        .map(|term| (&term.coefficient).unsigned_abs().bit_len() - 1)
        .max()
        .unwrap_or(0)
}

impl Program {
    /// Leaves out the elements of the bases that no solution can use.
    pub fn new(blocks: Vec<Block>) -> Interruptible<Program> {
        let mut program = Program::expand(blocks)?;
        let kept = program.usable()?;
        if kept.iter().flatten().all(|&is_kept| is_kept) {
            return Ok(program);
        }
        for (block, kept) in program.blocks.iter_mut().zip(kept) {
            let mut kept = kept.into_iter();
            block.basis.retain(|_| kept.next() == Some(true));
        }
        Program::expand(program.blocks)
    }

    fn expand(blocks: Vec<Block>) -> Interruptible<Program> {
        let mut monomials = IndexSet::<Monomial, FxBuildHasher>::default();
        let mut products = Vec::new();
        for Block { multiplier, basis, .. } in &blocks {
            let mut entries = IndexMap::<Monomial, Vec<_>, FxBuildHasher>::default();
            for (i, left) in (0..).zip(basis) {
                for (j, right) in (i..).zip(&basis[i as usize..]) {
                    spend(20)?;
                    for term in left.mul(right)?.terms() {
                        entries.entry(term.monomial.clone()).or_default().push((
                            i,
                            j,
                            term.coefficient.clone(),
                        ));
                    }
                }
            }
            spend(8 * entries.len() * multiplier.terms().len())?;
            let product = |(monomial, entries): (Monomial, _)| {
                let terms = multiplier.terms().iter();
                let equations =
                    terms.map(|term| monomials.insert_full(&term.monomial * &monomial).0);
                Product { entries, equations: equations.collect() }
            };
            products.push(entries.into_iter().map(product).collect());
        }
        Ok(Program { blocks, products, equations: monomials.len() })
    }

    /// An equation of diagonal entries with one sign makes them zero, and their rows with them.
    /// Repeated, that cuts the bases down to the Newton polytope (Löfberg; Waki and Muramatsu).
    fn usable(&self) -> Interruptible<Vec<Vec<bool>>> {
        let mut kept = self.blocks.iter().map(|block| vec![true; block.basis.len()]).collect_vec();
        loop {
            let mut signs = vec![SignSet::EMPTY; self.equations];
            for ((block, products), kept) in self.blocks.iter().zip(&self.products).zip(&kept) {
                for Product { entries, equations } in products {
                    spend(1 + entries.len() / 4 + equations.len())?;
                    let live = entries
                        .iter()
                        .filter(|entry| kept[entry.0 as usize] && kept[entry.1 as usize]);
                    let own = live.fold(SignSet::EMPTY, |own, (i, j, value)| {
                        own | if i == j && !block.is_free {
                            Sign::of_int(value).into()
                        } else {
                            SignSet::NONZERO
                        }
                    });
                    for (&equation, term) in equations.iter().zip(block.multiplier.terms()) {
                        let is_negative = Sign::of_int(&term.coefficient) == Sign::Negative;
                        signs[equation] = signs[equation] | if is_negative { -own } else { own };
                    }
                }
            }
            let mut has_changed = false;
            for (products, kept) in self.products.iter().zip(&mut kept) {
                let is_forced =
                    |of: &&Product| of.equations.iter().any(|&at| signs[at] != SignSet::NONZERO);
                for (i, j, _) in products.iter().filter(is_forced).flat_map(|of| &of.entries) {
                    has_changed |= i == j && std::mem::replace(&mut kept[*i as usize], false);
                }
            }
            if !has_changed {
                return Ok(kept);
            }
        }
    }

    /// The blocks that have a basis, with their products.
    pub fn live_blocks(&self) -> impl Iterator<Item = (&Block, &Vec<Product>)> {
        self.blocks.iter().zip(&self.products).filter(|(block, _)| !block.basis.is_empty())
    }

    /// It has a cone or a free unknown for each of the live blocks.
    pub fn in_floats(&self) -> Problem {
        let cone = |(block, products): (&Block, &Vec<Product>)| {
            let all = products.iter().flat_map(|product| product.equations.iter().copied());
            let equations = all.sorted_unstable().dedup().collect_vec();
            let (bits, factors) = (block.basis_bits(), block.factors());
            let pattern = |product: &Product| {
                let entries = product.entries.iter().flat_map(|&(i, j, ref value)| {
                    let value = scaled_float(value, bits[i as usize] + bits[j as usize]);
                    [(i, j, value), (j, i, value)].into_iter().take(1 + usize::from(i != j))
                });
                let places = product
                    .equations
                    .iter()
                    .map(|at| equations.partition_point(|other| other < at) as u32);
                Pattern {
                    entries: entries.sorted_by_key(|entry| entry.0).collect(),
                    uses: places.zip(factors.iter().copied()).collect(),
                }
            };
            let patterns = products.iter().map(pattern).collect();
            Cone { size: block.basis.len(), patterns, equations }
        };
        let column = |(block, products): (&Block, &Vec<Product>)| {
            let equations = products.iter().flat_map(|product| product.equations.iter().copied());
            equations.zip(block.factors()).collect()
        };
        Problem {
            cones: self.live_blocks().filter(|(block, _)| !block.is_free).map(cone).collect(),
            free: self.live_blocks().filter(|(block, _)| block.is_free).map(column).collect(),
            equations: self.equations,
        }
    }
}
