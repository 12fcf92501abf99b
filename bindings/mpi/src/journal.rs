//! `--journal`: the events of a job, appended to a file as they happen. Every start of that file is a state from which
//! the job can go on, so being killed at any moment loses only work.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::json;

use myrmex::cli::failure::{CANNOT_WRITE, Failure};

use crate::entry::{entry_in, entry_of, event_in, is_poll_due, line_of};
use crate::messages::ModelText;
use crate::progress::{CubeId, Event, Progress};
use crate::stored::Export;

const TITLE: &str = "myrmex journal ";
const VERSION: &str = "1";
/// What the system has is safe from a kill. This is how much a crash of the machine may take.
const SYNC_PERIOD: Duration = Duration::from_secs(5);

pub struct Journal {
    path: PathBuf,
    out: BufWriter<File>,
    /// The bytes before the first event.
    heading: u64,
    /// Of each cube that an earlier run has finished, the number of that run.
    finished_in: HashMap<CubeId, u64>,
    /// The digests of the inputs that are known to give its ground program. With none, it does not store that yet.
    inputs: Vec<String>,
    unsynced_since: Option<Instant>,
}

fn refusal(path: &Path, why: impl std::fmt::Display) -> Failure {
    Failure::usage(format!("the journal `{}` {why}", path.display()))
}

impl Journal {
    /// Opens or makes the journal of this program and question, and gives what it records. Once `may_go_on` says no,
    /// there is none.
    pub fn open(
        path: &Path,
        export: &Export,
        inputs: &str,
        question: &str,
        may_go_on: impl Fn() -> bool,
    ) -> Result<Option<(Self, Progress)>, Failure> {
        let Some(program) = export.digest(&may_go_on) else { return Ok(None) };
        let file = File::options().read(true).append(true).create(true).open(path);
        let file = file.map_err(|cause| refusal(path, format!("cannot be opened: {cause}")))?;
        if !file.metadata().is_ok_and(|about| about.is_file()) {
            return Err(refusal(path, "is not a regular file"));
        } else if let Err(TryLockError::WouldBlock) = file.try_lock() {
            // Other errors come from file systems without locks, which clusters do have.
            return Err(refusal(path, "is in use by another job"));
        }
        let heading = format!("{TITLE}{VERSION}\n{}", line_of(&json!(["job", program, question])));
        let (out, finished_in) = (BufWriter::with_capacity(1 << 16, file), HashMap::new());
        let mut journal = Self {
            path: path.into(),
            out,
            heading: heading.len() as u64,
            finished_in,
            inputs: Vec::new(),
            unsynced_since: None,
        };
        let mut start = Vec::new();
        let read = journal.out.get_ref().take(journal.heading + 4096).read_to_end(&mut start);
        read.map_err(|cause| journal.unreadable(&cause))?;
        // A crash may have kept the length of a new file, and not its bytes.
        let is_short = (start.len() as u64) < journal.heading + 4096;
        let written = start.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let recovered = match start.starts_with(heading.as_bytes()) {
            true => journal.recover(&may_go_on)?,
            false if is_short && heading.as_bytes().starts_with(&start[..written]) => Some((Progress::default(), 0)),
            false => return Err(refusal(path, mismatch(&start, program, question))),
        };
        let Some((progress, whole)) = recovered else { return Ok(None) };
        let heading = if whole == 0 { heading.as_bytes() } else { &[] };
        journal.cut(whole, heading).map_err(|cause| journal.unwritable(&cause))?;
        journal.append(&Event::Start)?;
        Ok(journal.store(export, inputs, may_go_on)?.then_some((journal, progress)))
    }

    /// Leaves `length` bytes and then `heading`, on the disk, so that no crash brings back what was cut off.
    fn cut(&self, length: u64, heading: &[u8]) -> io::Result<()> {
        let mut file = self.out.get_ref();
        file.set_len(length)?;
        file.write_all(heading)?;
        file.sync_all()?;
        // A new file outlives a crash only once its folder is synced, which some file systems do not offer.
        let mut folder = self.path.canonicalize()?;
        folder.pop();
        File::open(folder).and_then(|folder| folder.sync_all()).or_else(|cause| match cause.kind() {
            ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::PermissionDenied => Ok(()),
            _ => Err(cause),
        })
    }

    /// Adds what it lacks of the ground program and its inputs, and says whether that was done before a stop.
    fn store(&mut self, export: &Export, inputs: &str, may_go_on: impl Fn() -> bool) -> Result<bool, Failure> {
        if self.inputs.is_empty() {
            for piece in export.pieces() {
                if !may_go_on() {
                    return Ok(false);
                }
                self.append(&piece)?;
            }
        }
        if !self.inputs.iter().any(|known| known == inputs) {
            self.append(&export.origin(inputs))?;
        }
        Ok(true)
    }

    /// The progress, and the length of the file without a torn end, and without all from a hole on.
    fn recover(&mut self, may_go_on: impl Fn() -> bool) -> Result<Option<(Progress, u64)>, Failure> {
        let (mut progress, mut finished_in, mut inputs) = (Progress::default(), HashMap::new(), Vec::new());
        let whole = self.read(may_go_on, |run, event| {
            if !progress.admits(&event) {
                return Some(false);
            }
            match event {
                Event::Done { cube, count: 1.., .. } => _ = finished_in.insert(cube, run),
                Event::Optimum => finished_in.clear(),
                Event::Inputs { ref digest, .. } => inputs.push(digest.clone()),
                _ => {}
            }
            progress.apply(&event);
            Some(true)
        })?;
        (self.finished_in, self.inputs) = (finished_in, inputs);
        Ok(whole.map(|whole| (progress, whole)))
    }

    /// Gives `show` the models of the cubes that earlier runs have finished, for as long as it wants more.
    pub fn replay(&self, may_go_on: impl Fn() -> bool, mut show: impl FnMut(ModelText) -> bool) -> Result<(), Failure> {
        let visit = |run, event: Event| match event {
            Event::Model { cube, found } if self.finished_in.get(&cube) == Some(&run) => {
                show(found.into_owned()).then_some(true)
            }
            _ => Some(true),
        };
        self.read(may_go_on, visit).map(drop)
    }

    /// `visit` gets each event with the number of its run. It says whether that fits, or nothing if it has had enough.
    /// The result is the length of the whole entries, unless the reading was stopped.
    fn read(
        &self,
        may_go_on: impl Fn() -> bool,
        mut visit: impl FnMut(u64, Event) -> Option<bool>,
    ) -> Result<Option<u64>, Failure> {
        let mut input = BufReader::new(self.out.get_ref());
        input.seek(SeekFrom::Start(self.heading)).map_err(|cause| self.unreadable(&cause))?;
        let (mut whole, mut run, mut line, mut torn) = (self.heading, 0, Vec::new(), None);
        for number in 3u64.. {
            if is_poll_due(number, &line) && !may_go_on() {
                return Ok(None);
            }
            line.clear();
            if input.read_until(b'\n', &mut line).map_err(|cause| self.unreadable(&cause))? == 0 {
                break;
            }
            let Some(entry) = entry_in(&line) else {
                // No entry has a zero byte. A crash leaves them where the disk took a later block before an earlier one.
                if line.contains(&0) {
                    break;
                }
                torn.get_or_insert(number);
                continue;
            };
            let event = event_in(&entry).filter(|_| torn.is_none());
            run += u64::from(event == Some(Event::Start));
            match event.map_or(Some(false), |event| visit(run, event)) {
                Some(true) => whole += line.len() as u64,
                Some(false) => {
                    let why =
                        format!("is damaged in line {0}; the lines before {0} can be kept", torn.unwrap_or(number));
                    return Err(refusal(&self.path, why));
                }
                None => return Ok(None),
            }
        }
        Ok(Some(whole))
    }

    /// A model counts only with the end of its cube, so it can wait in the buffer.
    pub fn append(&mut self, event: &Event) -> Result<(), Failure> {
        self.unsynced_since.get_or_insert_with(Instant::now);
        let written = self.out.write_all(line_of(&entry_of(event)).as_bytes());
        let flushed =
            written.and_then(|()| if matches!(event, Event::Model { .. }) { Ok(()) } else { self.out.flush() });
        flushed.map_err(|cause| self.unwritable(&cause))
    }

    /// Has the disk take what has waited long enough, or with `is_last` all.
    pub fn sync(&mut self, is_last: bool) -> Result<(), Failure> {
        if self.unsynced_since.take_if(|since| is_last || since.elapsed() >= SYNC_PERIOD).is_some() {
            self.out.flush().and_then(|()| self.out.get_ref().sync_data()).map_err(|cause| self.unwritable(&cause))?;
        }
        Ok(())
    }

    fn unreadable(&self, cause: &io::Error) -> Failure {
        refusal(&self.path, format!("cannot be read: {cause}"))
    }

    fn unwritable(&self, cause: &io::Error) -> Failure {
        let message = format!("the journal `{}` cannot be written: {cause}", self.path.display());
        Failure::Command { status: CANNOT_WRITE, message }
    }
}

/// Why a file that begins with `start` is not the journal of this job.
fn mismatch(start: &[u8], program: &str, question: &str) -> String {
    let mut lines = start.split_inclusive(|&byte| byte == b'\n');
    let title = String::from_utf8_lossy(lines.next().unwrap_or_default());
    let what = match (title.trim_end_matches('\n').strip_prefix(TITLE), lines.next().and_then(entry_in)) {
        (None, _) => "is some other file".into(),
        (Some(version), _) if version != VERSION => {
            format!("has version {}, and this myrmex-mpi reads version {VERSION}", version.escape_debug())
        }
        (_, None) => "is damaged in line 2".into(),
        (_, Some(job)) if job[1] != program => "belongs to another program".into(),
        (_, Some(job)) => format!("belongs to another question: {}, and not \"{question}\"", job[2]),
    };
    format!("{what}; it is left as it is")
}
