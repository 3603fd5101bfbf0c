//! Resolves the names and checks the sorts of parsed expressions, which turns them into terms.

mod annotations;
mod identifiers;
mod literals;
mod sorts;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ast::{Expression, Node, Source};
use super::parse::parse_terms;
use crate::algebra::Rat;
use crate::budget::spend;
use crate::frontend::names::symbols::{Symbols, already_declared};
use crate::frontend::numbers::{root_in_interval, root_in_order, root_object};
use crate::frontend::span::{Error, Span};
use crate::term::{Definition, FunctionId, Signature, Sort, TermError, TermId, TermMark, Terms};

/// What a command names. These become symbols if it succeeds.
#[derive(Default)]
pub struct Names<'s> {
    /// By `:named`.
    pub terms: IndexMap<&'s str, TermId, FxBuildHasher>,
    /// The abstract values that are read for the first time, as new constants.
    pub abstract_values: IndexMap<&'s str, TermId, FxBuildHasher>,
}

impl Names<'_> {
    pub fn get(&self, name: &str) -> Option<TermId> {
        self.terms.get(name).or(self.abstract_values.get(name)).copied()
    }
}

/// The stack machine that runs the [`Node`]s of one command.
pub struct Elaborator<'a, 's> {
    source: &'a Source<'s>,
    symbols: &'a Symbols,
    terms: &'a mut Terms,
    /// The terms from before this command.
    start: TermMark,
    stack: Vec<TermId>,
    sorts: Vec<Sort>,
    pending_names: Vec<Span>,
    /// Each local name's term, and its position in `shadowed`.
    locals: FxHashMap<&'s str, (TermId, usize)>,
    /// For each open binding, what its name meant before.
    shadowed: Vec<(&'s str, Option<(TermId, usize)>)>,
    /// The variables of the open quantifiers and of the function, outermost first.
    variables: Vec<TermId>,
    sort_parameters: &'a [Span],
    /// Whether calls stay folded, since the term is the body of a function.
    is_in_function: bool,
    /// Whether the term is the value of an attribute.
    is_in_attribute: bool,
    /// Whether a name for any sort has occurred.
    pub is_polymorphic: bool,
    /// The functions that this command defines by recursion.
    pub functions: IndexMap<&'s str, FunctionId, FxBuildHasher>,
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
            is_in_function: false,
            is_in_attribute: false,
            is_polymorphic: false,
            functions: IndexMap::default(),
            names: Names::default(),
        }
    }

    /// A term of any sort that has values.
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
        self.pop_as(Sort::Bool, expression.span)
    }

    /// The rational constant at this place.
    pub fn rational(&mut self, span: Span) -> Result<Rat, Error> {
        let terms = self.attribute_terms(span);
        let number = terms.first().and_then(|&term| self.terms.as_number(term));
        number.cloned().ok_or_else(|| span.error("expected a rational constant"))
    }

    pub fn definition(&mut self, expression: &Expression) -> Result<Definition, Error> {
        self.is_in_function = true;
        let mut body = self.term(expression)?;
        if self.stack.is_empty() {
            body = self.terms.unfold(body).map_err(|fault| expression.span.error(fault))?;
        }
        Ok(Definition { parameters: self.stack.as_slice().into(), body, is_recursive: false })
    }

    /// Defines functions that may call each other, and adds them to `functions`.
    pub fn recursion(
        &mut self,
        heads: &[(Span, Expression)],
        bodies: &[Expression],
    ) -> Result<(), Error> {
        let text = self.source.text;
        for (name, head) in heads {
            self.run(head)?;
            let (parameters, result) = (self.close_function(), self.pop_sort());
            let sorts = parameters.iter().map(|&parameter| self.terms.sort(parameter)).collect();
            let signature = Signature {
                name: name.symbol(text).into(),
                parameters: sorts,
                result: Some(result),
            };
            let (function, body) =
                (self.terms.declare_function(signature), self.terms.truth(false));
            self.terms
                .define_function(function, Definition { parameters, body, is_recursive: true });
            if self.functions.insert(name.symbol(text), function).is_some() {
                return Err(already_declared(*name, text));
            }
        }
        self.is_in_function = true;
        for (position, ((_, head), written)) in heads.iter().zip(bodies).enumerate() {
            self.run(head)?;
            let result = self.pop_sort();
            self.run(written)?;
            let body = self.pop_as(result, written.span)?;
            let definition =
                Definition { parameters: self.close_function(), body, is_recursive: true };
            self.terms.define_function(self.functions[position], definition);
        }
        Ok(())
    }

    fn close_function(&mut self) -> Box<[TermId]> {
        self.close_variables(self.stack.len() as u32);
        std::mem::take(&mut self.stack).into()
    }

    /// The sorts that an expression lists, in which `parameters` may occur.
    pub fn sorts(
        &mut self,
        parameters: &'a [Span],
        expression: &Expression,
    ) -> Result<Vec<Sort>, Error> {
        self.sort_parameters = parameters;
        self.run(expression)?;
        Ok(std::mem::take(&mut self.sorts))
    }

    fn run(&mut self, expression: &Expression) -> Result<(), Error> {
        self.source.nodes(expression).iter().try_for_each(|node| {
            spend(10).map_err(|stop| expression.span.error(TermError::from(stop)))?;
            self.step(node)
        })
    }

    /// The terms at a place inside an attribute; none if they are faulty.
    fn attribute_terms(&mut self, span: Span) -> Vec<TermId> {
        let Some((nodes, count)) = parse_terms(self.source.text, span) else { return Vec::new() };
        let lengths =
            [self.stack.len(), self.sorts.len(), self.pending_names.len(), self.variables.len()];
        let bindings = self.shadowed.len();
        self.is_in_attribute = true;
        let is_sound = nodes.iter().all(|node| self.step(node).is_ok());
        self.is_in_attribute = false;
        let terms = if is_sound { top(&self.stack, count).to_vec() } else { Vec::new() };
        self.unbind((self.shadowed.len() - bindings) as u32);
        self.stack.truncate(lengths[0]);
        self.sorts.truncate(lengths[1]);
        self.pending_names.truncate(lengths[2]);
        self.variables.truncate(lengths[3]);
        terms
    }

    fn step(&mut self, node: &Node) -> Result<(), Error> {
        let text = self.source.text;
        let (taken, term) = match *node {
            Node::Number(span) => (0, self.number(span)?),
            Node::Symbol(span) => (0, self.constant(span)?),
            Node::Apply(head, count) => (count, self.apply(head, count)?),
            Node::Indexed(head, count) => (count, self.indexed(head, count)?),
            Node::Qualified(head, count) => (count, self.qualified(head, count)?),
            Node::Literal(span) => (0, self.literal(span)?),
            Node::ForeignBinder(span) => (0, self.foreign_binder(span)?),
            Node::Variable(span) => {
                let sort = self.pop_sort();
                (0, self.open_variable(span.symbol(text), sort))
            }
            Node::RootVariable => (0, self.open_variable("x", Sort::Real)),
            Node::Quantify(quantifier, count, span) => {
                let body = self.pop_as(Sort::Bool, span)?;
                self.close_variables(count);
                (count, self.terms.quantify(quantifier, top(&self.stack, count), body))
            }
            Node::RootObject(span) => {
                self.close_variables(1);
                self.algebraic(span, 3, root_object)?
            }
            Node::RootInInterval(span, count) => {
                self.algebraic(span, count + 2, root_in_interval)?
            }
            Node::RootInOrder(span, count) => self.algebraic(span, count + 1, root_in_order)?,
            Node::Sort(name, count) => {
                return self.apply_sort(name, count).map(|sort| self.sorts.push(sort));
            }
            Node::IndexedSort(span) => {
                return self.indexed_sort(span).map(|sort| self.sorts.push(sort));
            }
            Node::Ascribe(span) => {
                let sort = self.pop_sort();
                (0, self.pop_as(sort, span)?)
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
        };
        self.stack.truncate(self.stack.len() - taken as usize);
        self.stack.push(term);
        Ok(())
    }

    fn algebraic(
        &mut self,
        span: Span,
        count: u32,
        read: fn(&mut Terms, &[TermId]) -> Result<TermId, String>,
    ) -> Result<(u32, TermId), Error> {
        Ok((count, read(self.terms, top(&self.stack, count)).map_err(|fault| span.error(fault))?))
    }

    fn pop(&mut self) -> TermId {
        self.stack.pop().expect("the grammar supplies the operands")
    }

    fn pop_sort(&mut self) -> Sort {
        self.sorts.pop().expect("the grammar supplies the sorts")
    }

    /// Takes the top term, which stands at `span` and must fit a sort.
    fn pop_as(&mut self, sort: Sort, span: Span) -> Result<TermId, Error> {
        let term = self.pop();
        self.expect(term, sort, span).or_else(|error| self.member(span, sort).ok_or(error))
    }

    fn expect(&mut self, term: TermId, sort: Sort, span: Span) -> Result<TermId, Error> {
        self.terms.coerce(term, sort).ok_or_else(|| {
            let [found, expected] =
                [self.terms.sort(term), sort].map(|sort| self.terms.sort_text(sort));
            span.error(format!("this term is {found}, but must be {expected}"))
        })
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
}

fn top<T>(stack: &[T], count: u32) -> &[T] {
    &stack[stack.len() - count as usize..]
}
