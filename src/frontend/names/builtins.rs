//! The names of the built-in functions, constants and sorts.

use super::spelling::{is_among, is_number};
use crate::algebra::SignSet;
use crate::term::{Function, Transcendental};

/// The functions of the standard's theories, which cannot be defined anew.
pub fn standard_function(name: &str) -> Option<Function> {
    Some(match name {
        "*" => Function::Multiply,
        "+" => Function::Add,
        "-" => Function::Subtract,
        "/" => Function::Divide,
        "=" => Function::Equal,
        "<" => Function::Compare(SignSet::NEGATIVE),
        "<=" => Function::Compare(SignSet::NONPOSITIVE),
        ">" => Function::Compare(SignSet::POSITIVE),
        ">=" => Function::Compare(SignSet::NONNEGATIVE),
        "=>" => Function::Implies,
        "and" => Function::And,
        "distinct" => Function::Distinct,
        "ite" => Function::Ite,
        "not" => Function::Not,
        "or" => Function::Or,
        "xor" => Function::Xor,
        _ => return None,
    })
}

/// Further functions, which give way to a user's declaration or definition.
pub const EXTRA_FUNCTIONS: &[(&str, Function)] = &[
    ("^", Function::Power),
    ("pow", Function::Power),
    ("sqrt", Function::Sqrt),
    ("root", Function::Root),
    ("abs", Function::Abs),
    ("min", Function::Min),
    ("max", Function::Max),
    ("div", Function::Div),
    ("mod", Function::Mod),
    ("rem", Function::Rem),
    ("to_real", Function::ToReal),
    ("to_int", Function::ToInt),
    ("is_int", Function::IsInt),
    ("iff", Function::Iff),
    ("equiv", Function::Iff),
    ("implies", Function::Implies),
    ("exp", Function::Transcendental(Transcendental::Exp)),
    ("log", Function::Transcendental(Transcendental::Log)),
    ("ln", Function::Transcendental(Transcendental::Log)),
    ("sin", Function::Transcendental(Transcendental::Sin)),
    ("cos", Function::Transcendental(Transcendental::Cos)),
    ("tan", Function::Transcendental(Transcendental::Tan)),
    ("cot", Function::Transcendental(Transcendental::Cot)),
    ("sec", Function::Transcendental(Transcendental::Sec)),
    ("csc", Function::Transcendental(Transcendental::Csc)),
    ("arcsin", Function::Transcendental(Transcendental::Arcsin)),
    ("asin", Function::Transcendental(Transcendental::Arcsin)),
    ("arccos", Function::Transcendental(Transcendental::Arccos)),
    ("acos", Function::Transcendental(Transcendental::Arccos)),
    ("arctan", Function::Transcendental(Transcendental::Arctan)),
    ("atan", Function::Transcendental(Transcendental::Arctan)),
    ("sinh", Function::Transcendental(Transcendental::Sinh)),
    ("cosh", Function::Transcendental(Transcendental::Cosh)),
    ("tanh", Function::Transcendental(Transcendental::Tanh)),
];

/// The same for constants.
pub fn extra_constant(name: &str) -> Option<Function> {
    match name {
        "real.pi" | "pi" | "π" => Some(Function::Transcendental(Transcendental::Pi)),
        "euler" => Some(Function::Transcendental(Transcendental::Euler)),
        _ => None,
    }
}

pub fn transcendental_name(function: Transcendental) -> &'static str {
    EXTRA_FUNCTIONS
        .iter()
        .find(|row| row.1 == Function::Transcendental(function))
        .map_or("real.pi", |row| row.0)
}

pub fn extra_function(name: &str) -> Option<Function> {
    EXTRA_FUNCTIONS.iter().find(|(other, _)| *other == name).map(|&(_, function)| function)
}

/// The functions of ordinary notation, beside the [`EXTRA_FUNCTIONS`].
const INFIX_FUNCTIONS: &[(&str, Function)] = &[
    ("sqrt", Function::Sqrt),
    ("√", Function::Sqrt),
    ("floor", Function::ToInt),
    ("ite", Function::Ite),
    ("distinct", Function::Distinct),
    ("defined", Function::IsDefined),
];

pub fn infix_function(name: &str) -> Option<Function> {
    INFIX_FUNCTIONS.iter().chain(EXTRA_FUNCTIONS).find(|row| row.0 == name).map(|row| row.1)
}

pub fn infix_name(function: Function) -> &'static str {
    INFIX_FUNCTIONS
        .iter()
        .chain(EXTRA_FUNCTIONS)
        .find(|row| row.1 == function)
        .map_or("?", |row| row.0)
}

/// The built-in functions whose names are words.
pub fn function_names<'a>() -> impl Iterator<Item = &'a str> {
    let standard = ["and", "distinct", "exists", "forall", "ite", "let", "not", "or", "xor"];
    standard.into_iter().chain(EXTRA_FUNCTIONS.iter().map(|&(name, _)| name))
}

/// Whether it names a sort of a theory that is only abstracted.
pub fn is_foreign_sort(name: &str) -> bool {
    const SORTS: &str = "Array String RegLan RegEx Unicode Seq Set Bag List Tuple UnitTuple Relation \
        RoundingMode Float16 Float32 Float64 Float128 ->";
    is_among(name, SORTS)
}

/// The same for an operation or a constant, be it indexed or not.
pub fn is_foreign_function(name: &str) -> bool {
    const PREFIXES: &str =
        "str. re. seq. fp. set. bag. rel. ff. tuple. int.to. char. roundNearest roundToward to_fp";
    const WORDS: &str = "select store const map as-array default update update-field tuple concat extract repeat \
        zero_extend sign_extend rotate_left rotate_right int2bv nat2bv int_to_bv ubv_to_int sbv_to_int fp char \
        RNE RNA RTP RTN RTZ +oo -oo +zero -zero NaN iand @";
    const AFTER_BV: &str = "not and or xor nand nor xnor comp neg add sub mul udiv urem sdiv srem smod shl lshr ashr \
        ult ule ugt uge slt sle sgt sge 2nat 2int redor redand nego uaddo saddo usubo ssubo umulo smulo sdivo";
    let is_bit_vector = |rest: &str| is_among(rest, AFTER_BV) || is_number(rest);
    PREFIXES.split(' ').any(|prefix| name.starts_with(prefix))
        || is_among(name, WORDS)
        || name.strip_prefix("bv").is_some_and(is_bit_vector)
}
