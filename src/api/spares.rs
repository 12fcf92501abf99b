//! What a program in steps had before its last copies. Once their holders have moved on, bringing them up to date takes
//! the place of the next copies.

use std::sync::Arc;

use super::snapshot::Content;
use crate::graph::extend_to;
use crate::grounder::Grounding;

#[derive(Default)]
pub(super) struct Spares {
    /// The present content has grown from it.
    content: Option<Arc<Content>>,
    pub grounding: Option<Arc<Grounding>>,
}

impl Spares {
    /// Like [`Arc::make_mut`], for the program's own content.
    pub fn make_mut<'a>(&mut self, content: &'a mut Arc<Content>) -> &'a mut Content {
        if Arc::strong_count(content) > 1
            && content.source.step_count() > 0
            && let Some(mut spare) = self.content.replace(content.clone()).and_then(Arc::into_inner)
        {
            spare.catch_up(content);
            *content = Arc::new(spare);
        }
        Arc::make_mut(content)
    }

    pub fn memory(&self) -> usize {
        self.content.as_ref().map_or(0, |it| it.source.memory()) + self.grounding.as_ref().map_or(0, |it| it.memory())
    }
}

impl Content {
    /// Becomes `later`, which has grown from it.
    fn catch_up(&mut self, later: &Self) {
        let Self { source, atoms, assumed } = later;
        self.source.catch_up(source);
        if self.atoms.len() < atoms.len() {
            self.atoms.clone_from(atoms);
        }
        extend_to(&mut self.assumed, assumed);
    }
}
