//! The search of one solve call, from model to model, with clingo's limit on models and its events.

use std::ffi::c_void;

use myrmex::cli::report::Summary;
use myrmex::cli::solve::is_complete;
use myrmex::{Model, ModelKind, Outcome, Solver};

use crate::control::{Control, Flag};
use crate::error::{Result, called};
use crate::pointers::Data;
use crate::statement::{Event, Statement};

pub type Notify = extern "C" fn(kind: u32, event: *const c_void, Data, goes_on: &mut bool) -> bool;

// The bits of a result.
pub const SATISFIABLE: u32 = 1;
const UNSATISFIABLE: u32 = 2;
const EXHAUSTED: u32 = 4;
const INTERRUPTED: u32 = 8;

enum Kind {
    Model = 0,
    LowerBound = 1,
    Statistics = 2,
    Finish = 3,
}

pub struct Search {
    notify: Option<(Notify, Data)>,
    /// Nobody looks at the models, so that they need only be counted.
    only_counts: bool,
    /// With none, one model is wanted, or all that lead to an optimum or to consequences. 0 stands for all.
    limit: Option<u64>,
    /// The optimisation mode is `opt` or `optN`.
    optimises: bool,
    visits_optima: bool,
    reports_bounds: bool,
    /// The observers have taken the program.
    is_replaced: bool,
    /// That of the last model. The optimal models of `optN` count from 1 again.
    number: u64,
    is_among_optima: bool,
    wants_more: bool,
    summary: Summary,
}

/// How a search has ended.
#[derive(Default)]
pub struct Ending {
    pub result: u32,
    pub core: Vec<i32>,
}

/// A propagator's error stays its own.
fn of_solver<T>(result: myrmex::Result<T>, control: &Control) -> Result<T> {
    result.map_err(|error| control.propagator_failure.recover(error, Into::into))
}

impl Search {
    /// Ends the control's step, and makes its solver ready.
    pub fn begin(control: &Control, assumptions: &[i32], notify: Option<(Notify, Data)>, yields: bool) -> Result<Self> {
        control.begin_step_to_solve()?;
        control.update()?;
        let (observers, is_replaced) = (&control.observers, control.observers.replace_solver.get());
        if !assumptions.is_empty() {
            observers.tell(Event::Statement(Statement::Assume(assumptions)))?;
        }
        observers.end_step(control)?;
        let printer = control.printer.get().filter(|_| !is_replaced);
        printer.map_or(Ok(()), |printer| printer.begin_call())?;
        let mut assumed = std::mem::take(&mut *control.assumed.lock());
        assumed.extend(assumptions);
        let solver = &mut *control.idle_solver()?;
        control.configuration.lock().apply(solver)?;
        let program = control.program()?;
        control.with_grounder(|grounder| match is_replaced {
            true => grounder.end_step_without_search(),
            false => grounder.begin_search(&program, solver, &assumed),
        })??;
        drop(program);
        control.end_step();
        if control.has_propagators.get() && !is_replaced {
            // Whatever becomes of the search, this is their one chance to see the theory atoms of the step.
            let set_up = |_: &_| control.interruption.hold_back(|| of_solver(solver.set_up_propagators(), control));
            control.lend(set_up).inspect_err(|_| _ = control.with_grounder(|it| it.end_search(solver)))?;
        }
        let mode = solver.get("opt_mode")?;
        Ok(Self {
            notify,
            only_counts: notify.is_none() && !yields && printer.is_none_or(|printer| printer.shows_no_model()),
            limit: control.configuration.lock().models(),
            optimises: mode.starts_with("opt"),
            visits_optima: mode == "optN",
            reports_bounds: notify.is_some() && solver.get("opt_strategy")? == "usc",
            is_replaced,
            number: 0,
            is_among_optima: false,
            wants_more: !is_replaced,
            summary: Summary::default(),
        })
    }

    /// Returns whether the client wants to go on.
    fn send<T>(&self, kind: Kind, event: &T, is_quiet: &Flag) -> Result<bool> {
        let mut goes_on = true;
        if let Some((notify, data)) = self.notify.filter(|_| !is_quiet.get()) {
            called(notify(kind as u32, std::ptr::from_ref(event).cast(), data, &mut goes_on))?;
        }
        Ok(goes_on)
    }

    /// Makes the next model the control's, and says whether there is one.
    pub fn advance(&mut self, control: &'static Control, is_quiet: &Flag) -> Result<bool> {
        if !self.wants_more || control.interruption.is_requested() {
            return Ok(false);
        }
        let mut solver = control.solver.lock();
        let model = of_solver(solver.next_model(), control)?;
        self.summary.stop = solver.stop_reason();
        self.summary.exhausted = model.is_none() && is_complete(&solver);
        let bounds = self.reports_bounds.then(|| solver.lower_bounds());
        if let Some(model) = &model {
            of_solver(self.count(model, &mut solver), control)?;
        }
        drop(solver);
        if let Some(bounds) = bounds.filter(|bounds| *bounds > self.summary.lower_bounds) {
            self.send(Kind::LowerBound, &[bounds.as_ptr().expose_provenance(), bounds.len()], is_quiet)?;
            self.summary.lower_bounds = bounds;
        }
        let Some(model) = model else { return Ok(false) };
        control.models.lock().set(model, self.number, self.is_among_optima);
        self.wants_more &= self.send(Kind::Model, control, is_quiet)?;
        control.printer.get().map_or(Ok(()), |printer| printer.model(control, self.number))?;
        Ok(true)
    }

    fn count(&mut self, model: &Model, solver: &mut Solver) -> myrmex::Result<()> {
        let (improves, is_estimate) = (self.optimises && !model.costs().is_empty(), model.kind() != ModelKind::Stable);
        if self.visits_optima && improves && model.is_optimal() && !std::mem::replace(&mut self.is_among_optima, true) {
            self.number = 0;
        }
        self.number += 1;
        self.summary.models += 1;
        self.summary.has_costs = !model.costs().is_empty();
        let limit = match self.limit.unwrap_or((!improves && !is_estimate).into()) {
            _ if self.visits_optima && improves && !self.is_among_optima => u64::MAX,
            0 => u64::MAX,
            limit => limit,
        };
        if self.only_counts && !is_estimate && !self.summary.has_costs && self.number < limit {
            let counted = solver.count(limit - self.number)?;
            (self.number, self.summary.models) = (self.number + counted, self.summary.models + counted);
        }
        self.wants_more = self.number < limit;
        Ok(())
    }

    /// Ends the search, and sends the last events.
    pub fn finish(mut self, control: &Control, is_quiet: &Flag) -> Result<Ending> {
        let is_interrupted = control.interruption.is_requested() && !self.summary.exhausted;
        let mut ending = Ending::default();
        if self.is_replaced {
            control.theory.lock().end_step(&*control.grounder()?);
            return Ok(ending);
        }
        let mut solver = control.solver.lock();
        let is_refuted = self.summary.exhausted && solver.outcome() == Outcome::Unsatisfiable;
        let core = is_refuted.then(|| control.lend(|grounder| Ok(grounder.core(&mut solver)?)));
        self.sum_up(&solver, control);
        let engine = solver.engines_started();
        let has_no_more = solver.is_exhausted() && !self.summary.has_costs;
        let unwound = control.has_propagators.get().then(|| solver.unwind_propagators());
        control.with_grounder(|grounder| grounder.end_search(&mut solver))?;
        drop(solver);
        of_solver(unwound.transpose(), control)?;
        ending.core = core.transpose()?.unwrap_or_default();
        let bits = [
            (self.summary.models > 0, SATISFIABLE),
            (is_refuted, UNSATISFIABLE),
            (self.summary.exhausted, EXHAUSTED),
            (is_interrupted, INTERRUPTED),
        ];
        ending.result = bits.iter().filter(|bit| bit.0).map(|bit| bit.1).sum();
        control.statistics.record(&self.summary, engine);
        let sent = self.notify.map_or(Ok(true), |_| self.send(Kind::Statistics, &control.statistics.user(), is_quiet));
        let sent = sent.and_then(|_| self.send(Kind::Finish, &ending.result, is_quiet));
        control.theory.lock().end_step(&*control.grounder()?);
        let printed = control.printer.get().map_or(Ok(()), |printer| printer.end_call(self.summary, has_no_more));
        sent.and(printed).map(|()| ending)
    }

    fn sum_up(&mut self, solver: &Solver, control: &Control) {
        let (summary, models) = (&mut self.summary, &mut control.models.lock());
        summary.optimum_proven =
            summary.has_costs && solver.is_optimum_proven() && (summary.exhausted || self.is_among_optima);
        summary.lower_bounds = solver.lower_bounds();
        summary.statistics = solver.statistics().into();
        if let Some(last) = models.last_mut() {
            last.is_optimal |= summary.optimum_proven;
            summary.best_costs = last.model.costs().to_vec();
            let kind = Some(last.model.kind()).filter(|&kind| kind != ModelKind::Stable);
            summary.consequences = kind.map(|kind| (kind, last.model.consequence_bounds()));
        }
    }
}
