//! Says which rules of a fixpoint have new atoms to look at. Asking every rule in every round would take quadratic
//! time on a long recursion through many rules, as generated text has them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::grounder::context::Context;
use crate::grounder::store::{Cells, Columns, RelationId};

/// The rules whose atoms have constants in the same columns, by their places in the fixpoint.
#[derive(Default)]
struct Selection {
    columns: Columns,
    by_cells: FxHashMap<Cells, SmallVec<[usize; 2]>>,
}

/// The rules that read one relation.
struct Readers {
    /// The rows that they have been told of.
    seen: u32,
    selections: Vec<Selection>,
}

/// A predicate's relation, and its views that have readers.
struct Base {
    seen: u32,
    views: Vec<RelationId>,
}

#[derive(Default)]
pub(super) struct Agenda {
    readers: FxHashMap<RelationId, Readers>,
    bases: FxHashMap<RelationId, Base>,
}

impl Agenda {
    /// Notes that a rule reads the rows of a relation that have these cells in these columns.
    pub fn subscribe(
        &mut self,
        rule: usize,
        relation: RelationId,
        (columns, cells): (Columns, Cells),
        context: &Context,
    ) {
        let (store, base) = (&context.store, context.store.base_of(relation));
        let of_base = self.bases.entry(base).or_insert_with(|| Base { seen: store[base].len(), views: Vec::new() });
        let Readers { selections, .. } = self.readers.entry(relation).or_insert_with(|| {
            of_base.views.extend((relation != base).then_some(relation));
            Readers { seen: store[relation].len(), selections: Vec::new() }
        });
        let place = selections.iter().position(|selection| selection.columns == columns).unwrap_or_else(|| {
            selections.push(Selection { columns, ..Selection::default() });
            selections.len() - 1
        });
        selections[place].by_cells.entry(cells).or_default().push(rule);
    }

    /// The rules, in order, for which there may be rows since the last call.
    pub fn due(&mut self, context: &mut Context) -> Result<Vec<usize>> {
        let (mut grown, mut due) = (Vec::new(), Vec::new());
        for (&id, base) in &mut self.bases {
            let end = context.store[id].len();
            let rows = std::mem::replace(&mut base.seen, end)..end;
            grown.extend((!rows.is_empty()).then_some(id));
            if rows.len() < base.views.len() {
                rows.for_each(|row| grown.extend(context.store.views_of(id, row, &context.symbols)));
            } else {
                grown.extend(&base.views);
            }
        }
        context.tick(self.bases.len() + 4 * grown.len())?;
        for relation in grown {
            let Some(readers) = self.readers.get_mut(&relation) else { continue };
            let end = context.rows(relation)?;
            let rows = std::mem::replace(&mut readers.seen, end)..end;
            for Selection { columns, by_cells } in &readers.selections {
                // With many new rows it is quicker to let all the rules look for themselves.
                if rows.len() >= by_cells.len() {
                    due.extend(by_cells.values().flatten());
                    continue;
                }
                for row in rows.clone() {
                    let row = context.store[relation].tuples.row(row);
                    let cells: Cells = columns.iter().map(|&column| row[column as usize]).collect();
                    due.extend(by_cells.get(&cells).into_iter().flatten());
                    context.tick(2)?;
                }
            }
        }
        context.tick(due.len())?;
        due.sort_unstable();
        due.dedup();
        Ok(due)
    }
}
