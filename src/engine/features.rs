//! What a problem and a request have beyond clauses, sums and loops.
//!
//! Each search method lists the features that it honours, in a constant `HONOURS`, and meets no others. So a new
//! feature is never silently ignored.

use super::compile::AtomMap;
use super::{Goal, Request};
use crate::options::{HeuristicMode, Options, SignDef};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    HeadCycles,
    /// Those of `#edge` statements, in a propagator.
    Edges,
    /// Propagators from outside the program's rules.
    Theories,
    Integers,
    /// Propagators that have one state for each thread, and not for each copy of the solver.
    Hosts,
    Nogoods,
    Goal(Goal),
    Projection,
    /// A bound on the costs of several priorities.
    LexicographicBound,
    /// Options that choose the decisions.
    Heuristic,
    Recording,
    ExtraModels,
    SolveLimit,
}

impl Feature {
    /// As in "this engine has no ...".
    pub fn name(self) -> &'static str {
        match self {
            Self::HeadCycles => "head cycles",
            Self::Edges => "acyclicity edges",
            Self::Theories => "theory propagators",
            Self::Integers => "integer constraints",
            Self::Hosts => "propagators of the host",
            Self::Nogoods => "nogoods",
            Self::Goal(Goal::Enumerate) => "enumeration",
            Self::Goal(Goal::Optimise) => "optimisation",
            Self::Goal(Goal::Narrow) => "consequences",
            Self::Goal(Goal::Repair) => "repairs of its own",
            Self::Projection => "projection",
            Self::LexicographicBound => "bounds on several priorities",
            Self::Heuristic => "decision heuristic",
            Self::Recording => "minimal models",
            Self::ExtraModels => "extra-models",
            Self::SolveLimit => "limit on conflicts and restarts (`solve_limit`)",
        }
    }

    /// Those that are present.
    pub fn among<const N: usize>(candidates: [(Self, bool); N]) -> impl Iterator<Item = Self> {
        candidates.into_iter().filter_map(|(feature, is_present)| is_present.then_some(feature))
    }

    pub fn of_request(request: &Request, options: &Options) -> impl Iterator<Item = Self> + use<> {
        let has_heuristic =
            options.heuristic == HeuristicMode::Domain || options.sign_def != SignDef::Asp || options.rand_freq > 0.0;
        Self::among([
            (Self::Goal(request.goal), true),
            (Self::Nogoods, request.clauses.len() > 0),
            (Self::Projection, request.projection.is_some()),
            (Self::LexicographicBound, request.cost_bound.as_ref().is_some_and(|bound| bound.len() > 1)),
            (Self::Heuristic, has_heuristic),
            (Self::Recording, request.recording.is_some()),
            (Self::ExtraModels, options.extra_models),
            (Self::SolveLimit, options.solve_limit.is_some()),
        ])
    }
}

/// The features that a method honours, in groups.
#[derive(Clone, Copy)]
pub struct Honours(pub &'static [&'static [Feature]]);

/// What a task can get from any engine that yields all stable models, by filtering those.
pub const BY_FILTERING: &[Feature] = &[
    Feature::Goal(Goal::Enumerate),
    Feature::Goal(Goal::Optimise),
    Feature::Goal(Goal::Narrow),
    Feature::Projection,
    Feature::LexicographicBound,
];

impl Honours {
    /// The first of the `features` that it does not honour.
    pub fn missing(self, mut features: impl Iterator<Item = Feature>) -> Option<Feature> {
        features.find(|feature| !self.0.iter().any(|group| group.contains(feature)))
    }

    pub fn serves(self, atom_map: &AtomMap, request: &Request, options: &Options) -> bool {
        self.missing(atom_map.features().chain(Feature::of_request(request, options))).is_none()
    }
}
