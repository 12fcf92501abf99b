//! The report on standard output: which models it shows, and when. Its shapes are clingo's text and JSON.

mod answer;
mod findings;
mod json;
mod summary;
mod text;

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use crate::ModelKind;
pub use answer::Answer;
pub use summary::Summary;

use crate::cli::arguments::{Arguments, OutputFormat};
use crate::cli::console::SharedConsole;
use crate::cli::usage;
use crate::cli::values::{Level, Quiet};
use crate::cli::watch::Watch;

/// A model, and what is to be printed of it.
struct Witness<'a> {
    number: u64,
    time: Duration,
    model: &'a dyn Answer,
    with_terms: bool,
    with_costs: bool,
    /// It comes from a repair, so that even an empty list of dropped rules says something.
    with_dropped: bool,
    hides_auxiliary: bool,
}

impl Witness<'_> {
    fn costs(&self) -> Option<&[i64]> {
        Some(self.model.costs()).filter(|costs| self.with_costs && !costs.is_empty())
    }

    /// Appends each printed term, and calls `after_each` with the place at which it starts.
    fn append_terms(&self, out: &mut String, mut after_each: impl FnMut(&mut String, usize)) {
        self.model.append_terms(out, &mut |out, start| match self.hides_auxiliary && is_auxiliary(&out[start..]) {
            true => out.truncate(start),
            false => after_each(out, start),
        });
    }

    fn consequence_bounds(&self) -> Option<(usize, usize)> {
        consequence_bounds(self.model, self.hides_auxiliary)
    }
}

fn is_auxiliary(term: &str) -> bool {
    term.starts_with('_')
}

fn consequence_bounds(model: &dyn Answer, hides_auxiliary: bool) -> Option<(usize, usize)> {
    let ((least, most), mut hidden) = (model.consequence_bounds()?, 0);
    if hides_auxiliary {
        model.append_terms(&mut String::new(), &mut |out, start| hidden += usize::from(is_auxiliary(&out[start..])));
    }
    Some((least.saturating_sub(hidden), most - hidden))
}

/// Seconds, as clingo's summary splits them, and the calls that took them.
struct Times {
    total: f64,
    solving: f64,
    first_model: f64,
    after_last_model: f64,
    processor: f64,
    calls: u64,
}

trait Shape {
    fn begin(&mut self, inputs: &[String], out: &mut String);
    fn start_solving(&mut self, _out: &mut String) {}
    fn next_call(&mut self, _time: Duration, _out: &mut String) {}
    fn witness(&mut self, witness: &Witness, out: &mut String);
    /// The summary of the present call alone.
    fn sum_up_call(&mut self, summary: &Summary, times: &Times, out: &mut String);
    fn finish(&mut self, summary: &Summary, times: &Times, out: &mut String);
    /// Whether it is unreadable without its end.
    fn needs_end(&self) -> bool;
}

pub struct Report {
    shape: Option<Box<dyn Shape>>,
    console: SharedConsole,
    quiet: Quiet,
    repairs: bool,
    hides_auxiliary: bool,
    start: Instant,
    calls: u64,
    /// When the present call began, by the clock and in processor time, if it is not the first.
    call_start: (f64, f64),
    first_model: Option<Duration>,
    last_model: Option<Duration>,
    /// The latest model with its number, while it is not known to be the last.
    held: Option<(u64, Box<dyn Answer>)>,
}

impl Report {
    pub fn begin(arguments: &Arguments, repairs: bool, watch: &Watch) -> Self {
        let shape: Option<Box<dyn Shape>> = match arguments.outf {
            OutputFormat::Text | OutputFormat::Competition => Some(Box::new(text::Text::new(arguments))),
            OutputFormat::Json => Some(Box::new(json::Json::new(arguments))),
            OutputFormat::Nothing => None,
        };
        let mut report = Self {
            shape,
            console: watch.console.clone(),
            quiet: arguments.quiet(),
            repairs,
            hides_auxiliary: arguments.out_hide_aux,
            start: watch.start,
            calls: 0,
            call_start: (0.0, 0.0),
            first_model: None,
            last_model: None,
            held: None,
        };
        let name = |file: std::borrow::Cow<str>| if file == "-" { "stdin".into() } else { file.into_owned() };
        let inputs: Vec<String> = arguments.files.iter().map(|file| name(file.to_string_lossy())).collect();
        report.print(|shape, out| shape.begin(&inputs, out));
        report
    }

    fn print(&mut self, print: impl FnOnce(&mut dyn Shape, &mut String)) {
        if let Some(shape) = &mut self.shape {
            let mut console = self.console.lock();
            print(shape.as_mut(), &mut console.pending);
            console.flush_if_full();
        }
    }

    /// Keeps back the estimates that come before the answer to a query.
    pub fn expect_query(&mut self, arguments: &Arguments) {
        self.quiet = arguments.quiet_or(Level::Last);
    }

    pub fn start_solving(&mut self) {
        if self.calls > 0 {
            let time = self.start.elapsed();
            self.print(|shape, out| shape.next_call(time, out));
        }
        self.calls += 1;
        self.print(|shape, out| shape.start_solving(out));
    }

    /// Ends a call that another follows.
    pub fn end_call(&mut self, summary: &Summary) {
        self.close_call(summary, self.quiet.calls == Level::All);
    }

    /// Prints the model that has turned out to be the last.
    pub fn print_held_model(&mut self) {
        if let Some((number, model)) = self.held.take() {
            self.print_model(number, &*model, |level| level == Level::Last);
        }
    }

    /// Prints that, and the call's summary if it `is_due`.
    fn close_call(&mut self, summary: &Summary, is_due: bool) {
        self.print_held_model();
        if self.quiet.calls != Level::None && self.calls > 0 {
            let run = self.times(summary);
            let (began, used) = std::mem::replace(&mut self.call_start, (run.total, run.processor));
            let total = run.total - began;
            let (solving, first_model) = (run.solving.min(total), run.first_model.min(total));
            let after_last_model = run.after_last_model.min(total);
            let times = Times { total, solving, first_model, after_last_model, processor: run.processor - used, ..run };
            if is_due {
                self.print(|shape, out| shape.sum_up_call(summary, &times, out));
            }
        }
    }

    /// The least and the most printed terms that the consequences can have.
    pub fn consequence_bounds(&self, model: &dyn Answer) -> Option<(usize, usize)> {
        consequence_bounds(model, self.hides_auxiliary)
    }

    pub fn shows_no_model(&self) -> bool {
        self.shape.is_none() || self.quiet.terms.min(self.quiet.costs) == Level::None
    }

    pub fn witness(&mut self, number: u64, model: impl Answer + 'static) {
        let time = self.start.elapsed();
        self.first_model.get_or_insert(time);
        self.last_model = Some(time);
        let is_final = model.is_optimal() && model.kind() == ModelKind::Stable;
        self.print_model(number, &model, |level| level == Level::All || is_final && level == Level::Last);
        let may_be_due = !is_final && [self.quiet.terms, self.quiet.costs].contains(&Level::Last);
        self.held = may_be_due.then(|| (number, Box::new(model) as _));
    }

    fn print_model(&mut self, number: u64, model: &dyn Answer, is_due: impl Fn(Level) -> bool) {
        let (with_terms, with_costs) = (is_due(self.quiet.terms), is_due(self.quiet.costs));
        let (time, with_dropped) = (self.last_model.unwrap_or_default(), with_terms && self.repairs);
        let hides_auxiliary = self.hides_auxiliary;
        let witness = Witness { number, time, model, with_terms, with_costs, with_dropped, hides_auxiliary };
        if with_terms || witness.costs().is_some() {
            self.print(|shape, out| shape.witness(&witness, out));
        }
    }

    pub fn finish(mut self, summary: &Summary) {
        self.close_call(summary, true);
        let times = self.times(summary);
        self.print(|shape, out| shape.finish(summary, &times, out));
    }

    fn times(&self, summary: &Summary) -> Times {
        let total = self.start.elapsed().as_secs_f64();
        let solving = summary.figure("time.search") + summary.figure("time.prepare");
        let since = |time: Option<Duration>| time.map(|time| total - time.as_secs_f64());
        let was_counted = self.shows_no_model() && summary.best_costs.is_empty() && summary.models > 1;
        Times {
            total,
            solving,
            first_model: since(self.first_model).map_or(0.0, |rest| (solving - rest).max(0.0)),
            after_last_model: if summary.exhausted && !was_counted {
                since(self.last_model).unwrap_or(solving)
            } else {
                0.0
            },
            processor: usage::processor_time().map_or(total, |time| time.as_secs_f64()) + summary.processor_elsewhere,
            calls: self.calls.max(1),
        }
    }

    /// Ends the report of a run that failed, so that the error is the last thing that a person reads. A client
    /// gets clingo's `UNKNOWN`, as it could take a report without a result for one without models.
    pub fn abandon(self, summary: &Summary) {
        if !io::stdout().is_terminal()
            || summary.all_models() > 0
            || self.shape.as_ref().is_some_and(|shape| shape.needs_end())
        {
            self.finish(summary);
        }
    }
}

/// Appends seconds with three decimals, without the cost of formatting a float.
fn append_seconds(time: Duration, out: &mut String) {
    let _ = write!(out, "{}.{:03}", time.as_secs(), time.subsec_millis());
}

fn joined(costs: &[i64], separator: &str) -> String {
    costs.iter().map(i64::to_string).collect::<Vec<_>>().join(separator)
}
