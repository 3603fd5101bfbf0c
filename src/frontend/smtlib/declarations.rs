//! The commands that introduce constants, functions and sorts.

use itertools::Itertools;

use super::ast::{Expression, Source};
use super::elaborate::Names;
use super::lexer::items;
use crate::algebra::Rat;
use crate::frontend::names::builtins::standard_function;
use crate::frontend::names::symbols::{SortAlias, Symbol, already_declared};
use crate::frontend::print::sexpr;
use crate::frontend::session::Interpreter;
use crate::frontend::span::{Error, Span};
use crate::frontend::tuning::{LARGE_BODY, MOST_SORT_PARAMETERS};
use crate::term::{Definition, Signature, Sort, SortName};

/// A datatype as it was declared.
struct Datatype {
    name: Span,
    arity: usize,
    /// Each a name, or a list of a name and selectors.
    constructors: Vec<Span>,
}

impl Interpreter {
    pub(super) fn introduce_all(&mut self, names: Names) {
        for (name, constant) in names.abstract_values {
            self.introduce_abstract_value(name, constant);
        }
        for (name, term) in names.terms {
            self.introduce(name, Symbol::Named(term));
        }
    }

    fn introduce_sort(&mut self, name: &str, alias: SortAlias) {
        self.context.keep_terms(self.declaration_level());
        self.symbols.sorts.insert(name, self.declaration_level(), alias);
    }

    /// The name at this place, if a function can have it.
    fn function_name<'s>(
        &self,
        name: Span,
        text: &'s str,
        names: &Names,
    ) -> Result<&'s str, Error> {
        let symbol = name.symbol(text);
        let is_taken = self.symbols.is_taken(symbol)
            || names.get(symbol).is_some()
            || standard_function(symbol).is_some();
        if is_taken { Err(already_declared(name, text)) } else { Ok(symbol) }
    }

    fn sort_name<'s>(&self, name: Span, text: &'s str) -> Result<&'s str, Error> {
        let symbol = name.symbol(text);
        if self.symbols.is_sort_taken(symbol) {
            Err(already_declared(name, text))
        } else {
            Ok(symbol)
        }
    }

    pub(super) fn declare(
        &mut self,
        source: &Source,
        name: Span,
        sorts: &Expression,
    ) -> Result<(), Error> {
        let mut elaborator = self.elaborator(source);
        let (mut parameters, is_polymorphic) =
            (elaborator.sorts(&[], sorts)?, elaborator.is_polymorphic);
        let (result, symbol) = (parameters.pop(), name.symbol(source.text));
        if self.symbols.is_taken(symbol)
            || (!parameters.is_empty() && standard_function(symbol).is_some())
        {
            return Err(already_declared(name, source.text));
        }
        let terms = &mut self.context.terms;
        let meaning = match result {
            _ if is_polymorphic => Symbol::Foreign,
            Some(sort) if parameters.is_empty() => Symbol::Declared(terms.constant(symbol, sort)),
            _ => Symbol::Function(terms.declare_function(Signature {
                name: symbol.into(),
                parameters: parameters.into(),
                result,
            })),
        };
        self.introduce(symbol, meaning);
        Ok(())
    }

    /// A definition that the solver cannot take is an error only where it is used.
    pub(super) fn define(
        &mut self,
        source: &Source,
        name: Span,
        body: &Expression,
    ) -> Result<(), Error> {
        let start = self.context.terms.mark();
        let mut elaborator = self.elaborator(source);
        let (definition, names) = match elaborator.definition(body) {
            Err(error) if error.is_unsupported => (Err(error.message), Names::default()),
            result => (Ok(result?), elaborator.names),
        };
        let symbol = self.function_name(name, source.text, &names)?;
        let terms = &mut self.context.terms;
        let meaning = definition.map_or_else(
            |cause| Symbol::Unsupported(cause.into()),
            |definition| {
                let Definition { parameters, body, .. } = definition.clone();
                let stand_in = (!parameters.is_empty() && terms.mark().since(start) > LARGE_BODY)
                    .then(|| {
                        let sorts =
                            parameters.iter().map(|&parameter| terms.sort(parameter)).collect();
                        let result = Some(if terms.sort(body) == Sort::Numeral {
                            Sort::Real
                        } else {
                            terms.sort(body)
                        });
                        let function = terms.declare_function(Signature {
                            name: symbol.into(),
                            parameters: sorts,
                            result,
                        });
                        terms.define_function(function, definition);
                        function
                    });
                Symbol::Defined { parameters, body, stand_in }
            },
        );
        self.introduce_all(names);
        self.introduce(symbol, meaning);
        Ok(())
    }

    pub(super) fn define_recursive(
        &mut self,
        source: &Source,
        heads: &[(Span, Expression)],
        bodies: &[Expression],
    ) -> Result<(), Error> {
        if heads.len() != bodies.len() {
            return Err(heads[0].0.error(format!(
                "{} functions have {} bodies",
                heads.len(),
                bodies.len()
            )));
        }
        let mut elaborator = self.elaborator(source);
        let (result, functions, names) =
            (elaborator.recursion(heads, bodies), elaborator.functions, elaborator.names);
        let cause = match result {
            Err(error) if error.is_unsupported => Some(Box::<str>::from(error.message)),
            result => result.map(|()| None)?,
        };
        heads
            .iter()
            .try_for_each(|(name, _)| self.function_name(*name, source.text, &names).map(drop))?;
        if cause.is_none() {
            self.introduce_all(names);
        }
        for (name, function) in functions {
            self.introduce(
                name,
                cause.clone().map_or(Symbol::Function(function), Symbol::Unsupported),
            );
        }
        Ok(())
    }

    pub(super) fn define_sort(
        &mut self,
        source: &Source,
        name: Span,
        parameters: &[Span],
        sort: &Expression,
    ) -> Result<(), Error> {
        let mut elaborator = self.elaborator(source);
        let (template, is_variable) =
            (elaborator.sorts(parameters, sort)?[0], elaborator.is_polymorphic);
        let symbol = self.sort_name(name, source.text)?;
        self.introduce_sort(symbol, SortAlias { arity: parameters.len(), template, is_variable });
        Ok(())
    }

    pub(super) fn declare_sort(
        &mut self,
        text: &str,
        name: Span,
        arity: Option<Span>,
    ) -> Result<(), Error> {
        let (symbol, arity) =
            (self.sort_name(name, text)?, arity.map_or(Ok(0), |span| parameter_count(text, span))?);
        let id = self
            .context
            .terms
            .declare_sort(template(symbol, arity))
            .map_err(|fault| name.error(fault))?;
        self.introduce_sort(
            symbol,
            SortAlias { arity, template: Sort::Uninterpreted(id), is_variable: false },
        );
        Ok(())
    }

    pub(super) fn declare_sort_parameter(&mut self, text: &str, name: Span) -> Result<(), Error> {
        let symbol = self.sort_name(name, text)?;
        let id = self
            .context
            .terms
            .declare_sort(template(symbol, 0))
            .map_err(|fault| name.error(fault))?;
        self.introduce_sort(
            symbol,
            SortAlias { arity: 0, template: Sort::Foreign(id), is_variable: true },
        );
        Ok(())
    }

    pub(super) fn declare_datatype(
        &mut self,
        text: &str,
        name: Span,
        body: Span,
    ) -> Result<(), Error> {
        self.introduce_datatypes(text, &[datatype(text, name, body)?])
    }

    /// In the form of SMT-LIB 2.6, or in the older one that starts with the parameters.
    pub(super) fn declare_datatypes(
        &mut self,
        text: &str,
        heads: Span,
        bodies: Span,
    ) -> Result<(), Error> {
        let (names, bodies) = (list(text, heads)?, list(text, bodies)?);
        let is_old = names.iter().all(|&name| items(text, name).is_none());
        if !is_old && names.len() != bodies.len() {
            return Err(heads.error(format!(
                "{} datatypes have {} lists of constructors",
                names.len(),
                bodies.len()
            )));
        }
        let read = |(position, &body): (usize, &Span)| match is_old {
            true => Ok(Datatype {
                name: leading_name(text, body)?,
                arity: names.len(),
                constructors: list(text, body)?.split_off(1),
            }),
            false => datatype(text, leading_name(text, names[position])?, body),
        };
        let datatypes: Result<Vec<Datatype>, Error> = bodies.iter().enumerate().map(read).collect();
        self.introduce_datatypes(text, &datatypes?)
    }

    /// Constructors and selectors may share names with each other and with earlier symbols. The first has
    /// the bare name, and `as` reaches the others.
    fn introduce_datatypes(&mut self, text: &str, datatypes: &[Datatype]) -> Result<(), Error> {
        let mut checked: Vec<(&str, SortAlias, Vec<&str>)> = Vec::new();
        for Datatype { name, arity, constructors } in datatypes {
            let symbol = self.sort_name(*name, text)?;
            if checked.iter().any(|(other, ..)| *other == symbol) {
                return Err(already_declared(*name, text));
            }
            if constructors.is_empty() {
                return Err(name.error("a datatype needs a constructor"));
            }
            let mut operations = Vec::new();
            for &constructor in constructors {
                let selectors = items(text, constructor).unwrap_or_default().into_iter().skip(1);
                for part in [constructor].into_iter().chain(selectors) {
                    operations.push(leading_name(text, part)?.symbol(text));
                }
            }
            let is_enumeration = *arity == 0 && operations.len() == constructors.len();
            if is_enumeration
                && let Some(twice) =
                    constructors.iter().zip(&operations).duplicates_by(|pair| pair.1).next()
            {
                return Err(already_declared(leading_name(text, *twice.0)?, text));
            }
            let members =
                operations.iter().filter(|_| is_enumeration).map(|&member| member.into()).collect();
            let id = self
                .context
                .terms
                .declare_sort(SortName { constructors: members, ..template(symbol, *arity) });
            let template = id.map(if is_enumeration { Sort::Enumeration } else { Sort::Foreign });
            let template = template.map_err(|fault| name.error(fault))?;
            checked.push((
                symbol,
                SortAlias { arity: *arity, template, is_variable: false },
                operations,
            ));
        }
        for (symbol, alias, operations) in checked {
            self.introduce_sort(symbol, alias);
            for (position, operation) in operations.into_iter().enumerate() {
                let meaning = match alias.template {
                    _ if self.symbols.is_taken(operation) => continue,
                    sort @ Sort::Enumeration(_) => Symbol::Constructor(
                        self.context.terms.number_of_sort(Rat::from(position), sort),
                    ),
                    _ => Symbol::Foreign,
                };
                self.introduce(operation, meaning);
            }
        }
        Ok(())
    }
}

fn template(name: &str, arity: usize) -> SortName {
    let arguments = (0..arity as u32).map(Sort::Parameter).collect();
    SortName { head: sexpr::symbol(name).into(), arguments, ..SortName::default() }
}

fn parameter_count(text: &str, span: Span) -> Result<usize, Error> {
    let count = span.of(text).parse().ok().filter(|&count| count <= MOST_SORT_PARAMETERS);
    count.ok_or_else(|| {
        span.error(format!("the arity must be a numeral of at most {MOST_SORT_PARAMETERS}"))
    })
}

fn list(text: &str, span: Span) -> Result<Vec<Span>, Error> {
    items(text, span)
        .ok_or_else(|| span.error(format!("expected a list, but found {}", span.excerpt(text))))
}

/// The symbol at this place, or at the start of the list there.
fn leading_name(text: &str, span: Span) -> Result<Span, Error> {
    let first = items(text, span).map_or(Some(span), |parts| parts.first().copied());
    first
        .filter(|name| name.is_symbol(text))
        .ok_or_else(|| span.error(format!("expected a name, but found {}", span.excerpt(text))))
}

/// From `(CONSTRUCTOR…)` or `(par (NAME…) (CONSTRUCTOR…))`.
fn datatype(text: &str, name: Span, body: Span) -> Result<Datatype, Error> {
    Ok(match list(text, body)?[..] {
        [word, parameters, constructors] if word.of(text) == "par" => Datatype {
            name,
            arity: list(text, parameters)?.len(),
            constructors: list(text, constructors)?,
        },
        ref constructors => Datatype { name, arity: 0, constructors: constructors.to_vec() },
    })
}
