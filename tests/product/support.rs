//! Ways to run the program.

use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::panic::resume_unwind;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

pub const NUCAD: &str = env!("CARGO_BIN_EXE_nucad");

/// No test waits longer for anything. It is far above what any needs, so only a hang reaches it.
const PATIENCE: Duration = Duration::from_secs(900);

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

/// Any program, with no input, and its outputs captured.
pub fn program(name: impl AsRef<OsStr>) -> Command {
    #[cfg(unix)]
    let_children_be_interrupted();
    let mut command = Command::new(name);
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .env_remove("RUST_LOG");
    command
}

/// In the background of a script `SIGINT` is ignored, and children inherit that. They inherit no handler.
#[cfg(unix)]
fn let_children_be_interrupted() {
    use std::sync::atomic::AtomicBool;
    use std::sync::{Arc, Once};

    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let is_ignored =
            Command::new("sh").args(["-c", "kill -INT $$"]).status().unwrap().success();
        if is_ignored {
            signal_hook::flag::register(
                signal_hook::consts::SIGINT,
                Arc::new(AtomicBool::new(false)),
            )
            .unwrap();
        }
    });
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = program(NUCAD);
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

#[cfg(unix)]
pub fn shell(lines: &str) -> Command {
    let mut command = program("sh");
    command.args(["-c", lines]);
    command
}

/// Starts `task` on another thread. The result waits for it, and fails the test if it hangs.
pub fn in_background<T: Send + 'static>(
    task: impl FnOnce() -> T + Send + 'static,
) -> impl FnOnce() -> T {
    let (running, ended) = mpsc::channel::<()>();
    let thread = thread::spawn(move || {
        let _running = running;
        task()
    });
    move || {
        assert_eq!(ended.recv_timeout(PATIENCE), Err(RecvTimeoutError::Disconnected), "it hangs");
        thread.join().unwrap_or_else(|panic| resume_unwind(panic))
    }
}

/// The lines of `stream`, as they come.
pub fn lines(stream: impl Read + Send + 'static) -> impl FnMut() -> String {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        let mut stream = BufReader::new(stream);
        loop {
            let mut line = String::new();
            if stream.read_line(&mut line).unwrap() == 0 || sender.send(line).is_err() {
                break;
            }
        }
    });
    move || {
        let line = lines.recv_timeout(PATIENCE).expect("a line comes");
        line.strip_suffix('\n').expect("a reply is a whole line").into()
    }
}

/// A process that is ended when the test is.
pub struct Running(pub Child);

impl Running {
    /// The exit status, or `None` after a signal.
    pub fn wait(&mut self) -> Option<i32> {
        let started = Instant::now();
        loop {
            if let Some(status) = self.0.try_wait().unwrap() {
                return status.code();
            }
            assert!(started.elapsed() < PATIENCE, "the process does not end");
            thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Runs a command that [`program`] has made.
pub fn finish(command: &mut Command) -> Finished {
    fn text(stream: Option<impl Read + Send + 'static>) -> impl FnOnce() -> String {
        in_background(|| {
            stream.map(|stream| io::read_to_string(stream).unwrap()).unwrap_or_default()
        })
    }
    let mut process = Running(command.spawn().unwrap());
    let (output, diagnostics) = (text(process.0.stdout.take()), text(process.0.stderr.take()));
    let (output, diagnostics) = (output(), diagnostics());
    Finished { status: process.wait(), output, diagnostics }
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
    pub process: Running,
    commands: Sender<String>,
    replies: Box<dyn FnMut() -> String>,
}

impl Dialogue {
    pub fn start(arguments: &[&str]) -> Dialogue {
        Dialogue::with(command(arguments).stderr(Stdio::inherit()))
    }

    pub fn with(command: &mut Command) -> Dialogue {
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let (mut input, replies) =
            (child.stdin.take().unwrap(), lines(child.stdout.take().unwrap()));
        let (commands, queue) = mpsc::channel::<String>();
        thread::spawn(move || queue.iter().try_for_each(|text| input.write_all(text.as_bytes())));
        Dialogue { process: Running(child), commands, replies: Box::new(replies) }
    }

    /// Sends nothing after the last parenthesis, not even a line end.
    pub fn send(&mut self, text: &str) {
        self.commands.send(text.into()).unwrap();
    }

    pub fn receive(&mut self) -> String {
        (self.replies)()
    }

    pub fn ask(&mut self, text: &str) -> String {
        self.send(text);
        self.receive()
    }
}
