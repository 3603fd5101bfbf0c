//! Writes the replies to the chosen channel.

use std::fs::OpenOptions;
use std::io::{self, Write};

use super::interpreter::{Interpreter, Reply};
use super::labelled::Labelled;

/// An interpreter with its output.
pub struct Session<W> {
    pub interpreter: Interpreter,
    standard_output: W,
    /// The name of the regular channel, and its writer unless that is `standard_output`.
    channel: (String, Option<Box<dyn Write>>),
    pub has_failed: bool,
    pub has_ended: bool,
}

impl<W: Write> Session<W> {
    pub fn new(interpreter: Interpreter, standard_output: W) -> Session<W> {
        let channel = (interpreter.settings.regular_channel.clone(), None);
        Session { interpreter, standard_output, channel, has_failed: false, has_ended: false }
    }

    pub fn answer(&mut self, reply: Reply) -> io::Result<()> {
        self.has_ended |= reply == Reply::Exit;
        match reply {
            Reply::Text(text) => self.write_line(text),
            // Whatever could not be written is still in the buffer.
            Reply::Sent => self.standard_output.flush(),
            _ if self.interpreter.settings.print_success => self.write_line("success".into()),
            _ => Ok(()),
        }
    }

    pub fn write_line(&mut self, mut line: String) -> io::Result<()> {
        line.push('\n');
        let writer: &mut dyn Write = match &mut self.channel.1 {
            Some(writer) => writer,
            None => &mut self.standard_output,
        };
        writer.write_all(line.as_bytes())?;
        writer.flush()
    }

    /// Follows a change of `:regular-output-channel`, or undoes it.
    pub fn switch_channel(&mut self) -> Result<(), String> {
        let name = &mut self.interpreter.settings.regular_channel;
        if *name == self.channel.0 {
            return Ok(());
        }
        let name = std::mem::replace(name, self.channel.0.clone());
        let writer: Option<Box<dyn Write>> = match name.as_str() {
            "stdout" => None,
            _ if !self.interpreter.owns_standard_output => {
                return Err("the output of this script cannot be redirected".into());
            }
            "stderr" => Some(Box::new(Labelled::new("standard error", io::stderr()))),
            path => {
                let file = OpenOptions::new().append(true).create(true).open(path);
                let file = file.map_err(|error| format!("cannot open {path}: {error}"))?;
                Some(Box::new(Labelled::new(path, file)))
            }
        };
        self.interpreter.settings.regular_channel = name.clone();
        self.channel = (name, writer);
        Ok(())
    }
}
