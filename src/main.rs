//! The `nucad` binary.

fn main() -> std::process::ExitCode {
    nucad::run_program()
}
