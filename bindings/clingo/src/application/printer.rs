//! Passes the solve calls of an application's control to the report of the `myrmex` command.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Instant;

use myrmex::cli::arguments::Arguments;
use myrmex::cli::console::Console;
use myrmex::cli::report::{Answer, Report, Summary};
use myrmex::cli::watch::Watch;
use myrmex::{GroundRule, Model, ModelKind, Program, Solver};
use parking_lot::Mutex;

use super::signals::Handlers;
use crate::control::{Control, Flag};
use crate::error::{Error, Result, called};
use crate::pointers::Data;

type PrintAsUsual = extern "C" fn(&mut &mut dyn FnMut()) -> bool;
pub type ModelPrinter = extern "C" fn(model: &Control, PrintAsUsual, &mut &mut dyn FnMut(), Data) -> bool;

/// The bits of `clingo_show_type_e` for the shown symbols and for those that extend a model.
const PRINTED: u32 = 2 | 16;

thread_local! {
    /// What went wrong while the report printed a model.
    static FAILURE: Cell<Option<Error>> = const { Cell::new(None) };
}

pub struct Printer {
    pub watch: Arc<Watch>,
    /// No call follows the first, so a model that is known to be the last ends the search.
    pub is_single_shot: Flag,
    own: Option<(ModelPrinter, Data)>,
    /// The client may print too, so the report cannot keep its text back.
    is_shared: bool,
    handlers: Handlers,
    state: Mutex<State>,
}

struct State {
    /// None once it is finished.
    report: Option<Report>,
    /// Of the last call.
    summary: Summary,
}

// SAFETY: the report holds only text, numbers and a `Latest`, none of which is bound to a thread.
unsafe impl Send for State {}

/// The control's latest model. The report prints it before there is another.
struct Latest {
    control: &'static Control,
    model: Model,
    own: Option<(ModelPrinter, Data)>,
}

/// Writes what C has buffered, and then the report's text.
fn flush(text: &mut String) {
    // SAFETY: null stands for all streams.
    unsafe { libc::fflush(std::ptr::null_mut()) };
    let mut out = io::stdout().lock();
    let _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    text.clear();
}

impl Printer {
    /// Begins the report, and lets the time limit and signals stop the control.
    pub fn attach(
        control: &Control,
        arguments: &Arguments,
        start: Instant,
        own: Option<(ModelPrinter, Data)>,
        is_shared: bool,
    ) -> Result<Arc<Self>> {
        let mut limits = Solver::new(&Program::new());
        let options = arguments.options(&mut Vec::new()).of_solver;
        options.iter().filter(|option| option.0 == "time_limit").try_for_each(|(key, value)| limits.set(key, value))?;
        let console = Arc::new(Mutex::new(Console::without_progress()));
        let (watch, handlers) = Handlers::set_aside(|| Arc::new(Watch::new(start, console, &limits)));
        let state =
            Mutex::new(State { report: Some(Report::begin(arguments, false, &watch)), summary: Summary::default() });
        let (grounding, searching) = (watch.clone(), watch.clone());
        control.solver.lock().on_poll(move |_| searching.poll(String::new));
        control.read(|program| {
            program.on_poll(move || grounding.poll(String::new));
            Ok(())
        })?;
        let printer = Arc::new(Self { watch, is_single_shot: Flag::default(), own, is_shared, handlers, state });
        printer.flush();
        Ok(control.printer.get_or_init(|| printer).clone())
    }

    fn flush(&self) {
        flush(&mut String::new());
        self.watch.console.lock().flush();
    }

    fn print(&self, print: impl FnOnce(&mut Report, &mut Summary)) -> Result<()> {
        if let State { report: Some(report), summary } = &mut *self.state.lock() {
            print(report, summary);
        }
        if self.is_shared {
            self.flush();
        }
        FAILURE.take().map_or(Ok(()), Err)
    }

    fn check_stop(&self) -> Result<()> {
        self.watch.stop().map_or(Ok(()), |_| Err(Error::runtime("solving stopped by signal")))
    }

    pub fn read_summary<T>(&self, read: impl FnOnce(&Summary) -> T) -> T {
        read(&self.state.lock().summary)
    }

    pub fn shows_no_model(&self) -> bool {
        self.state.lock().report.as_ref().is_none_or(Report::shows_no_model)
    }

    pub fn begin_call(&self) -> Result<()> {
        self.watch.may_go_on();
        self.check_stop()?;
        self.handlers.catch();
        self.print(|report, summary| {
            report.end_call(summary);
            summary.begin_call();
            report.start_solving();
        })
    }

    pub fn model(&self, control: &'static Control, number: u64) -> Result<()> {
        let model = control.models.lock().last_mut().map(|found| found.model.clone());
        model.map_or(Ok(()), |model| {
            self.print(|report, _| report.witness(number, Latest { control, model, own: self.own }))
        })
    }

    pub fn end_call(&self, mut ended: Summary, has_no_more: bool) -> Result<()> {
        self.handlers.release();
        ended.exhausted |= has_no_more && self.is_single_shot.get();
        self.print(|report, summary| {
            *summary = Summary { earlier_models: summary.earlier_models, ..ended };
            report.print_held_model();
        })?;
        self.check_stop()
    }

    /// Ends the report, and gives the exit status.
    pub fn finish(&self, control: &Control) -> Result<i32> {
        self.handlers.release();
        let State { report, summary } = &mut *self.state.lock();
        summary.stop = self.watch.stop().or(summary.stop);
        summary.statistics.0.extend(control.statistics.user_figures());
        report.take().into_iter().for_each(|report| report.finish(summary));
        self.flush();
        match &self.watch.console.lock().broken {
            Some(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::runtime(format!("cannot write the output: {cause}")))
            }
            _ => Ok(summary.status()),
        }
    }
}

impl Answer for Latest {
    fn kind(&self) -> ModelKind {
        self.model.kind()
    }

    fn is_optimal(&self) -> bool {
        self.model.is_optimal()
    }

    fn costs(&self) -> &[i64] {
        self.model.costs()
    }

    fn consequence_bounds(&self) -> Option<(usize, usize)> {
        Answer::consequence_bounds(&self.model)
    }

    fn append_terms(&self, out: &mut String, after_each: &mut dyn FnMut(&mut String, usize)) {
        let appended = self.control.grounder().and_then(|grounder| {
            for symbol in self.control.models.lock().select(&grounder, PRINTED)? {
                let start = out.len();
                out.push_str(&String::from_utf8_lossy(&symbol.to_bytes()));
                after_each(out, start);
            }
            Ok(())
        });
        appended.unwrap_or_else(|error| FAILURE.set(Some(error)));
    }

    fn dropped(&self) -> Vec<GroundRule> {
        Vec::new()
    }

    fn print_terms(&self, out: &mut String, as_usual: &mut dyn FnMut(&mut String)) {
        extern "C" fn call(print: &mut &mut dyn FnMut()) -> bool {
            print();
            true
        }
        let Some((own, data)) = self.own else { return as_usual(out) };
        flush(out);
        let mut print = || {
            as_usual(out);
            flush(out);
        };
        let succeeded = own(self.control, call, &mut (&mut print as &mut dyn FnMut()), data);
        called(succeeded).unwrap_or_else(|error| FAILURE.set(Some(error)));
    }
}
