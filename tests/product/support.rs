//! Ways to run the program.

use std::io::{BufRead, BufReader, Seek, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub const NUCAD: &str = env!("CARGO_BIN_EXE_nucad");

/// Six dense equations of degree seven, which no method decides in the time of a test.
pub fn hard_problem() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut script: String = (0..6).map(|index| format!("(declare-const h{index} Real)")).collect();
    for _ in 0..6 {
        script += "(assert (= 1 (+";
        for degree in (1..8).cycle().take(14) {
            let factors: String = (0..degree).map(|_| format!(" h{}", random.usize(..6))).collect();
            script += &format!(" (* {}{factors})", random.i32(-99..100));
        }
        script += ")))";
    }
    script
}

pub struct Finished {
    pub status: Option<i32>,
    pub output: String,
    pub diagnostics: String,
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(NUCAD);
    command.args(arguments).env_remove("RUST_LOG").current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

pub fn finish(command: &mut Command) -> Finished {
    let done = command.output().unwrap();
    let [output, diagnostics] =
        [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished { status: done.status.code(), output, diagnostics }
}

/// Runs `script` as a file.
pub fn run_file(arguments: &[&str], script: impl AsRef<[u8]>) -> Finished {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(script.as_ref()).unwrap();
    finish(command(arguments).arg(file.path()))
}

/// Runs `script` on standard input.
pub fn run_input(arguments: &[&str], script: impl AsRef<[u8]>) -> Finished {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(script.as_ref()).unwrap();
    file.rewind().unwrap();
    finish(command(arguments).stdin(file))
}

/// A process that gets one command at a time.
pub struct Dialogue {
    pub child: Child,
    replies: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(arguments: &[&str]) -> Dialogue {
        Dialogue::with(&mut command(arguments))
    }

    pub fn with(command: &mut Command) -> Dialogue {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        Dialogue { child, replies }
    }

    /// Sends nothing after the last parenthesis, not even a line end.
    pub fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn receive(&mut self) -> String {
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        line.strip_suffix('\n').expect("a reply is a whole line").into()
    }

    pub fn ask(&mut self, text: &str) -> String {
        self.send(text);
        self.receive()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
