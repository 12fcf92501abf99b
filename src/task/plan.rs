//! What the options ask of a search of one program, as requests to an engine.

use std::sync::Arc;

use crate::engine::{Goal, Recording, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{GroundProgram, Lit};
use crate::grounder::Grounding;
use crate::options::{EnumMode, OptEmpty, OptMode, Options, ProjectOn};
use crate::symbol::{SymbolTable, Value};

pub(super) struct Plan {
    pub mode: EnumMode,
    pub has_costs: bool,
    /// Once the optimum is known, a second search goes over the optimal models.
    pub visits_optima: bool,
    pub extra_models: bool,
    /// The literals that take the place of the shown ones, for projection and for consequences.
    pub projected: Option<Vec<Lit>>,
    pub optimises: bool,
    repairs: bool,
    pub projection: Option<Vec<Lit>>,
    pub cost_bound: Option<Vec<i64>>,
    /// An optimisation ends at a model that costs at most these.
    pub stop_costs: Option<Vec<i64>>,
    /// The literals that models are to be minimal in, until the recording is made of them.
    pub minimal_in: Option<Vec<Lit>>,
    pub recording: Option<Arc<Recording>>,
}

impl Plan {
    /// `own` is the solver's projection, if it has one.
    pub fn new(program: &GroundProgram, symbols: &SymbolTable, own: Option<&[Lit]>, options: &Options) -> Result<Self> {
        let mode = options.enum_mode;
        let tasks = [mode != EnumMode::Models, options.repair, options.sample, options.extra_models];
        if tasks.into_iter().filter(|&is_asked| is_asked).count() > 1 {
            let message = "a search gives one of consequences (`enum_mode`), `repair`, `sample` and `extra_models`";
            let is_recording = matches!(mode, EnumMode::Minimal | EnumMode::Maximal | EnumMode::DomRec);
            return Err(Error::new(
                ErrorKind::Option,
                if is_recording { message.replace("consequences", "minimal models") } else { message.into() },
            ));
        }
        // Consequences or minimal ones of the models that an optimisation happens to pass would mean nothing.
        let needs_optima = !matches!(mode, EnumMode::Models | EnumMode::DomRec);
        if options.opt_stop.is_some() && (needs_optima || options.repair || options.sample) {
            let message = "`opt_stop` ends a search for better models, not `enum_mode`, `repair` or `sample`";
            return Err(Error::new(ErrorKind::Option, message));
        } else if options.solve_limit.is_some() && options.sample {
            return Err(Error::new(ErrorKind::Option, "`solve_limit` limits one search, and `sample` takes many"));
        }
        // A repair minimises the dropped rules alone. Costs beside "optimal" would mislead.
        let has_costs = !program.objectives().is_empty() && options.opt_mode != OptMode::Ignore && !options.repair;
        let cost_bound = options.opt_bound.as_ref().filter(|_| has_costs);
        let stated = || Some(program.projection.as_ref()?.iter().map(|atom| atom.positive()).collect());
        let projected = own.map(<[_]>::to_vec).or_else(|| match options.project_on {
            ProjectOn::Auto => stated(),
            ProjectOn::Show => None,
            ProjectOn::Project => Some(stated().unwrap_or_default()),
        });
        let lits = || projection(program, symbols, projected.as_deref());
        let minimal_in = match mode {
            EnumMode::Minimal => Some(lits()),
            EnumMode::Maximal => Some(lits().into_iter().map(|lit| !lit).collect()),
            _ => None,
        };
        let one_of_each_atom = |mut lits: Vec<Lit>| {
            lits.dedup_by_key(|lit| lit.atom());
            lits
        };
        Ok(Self {
            mode,
            minimal_in,
            recording: None,
            has_costs,
            visits_optima: options.opt_mode == OptMode::OptN || needs_optima,
            extra_models: options.extra_models,
            optimises: has_costs && options.opt_mode != OptMode::Enum,
            repairs: options.repair,
            projection: options.project.then(lits).map(one_of_each_atom),
            projected,
            stop_costs: options.opt_stop.as_ref().map(|costs| complete_bound(costs, program)),
            cost_bound: cost_bound.map(|bound| complete_bound(bound, program)),
        })
    }

    pub fn first_request(&self, base: Request) -> Request {
        let goal = match (self.repairs, self.optimises) {
            (true, _) => Goal::Repair,
            (false, true) => Goal::Optimise,
            (false, false) => self.goal_over_models(),
        };
        self.request(goal, self.cost_bound.clone(), base)
    }

    pub fn request_among(&self, optimum: Vec<i64>, base: Request) -> Request {
        self.request(self.goal_over_models(), Some(optimum), base)
    }

    fn goal_over_models(&self) -> Goal {
        if matches!(self.mode, EnumMode::Brave | EnumMode::Cautious) { Goal::Narrow } else { Goal::Enumerate }
    }

    pub fn request(&self, goal: Goal, cost_bound: Option<Vec<i64>>, base: Request) -> Request {
        let recording = self.recording.clone().filter(|_| goal == Goal::Enumerate);
        let projection = self.projection.clone().filter(|_| goal == Goal::Enumerate && recording.is_none());
        Request { goal, projection, recording, cost_bound, ..base }
    }
}

/// Whether there is an objective that counts, though it has grounded to nothing.
pub(super) fn costs_nothing(grounding: &Grounding, options: &Options) -> bool {
    let counts = options.opt_empty == OptEmpty::Optimal && options.opt_mode != OptMode::Ignore && !options.repair;
    counts && grounding.has_written_objective() && grounding.program.objectives().is_empty()
}

/// Whether optimal models are asked for, and every model is one because there are no costs.
pub(super) fn is_every_model_optimal(grounding: &Grounding, options: &Options) -> bool {
    let is_asked = match options.opt_mode {
        OptMode::Opt => grounding.has_written_objective(),
        OptMode::OptN => true,
        OptMode::Enum | OptMode::Ignore => false,
    };
    let is_plain = !options.repair && !options.sample && !options.extra_models;
    is_asked && is_plain && options.opt_empty == OptEmpty::Optimal && grounding.program.objectives().is_empty()
}

/// The atoms of the projection statements, or else the conditions of what is shown. As in clingo, a shown name that
/// starts with an underscore does not count.
fn projection(program: &GroundProgram, symbols: &SymbolTable, projected: Option<&[Lit]>) -> Vec<Lit> {
    let is_auxiliary = |term| match symbols.value(term) {
        Value::Function { name, negated: false, .. } | Value::Verbatim(name) => symbols.text(name).starts_with('_'),
        _ => false,
    };
    let mut lits: Vec<Lit> = match projected {
        Some(lits) => lits.to_vec(),
        None => program.shows.iter().filter(|show| !is_auxiliary(show.term)).map(|show| show.condition).collect(),
    };
    lits.retain(|&lit| lit != Lit::TRUE && lit != Lit::FALSE);
    lits.sort_unstable();
    lits.dedup();
    lits
}

/// A bound for every priority. One that the host left out is the highest cost there can be.
fn complete_bound(bound: &[i64], program: &GroundProgram) -> Vec<i64> {
    let ranges = program.cost_ranges();
    bound.iter().copied().chain(ranges.iter().skip(bound.len()).map(|range| range.1)).take(ranges.len()).collect()
}
