//! The control object: a program that grows, and its solver.
//!
//! Callbacks may call back into it, also from the thread of an asynchronous search. So every function takes it as
//! shared, and each part has a lock of its own.

use std::sync::Arc;

use myrmex::Program;
use parking_lot::{Mutex, RwLock, RwLockWriteGuard};

use crate::configuration::Configuration;
use crate::error::{Error, Result, answer};
use crate::logger::{Logger, LoggerCallback};
use crate::pointers::{Array, Data, Length, Out, Text};
use crate::scripts;
use crate::statistics::Statistics;

pub struct Control {
    pub logger: Arc<Logger>,
    pub configuration: Mutex<Configuration>,
    pub statistics: Statistics,
    /// All that was read.
    program: RwLock<Program>,
}

impl Control {
    pub fn new(configuration: Configuration, logger: Logger) -> Result<Box<Self>> {
        let (logger, mut program) = (Arc::new(logger), Program::new());
        let listener = logger.clone();
        program.on_warning(move |warning| listener.warn(warning));
        scripts::install(&mut program);
        logger.select(|code| configuration.warns(code));
        configuration.prepare(&mut program).map_err(|error| logger.fail(error, "parsing failed"))?;
        let (configuration, statistics) = (Mutex::new(configuration), Statistics::default());
        Ok(Box::new(Self { logger, configuration, statistics, program: RwLock::new(program) }))
    }

    fn program_mut(&self) -> Result<RwLockWriteGuard<'_, Program>> {
        self.program.try_write().ok_or_else(|| Error::runtime("the program cannot be changed now"))
    }

    /// Adds statements to the program, and reports what is wrong with them as clingo would.
    pub fn read(&self, add: impl FnOnce(&mut Program) -> myrmex::Result<()>) -> Result<()> {
        let added = add(&mut *self.program_mut()?);
        added.map_err(|error| scripts::take_failure().unwrap_or_else(|| self.logger.fail(error, "parsing failed")))
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_new(
    arguments: Array<Text>,
    size: Length,
    logger: LoggerCallback,
    data: Data,
    limit: u32,
    control: Out<Box<Control>>,
) -> bool {
    answer(control, || {
        let arguments = arguments.get(size).iter().map(|argument| argument.get()).collect::<Result<Vec<_>>>()?;
        Control::new(
            Configuration::from_arguments(&arguments).map_err(Error::runtime)?,
            Logger::new(logger, data, limit),
        )
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_free(control: Option<Box<Control>>) {
    drop(control);
}
