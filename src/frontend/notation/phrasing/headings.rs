//! What other languages put around a theorem, a definition or an objective.

use super::tokens::Tokens;
use crate::frontend::notation::lexer::Token::*;

const THEOREMS: [&str; 5] = ["theorem", "lemma", "example", "goal", "corollary"];

impl Tokens<'_> {
    pub fn drop_headings(&mut self) {
        match self.token(0) {
            Let => self.read_definition(),
            Optimize(_) => self.read_objective(),
            _ => self.read_theorem(),
        }
        self.commit();
    }

    /// `theorem name (x : ℝ) : F := by …` is `prove (x : ℝ) : F`.
    fn read_theorem(&mut self) {
        let request = if self.token(0) == Explain { Explain } else { Prove };
        let at = usize::from(self.token(0) == request);
        let Some(word) =
            self.word(at).map(str::to_lowercase).filter(|it| THEOREMS.contains(&&**it))
        else {
            return;
        };
        let start = at + 1 + usize::from(word != "goal" && self.token(at + 1) == Name);
        let is_claim = match self.token(start) {
            Open => self.level(start).any(|at| self.token(at) == Colon),
            next => matches!(next, Colon | Quantifier(_)),
        };
        if is_claim {
            let proof = self.level(start).find(|&at| self.token(at) == Define);
            self.skip(proof.unwrap_or(self.list.len())..self.list.len());
            self.skip(0..start + usize::from(self.token(start) == Colon));
            self.set(0, request);
        }
    }

    /// Marks the `=` of a `let`. `let f = lambda x: T`, `let f := fun x => T` and `let f[x_] := T` are `let f(x) = T`.
    fn read_definition(&mut self) {
        let equals = if self.token(2) == Open { self.after(2) } else { 2 };
        if !matches!(self.written(equals), "=" | "==" | ":=") {
            return;
        }
        self.set(equals, Define);
        for at in 3..equals {
            if self.written(2) == "["
                && self.written(at).len() > 1
                && self.written(at).ends_with('_')
            {
                self.list[at].1.end -= 1;
            }
        }
        let mut end = 4 + (4..).take_while(|&at| matches!(self.token(at), Name | Comma)).count();
        let names = end;
        end += if self.token(end) == Colon
            && self.written(end + 2) == "=>"
            && self.written(end + 1) == "ℝ"
        {
            2
        } else {
            0
        };
        let arrow = match self.word(3) {
            Some("lambda") => ":",
            Some("fun" | "λ") => "=>",
            _ => return,
        };
        if equals == 2 && names > 4 && self.written(end) == arrow {
            self.set(2, Skip);
            self.set(3, Open);
            self.skip(names..end);
            self.insert(end, Close, end);
            self.set(end, Define);
        }
    }

    /// Mathematica's `{T, C}` is `T where C`.
    fn read_objective(&mut self) {
        if self.written(1) == "{"
            && self.after(1) == self.list.len()
            && let Some(&comma) = self.commas(1).first()
        {
            self.set(comma, Where);
            self.drop_braces(1);
        }
    }
}
