//! Views: the rows of a relation that have a shape, with a column for each leaf. The view for `holds(at(X,Y),T)` has three
//! columns, and so can have an index on `X` and `T`.

use rustc_hash::FxHashMap;

use super::{Cells, Relation, RelationId, Store, Tuples};
use crate::runtime::{Limits, Stop, bytes_of};
use crate::symbol::{Name, Symbol, SymbolTable, Value};
use crate::syntax::ast::Signature;

/// The arguments of an atom in prefix order: a function with its arity, or none for a column.
pub(in crate::grounder) type Shape = Vec<Option<(Name, u32)>>;

/// Up to so many views of one family each go through all rows of their base.
const MOST_SCANNING: usize = 16;

#[derive(Clone)]
pub(in crate::grounder) struct View {
    pub(super) base: RelationId,
    shape: Shape,
    /// The place of its family among those of its base.
    family: usize,
    pub(super) base_rows: Vec<u32>,
    /// It has all that it gets of the base's rows before this one.
    pub(super) examined: u32,
}

/// The views of one relation whose shapes differ only in names. If they are many, one pass sorts the rows for all.
#[derive(Clone, Default)]
pub(super) struct Family {
    /// That of the first.
    shape: Shape,
    views: FxHashMap<Shape, RelationId>,
    rows: FxHashMap<Shape, Vec<u32>>,
    /// So many rows of the base are sorted, and take about so many bytes.
    sorted: u32,
    bytes: usize,
}

impl Family {
    fn admits(&self, shape: &Shape) -> bool {
        let arity = |node: &Option<(Name, u32)>| node.map(|function| function.1);
        self.shape.iter().map(arity).eq(shape.iter().map(arity))
    }

    /// The shape of the family that `row` has, if any, in `found`.
    fn classify(&self, row: &[Symbol], symbols: &SymbolTable, found: &mut Shape) -> bool {
        found.clone_from(&self.shape);
        take_apart(row, &self.shape, symbols, &mut Cells::new(), |place, name| {
            found[place].iter_mut().for_each(|function| function.0 = name);
            true
        })
    }

    /// Sorts up to `most` more rows of `base`. Returns how many.
    fn sort(&mut self, base: &Tuples, most: u32, symbols: &SymbolTable) -> u32 {
        let (rows, mut shape) = (self.sorted..base.len().min(self.sorted + most), Shape::new());
        for row in rows.clone() {
            if self.classify(base.row(row), symbols, &mut shape) {
                if !self.rows.contains_key(&shape) {
                    self.bytes += 2 * size_of::<(Shape, Vec<u32>)>() + bytes_of(&shape);
                    self.rows.insert(shape.clone(), Vec::new());
                }
                self.rows.get_mut(&shape).into_iter().for_each(|rows| rows.push(row));
                self.bytes += 2 * size_of::<u32>();
            }
        }
        self.sorted = rows.end;
        rows.len() as u32
    }

    pub fn forget_rows(&mut self) {
        (self.rows, self.sorted, self.bytes) = Default::default();
    }

    pub fn memory(&self) -> usize {
        self.bytes
    }
}

/// Whether `row` has the arities of `shape`, and names that `admits` at their places. `leaves` then has its leaves.
#[inline]
fn take_apart(
    row: &[Symbol],
    shape: &Shape,
    symbols: &SymbolTable,
    leaves: &mut Cells,
    mut admits: impl FnMut(usize, Name) -> bool,
) -> bool {
    let mut open: Cells = row.iter().rev().copied().collect();
    leaves.clear();
    shape.iter().enumerate().all(|(place, node)| match (node, open.pop()) {
        (None, Some(term)) => {
            leaves.push(term);
            true
        }
        (&Some((_, arity)), Some(term)) => match symbols.value(term) {
            Value::Function { name, arguments, negated: false }
                if arguments.len() as u32 == arity && admits(place, name) =>
            {
                open.extend(arguments.iter().rev().copied());
                true
            }
            _ => false,
        },
        (_, None) => false,
    })
}

impl Store {
    /// The relation of a predicate, or its view in a shape that is not empty.
    pub fn view(&mut self, signature: Signature, shape: &Shape) -> RelationId {
        let base = self.relation(signature);
        if shape.is_empty() {
            return base;
        }
        let families = &mut self[base].families;
        let family = families.iter().position(|family| family.admits(shape)).unwrap_or_else(|| {
            families.push(Family { shape: shape.clone(), ..Family::default() });
            families.len() - 1
        });
        families[family].views.get(shape).copied().unwrap_or_else(|| {
            let mut relation = Relation::new(None, shape.iter().filter(|node| node.is_none()).count());
            relation.tuples = Tuples::new(relation.tuples.width());
            relation.view =
                Some(Box::new(View { base, shape: shape.clone(), family, base_rows: Vec::new(), examined: 0 }));
            let id = self.add(relation);
            self[base].families[family].views.insert(shape.clone(), id);
            id
        })
    }

    /// The relation itself, unless it is a view.
    pub fn base_of(&self, id: RelationId) -> RelationId {
        self[id].view.as_ref().map_or(id, |view| view.base)
    }

    /// The views that a row of `base` belongs to.
    pub fn views_of(&self, base: RelationId, row: u32, symbols: &SymbolTable) -> impl Iterator<Item = RelationId> {
        let (Relation { families, tuples, .. }, mut shape) = (&self[base], Shape::new());
        families.iter().filter_map(move |family| {
            family.classify(tuples.row(row), symbols, &mut shape).then(|| family.views.get(&shape).copied())?
        })
    }

    /// Does up to `most` steps towards a view having all its rows. Returns how many it did.
    pub fn update_view(
        &mut self,
        id: RelationId,
        most: u32,
        symbols: &SymbolTable,
        limits: &mut Limits,
    ) -> Result<u32, Stop> {
        let (earlier, rest) = self.relations.split_at_mut(id.index());
        let Relation { view: Some(view), tuples, .. } = &mut rest[0] else { return Ok(0) };
        let Relation { tuples: base, families, .. } = &mut earlier[view.base.index()];
        let (family, first, mut cells) = (&mut families[view.family], view.examined, Cells::new());
        let is_sorted = family.views.len() > MOST_SCANNING;
        if is_sorted && let sorted @ 1.. = family.sort(base, most, symbols) {
            return Ok(sorted);
        }
        let mut examine = |row: u32| -> Result<(), Stop> {
            let is_wanted = |place: usize, name| view.shape[place].is_some_and(|function| function.0 == name);
            if take_apart(base.row(row), &view.shape, symbols, &mut cells, is_wanted) {
                tuples.insert(&cells, limits)?;
                view.base_rows.push(row);
            }
            view.examined = row + 1;
            Ok(())
        };
        if is_sorted {
            let rows =
                family.rows.get(&view.shape).map_or(&[][..], |rows| &rows[rows.partition_point(|&row| row < first)..]);
            let rows = &rows[..rows.len().min(most as usize)];
            rows.iter().copied().try_for_each(examine).map(|()| rows.len() as u32)
        } else {
            let rows = first..base.len().min(first + most);
            rows.clone().try_for_each(&mut examine).map(|()| rows.len() as u32)
        }
    }
}
