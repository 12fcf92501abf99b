//! The ways out for a program's grounding, which is made on demand under the program's own limits.

use std::io::Write;
use std::sync::Arc;

use super::Program;
use super::snapshot::Ground;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::format;
use crate::runtime::{Limits, MemoryMonitor, aside};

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

impl Program {
    /// Writes the ground program as aspif.
    pub fn write_aspif(&self, out: impl Write) -> Result<()> {
        self.write(out, |ground, out, limits| {
            format::write_aspif(ground.program(), &ground.grounding.symbols, out, limits)
        })
    }

    /// Writes the ground program as text.
    pub fn write_text(&self, out: impl Write) -> Result<()> {
        self.write(out, |ground, out, limits| {
            let (symbols, named) = ground.named_atoms(limits)?;
            format::write_text(ground.program(), &symbols, &named, out, limits)
        })
    }

    fn write(
        &self,
        mut out: impl Write,
        write: impl FnOnce(&Ground, &mut dyn Write, &mut Limits) -> Result<()>,
    ) -> Result<()> {
        self.supervisor.run(self.snapshot.memory(), |limits, warn| {
            let settings = self.supervisor.configuration.grounding(false, false);
            let mut ground = self.snapshot.ground(settings, &self.functions, limits, warn)?;
            if ground.grounding.has_guards() {
                let plain = self.snapshot.sources(&self.functions).ground(settings, limits, &mut drop)?;
                ground = Arc::new(Ground::new(Arc::new(plain)));
            }
            write(&ground, &mut Uncharged { out: &mut out, monitor: limits.monitor }, limits)?;
            out.flush().map_err(|cause| Error::new(ErrorKind::Io, format!("cannot write the ground program: {cause}")))
        })
    }
}
