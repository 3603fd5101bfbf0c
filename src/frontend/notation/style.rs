//! What a statement shows of the language in which its writer thinks.

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Each letter is a name there.
    pub is_latex: bool,
    pub is_mathematica: bool,
    /// Lean, Coq or Isabelle, in which every function is total.
    pub is_proof_assistant: bool,
    pub is_python: bool,
    /// It has a function such as `sin`.
    pub has_analysis: bool,
    pub types: Types,
    /// It ends in "over the integers".
    pub is_over_integers: bool,
}

/// The types that a statement has, as a proof assistant writes them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Types {
    pub real: bool,
    pub integer: bool,
    pub natural: bool,
}

impl Style {
    /// Takes in a token, and the text `before` it.
    pub fn observe(&mut self, written: &str, before: &str) {
        let is_coq = matches!(written, r"/\" | r"\/" | "%R" | "%Z" | "%nat");
        self.is_proof_assistant |= is_coq || written.starts_with("Real.");
        self.types.real |=
            matches!(written, "%R" | "↑" | "INR" | "IZR") || written.starts_with("Real.");
        self.types.integer |= written == "%Z";
        self.types.natural |= written == "%nat";
        self.is_over_integers |= matches!(written, "%Z" | "%nat");
        let is_command = written.starts_with(['\\', '$'])
            && !is_coq
            && !(written.len() > 2 && written.ends_with(']'));
        self.is_latex |=
            is_command || written.contains("_{") || (written == "{" && before.ends_with('^'));
        self.is_python |= matches!(written, "**" | "==");
    }
}
