//! `clingo_main`: clingo's command line around an application's own options, `main` and printer.

mod options;
mod printer;
mod signals;

use std::ffi::{c_char, c_int, c_uint};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;
use std::time::Instant;

use myrmex::cli::arguments::{Arguments, OutputFormat};
use myrmex::cli::failure::BAD_INPUT;
use myrmex::cli::steps::Steps;
use myrmex::{ExternalValue, Format};

use self::options::{Options, Request};
use self::printer::ModelPrinter;
pub use self::printer::Printer;
use crate::configuration::Configuration;
use crate::control::{Control, set_external};
use crate::error::{Error, Result, called, catch};
use crate::logger::{Logger, LoggerCallback};
use crate::pointers::{Array, Data, Length, Text, c_string};
use crate::solve::Call;
use crate::strings::Name;
use crate::symbol::Symbol;
use crate::{VERSION, scripts};

const WRONG_USAGE: c_int = 1;
const MESSAGE_LIMIT: c_uint = 20;

/// A `clingo_application_t`.
#[repr(C)]
struct Application {
    name: Option<extern "C" fn(Data) -> Text<'static>>,
    version: Option<extern "C" fn(Data) -> Text<'static>>,
    message_limit: Option<extern "C" fn(Data) -> c_uint>,
    main: Option<extern "C" fn(&Control, files: *const *const c_char, usize, Data) -> bool>,
    logger: LoggerCallback,
    printer: Option<ModelPrinter>,
    register_options: Option<extern "C" fn(&mut Options, Data) -> bool>,
    validate_options: Option<extern "C" fn(Data) -> bool>,
}

struct Run<'a> {
    application: &'a Application,
    data: Data,
    name: String,
    start: Instant,
}

#[unsafe(no_mangle)]
extern "C" fn clingo_main(application: &Application, arguments: Array<Text>, size: Length, data: Data) -> c_int {
    let name = application.name.and_then(|name| name(data).get().ok()).unwrap_or("clingo").into();
    let run = Run { application, data, name, start: Instant::now() };
    catch(|| run.follow(arguments.get(size))).unwrap_or_else(|error| {
        run.complain(&error);
        BAD_INPUT
    })
}

fn clingo_version() -> String {
    VERSION.map(|number| number.to_string()).join(".")
}

fn version_text() -> String {
    let with = |language: &str| match scripts::version(&language.to_lowercase()) {
        Some(version) => format!("with {language} {}", String::from_utf8_lossy(version.bytes())),
        None => format!("without {language}"),
    };
    let (bits, clingo, python, lua) = (usize::BITS, clingo_version(), with("Python"), with("Lua"));
    let library = format!("libclingo version {clingo}\nConfiguration: {python}, {lua}");
    format!("Address model: {bits}-bit\n\n{library}\n\nmyrmex version {}\n", myrmex::VERSION)
}

impl Run<'_> {
    fn complain(&self, cause: &dyn Display) {
        let _ = writeln!(io::stderr(), "*** ERROR: ({}): {cause}", self.name);
    }

    fn refuse(&self, cause: &dyn Display, status: c_int) -> c_int {
        self.complain(cause);
        let _ = writeln!(io::stderr(), "*** Info : ({}): Try '--help' for usage information", self.name);
        status
    }

    /// Does what the command line asks for, and gives the exit status.
    fn follow(&self, arguments: &[Text]) -> Result<c_int> {
        let (Self { application, data, name, .. }, mut options) = (self, Options::default());
        let arguments = arguments.iter().map(|argument| argument.get()).collect::<Result<Vec<_>>>()?;
        let registered = called(application.register_options.is_none_or(|register| register(&mut options, *data)));
        let request = registered.map_err(|error| error.to_string()).and_then(|()| options.read(name, &arguments));
        let version = application.version.map_or_else(|| Ok(clingo_version()), |it| it(*data).get().map(Into::into))?;
        let product = format!("{name} version {version}");
        let text = match request {
            Err(cause) => return Ok(self.refuse(&cause, WRONG_USAGE)),
            Ok(Request::Help(level)) => options.help(name, level),
            Ok(Request::Version) => version_text(),
            Ok(Request::Run { configuration, mut report, files }) => {
                report.product = product;
                return match called(application.validate_options.is_none_or(|validate| validate(*data))) {
                    Ok(()) => self.run(configuration, *report, &files),
                    // clingo too ends with this status.
                    Err(cause) => Ok(self.refuse(&cause, 0)),
                };
            }
        };
        let _ = write!(io::stdout(), "{product}\n{text}");
        Ok(0)
    }

    fn run(&self, configuration: Configuration, mut arguments: Arguments, files: &[String]) -> Result<c_int> {
        let Self { application, data, start, .. } = *self;
        let limit = application.message_limit.map_or(MESSAGE_LIMIT, |limit| limit(data));
        let control = Control::new(configuration, Logger::new(application.logger, data, limit))?;
        let format = arguments.ground_format();
        if format.is_some() {
            arguments.outf = OutputFormat::Nothing;
        }
        let runs_client = application.main.is_some() || application.printer.is_some() || scripts::are_registered();
        let printer =
            Printer::attach(&control, &arguments, start, application.printer.map(|it| (it, data)), runs_client)?;
        let ended = catch(|| match format {
            Some(format) => self.write_ground_program(&control, format, files),
            None => self.main(&control, files),
        });
        control.stop_search();
        let is_stopped = printer.watch.stop().is_some() && application.main.is_none();
        let failure = ended.err().filter(|_| !is_stopped);
        failure.iter().for_each(|error| self.complain(error));
        let status = printer.finish(&control)?;
        Ok(if failure.is_some() { BAD_INPUT } else { status })
    }

    /// Only aspif has a form for an application's steps. The other formats get them all as one program.
    fn write_ground_program(&self, control: &Control, format: Format, files: &[String]) -> Result<()> {
        let out = BufWriter::with_capacity(1 << 16, io::stdout());
        if format == Format::Aspif && self.application.main.is_some() {
            control.register_aspif(out, true)?;
            return self.main(control, files).and_then(|()| control.end_open_step());
        }
        control.observers.replace_solver.set(true);
        self.main(control, files)?;
        Ok(control.grounder()?.write(format, out)?)
    }

    fn main(&self, control: &Control, files: &[String]) -> Result<()> {
        if let Some(main) = self.application.main {
            let files: Vec<_> = files.iter().map(|file| c_string(file)).collect();
            let pointers: Vec<_> = files.iter().map(|file| file.as_ptr()).collect();
            return called(main(control, pointers.as_ptr(), pointers.len(), self.data));
        }
        // One run shows the errors of all files.
        let loaded: Vec<_> = files.iter().map(|file| control.load(file)).collect();
        loaded.into_iter().collect::<Result<()>>()?;
        if files.is_empty() {
            control.load("-")?;
        }
        if scripts::run_main(control)? {
            Ok(())
        } else if control.program()?.is_incremental() {
            take_steps(control)
        } else {
            control.printer.get().inspect(|printer| printer.is_single_shot.set(true));
            control.ground(&[part("base", None)], None)?;
            solve(control)
        }
    }
}

fn part(name: &str, step: Option<i32>) -> Symbol {
    Symbol::function(Name::new(name), step.map(Symbol::number).as_slice(), true)
}

fn solve(control: &Control) -> Result<()> {
    // SAFETY: `Run::run` ends the search before it drops the control.
    let control = unsafe { &*std::ptr::from_ref(control) };
    Call::start(control, (false, false), &[], None).map(drop)
}

/// What `#include <incmode>.` asks for.
fn take_steps(control: &Control) -> Result<()> {
    let printer: &Arc<Printer> = control.printer.get().ok_or_else(|| Error::logic("steps need a report"))?;
    control.read(|program| program.add_named_text("<incmode>", "#program check(t). #external query(t)."))?;
    let steps = Steps::new(&*control.program()?, &printer.watch.console);
    let mut steps = steps.map_err(|_| Error::runtime("a constant of <incmode> has no value"))?;
    let assign = |step, value| {
        let atom = control.grounder()?.find_atom(&part("query", Some(step)).nodes()?, |atom| atom.literal());
        atom.map_or(Ok(()), |atom| set_external(control, atom, value))
    };
    while printer.read_summary(|summary| steps.go_on(summary)) {
        let step = crate::symbol::narrow(steps.begin_next() as i64)?;
        if step > 0 {
            assign(step - 1, ExternalValue::Release)?;
        }
        let own = if step == 0 { part("base", None) } else { part("step", Some(step)) };
        control.ground(&[part("check", Some(step)), own], None)?;
        assign(step, ExternalValue::True)?;
        solve(control)?;
    }
    Ok(())
}
