//! Standard output and standard error: the output's buffer, messages, and the progress line that gives way to both.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::{Diagnostic, ErrorKind, WarningCode};
use parking_lot::Mutex;

use crate::cli::clingo_messages;
use crate::cli::failure::Failure;

const BUFFER_BYTES: usize = 1 << 16;
const FIRST_PROGRESS: Duration = Duration::from_millis(700);
const PROGRESS_PERIOD: Duration = Duration::from_millis(200);
const LOG_PERIOD: Duration = Duration::from_secs(1);
/// A line that wraps could not be wiped.
const PROGRESS_COLUMNS: usize = 79;

/// The callbacks of the program and the solver use it too.
pub type SharedConsole = Arc<Mutex<Console>>;

pub struct Console {
    /// Output that is not yet written.
    pub pending: String,
    /// Why standard output takes no more.
    pub broken: Option<io::Error>,
    /// The values of `-W`, in their order.
    pub warning_switches: Vec<String>,
    /// The warnings that wait for the note on a stop.
    pub large_rules: Vec<Diagnostic>,
    colour: bool,
    /// Whether a diagnostic also comes in clingo's form.
    has_client: bool,
    /// Whether the progress lines stay, where a terminal has one that is redrawn.
    logs_progress: bool,
    /// When the progress line is next due.
    next_progress: Option<Instant>,
    progress_drawn: bool,
}

impl Console {
    pub fn new(may_have_client: bool) -> Self {
        let terminal = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        Self {
            pending: String::new(),
            broken: None,
            warning_switches: Vec::new(),
            large_rules: Vec::new(),
            colour: terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
            has_client: may_have_client && !io::stderr().is_terminal(),
            logs_progress: false,
            next_progress: terminal.then(|| Instant::now() + FIRST_PROGRESS),
            progress_drawn: false,
        }
    }

    /// For a host that has standard error to itself.
    pub fn without_progress() -> Self {
        Self { next_progress: None, ..Self::new(false) }
    }

    pub fn log_progress(&mut self) {
        (self.logs_progress, self.next_progress) = (true, Some(Instant::now()));
    }

    pub fn flush_if_full(&mut self) {
        if self.pending.len() >= BUFFER_BYTES {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        let mut pending = std::mem::take(&mut self.pending);
        self.write(pending.as_bytes());
        pending.clear();
        self.pending = pending;
    }

    /// Writes to standard output at once.
    pub fn write(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() && self.broken.is_none() {
            self.wipe_progress();
            let mut out = io::stdout().lock();
            self.broken = out.write_all(bytes).and_then(|()| out.flush()).err();
        }
    }

    /// Writes a line to standard error. If that fails there is nobody left to tell.
    pub fn say(&mut self, message: &str) {
        self.wipe_progress();
        let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
    }

    pub fn warn(&mut self, warning: &Diagnostic) {
        if warning.code == WarningCode::LargeRule.name() {
            return self.large_rules.push(warning.clone());
        }
        let verdict = |switch: &String| match switch.as_str() {
            "none" => Some(false),
            "all" => Some(true),
            code if code == warning.code => Some(true),
            other => (other.strip_prefix("no-") == Some(warning.code)).then_some(false),
        };
        if self.warning_switches.iter().rev().find_map(verdict).unwrap_or(true) {
            self.diagnose(warning, false);
        }
    }

    /// Says what has cut the run short, and which rules are to blame.
    pub fn note_stop(&mut self, cause: &str) {
        self.say(&format!("note: {cause}"));
        std::mem::take(&mut self.large_rules).iter().for_each(|rule| self.diagnose(rule, false));
    }

    pub fn fail(&mut self, failure: &Failure) {
        match failure {
            Failure::Library(error) => {
                error.diagnostics().iter().for_each(|it| self.diagnose(it, error.kind() == ErrorKind::Syntax));
            }
            Failure::Command { message, .. } => self.say(&format!("error: {message}")),
        }
    }

    fn diagnose(&mut self, diagnostic: &Diagnostic, is_syntax_error: bool) {
        if self.has_client
            && let Some(message) = clingo_messages::message(diagnostic, is_syntax_error)
        {
            self.say(&message);
        }
        self.say(diagnostic.render(self.colour).trim_end());
    }

    /// Draws the progress line anew, if it is time to.
    pub fn progress(&mut self, line: impl FnOnce() -> String) {
        if self.next_progress.is_none_or(|due| Instant::now() < due) {
            return;
        }
        if self.logs_progress {
            self.next_progress = Some(Instant::now() + LOG_PERIOD);
            self.say(&line());
        } else {
            self.next_progress = Some(Instant::now() + PROGRESS_PERIOD);
            let line: String = line().chars().take(PROGRESS_COLUMNS).collect();
            self.progress_drawn = io::stderr().write_all(format!("\r{line}\x1b[K").as_bytes()).is_ok();
        }
    }

    pub fn wipe_progress(&mut self) {
        if std::mem::take(&mut self.progress_drawn) {
            let _ = io::stderr().write_all(b"\r\x1b[K");
        }
    }
}

/// Standard output as a writer, for the ground program.
pub struct Output(pub SharedConsole);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut console = self.0.lock();
        console.write(bytes);
        console.broken.as_ref().map_or(Ok(bytes.len()), |cause| Err(cause.kind().into()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
