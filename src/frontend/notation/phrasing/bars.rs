//! Settles which bars open, close or mean `or`, and which commas part arguments.

use super::tokens::Tokens;
use crate::frontend::notation::lexer::Token::{self, *};

/// A bracket or bar that is open.
struct Group {
    /// Its token, or `Function` for a list.
    start: Token,
    has_comparison: bool,
}

impl Tokens<'_> {
    /// A bar after an operand closes an open one. Two of them that cannot are an `or`, and so is one after a
    /// comparison in parentheses, as in SymPy.
    pub fn pair_bars(&mut self) {
        let (mut open, mut follows_formula) = (Vec::<Group>::new(), false);
        for at in self.positions() {
            let (before, inner) = (self.before(at), open.last().map(|group| group.start));
            let is_double = self.token(at + 1) == Bar && self.gap_before(at + 1).is_empty();
            let token = match self.token(at) {
                Bar if before.ends_operand() && inner == Some(OpenBar) => CloseBar,
                Bar if before.ends_operand() && is_double => {
                    self.list[at].1 = self.span(at).to(self.span(at + 1));
                    self.set(at + 1, Skip);
                    Or
                }
                Bar if follows_formula => Or,
                Bar => OpenBar,
                Comma if inner == Some(Function) => NextArgument,
                other => other,
            };
            self.set(at, token);
            follows_formula = false;
            let mut enter = |start| open.push(Group { start, has_comparison: false });
            match token {
                Open if before == Function => enter(Function),
                Interval(_) | Members => enter(Function),
                Open | OpenBar => enter(token),
                Close | CloseBar => {
                    follows_formula =
                        open.pop().is_some_and(|it| it.has_comparison && it.start == Open)
                }
                _ => {}
            }
            if let Some(group) = open.last_mut() {
                group.has_comparison |= token.compares() || follows_formula;
            }
        }
        self.commit();
    }
}
