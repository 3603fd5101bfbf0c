//! The names that a reply may bring in.

/// A session gives them underscores where they have a meaning.
#[derive(Clone, Debug)]
pub struct SpareNames {
    /// For the variable in the polynomial of an algebraic number.
    pub variable: String,
    /// For the value of an optimum.
    pub optimum: String,
}

impl Default for SpareNames {
    fn default() -> SpareNames {
        SpareNames { variable: "x".into(), optimum: "optimum".into() }
    }
}

/// `name`, with underscores after it until it is not taken.
pub fn spare_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}
