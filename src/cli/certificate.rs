//! The file of `--proof`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::files::at_path;
use crate::frontend::session::Interpreter;
use crate::proof::{Format, Refusal};

/// What the place of a certificate has.
enum Content {
    Nothing,
    Certificate,
    Other,
}

fn content(path: &Path) -> io::Result<Content> {
    let (headers, mut start) = ([Format::Nucad, Format::Coq].map(Format::header), Vec::new());
    if path.is_file() {
        let longest = headers.iter().map(|header| header.len() as u64).fold(0, u64::max);
        File::open(path)?.take(longest).read_to_end(&mut start)?;
    }
    Ok(match &start[..] {
        [] => Content::Nothing,
        _ if headers.iter().any(|of| start.starts_with(of.as_bytes())) => Content::Certificate,
        _ => Content::Other,
    })
}

/// Whether there is no file, an empty one or a certificate. A pipe may bring a script.
pub fn is_place(path: &Path) -> bool {
    path.is_file() == path.exists()
        && matches!(content(path), Ok(Content::Nothing | Content::Certificate))
}

/// Removes an earlier certificate, which might be taken for that of this run. Another file may well be the script.
pub fn clear(path: &Path) -> io::Result<()> {
    let cleared = content(path).and_then(|content| match content {
        Content::Nothing => Ok(()),
        Content::Certificate => fs::remove_file(path),
        Content::Other => {
            Err(io::Error::other("this is no certificate, so --proof does not replace it"))
        }
    });
    cleared.map_err(at_path(path))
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
