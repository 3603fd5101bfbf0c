//! The functions and constants that a statement can name without a declaration, as various languages spell them.

use super::lexer::MODULES;
use super::style::Style;
use crate::algebra::{Rat, SignSet};
use crate::frontend::names::builtins::{extra_constant, infix_function};
use crate::frontend::names::spelling::is_among;
use crate::term::Transcendental::{Euler, Exp, Log, Pi};
use crate::term::{Function, Sort, TermError, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Builtin(Function),
    /// SymPy's `Eq(a, b)` and its like.
    Comparison(SignSet),
    Degree,
    Ceiling,
    Hypotenuse,
    Sign,
    Square,
    /// Coq's `S n`.
    Successor,
    Inverse,
    CubeRoot,
    /// LaTeX's `\sqrt`, which may have a degree first.
    Radical,
    /// A logarithm, which may have a base last.
    Logarithm,
    /// The same with the base first.
    BaseFirstLogarithm,
    LogarithmTo(u32),
    /// Languages agree on these two only if the divisor is positive.
    Quotient,
    Remainder,
    Derivative,
}

/// In any case, and after a module or a backslash.
const SYNONYMS: &[(&str, Callee)] = &[
    (r"⌊ lfloor", Callee::Builtin(Function::ToInt)),
    (r"⌈ lceil ceil ceiling", Callee::Ceiling),
    ("sign sgn", Callee::Sign),
    ("∛ cbrt cuberoot", Callee::CubeRoot),
    ("rabs fabs absolute realabs", Callee::Builtin(Function::Abs)),
    ("rmax maximum", Callee::Builtin(Function::Max)),
    ("rmin minimum", Callee::Builtin(Function::Min)),
    ("rsqr square", Callee::Square),
    ("rinv", Callee::Inverse),
    ("power rpower rpow", Callee::Builtin(Function::Power)),
    ("frac dfrac tfrac rational fraction", Callee::Builtin(Function::Divide)),
    ("inr izr", Callee::Builtin(Function::ToReal)),
    ("logb", Callee::BaseFirstLogarithm),
    ("log", Callee::Logarithm),
    ("// quotient", Callee::Quotient),
    ("hypot", Callee::Hypotenuse),
    ("% mod bmod", Callee::Remainder),
    ("diff", Callee::Derivative),
    ("eq", Callee::Comparison(SignSet::ZERO)),
    ("ne", Callee::Comparison(SignSet::NONZERO)),
    ("lt", Callee::Comparison(SignSet::NEGATIVE)),
    ("le", Callee::Comparison(SignSet::NONPOSITIVE)),
    ("gt", Callee::Comparison(SignSet::POSITIVE)),
    ("ge", Callee::Comparison(SignSet::NONNEGATIVE)),
    ("and", Callee::Builtin(Function::And)),
    ("or", Callee::Builtin(Function::Or)),
    ("not", Callee::Builtin(Function::Not)),
    ("xor", Callee::Builtin(Function::Xor)),
    ("equivalent", Callee::Builtin(Function::Iff)),
    ("if", Callee::Builtin(Function::Ite)),
];

/// How surely a name of a function means that function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// As nucad prints it.
    Own,
    Latex,
    /// After a module, as `Real.sqrt`.
    Qualified,
    /// Few would give a variable such a name: `Rabs`, `log_2`.
    Unmistakable,
    /// It is a function only before its bracket, as `Sqrt[x]` or `sign(x)`.
    Plain,
}

impl Spelling {
    pub fn of(name: &str) -> Spelling {
        match name {
            _ if infix_function(name).is_some() => Spelling::Own,
            _ if name.starts_with('\\') => Spelling::Latex,
            _ if name.contains('.') => Spelling::Qualified,
            "Rabs" | "Rmax" | "Rmin" | "Rsqr" | "Rinv" | "Rpower" | "INR" | "IZR" => {
                Spelling::Unmistakable
            }
            _ if name.starts_with("log") => Spelling::Unmistakable,
            _ => Spelling::Plain,
        }
    }
}

/// A name without its module, and that module.
fn member(name: &str) -> (&str, &str) {
    name.split_once('.').filter(|parts| MODULES.contains(&parts.0)).unwrap_or(("", name))
}

/// The function without arguments for which a name stands.
pub fn constant(name: &str, style: Style) -> Option<Callee> {
    Some(Callee::Builtin(match member(name) {
        ("", "true" | "True") => Function::And,
        ("", "false" | "False") => Function::Or,
        ("", "°" | r"^\circ" | r"^{\circ}") => return Some(Callee::Degree),
        ("", "Degree") if style.is_mathematica => return Some(Callee::Degree),
        ("", "Pi" | "PI")
            if style.has_analysis || style.is_mathematica || style.is_proof_assistant =>
        {
            Function::Transcendental(Pi)
        }
        ("", "E") if style.is_mathematica => Function::Transcendental(Euler),
        ("", "ℯ") => Function::Transcendental(Euler),
        (module, "e" | "E") if !module.is_empty() => Function::Transcendental(Euler),
        (_, own) => extra_constant(own)?,
    }))
}

impl Callee {
    pub fn of(name: &str) -> Option<Callee> {
        match name {
            r"\sqrt" => return Some(Callee::Radical),
            "S" => return Some(Callee::Successor),
            "D" => return Some(Callee::Derivative),
            "Log" => return Some(Callee::BaseFirstLogarithm),
            "log" => return Some(Callee::Logarithm),
            _ if name.len() == 1 && name != "%" => return None,
            _ if let Some(own) = infix_function(name) => return Some(Callee::Builtin(own)),
            _ => {}
        }
        let (module, own) = member(name.strip_prefix('\\').unwrap_or(name));
        let own = own.to_lowercase();
        let synonym = SYNONYMS.iter().find(|row| is_among(&own, row.0));
        let base = own.strip_prefix("log").and_then(|rest| match rest.trim_start_matches('_') {
            "₂" => Some(2),
            "₁₀" => Some(10),
            digits => digits.parse().ok().filter(|&base| base > 1),
        });
        let callee = synonym.map(|row| row.1).or(base.map(Callee::LogarithmTo));
        // What others call a root, a quotient or a remainder is not what nucad does.
        let callee = callee.or(infix_function(&own).map(Callee::Builtin)).filter(|callee| {
            !matches!(callee, Callee::Builtin(Function::Root | Function::Div | Function::Rem))
        })?;
        // Roots and logarithms of integers are rounded there.
        let is_exact =
            matches!(callee, Callee::Builtin(Function::Abs | Function::Min | Function::Max));
        (is_exact || !["Int", "Nat", "Z"].contains(&module)).then_some(callee)
    }

    pub fn is_transcendental(self) -> bool {
        use Callee::*;
        matches!(self, Builtin(Function::Transcendental(_)) | Logarithm | LogarithmTo(_))
    }

    /// Whether print writes it before one operand, as `sin x`.
    pub fn is_elementary(self) -> bool {
        self.is_transcendental() || self == Callee::Builtin(Function::Sqrt)
    }

    pub fn takes_two(self) -> bool {
        use Function::{Div, Divide, Max, Min, Mod, Power};
        matches!(
            self,
            Callee::Builtin(Min | Max | Power | Divide | Mod | Div) | Callee::BaseFirstLogarithm
        )
    }

    /// The term for a call of any but a comparison and the derivative.
    pub fn apply(self, arguments: &[TermId], terms: &mut Terms) -> Result<TermId, Fault> {
        let [one, half] = [1, 2].map(|divisor| terms.number(Rat::ONE / Rat::from(divisor)));
        let log = |terms: &mut Terms, x| terms.apply(Function::Transcendental(Log), &[x]);
        Ok(match (self, arguments) {
            (Callee::Builtin(Function::Power), &[base, exponent]) => power(base, exponent, terms)?,
            (Callee::Builtin(function), _) => terms.apply(function, arguments)?,
            (Callee::Ceiling, &[x]) => {
                let negated = terms.apply(Function::Subtract, &[x])?;
                let floor = terms.apply(Function::ToInt, &[negated])?;
                terms.negate(floor)
            }
            (Callee::Sign, &[x]) => {
                let (zero, minus_one) = (terms.number(Rat::ZERO), terms.negate(one));
                let above = terms.apply(Function::Compare(SignSet::POSITIVE), &[x, zero])?;
                let below = terms.has_sign(x, SignSet::NEGATIVE);
                let rest = terms.ite(below, minus_one, zero);
                terms.ite(above, one, rest)
            }
            (Callee::Degree, []) => {
                let parts = [terms.pi(), terms.number(180.into())];
                terms.apply(Function::Divide, &parts)?
            }
            (Callee::Hypotenuse, _) => {
                let squares = arguments.iter().map(|&x| terms.apply(Function::Multiply, &[x, x]));
                let squares: Vec<TermId> = squares.collect::<Result<_, _>>()?;
                let sum = terms.apply(Function::Add, &squares)?;
                terms.apply(Function::Sqrt, &[sum])?
            }
            (Callee::Successor, &[n]) => terms.apply(Function::Add, &[n, one])?,
            (Callee::Square, &[x]) => terms.apply(Function::Multiply, &[x, x])?,
            (Callee::Inverse, &[x]) => terms.apply(Function::Divide, &[one, x])?,
            (Callee::CubeRoot, &[x]) => {
                let degree = terms.number(3.into());
                real_root(degree, x, terms)?
            }
            (Callee::Radical, &[x]) => terms.apply(Function::Power, &[x, half])?,
            (Callee::Radical, &[degree, x]) => real_root(degree, x, terms)?,
            (Callee::Logarithm | Callee::BaseFirstLogarithm, &[x]) => log(terms, x)?,
            (Callee::Logarithm, &[x, base]) | (Callee::BaseFirstLogarithm, &[base, x]) => {
                let parts = [log(terms, x)?, log(terms, base)?];
                terms.apply(Function::Divide, &parts)?
            }
            (Callee::LogarithmTo(base), &[x]) => {
                let base = terms.number(base.into());
                Callee::Logarithm.apply(&[x, base], terms)?
            }
            (Callee::Quotient | Callee::Remainder, &[a, b]) => {
                if terms.as_number(b).is_none_or(|divisor| *divisor <= Rat::ZERO) {
                    return Err(
                        "the divisor must be a positive number; div(a, b) and mod(a, b) take any"
                            .into(),
                    );
                }
                rounded_division(self, a, b, terms)?
            }
            _ => return Err("wrong number of arguments".into()),
        })
    }
}

/// Why a call has no term.
pub type Fault = Box<dyn std::error::Error>;

/// `x^y` is `exp(y log x)`, unless `y` is a number.
fn power(base: TermId, exponent: TermId, terms: &mut Terms) -> Result<TermId, Fault> {
    match terms.apply(Function::Power, &[base, exponent]) {
        // A whole power of a negative base has a value, which the logarithm would lose.
        Err(TermError::Exponent)
            if terms.sort(exponent) == Sort::Real && terms.as_number(base).is_none() =>
        {
            let rate = terms.apply(Function::Transcendental(Log), &[base])?;
            let product = terms.apply(Function::Multiply, &[exponent, rate])?;
            Ok(terms.apply(Function::Transcendental(Exp), &[product])?)
        }
        built => Ok(built?),
    }
}

/// A root of odd degree has the sign of its radicand.
fn real_root(degree: TermId, radicand: TermId, terms: &mut Terms) -> Result<TermId, Fault> {
    let whole = terms.as_number(degree).filter(|it| it.is_int() && **it > Rat::ZERO).cloned();
    let whole = whole.ok_or("the degree of a root must be a positive whole number")?;
    let exponent = terms.number(Rat::ONE / &whole);
    let root = terms.apply(Function::Power, &[radicand, exponent])?;
    if (whole / Rat::from(2)).is_int() {
        return Ok(root);
    }
    let negated = terms.negate(radicand);
    let mirrored = terms.apply(Function::Power, &[negated, exponent])?;
    let (is_negative, mirrored) =
        (terms.has_sign(radicand, SignSet::NEGATIVE), terms.negate(mirrored));
    Ok(match terms.as_number(radicand) {
        Some(number) if *number < Rat::ZERO => mirrored,
        Some(_) => root,
        None => terms.ite(is_negative, mirrored, root),
    })
}

/// The quotient by a positive number, rounded down, or what that leaves.
fn rounded_division(
    part: Callee,
    a: TermId,
    b: TermId,
    terms: &mut Terms,
) -> Result<TermId, TermError> {
    let on_integers = if part == Callee::Quotient { Function::Div } else { Function::Mod };
    if [a, b].iter().all(|&operand| terms.sort(operand) != Sort::Real) {
        return terms.apply(on_integers, &[a, b]);
    }
    let exact = terms.apply(Function::Divide, &[a, b])?;
    let quotient = terms.apply(Function::ToInt, &[exact])?;
    let multiple = terms.apply(Function::Multiply, &[b, quotient])?;
    if part == Callee::Quotient {
        Ok(quotient)
    } else {
        terms.apply(Function::Subtract, &[a, multiple])
    }
}
