//! A pass of the grounder, with the client's functions and observers.

use std::ffi::c_char;
use std::sync::Arc;

use myrmex::multishot::Grounder;
use myrmex::{Call, Node, Place, Program};

use super::Control;
use crate::error::{Error, Relay, Result, called};
use crate::location::Location;
use crate::logger::{Code, Logger, place_text};
use crate::pointers::{Array, Data, Length};
use crate::scripts;
use crate::strings::Name;
use crate::symbol::Symbol;

const FAILED: &str = "grounding stopped because of errors";

/// A `clingo_symbol_callback_t`.
pub type Collect = extern "C" fn(symbols: Array<Symbol>, size: Length, values: &mut Vec<Symbol>) -> bool;
pub type GroundCallback =
    extern "C" fn(&Location, *const c_char, *const Symbol, usize, Data, Collect, &mut Vec<Symbol>) -> bool;

pub extern "C" fn collect(symbols: Array<Symbol>, size: Length, values: &mut Vec<Symbol>) -> bool {
    values.extend(symbols.get(size));
    true
}

impl Control {
    /// Grounds the parts that some functions name.
    pub fn ground(&self, parts: &[Symbol], callback: Option<(GroundCallback, Data)>) -> Result<()> {
        if self.configuration.lock().is_single_shot && self.statistics.calls() > 0 {
            return Err(Error::logic("with --single-shot, the program cannot grow after it was solved"));
        }
        let deferred = self.deferred.lock().clone();
        deferred.map_or(Ok(()), |error| Err(self.logger.fail(error, FAILED)))?;
        // As in clingo, a program that has no model takes no more rules.
        if self.change(|grounder| Ok(grounder.is_conflicting()))? {
            return Ok(());
        }
        let (mut nodes, relay, logger) = (Vec::new(), Arc::new(Relay::default()), self.logger.clone());
        parts.iter().try_for_each(|part| part.push_nodes(&mut nodes))?;
        self.pass(|grounder, program| {
            let passer = relay.clone();
            let grounded = grounder.ground(program, &nodes, move |call, place| {
                passer.pass(evaluate(call, place, callback, Some(&logger)))
            });
            grounded.map_err(|error| relay.recover(error, |error| self.grounding_failure(error)))
        })
    }

    /// Takes in what needs no grounding.
    pub fn update(&self) -> Result<()> {
        self.pass(|grounder, program| grounder.update(program).map_err(|error| self.grounding_failure(error)))
    }

    fn grounding_failure(&self, error: myrmex::Error) -> Error {
        let first = &error.diagnostics()[0];
        if first.code == "redefinition" || first.place.is_none() {
            error.into()
        } else {
            self.logger.fail(error, FAILED)
        }
    }

    fn pass(&self, work: impl FnOnce(&mut Grounder, &Program) -> Result<()>) -> Result<()> {
        let checkpoint = self.change(|grounder| Ok(self.observers.are_any().then(|| grounder.checkpoint())))?;
        let (program, mut grounder) = (self.program()?, self.grounder.write());
        self.is_busy.during(|| self.is_grounding.during(|| work(&mut grounder, &program)))?;
        drop((program, grounder));
        self.theory.lock().forget_names();
        checkpoint.map_or(Ok(()), |checkpoint| self.report_pass(&checkpoint))
    }
}

/// The values of a call, from the client's callback or else from a script.
pub fn evaluate(
    call: Call,
    place: Option<&Place>,
    callback: Option<(GroundCallback, Data)>,
    logger: Option<&Logger>,
) -> Result<Vec<Node<'static>>> {
    let mut nodes = call.arguments.iter().copied();
    let arguments = (0..call.argument_count).map(|_| Symbol::from_nodes(&mut nodes)).collect::<Result<Vec<_>>>()?;
    let location = place.map_or_else(|| Location::of_file("<constant>"), Location::from);
    let values = match callback {
        Some((callback, data)) => {
            let (name, mut values) = (Name::new(call.name).as_ptr(), Vec::new());
            called(callback(&location, name, arguments.as_ptr(), arguments.len(), data, collect, &mut values))?;
            Some(values)
        }
        None => scripts::call(&location, call.name, &arguments)?,
    };
    if let Some(logger) = logger.filter(|_| values.is_none()) {
        let place = place.map_or_else(|| "<constant>".into(), place_text);
        let message = format!("{place}: info: operation undefined:\n  function '{}' not found\n", call.name);
        logger.send(Code::OperationUndefined, &message);
    }
    let mut nodes = Vec::new();
    values.into_iter().flatten().try_for_each(|value| value.push_nodes(&mut nodes)).map(|()| nodes)
}
