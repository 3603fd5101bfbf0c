//! The library's ways into and out of SMT-LIB.

use crate::algebra::Rat;
use crate::frontend::print::{sexpr, statistics};
use crate::frontend::session::Interpreter;
use crate::frontend::smtlib::ast::{Command, Expression, Source};
use crate::frontend::smtlib::commands::is_query;
use crate::frontend::smtlib::lexer::head;
use crate::frontend::smtlib::parse::parse;
use crate::frontend::smtlib::reader::Reader;
use crate::frontend::span::{Error as Fault, Span};
use crate::solver::api::{
    self, BoolTerm, Constants, Error, RealTerm, Solver, Statement, Term, export_rational,
    export_unambiguous,
};
use crate::solver::{Direction, Level, Options};
use crate::term::{TermId, Terms, Traits};

impl Term {
    /// Writes it in SMT-LIB, as `Display` does. That fails if a solver would refuse it.
    pub fn to_smtlib(&self) -> Result<String, Error> {
        let mut terms = Terms::default();
        let imported = Constants::default().import(&mut terms, &self.0);
        let root = imported.map_err(|fault| Error::Term(fault.to_string()))?;
        sexpr::term(&terms, root, sexpr::Style::default())
            .map_err(|stop| Error::Unknown(stop.into()))
    }
}

impl Solver {
    /// The counters and times of the last question, as `(get-info :all-statistics)` writes them.
    pub fn statistics(&self) -> String {
        statistics::write(&self.context.last_report, None)
    }
}

impl Statement {
    /// What is in force at the end of a script, whose queries are skipped. It may use the names of the `earlier`
    /// commands. Recursive functions and other theories have no [`Term`], and are refused.
    ///
    /// ```
    /// use nucad::Statement;
    ///
    /// let read = Statement::read_script(b"(push) (assert (< x 0)) (pop) (assert (> x 1))", "(declare-const x Real)")?;
    /// assert!(matches!(&read[..], [Statement::Assert { formula, .. }] if formula.to_string() == "(> x 1.0)"));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn read_script(script: &[u8], earlier: &str) -> Result<Vec<Statement>, Error> {
        let mut interpreter = Interpreter::embedded(Options::default());
        interpreter.statements(earlier.as_bytes())?;
        interpreter.statements(script)
    }
}

impl Interpreter {
    fn statements(&mut self, script: &[u8]) -> Result<Vec<Statement>, Error> {
        let (mut reader, mut found) = (Reader::new(script), Vec::<(Level, Statement)>::new());
        while let Some((text, position)) =
            reader.next().map_err(|fault| Error::Term(fault.to_string()))?
        {
            let name = head(text).of(text);
            if name == "exit" {
                break;
            } else if !is_query(name) {
                let stated =
                    self.state(text).map_err(|fault| Error::Term(fault.placed(text, position)))?;
                found.extend(stated);
            }
            match name {
                "pop" => found.retain(|(level, _)| *level <= self.context.level()),
                "reset-assertions" => found.retain(|(level, _)| *level == Level::GLOBAL),
                "reset" => found.clear(),
                _ => {}
            }
        }
        Ok(found.into_iter().map(|(_, statement)| statement).collect())
    }

    /// Executes a command, and returns what it adds.
    fn state(&mut self, text: &str) -> Result<Vec<(Level, Statement)>, Fault> {
        let (name, level, count) = (head(text), self.context.level(), self.assertions.len());
        let objective = match name.of(text) {
            "assert-soft" | "minimize" | "maximize" => self.objective(text)?,
            _ => None,
        };
        self.execute_command(text)?;
        let mut stated = Vec::from_iter(objective.map(|objective| (level, objective)));
        if ["declare-", "define-"].iter().any(|start| name.of(text).starts_with(start)) {
            stated.push((self.declaration_level(), Statement::Declaration(text.into())));
        }
        for position in count..self.assertions.len() {
            let formula = BoolTerm(self.exported(self.context.asserted_term(position), name)?);
            let written = self.assertions[position].as_ref();
            let label = written.and_then(|written| written.name.as_deref()).map(String::from);
            stated.push((level, Statement::Assert { formula, name: label }));
        }
        Ok(stated)
    }

    /// It checks no more than it needs: the command is still to be executed.
    fn objective(&mut self, text: &str) -> Result<Option<Statement>, Fault> {
        let (command, source) = parse(text)?;
        Ok(match &command {
            Command::Optimize(direction, term) => {
                let term = RealTerm(self.read(&source, term)?);
                Some(match direction {
                    Direction::Minimize => Statement::Minimize(term),
                    Direction::Maximize => Statement::Maximize(term),
                })
            }
            Command::AssertSoft(formula, attributes) => {
                let (mut weight, mut group) = (Rat::ONE, "");
                for attribute in attributes {
                    match (attribute.keyword.of(text), attribute.value) {
                        (":id", Some(value)) => group = value.symbol(text),
                        (_, Some(value)) => weight = self.elaborator(&source).rational(value)?,
                        (_, None) => {}
                    }
                }
                let formula = BoolTerm(self.read(&source, formula)?);
                let (weight, group) = (export_rational(&weight), group.into());
                Some(Statement::AssertSoft { formula, weight, group })
            }
            _ => None,
        })
    }

    fn read(&mut self, source: &Source, written: &Expression) -> Result<api::Expression, Fault> {
        let term = self.elaborator(source).term(written)?;
        self.exported(term, written.span)
    }

    fn exported(&mut self, term: TermId, place: Span) -> Result<api::Expression, Fault> {
        let terms = &mut self.context.terms;
        let term = terms.unfold(term).map_err(|fault| place.error(fault))?;
        if terms.has(term, Traits::DEFINED) {
            Err(place.error("a recursive function can be used only in a script that is run"))
        } else if terms.has(term, Traits::FOREIGN) {
            Err(place.error("only arithmetic, functions, arrays and enumerations can be read"))
        } else {
            Ok(export_unambiguous(terms, term))
        }
    }
}
