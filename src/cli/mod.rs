//! The `nucad` program.

mod arguments;
mod script;

use std::io;
use std::process::ExitCode;

use arguments::Arguments;

/// The entry point of the binary. It is not part of the library's interface.
#[doc(hidden)]
pub fn main() -> ExitCode {
    if std::env::var_os("RUST_LOG").is_some() {
        env_logger::init();
    }
    match script::run(&Arguments::from_environment()) {
        Ok(status) => status,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("nucad: {error}");
            ExitCode::from(2)
        }
    }
}
