//! A solver's own reference to what all solvers share.

use std::ops::Deref;
use std::sync::Arc;

/// Its copies are counted apart from other local references. The common counter would pass from core to core with each query.
#[expect(clippy::redundant_allocation, reason = "the second counter is its purpose")]
pub(crate) struct LocalRef<T>(Arc<Arc<T>>);

impl<T> LocalRef<T> {
    pub fn new(shared: &Arc<T>) -> Self {
        Self(Arc::new(shared.clone()))
    }
}

impl<T> Clone for LocalRef<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for LocalRef<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
