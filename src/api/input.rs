//! The ways in which text and ground files get into a program.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use super::Program;
use super::program::Supervisor;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::format::{self, Format, Target, read_some, unreadable};
use crate::grounder::{FileAccess, Input, ScriptBlock, Source, Warn, parse_term};
use crate::runtime::Limits;

/// How much of an input tells its format.
const SAMPLE_BYTES: usize = 4096;

impl Program {
    /// Adds rules and directives in the input language. Messages call them `<text>`.
    pub fn add_text(&mut self, text: &str) -> Result<()> {
        self.add_named_text("<text>", text)
    }

    /// Adds text that messages and dropped rules call `name`. It may be in any encoding that a file may have.
    pub fn add_named_text(&mut self, name: &str, text: impl AsRef<[u8]>) -> Result<()> {
        self.read(name, None, |source, input, limits, warn| source.add_text(input, text.as_ref(), limits, warn))
    }

    /// Adds a file of text, aspif or smodels, which are told apart by content.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let refusal = |cause| unreadable(&path.as_ref().to_string_lossy(), &io::Error::other(cause));
        let found = self.access.locate(path.as_ref(), None).map_err(refusal)?;
        self.read_file(&path.as_ref().to_string_lossy(), &found.path, &found.to_open)
    }

    /// Like [`Program::add_file`], for a file that may lie anywhere. [`Program::confine_files`] still holds for what it
    /// includes.
    pub fn add_unconfined_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.read_file(&path.as_ref().to_string_lossy(), path.as_ref(), path.as_ref())
    }

    fn read_file(&mut self, name: &str, path: &Path, to_open: &Path) -> Result<()> {
        let mut file = File::open(to_open).map_err(|cause| unreadable(name, &cause))?;
        self.read(name, Some(path), |source, input, limits, warn| load(source, input, &mut file, limits, warn))
    }

    /// Adds text, aspif or smodels from a reader, such as standard input or a slice of bytes.
    pub fn add_reader(&mut self, name: &str, mut reader: impl Read) -> Result<()> {
        self.read(name, None, |source, input, limits, warn| load(source, input, &mut reader, limits, warn))
    }

    /// Defines a constant of the text as `-c name=value` does: it overrides `#const`.
    pub fn define_constant(&mut self, name: &str, value: &str) -> Result<()> {
        self.snapshot.edit(None).source.define_constant(name, value)
    }

    /// From now on, `#include` and [`Program::add_file`] read only files within this folder, after links are followed;
    /// a relative path may also start there. With none, they read no file at all. Clones inherit this.
    pub fn confine_files(&mut self, folder: Option<&Path>) -> Result<()> {
        let within = |folder: &Path| {
            let real = folder
                .canonicalize()
                .and_then(|real| if real.is_dir() { Ok(real) } else { Err(io::ErrorKind::NotADirectory.into()) });
            let refusal = |cause| format!("cannot confine files to `{}`: {cause}", folder.display());
            real.map(|real| FileAccess::Within(real.into())).map_err(|cause| Error::new(ErrorKind::Io, refusal(cause)))
        };
        self.access = folder.map_or(Ok(FileAccess::Nothing), within)?;
        Ok(())
    }

    /// Has `callback` called with the name and then the bytes of each file, included file and reader, by which
    /// `myrmex-mpi` knows a job again.
    #[doc(hidden)]
    pub fn on_input(&mut self, callback: impl Fn(&[u8]) + Send + Sync + 'static) {
        self.on_input = Some(Box::new(callback));
    }

    pub(super) fn read(
        &mut self,
        name: &str,
        path: Option<&Path>,
        work: impl FnOnce(&mut Source, Input, &mut Limits, Warn) -> Result<()>,
    ) -> Result<()> {
        let observe = &|bytes: &[u8]| self.on_input.iter().for_each(|callback| callback(bytes));
        let definitions = RefCell::default();
        let run_scripts = &|scripts: &[ScriptBlock]| self.script_handlers.run(scripts, &mut definitions.borrow_mut());
        let is_for_group = self.group.is_some();
        let input = Input { observe, run_scripts, is_for_group, ..self.supervisor.input(name, path, &self.access) };
        // Adding up the groups takes a step for each.
        let held =
            if self.supervisor.configuration.options.memory_limit.is_some() { self.snapshot.memory() } else { 0 };
        self.supervisor.run(held, |limits, warn| {
            let source = &mut self.snapshot.edit(self.group).source;
            let size = source.symbols.size();
            work(source, input, limits, warn).inspect_err(|error| {
                if matches!(error.kind(), ErrorKind::Stopped(_) | ErrorKind::Overflow) {
                    source.symbols.truncate(size);
                }
            })?;
            self.group.into_iter().for_each(|group| self.snapshot.note_query(group));
            Ok(())
        })?;
        let mut definitions = definitions.into_inner().into_iter();
        definitions.try_for_each(|(name, function)| self.replace_function(name.as_deref(), Some(function)))
    }
}

impl Supervisor {
    /// An input that nobody observes, and whose scripts do not run.
    pub(super) fn input<'a>(&'a self, name: &'a str, path: Option<&'a Path>, access: &'a FileAccess) -> Input<'a> {
        let include_path = self.configuration.options.include_path.as_deref().unwrap_or_default();
        Input { name, path, access, include_path, is_for_group: false, observe: &|_| {}, run_scripts: &|_| Ok(()) }
    }
}

struct Observed<'a> {
    reader: &'a mut dyn Read,
    observe: &'a dyn Fn(&[u8]),
}

impl Read for Observed<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.reader.read(out).inspect(|&count| (self.observe)(&out[..count]))
    }
}

fn load(
    source: &mut Source,
    input @ Input { name, .. }: Input,
    reader: &mut dyn Read,
    limits: &mut Limits,
    warn: Warn,
) -> Result<()> {
    input.announce(name);
    let reader = &mut Observed { reader, observe: input.observe };
    let (mut sample, mut length) = (vec![0; SAMPLE_BYTES], 0);
    while length < SAMPLE_BYTES {
        match read_some(reader, &mut sample[length..], name, limits)? {
            0 => break,
            count => length += count,
        }
    }
    // A terminal would wait for a second end of input if it were asked again.
    let rest = reader.take(if length < SAMPLE_BYTES { 0 } else { u64::MAX });
    let mut bytes = BufReader::new(sample[..length].chain(rest));
    match format::detect(&sample[..length]) {
        Format::Text => source.add_text(input, bytes, limits, warn),
        ground => {
            let target = Target { backend: &mut source.backend, symbols: &mut source.symbols, parse_term };
            format::read(ground, &mut bytes, name, target, limits, warn)
        }
    }
}
