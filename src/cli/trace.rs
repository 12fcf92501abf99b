//! `--trace`: each iteration as a line of CSV, or all of them as a plot.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Iteration;

use crate::cli::failure::{CANNOT_WRITE, Failure};
use crate::cli::plot::Plot;

pub struct Trace {
    path: PathBuf,
    out: BufWriter<File>,
    plot: Option<Plot>,
    /// The engine's own columns, once the heading is written.
    columns: Option<Vec<&'static str>>,
    written: io::Result<()>,
}

impl Trace {
    /// Any other ending is refused, so that a forgotten value cannot overwrite a program.
    pub fn is_plot(path: &Path) -> Result<bool, Failure> {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "svg" || ending == "csv" => Ok(ending == "svg"),
            _ => Err(Failure::usage(format!("the file of --trace must end in .csv or .svg, not `{}`", path.display()))),
        }
    }

    pub fn create(path: &Path) -> Result<Self, Failure> {
        let plot = Self::is_plot(path)?.then(Plot::default);
        let file = File::create(path).map_err(|cause| Failure::usage(unwritable(path, &cause)))?;
        Ok(Self { path: path.into(), out: BufWriter::new(file), plot, columns: None, written: Ok(()) })
    }

    /// Says whether the trace can go on.
    pub fn record(&mut self, iteration: &Iteration) -> bool {
        match &mut self.plot {
            Some(plot) => plot.add(iteration.number(), iteration.score(), iteration.best_score()),
            None => self.written = self.write_row(iteration),
        }
        self.written.is_ok()
    }

    fn write_heading(&mut self, details: &[(&'static str, f64)]) -> io::Result<()> {
        if self.columns.is_none() {
            let columns = self.columns.insert(details.iter().map(|detail| detail.0).collect());
            let names = [&["iteration", "seconds", "score", "best_score"], &columns[..], &["member_scores"]].concat();
            writeln!(self.out, "{}", names.join(","))?;
        }
        Ok(())
    }

    fn write_row(&mut self, iteration: &Iteration) -> io::Result<()> {
        self.write_heading(iteration.details())?;
        let out = &mut self.out;
        write!(
            out,
            "{},{:.6},{},{},",
            iteration.number(),
            iteration.seconds(),
            iteration.score(),
            iteration.best_score()
        )?;
        for column in self.columns.iter().flatten() {
            match iteration.details().iter().find(|detail| detail.0 == *column) {
                Some((_, value)) => write!(out, "{value},")?,
                None => write!(out, ",")?,
            }
        }
        for (index, score) in iteration.member_scores().iter().enumerate() {
            write!(out, "{}{score}", if index > 0 { " " } else { "" })?;
        }
        writeln!(out)
    }

    pub fn finish(&mut self) -> Result<(), Failure> {
        let written = std::mem::replace(&mut self.written, Ok(())).and_then(|()| match &self.plot {
            Some(plot) => plot.write_svg(&mut self.out),
            None => self.write_heading(&[]),
        });
        let failure = |cause| Failure::Command { status: CANNOT_WRITE, message: unwritable(&self.path, &cause) };
        written.and_then(|()| self.out.flush()).map_err(failure)
    }
}

fn unwritable(path: &Path, cause: &io::Error) -> String {
    format!("cannot write `{}`: {cause}", path.display())
}
