//! Resolves the names and checks the sorts of parsed expressions, which turns them into terms.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::algebraic::{root_in_interval, root_object};
use super::ast::{Attribute, Error, Expression, Node, Source, Span};
use super::lexer::is_number;
use super::symbols::{SortTemplate, Symbol, Symbols};
use super::vocabulary::{extra_function, refusal, standard_function};
use crate::algebra::{Int, Rat};
use crate::formula::term::{
    MAX_EXPANSION, MAX_NUMBER_BITS, Sort, TermError, TermId, TermMark, Terms, Traits,
};

/// How many more terms a command may stand for with each byte of its text.
const TERMS_PER_BYTE: usize = 16;

/// The terms that a command names, which become symbols if it succeeds.
pub type Names<'a> = IndexMap<&'a str, TermId, FxBuildHasher>;

/// The stack machine that runs the [`Node`]s of one command.
pub struct Elaborator<'a, 's> {
    source: &'a Source<'s>,
    symbols: &'a Symbols,
    terms: &'a mut Terms,
    /// The terms from before this command.
    start: TermMark,
    stack: Vec<TermId>,
    sorts: Vec<SortTemplate>,
    pending_names: Vec<Span>,
    /// Each local name's term, and its position in `shadowed`.
    locals: FxHashMap<&'s str, (TermId, usize)>,
    /// For each open binding, what its name meant before.
    shadowed: Vec<(&'s str, Option<(TermId, usize)>)>,
    /// The variables of the open quantifiers and of the function, outermost first.
    variables: Vec<TermId>,
    sort_parameters: &'a [Span],
    pub names: Names<'s>,
}

impl<'a, 's> Elaborator<'a, 's> {
    pub fn new(source: &'a Source<'s>, symbols: &'a Symbols, terms: &'a mut Terms) -> Self {
        Elaborator {
            source,
            symbols,
            start: terms.mark(),
            terms,
            stack: Vec::new(),
            sorts: Vec::new(),
            pending_names: Vec::new(),
            locals: FxHashMap::default(),
            shadowed: Vec::new(),
            variables: Vec::new(),
            sort_parameters: &[],
            names: Names::default(),
        }
    }

    /// A term of sort `Real` or `Bool`.
    pub fn term(&mut self, expression: &Expression) -> Result<TermId, Error> {
        self.run(expression)?;
        let term = self.pop();
        match self.terms.sort(term) {
            Sort::Root => Err(expression.span.error(TermError::RootComparison)),
            _ => Ok(term),
        }
    }

    pub fn formula(&mut self, expression: &Expression) -> Result<TermId, Error> {
        self.run(expression)?;
        self.expect(Sort::Bool, expression.span)?;
        Ok(self.pop())
    }

    pub fn definition(&mut self, expression: &Expression) -> Result<Symbol, Error> {
        let body = self.term(expression)?;
        Ok(Symbol::Defined { parameters: self.stack.as_slice().into(), body })
    }

    pub fn sort(&mut self, expression: &Expression) -> Result<Sort, Error> {
        self.run(expression)?;
        Ok(self.pop_sort())
    }

    pub fn sort_template(
        &mut self,
        parameters: &'a [Span],
        expression: &Expression,
    ) -> Result<SortTemplate, Error> {
        self.sort_parameters = parameters;
        self.run(expression)?;
        Ok(self.sorts[0])
    }

    fn run(&mut self, expression: &Expression) -> Result<(), Error> {
        self.source.nodes(expression).iter().try_for_each(|node| self.step(node))
    }

    fn step(&mut self, node: &Node) -> Result<(), Error> {
        let text = self.source.text;
        let (taken, term) = match *node {
            Node::Number(span) => (0, self.number(span, span.of(text))?),
            Node::Symbol(span) => (0, self.constant(span)?),
            Node::Apply(head, count) => (count, self.apply(head, count)?),
            Node::Variable(span) => {
                let sort = self.pop_sort();
                (0, self.open_variable(span.symbol(text), sort))
            }
            Node::RootVariable => (0, self.open_variable("x", Sort::Real)),
            Node::Quantify(quantifier, count, body) => {
                self.expect(Sort::Bool, body)?;
                self.close_variables(count);
                let body = self.pop();
                (count, self.terms.quantify(quantifier, top(&self.stack, count), body))
            }
            Node::RootObject(span) => {
                self.close_variables(1);
                (
                    3,
                    root_object(self.terms, top(&self.stack, 3))
                        .map_err(|fault| span.error(fault))?,
                )
            }
            Node::RootInInterval(span, count) => {
                let root = root_in_interval(self.terms, top(&self.stack, count + 2));
                (count + 2, root.map_err(|fault| span.error(fault))?)
            }
            Node::Sort(name, count) => return self.apply_sort(name, count),
            Node::Ascribe(span) => {
                let sort = self.pop_sort();
                return self.expect(sort, span);
            }
            Node::Name(span) => {
                self.pending_names.push(span);
                return Ok(());
            }
            Node::Bind(count) => return self.bind_all(count),
            Node::Unbind(count) => {
                self.unbind(count);
                return Ok(());
            }
            Node::Annotate(ref attribute) => return self.annotate(attribute),
            Node::Foreign(span) => {
                return Err(
                    span.error(format!("{} is not part of real arithmetic", span.excerpt(text)))
                );
            }
        };
        self.stack.truncate(self.stack.len() - taken as usize);
        self.stack.push(term);
        Ok(())
    }

    fn pop(&mut self) -> TermId {
        self.stack.pop().expect("the grammar supplies the operands")
    }

    fn pop_sort(&mut self) -> Sort {
        match self.sorts.pop() {
            Some(SortTemplate::Fixed(sort)) => sort,
            _ => unreachable!("only a define-sort has parameters"),
        }
    }

    /// Checks the sort of the top term, which stands at `span`.
    fn expect(&self, expected: Sort, span: Span) -> Result<(), Error> {
        match self.terms.sort(top(&self.stack, 1)[0]) {
            found if found == expected => Ok(()),
            found => Err(span.error(format!("this term is {found}, but must be {expected}"))),
        }
    }

    fn number(&mut self, span: Span, word: &str) -> Result<TermId, Error> {
        let number = parse_number(word).ok_or_else(|| span.error(TermError::Number))?;
        Ok(self.terms.number(number))
    }

    fn constant(&mut self, span: Span) -> Result<TermId, Error> {
        let (written, name) = (span.of(self.source.text), span.symbol(self.source.text));
        if let Some(&(term, _)) = self.locals.get(name) {
            return Ok(term);
        }
        match (self.symbols.terms.get(name), name) {
            (Some(Symbol::Declared(term) | Symbol::Named(term)), _) => Ok(*term),
            (Some(Symbol::Defined { .. }), _) => self.apply(span, 0),
            (None, "true" | "false") => Ok(self.terms.truth(name == "true")),
            _ if self.names.contains_key(name) => Ok(self.names[name]),
            _ if written.strip_prefix('-').is_some_and(is_number) => self.number(span, written),
            _ => Err(self.unknown("constant", span)),
        }
    }

    fn apply(&mut self, head: Span, count: u32) -> Result<TermId, Error> {
        let (name, arguments) = (head.symbol(self.source.text), top(&self.stack, count));
        let function =
            standard_function(name).filter(|_| count > 0 || self.symbols.terms.get(name).is_none());
        let result = if let Some(function) = function {
            self.terms.apply(function, arguments)
        } else if let Some(Symbol::Defined { parameters, body }) = self.symbols.terms.get(name) {
            self.terms.instantiate(parameters, *body, arguments)
        } else if let Some(function) = extra_function(name) {
            self.terms.apply(function, arguments)
        } else if self.symbols.is_taken(name) || self.locals.contains_key(name) {
            return Err(head.error(format!(
                "{} is a constant, not a function",
                head.excerpt(self.source.text)
            )));
        } else {
            return Err(self.unknown("function", head));
        };
        let allowance = MAX_EXPANSION + TERMS_PER_BYTE * self.source.text.len();
        let result = if self.terms.mark().since(self.start) > allowance {
            Err(TermError::Expansion)
        } else {
            result
        };
        result.map_err(|fault| head.error(format!("{}: {fault}", head.excerpt(self.source.text))))
    }

    fn unknown(&self, kind: &str, span: Span) -> Error {
        let text = self.source.text;
        match refusal(span.symbol(text)) {
            Some(reason) => span.error(format!("{}: {reason}", span.excerpt(text))),
            None => span.error(format!("unknown {kind} {}", span.excerpt(text))),
        }
    }

    fn apply_sort(&mut self, span: Span, count: u32) -> Result<(), Error> {
        let text = self.source.text;
        let name = span.symbol(text);
        let parameter = self.sort_parameters.iter().position(|other| other.symbol(text) == name);
        let template = match (parameter, self.symbols.sort(name)) {
            (Some(position), _) if count == 0 => SortTemplate::Parameter(position),
            (None, Some(alias)) if alias.arity == count as usize => match alias.template {
                SortTemplate::Parameter(position) => top(&self.sorts, count)[position],
                fixed => fixed,
            },
            (None, None) => {
                return Err(span.error(format!(
                    "the sort {} is not supported, only Real and Bool",
                    span.excerpt(text)
                )));
            }
            _ => {
                return Err(span.error(format!(
                    "the sort {} has the wrong number of arguments",
                    span.excerpt(text)
                )));
            }
        };
        self.sorts.truncate(self.sorts.len() - count as usize);
        self.sorts.push(template);
        Ok(())
    }

    /// Returns the position of the binding that this one shadows.
    fn bind(&mut self, name: &'s str, term: TermId) -> Option<usize> {
        let previous = self.locals.insert(name, (term, self.shadowed.len()));
        self.shadowed.push((name, previous));
        previous.map(|(_, position)| position)
    }

    fn bind_all(&mut self, count: u32) -> Result<(), Error> {
        let (text, first) = (self.source.text, self.shadowed.len());
        for _ in 0..count {
            let (span, term) = (self.pending_names.pop().unwrap_or_default(), self.pop());
            if self.bind(span.symbol(text), term).is_some_and(|position| position >= first) {
                return Err(span.error(format!("{} is bound twice in one let", span.excerpt(text))));
            }
        }
        Ok(())
    }

    fn unbind(&mut self, count: u32) {
        for (name, previous) in self.shadowed.drain(self.shadowed.len() - count as usize..).rev() {
            match previous {
                Some(binding) => self.locals.insert(name, binding),
                None => self.locals.remove(name),
            };
        }
    }

    fn open_variable(&mut self, name: &'s str, sort: Sort) -> TermId {
        let variable = self.terms.bound_variable(name, sort);
        self.bind(name, variable);
        self.variables.push(variable);
        variable
    }

    fn close_variables(&mut self, count: u32) {
        self.unbind(count);
        self.variables.truncate(self.variables.len() - count as usize);
    }

    fn annotate(&mut self, attribute: &Attribute) -> Result<(), Error> {
        let text = self.source.text;
        if attribute.keyword.of(text) != ":named" {
            return Ok(());
        }
        let is_symbol = |span: &Span| {
            !span.of(text).starts_with(|first| matches!(first, '(' | '"' | '#' | '0'..='9'))
        };
        let span = attribute
            .value
            .filter(is_symbol)
            .ok_or_else(|| attribute.keyword.error(":named needs a symbol"))?;
        let term = top(&self.stack, 1)[0];
        if self.terms.sort(term) == Sort::Root || self.is_open(term) {
            return Err(span.error("only a closed term of sort Real or Bool can be named"));
        }
        if self.symbols.is_taken(span.symbol(text))
            || self.names.insert(span.symbol(text), term).is_some()
        {
            return Err(already_declared(span, text));
        }
        Ok(())
    }

    /// Whether `term` holds a variable that is bound outside it.
    fn is_open(&self, term: TermId) -> bool {
        let Some(&outermost) = self.variables.first() else { return false };
        let may_be_open = |term| term >= outermost && self.terms.has(term, Traits::BOUND);
        self.terms
            .descendants(&[term], may_be_open)
            .iter()
            .any(|term| self.variables.binary_search(term).is_ok())
    }
}

pub fn already_declared(name: Span, text: &str) -> Error {
    name.error(format!("{} is already declared", name.excerpt(text)))
}

fn top<T>(stack: &[T], count: u32) -> &[T] {
    &stack[stack.len() - count as usize..]
}

/// The value of a numeral or decimal, perhaps with a minus sign; `None` if it is too long.
fn parse_number(word: &str) -> Option<Rat> {
    let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
    let fraction = fraction.trim_end_matches('0');
    if (whole.len() + fraction.len()) * 10 / 3 > MAX_NUMBER_BITS {
        return None;
    }
    if fraction.is_empty() {
        return whole
            .parse::<i64>()
            .map(Rat::from)
            .or_else(|_| whole.parse::<Int>().map(Rat::from))
            .ok();
    }
    let digits: Int = [whole, fraction].concat().parse().ok()?;
    Some(Rat::from_parts_signed(digits, Int::from(10).pow(fraction.len())))
}
