//! Named figures about a run.

use std::borrow::Cow;

/// Figures under dotted keys such as `cdcl.conflicts`, in a stable order. Counts are exact up to 2^53.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statistics(Vec<(Cow<'static, str>, f64)>);

impl Statistics {
    /// The figure under `key`, if the run has one.
    pub fn get(&self, key: &str) -> Option<f64> {
        self.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    /// All keys with their figures.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.0.iter().map(|(key, value)| (&**key, *value))
    }

    /// Takes over figures whose keys are new.
    pub(crate) fn append(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
    }

    /// Adds to the figure under `key`, which starts at 0.
    pub(crate) fn add(&mut self, key: impl Into<Cow<'static, str>>, value: f64) {
        let key = key.into();
        match self.0.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 += value,
            None => self.0.push((key, value)),
        }
    }
}
