//! Those options of a program that change its groundings.

use std::sync::Arc;

use super::rewrite::sampling::SumValues;
use crate::options::{IntegerModels, Options, Rewriting};
use crate::syntax::SourceFile;

#[derive(Clone, Default)]
pub(crate) struct GroundingOptions {
    /// A list of signatures that count as if `#show` named them.
    pub shown_predicates: Option<Arc<SourceFile>>,
    /// Theory atoms without a definition do not take the built-in one.
    pub lacks_builtin_theory: bool,
    pub minimize_variable: Option<String>,
    pub integer_models: IntegerModels,
    pub rewriting: Rewriting,
    /// The grounder sets this one itself.
    pub sum_values: SumValues,
}

impl GroundingOptions {
    pub const KEYS: [&str; 5] = ["show_preds", "builtin_integers", "minimize_variable", "integer_models", "rewriting"];

    pub fn of(options: &Options) -> Self {
        Self {
            shown_predicates: options.show_preds.clone().map(|text| Arc::new(SourceFile::new("<show_preds>", text))),
            lacks_builtin_theory: !options.builtin_integers,
            minimize_variable: options.minimize_variable.clone(),
            integer_models: options.integer_models,
            rewriting: options.rewriting,
            sum_values: SumValues::default(),
        }
    }
}
