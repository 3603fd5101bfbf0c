//! The file of `--proof`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::files::at_path;
use crate::frontend::session::Interpreter;
use crate::proof::{HEADER, Refusal};

/// Removes an earlier certificate, which might be taken for that of this run. Another file may well be the script.
pub fn clear(path: &Path) -> io::Result<()> {
    let mut start = Vec::new();
    if path.is_file() {
        let read = |file: File| file.take(HEADER.len() as u64).read_to_end(&mut start);
        File::open(path).and_then(read).map_err(at_path(path))?;
    }
    match &start[..] {
        [] => Ok(()),
        start if start == HEADER.as_bytes() => fs::remove_file(path),
        _ => Err(io::Error::other("this is no certificate, so --proof does not replace it")),
    }
    .map_err(at_path(path))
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
