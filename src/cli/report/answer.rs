//! What the report needs of a model, which another process may have found.

use crate::{GroundRule, Model, ModelKind};

pub trait Answer {
    fn kind(&self) -> ModelKind;
    fn is_optimal(&self) -> bool;
    fn costs(&self) -> &[i64];
    /// Of consequences: the least and the most terms that they can have.
    fn consequence_bounds(&self) -> Option<(usize, usize)>;
    /// Appends each shown term, and calls `after_each` with the place at which it starts.
    fn append_terms(&self, out: &mut String, after_each: &mut dyn FnMut(&mut String, usize));
    fn dropped(&self) -> Vec<GroundRule>;
    /// The text and the value of each shown integer variable, if the program has integer constraints.
    fn assignment(&self) -> Option<Vec<(String, i64)>> {
        None
    }
    /// Appends the line of terms to a text report. An application of libclingo may print its own.
    fn print_terms(&self, out: &mut String, as_usual: &mut dyn FnMut(&mut String)) {
        as_usual(out);
    }
}

impl Answer for Model {
    fn kind(&self) -> ModelKind {
        self.kind()
    }

    fn is_optimal(&self) -> bool {
        self.is_optimal()
    }

    fn costs(&self) -> &[i64] {
        self.costs()
    }

    fn consequence_bounds(&self) -> Option<(usize, usize)> {
        matches!(self.kind(), ModelKind::Brave | ModelKind::Cautious).then(|| self.consequence_bounds())
    }

    fn append_terms(&self, out: &mut String, after_each: &mut dyn FnMut(&mut String, usize)) {
        self.terms().for_each(|term| {
            let start = out.len();
            term.append_to(out);
            after_each(out, start);
        });
    }

    fn dropped(&self) -> Vec<GroundRule> {
        self.dropped().collect()
    }

    fn assignment(&self) -> Option<Vec<(String, i64)>> {
        self.has_assignment().then(|| self.assignment().map(|(name, value)| (name.to_string(), value)).collect())
    }
}
