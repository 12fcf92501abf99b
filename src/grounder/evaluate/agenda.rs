//! Says which rules of a fixpoint have new atoms to look at. Asking every rule in every round would take quadratic
//! time on a long recursion through many rules, as variable-free text has them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::grounder::context::Context;
use crate::grounder::store::{Cells, RelationId};

/// The rules that read one relation, by their places in the fixpoint.
#[derive(Default)]
struct Readers {
    /// The rows that they have been told of.
    seen: u32,
    of_any_row: Vec<usize>,
    of_one_row: FxHashMap<Cells, SmallVec<[usize; 2]>>,
}

#[derive(Default)]
pub(super) struct Agenda(FxHashMap<RelationId, Readers>);

impl Agenda {
    /// Notes that a rule reads a relation, or only the row with these cells.
    pub fn subscribe(&mut self, rule: usize, relation: RelationId, cells: Option<Cells>, context: &Context) {
        let fresh = || Readers { seen: context.store[relation].len(), ..Readers::default() };
        let readers = self.0.entry(relation).or_insert_with(fresh);
        match cells {
            Some(cells) => readers.of_one_row.entry(cells).or_default().push(rule),
            None => readers.of_any_row.push(rule),
        }
    }

    /// The rules, in order, for which there are rows since the last call.
    pub fn due(&mut self, context: &mut Context) -> Result<Vec<usize>> {
        let mut due = Vec::new();
        for (&relation, readers) in &mut self.0 {
            let end = context.rows(relation)?;
            let rows = std::mem::replace(&mut readers.seen, end)..end;
            if !rows.is_empty() {
                due.extend(&readers.of_any_row);
            }
            for row in rows.take_while(|_| !readers.of_one_row.is_empty()) {
                due.extend(readers.of_one_row.get(context.store[relation].tuples.row(row)).into_iter().flatten());
                context.tick(2)?;
            }
        }
        context.tick(self.0.len() + due.len())?;
        due.sort_unstable();
        due.dedup();
        Ok(due)
    }
}
