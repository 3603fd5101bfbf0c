//! Exact reductions: an angle that occurs only under `sin` and `cos` is a point on the unit circle, and
//! a variable that occurs only under `exp` is the logarithm of a positive one.

use std::collections::BTreeMap;

use dashu_base::{Gcd, Signed, UnsignedAbs};
use itertools::Itertools;

use super::tuning::HIGHEST_MULTIPLE;
use crate::algebra::{Int, Rat, Sign, SignSet};
use crate::term::{
    Built, Function, LinearForm, Macros, Op, Primitive, Quantifier, Sort, TermError, TermId, Terms,
    Traits, Valuation,
};

/// What stands for a variable `v`: `exp(unit · v)`, or the cosine and the sine of `unit · v`.
struct Image {
    unit: Rat,
    constants: Vec<TermId>,
}

/// A formula in which some variables have given way to new constants.
pub struct Reduction {
    pub formula: TermId,
    /// Says which values those can have.
    pub domain: TermId,
    images: BTreeMap<TermId, Image>,
}

impl Reduction {
    /// `None` unless it takes all of the `variables` out of the functions.
    pub fn new(
        terms: &mut Terms,
        macros: &Macros,
        variables: &[TermId],
        root: TermId,
    ) -> Result<Option<Reduction>, TermError> {
        let mut uses: BTreeMap<TermId, (Vec<Rat>, Vec<Primitive>)> = BTreeMap::new();
        for application in
            terms.descendants(&[root], |term| terms.has(term, Traits::TRANSCENDENTAL))
        {
            let (Op::Primitive(primitive), &[argument]) =
                (terms.op(application), terms.operands(application))
            else {
                continue;
            };
            for (part, factor) in LinearForm::of(terms, [(argument, Rat::ONE)])?
                .parts
                .into_iter()
                .filter(|part| variables.contains(&part.0))
            {
                let (factors, primitives) = uses.entry(part).or_default();
                factors.push(factor);
                primitives.push(if primitive == Primitive::Cos {
                    Primitive::Sin
                } else {
                    primitive
                });
            }
        }
        let (mut images, mut domain) = (BTreeMap::new(), Vec::new());
        for (variable, (factors, primitives)) in uses {
            let unit =
                factors.iter().fold(factors[0].clone(), |unit, factor| common_unit(&unit, factor));
            let is_short = factors.iter().all(|factor| {
                (factor / &unit).numerator().unsigned_abs() <= HIGHEST_MULTIPLE.into()
            });
            let count = match primitives
                .into_iter()
                .all_equal_value()
                .ok()
                .filter(|_| is_short && terms.sort(variable) == Sort::Real)
            {
                Some(Primitive::Exp) => 1,
                Some(Primitive::Sin) => 2,
                _ => return Ok(None),
            };
            let constants = (0..count).map(|_| terms.twin(variable, Terms::constant)).collect_vec();
            domain.push(match constants[..] {
                [cos, sin] => on_circle(terms, cos, sin)?,
                _ => terms.has_sign(constants[0], SignSet::POSITIVE),
            });
            images.insert(variable, Image { unit, constants });
        }
        let formula = terms
            .rewrite(root, Traits::TRANSCENDENTAL, |terms, term| expand(terms, term, &images))?;
        let dependence = macros.dependence(terms);
        let (all, inside) =
            (dependence.all(&[formula]), dependence.all(&dependence.primitives(&[formula])));
        let is_gone = |variable: &TermId| {
            if images.contains_key(variable) { &all } else { &inside }
                .binary_search(variable)
                .is_err()
        };
        let is_whole = variables.iter().all(is_gone);
        Ok(is_whole.then(|| Reduction {
            formula,
            domain: terms.junction(Op::And, &domain),
            images,
        }))
    }

    /// A term for each variable that has gone, given values of the new constants.
    pub fn inverses(
        &self,
        terms: &mut Terms,
        model: &Valuation,
    ) -> Result<Vec<(TermId, TermId)>, TermError> {
        let inverse = |(&variable, Image { unit, constants }): (&TermId, &Image)| {
            let values = constants.iter().map(|&constant| model.get(terms, constant)).collect_vec();
            let multiple = match &values[..] {
                [cos, sin] => match cos.add(&Rat::ONE.into())?.inverse()? {
                    None => terms.pi(),
                    Some(inverse) => {
                        let tangent = terms.real(&sin.mul(&inverse)?);
                        let half = terms.primitive(Primitive::Arctan, tangent)?;
                        terms.multiple(2.into(), half)?
                    }
                },
                _ => {
                    let growth = terms.real(&values[0]);
                    terms.primitive(Primitive::Log, growth)?
                }
            };
            Ok((variable, terms.multiple(Rat::ONE / unit, multiple)?))
        };
        self.images.iter().map(inverse).collect()
    }
}

pub fn on_circle(terms: &mut Terms, cos: TermId, sin: TermId) -> Built {
    let squares = [
        terms.apply(Function::Multiply, &[cos, cos])?,
        terms.apply(Function::Multiply, &[sin, sin])?,
    ];
    let (sum, one) = (terms.apply(Function::Add, &squares)?, terms.number(Rat::ONE));
    Ok(terms.equal(sum, one))
}

/// The greatest rational of which both are integer multiples.
pub fn common_unit(a: &Rat, b: &Rat) -> Rat {
    let [x, y] = [(a, b), (b, a)].map(|(own, other)| own.numerator() * other.denominator());
    Rat::from_parts(Int::from(x.gcd(&y)), a.denominator() * b.denominator())
}

/// The cosine and the sine of a sum of two angles, from theirs.
pub fn rotated(
    terms: &mut Terms,
    [c, s]: [TermId; 2],
    [d, t]: [TermId; 2],
) -> Result<[TermId; 2], TermError> {
    let [cd, st, ct, sd] =
        [[c, d], [s, t], [c, t], [s, d]].map(|pair| terms.apply(Function::Multiply, &pair));
    Ok([terms.apply(Function::Subtract, &[cd?, st?])?, terms.apply(Function::Add, &[ct?, sd?])?])
}

/// An application by the addition theorems, if its argument has a variable with an image.
fn expand(
    terms: &mut Terms,
    term: TermId,
    images: &BTreeMap<TermId, Image>,
) -> Result<Option<TermId>, TermError> {
    let (Op::Primitive(primitive), &[argument]) = (terms.op(term), terms.operands(term)) else {
        return Ok(None);
    };
    let mut form = LinearForm::of(terms, [(argument, Rat::ONE)])?;
    let steps = images.iter().filter_map(|(variable, image)| {
        Some((form.parts.remove(variable)? / &image.unit, &image.constants[..]))
    });
    let steps = steps.collect_vec();
    let fits = |(multiple, constants): &(Rat, &[TermId])| {
        multiple.is_int()
            && match primitive {
                Primitive::Sin | Primitive::Cos => constants.len() == 2,
                _ => primitive == Primitive::Exp && constants.len() == 1,
            }
    };
    if steps.is_empty() || !steps.iter().all(fits) {
        return Ok(None);
    }
    let rest = form.term(terms)?;
    if primitive == Primitive::Exp {
        let mut factors = vec![terms.primitive(primitive, rest)?];
        for (multiple, constants) in steps {
            let exponent = terms.number(multiple);
            factors.push(terms.apply(Function::Power, &[constants[0], exponent])?);
        }
        return terms.apply(Function::Multiply, &factors).map(Some);
    }
    let mut point =
        [terms.primitive(Primitive::Cos, rest)?, terms.primitive(Primitive::Sin, rest)?];
    for (multiple, constants) in steps {
        let step = [
            constants[0],
            if multiple.is_negative() { terms.negate(constants[1]) } else { constants[1] },
        ];
        for _ in
            0..u32::try_from(multiple.numerator().unsigned_abs()).map_err(|_| TermError::Degree)?
        {
            point = rotated(terms, point, step)?;
        }
    }
    Ok(Some(point[usize::from(primitive == Primitive::Sin)]))
}

/// Reduces the variables of each quantifier for which that can be done. No macro can name one of them.
pub fn reduce_quantifiers(terms: &mut Terms, root: TermId) -> Built {
    terms.rewrite(root, Traits::TRANSCENDENTAL, |terms, term| {
        let Op::Quantified(quantifier) = terms.op(term) else { return Ok(None) };
        let (variables, body) = terms.quantified(term);
        let variables = variables.to_vec();
        let Some(Reduction { formula, domain, images }) =
            Reduction::new(terms, &Macros::NONE, &variables, body)?
                .filter(|of| !of.images.is_empty())
        else {
            return Ok(None);
        };
        let body = if quantifier == Quantifier::Exists {
            terms.junction(Op::And, &[domain, formula])
        } else {
            terms.implies(&[domain, formula])
        };
        // All variables are made anew, since those of inner quantifiers must be younger.
        let kept = variables.into_iter().filter(|variable| !images.contains_key(variable));
        let old =
            kept.chain(images.values().flat_map(|image| image.constants.clone())).collect_vec();
        let new =
            old.iter().map(|&variable| terms.twin(variable, Terms::bound_variable)).collect_vec();
        let body = terms.instantiate(&old, body, &new)?;
        Ok(Some(terms.quantify(quantifier, &new, body)))
    })
}

/// Plain facts about the applications in `root` that have no bound variable. They keep results short.
pub fn facts(terms: &mut Terms, root: TermId) -> Result<Vec<TermId>, TermError> {
    let mut found = Vec::new();
    for term in terms.descendants(&[root], |term| terms.has(term, Traits::TRANSCENDENTAL)) {
        match (terms.op(term), terms.operands(term)) {
            _ if terms.has(term, Traits::BOUND) => {}
            (Op::Primitive(Primitive::Exp | Primitive::Pi), _) => {
                found.push(terms.has_sign(term, SignSet::POSITIVE))
            }
            (Op::Primitive(Primitive::Log), &[argument])
                if let Some(number) = terms.as_number(argument) =>
            {
                let sign = Sign::from(number.cmp(&Rat::ONE));
                found.push(terms.has_sign(term, sign.into()))
            }
            (Op::Primitive(Primitive::Sin | Primitive::Cos), &[angle]) => {
                let (cos, sin) = (
                    terms.primitive(Primitive::Cos, angle)?,
                    terms.primitive(Primitive::Sin, angle)?,
                );
                found.push(on_circle(terms, cos, sin)?);
            }
            _ => {}
        }
    }
    Ok(found)
}
