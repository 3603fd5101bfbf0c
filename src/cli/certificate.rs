//! The file of `--proof`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::files::at_path;
use crate::frontend::session::Interpreter;
use crate::proof::{HEADER, Refusal};

/// Removes an earlier certificate, which might be taken for that of this run. Any other file stays until there is one.
pub fn clear(path: &Path) -> io::Result<()> {
    let mut start = [0; HEADER.len()];
    let is_certificate = path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == HEADER.as_bytes();
    if is_certificate { fs::remove_file(path).map_err(at_path(path)) } else { Ok(()) }
}

/// Writes a certificate of the last answer, or says why there is none. Tells whether the answer stands.
pub fn write(path: &Path, interpreter: &mut Interpreter, is_infix: bool) -> io::Result<bool> {
    let certificate = match is_infix {
        true => Err(Refusal::unsupported("ordinary notation, which the checker does not read")),
        false => interpreter.certificate(),
    };
    match certificate {
        Ok(text) => fs::write(path, text).map_err(at_path(path)).map(|()| true),
        Err(refusal) => {
            _ = writeln!(io::stderr(), "nucad: no certificate: {refusal}");
            Ok(refusal != Refusal::Contradicted)
        }
    }
}
