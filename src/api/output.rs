//! The ways out for a program's grounding, which is made on demand under the program's own limits.

use std::io::Write;
use std::sync::Arc;

use super::Program;
use super::snapshot::Ground;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::format;
use crate::runtime::{MemoryMonitor, aside};
use crate::{Diagnostic, WarningCode};

/// The host's writer. What it keeps does not count towards the memory limit.
struct Uncharged<'a> {
    out: &'a mut dyn Write,
    monitor: Option<&'a MemoryMonitor>,
}

impl Write for Uncharged<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        aside(self.monitor, || self.out.write(bytes))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }
}

/// The formats in which a ground program can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The input language.
    Text,
    /// The intermediate format that grounders and solvers share.
    Aspif,
    /// The format of lparse. It refuses a projection, and leaves heuristic statements out with a warning. Negative
    /// weights raise the costs of their priority by a constant.
    Smodels,
    /// Facts about the rules, for meta-encodings.
    Reify {
        /// Adds `scc/2`, the strongly connected components.
        sccs: bool,
        /// Gives each fact a step as its last argument. The program is written as one step, with the number 0.
        steps: bool,
    },
}

impl Program {
    /// Writes the ground program as aspif.
    pub fn write_aspif(&self, out: impl Write) -> Result<()> {
        self.write(Format::Aspif, out)
    }

    /// Writes the ground program as text.
    pub fn write_text(&self, out: impl Write) -> Result<()> {
        self.write(Format::Text, out)
    }

    /// Writes the ground program.
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<()> {
        self.supervisor.run(self.snapshot.memory(), |limits, warn| {
            let configuration = &self.supervisor.configuration;
            let settings = configuration.grounding(configuration.options.keep_facts, false);
            let mut ground = self.snapshot.ground(settings, &self.functions, limits, warn)?;
            if ground.grounding.has_guards() {
                let plain = self.snapshot.sources(&self.functions).ground(settings, limits, &mut drop)?;
                ground = Arc::new(Ground::new(Arc::new(plain)));
            }
            if self.has_query() {
                let loss = Diagnostic::warning(WarningCode::Other, "a query is written only as the terms to show");
                warn(
                    loss.with_hint("to answer it, solve with `--enum-mode=cautious --opt-mode=ignore --project=show`"),
                );
            }
            let (program, symbols) = (&*ground.program().completed(limits)?, &ground.grounding.symbols);
            let out = &mut Uncharged { out: &mut out, monitor: limits.monitor };
            match format {
                Format::Text => {
                    let (symbols, named) = ground.named_atoms(limits)?;
                    format::write_text(program, &symbols, &named, out, limits)
                }
                Format::Aspif => format::write_aspif(program, symbols, out, limits),
                Format::Smodels => format::write_smodels(program, symbols, out, limits, warn),
                Format::Reify { sccs, steps } => format::write_reified(program, symbols, (sccs, steps), out, limits),
            }?;
            out.flush().map_err(|cause| Error::new(ErrorKind::Io, format!("cannot write the ground program: {cause}")))
        })
    }
}
