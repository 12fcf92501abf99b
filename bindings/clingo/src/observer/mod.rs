//! The observers of a control, which hear of every ground statement.

mod aspif;
mod callbacks;
mod pass;

use std::fs::File;
use std::io::BufWriter;
use std::sync::Arc;

use myrmex::Format;
use parking_lot::{Mutex, RwLock};

use self::aspif::AspifWriter;
use self::callbacks::Callbacks;
use self::pass::Told;
use crate::control::{Control, Flag};
use crate::error::{Error, Result, guard};
use crate::pointers::{Data, Text};
use crate::statement::Event;

enum Observer {
    Client(Callbacks, Data),
    Aspif(Mutex<AspifWriter>),
    /// At the end of each step it gets all steps so far, as one program.
    File(Format, String),
}

#[derive(Default)]
pub struct Observers {
    all: RwLock<Vec<Arc<Observer>>>,
    are_any: Flag,
    /// They take the program in place of the solver.
    pub replace_solver: Flag,
    has_started: Flag,
    told: Mutex<Told>,
}

impl Observers {
    #[inline]
    pub fn are_any(&self) -> bool {
        self.are_any.get()
    }

    /// The lock is free while the client runs.
    fn each(&self) -> impl Iterator<Item = Arc<Observer>> {
        (0..).map_while(|index| self.all.read().get(index).cloned())
    }

    #[inline]
    pub fn tell(&self, event: Event) -> Result<()> {
        if !self.are_any() {
            return Ok(());
        }
        self.each().try_for_each(|observer| match &*observer {
            Observer::Client(callbacks, data) => callbacks.tell(event, *data),
            Observer::Aspif(writer) => writer.lock().write(event).map_err(|cause| unwritable("aspif", &cause)),
            Observer::File(..) => Ok(()),
        })
    }

    pub fn begin_step(&self) -> Result<()> {
        if !self.has_started.get() {
            self.has_started.set(true);
            self.tell(Event::Start)?;
        }
        *self.told.lock() = Told::default();
        self.tell(Event::BeginStep)
    }

    pub fn end_step(&self, control: &Control) -> Result<()> {
        self.tell(Event::EndStep)?;
        self.each().try_for_each(|observer| match &*observer {
            Observer::File(format, path) => Ok(control.grounder()?.write(*format, create(path)?)?),
            _ => Ok(()),
        })
    }
}

fn unwritable(what: &str, cause: &std::io::Error) -> Error {
    Error::runtime(format!("cannot write {what}: {cause}"))
}

fn create(path: &str) -> Result<BufWriter<File>> {
    File::create(path).map(BufWriter::new).map_err(|cause| unwritable(&format!("`{path}`"), &cause))
}

impl Control {
    fn register(&self, observer: Observer, replaces: bool) -> Result<()> {
        self.with_grounder(|grounder| grounder.begin_observing())?;
        self.observers.all.write().push(Arc::new(observer));
        self.observers.are_any.set(true);
        self.observers.replace_solver.set(replaces || self.observers.replace_solver.get());
        Ok(())
    }

    /// Has each step written as aspif.
    pub fn register_aspif(&self, out: impl std::io::Write + Send + 'static, replaces: bool) -> Result<()> {
        self.register(Observer::Aspif(Mutex::new(AspifWriter::new(Box::new(out)))), replaces)
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_register_observer(
    control: &Control,
    callbacks: &Callbacks,
    replaces: bool,
    data: Data,
) -> bool {
    guard(|| control.register(Observer::Client(*callbacks, data), replaces))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_register_backend(control: &Control, kind: u32, path: Text, replaces: bool) -> bool {
    guard(|| {
        let path = path.get()?;
        let format = match kind {
            0..4 => Format::Reify { sccs: kind & 1 != 0, steps: kind & 2 != 0 },
            4 => return control.register_aspif(create(path)?, replaces),
            5 => Format::Smodels,
            _ => return Err(Error::logic(format!("{kind} is not a type of backend"))),
        };
        create(path)?;
        control.register(Observer::File(format, path.into()), replaces)
    })
}
