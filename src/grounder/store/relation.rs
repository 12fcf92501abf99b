//! The atoms of one predicate that rules may derive, each with what is known of it.

use super::{Columns, Family, Index, Tuples, View, hash, split_atom};
use crate::ground::{Atom, Lit};
use crate::runtime::{Limits, Stop, bytes_of};
use crate::symbol::{Symbol, SymbolTable, Value};
use crate::syntax::ast::Signature;

/// An atom's number in the ground program, which a fact may lack, and two flags.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::grounder) struct State(u32);

impl State {
    const FACT: u32 = 1 << 31;
    const SETTLED_BY_FILE: u32 = 1 << 30;

    pub fn atom(self) -> Option<Atom> {
        let number = self.0 & !(Self::FACT | Self::SETTLED_BY_FILE);
        (number != 0).then(|| Atom::from_index(number as usize))
    }

    #[inline]
    pub fn is_fact(self) -> bool {
        self.0 & Self::FACT != 0
    }

    /// A ground file has named the atom, and so has said whether it is shown and what it excludes.
    pub fn is_settled_by_file(self) -> bool {
        self.0 & Self::SETTLED_BY_FILE != 0
    }

    /// The atom as a literal. It is [`Lit::TRUE`] for a fact, unless facts are kept.
    #[inline]
    pub fn lit(self, keep_facts: bool) -> Lit {
        if self.is_fact() && !keep_facts { Lit::TRUE } else { self.atom().map_or(Lit::TRUE, Atom::positive) }
    }

    pub fn with_atom(self, atom: Atom) -> Self {
        Self(self.0 | atom.index() as u32)
    }

    pub fn settled_by_file(self, settled: bool) -> Self {
        Self(self.0 | if settled { Self::SETTLED_BY_FILE } else { 0 })
    }

    pub fn as_fact(self) -> Self {
        Self(self.0 | Self::FACT)
    }
}

#[derive(Clone)]
pub(in crate::grounder) struct Relation {
    /// Atoms without arguments share one relation, without a signature, whose one column is the atom itself.
    pub signature: Option<Signature>,
    /// They are numbered once one of them is more than a plain fact.
    pub tuples: Tuples,
    /// Rows past its end are plain facts, so that a relation of facts needs none.
    states: Vec<State>,
    uncertain: u32,
    /// The rows for which it has been said whether they are shown, and what they exclude.
    pub published: u32,
    /// Atoms that were given a number before any rule derived them.
    pub awaited: Tuples,
    pub awaited_states: Vec<State>,
    pub(super) indexes: Vec<Index>,
    pub(super) view: Option<Box<View>>,
    /// Of its own views.
    pub(super) families: Vec<Family>,
    /// Estimates of the number of different keys, each with the number of rows that it was made for.
    estimates: Vec<(Columns, u32, f64)>,
}

impl Relation {
    pub(super) fn new(signature: Option<Signature>, width: usize) -> Self {
        Self {
            signature,
            tuples: Tuples::unnumbered(width),
            states: Vec::new(),
            uncertain: 0,
            published: 0,
            awaited: Tuples::new(width),
            awaited_states: Vec::new(),
            indexes: Vec::new(),
            view: None,
            families: Vec::new(),
            estimates: Vec::new(),
        }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.tuples.len()
    }

    #[inline]
    pub fn state(&self, row: u32) -> State {
        self.states.get(row as usize).copied().unwrap_or(State(State::FACT))
    }

    #[inline]
    pub fn set_state(&mut self, row: u32, state: State, limits: &mut Limits) -> Result<(), Stop> {
        let before = self.state(row);
        if before != state {
            self.tuples.number(limits)?;
            self.uncertain = self.uncertain + u32::from(!state.is_fact()) - u32::from(!before.is_fact());
            if self.states.len() <= row as usize {
                self.states.reserve(16usize.saturating_sub(self.states.len()));
                self.states.resize(row as usize + 1, State(State::FACT));
            }
            self.states[row as usize] = state;
        }
        Ok(())
    }

    /// Removes the atoms that are not wanted. The store must then drop its indexes.
    pub fn retain(&mut self, is_wanted: impl Fn(State) -> bool, limits: &mut Limits) -> Result<(), Stop> {
        let mut kept = Self::new(self.signature, self.tuples.width());
        for row in (0..self.len()).filter(|&row| is_wanted(self.state(row))) {
            let (place, _) = kept.tuples.insert(self.tuples.row(row), limits)?;
            kept.set_state(place, self.state(row), limits)?;
            kept.published += u32::from(row < self.published);
        }
        *self = Self { families: std::mem::take(&mut self.families), ..kept };
        Ok(())
    }

    /// Whether no atom of it has a number, so that a fact only needs its row.
    pub fn is_plain(&self) -> bool {
        self.states.is_empty() && self.awaited.len() == 0
    }

    pub fn has_only_facts(&self) -> bool {
        self.uncertain == 0
    }

    #[inline]
    pub fn find(&self, tuple: &[Symbol]) -> Option<State> {
        self.tuples.find(tuple).map(|row| self.state(row))
    }

    #[inline]
    pub fn find_awaited(&self, tuple: &[Symbol]) -> Option<State> {
        self.awaited.find(tuple).map(|row| self.awaited_states[row as usize])
    }

    #[inline]
    pub fn index(&self, index: u32) -> &Index {
        &self.indexes[index as usize]
    }

    pub fn has_index_on(&self, columns: &Columns) -> bool {
        self.indexes.iter().any(|index| index.columns == *columns)
    }

    pub fn index_on(&mut self, columns: &Columns) -> u32 {
        self.indexes.iter().position(|index| index.columns == *columns).unwrap_or_else(|| {
            self.indexes.push(Index::new(columns.clone()));
            self.indexes.len() - 1
        }) as u32
    }

    /// The atom with these cells, as a term.
    pub fn symbol(&self, cells: &[Symbol], symbols: &mut SymbolTable) -> Symbol {
        match self.signature {
            Some(Signature { name, negated, .. }) => {
                symbols.intern(Value::Function { name, arguments: cells, negated })
            }
            None => cells[0],
        }
    }

    /// The signature of the atom with these cells.
    pub fn signature_of(&self, cells: &[Symbol], symbols: &SymbolTable) -> Option<Signature> {
        self.signature.or_else(|| split_atom(symbols.value(cells[0])).map(|atom| atom.0))
    }

    /// About how many different values these columns have, from a sample (Haas and Stokes's first-order jackknife).
    pub fn distinct(&mut self, columns: &Columns) -> f64 {
        const SAMPLE: u32 = 400;
        const WINDOW: u32 = 8;
        let rows = self.len();
        if rows <= 1 || columns.len() == self.tuples.width() {
            return f64::from(rows.max(1));
        }
        if let Some(&(_, then, estimate)) = self.estimates.iter().find(|entry| entry.0 == *columns)
            && rows / 2 < then
        {
            return estimate;
        }
        let taken = rows.min(SAMPLE);
        let sample = (0..u64::from(taken)).map(|step| {
            // One row at random from each stretch: even steps would fall in with the period of a product.
            let (start, end) =
                (step * u64::from(rows) / u64::from(taken), (step + 1) * u64::from(rows) / u64::from(taken));
            let jitter = (step + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_pow(3) >> 32;
            (start + jitter % (end - start)) as u32
        });
        let code = |row: u32| hash(columns.iter().map(|&column| self.tuples.cell(row, column)));
        let mut codes: Vec<u64> = sample.clone().map(code).collect();
        codes.sort_unstable();
        let runs = codes.chunk_by(|one, other| one == other);
        let (seen, once) = runs.fold((0.0, 0.0), |(seen, once), run| (seen + 1.0, once + f64::from(run.len() == 1)));
        let mut estimate = seen / (1.0 - (1.0 - f64::from(taken) / f64::from(rows)) * once / f64::from(taken));
        // Where equal rows lie together, no two stretches need agree. But there are no more values than runs.
        if estimate > f64::from(4 * SAMPLE) {
            let ends = sample.filter(|&row| code(row) != code((row + WINDOW).min(rows - 1))).count();
            let runs = f64::from(rows) * (ends + 1) as f64 / f64::from(taken * WINDOW);
            estimate = if 2 * ends < taken as usize { estimate.min(runs.max(seen)) } else { estimate };
        }
        self.estimates.retain(|entry| entry.0 != *columns);
        self.estimates.push((columns.clone(), rows, estimate));
        estimate
    }

    pub fn memory(&self) -> usize {
        let atoms =
            self.tuples.memory() + bytes_of(&self.states) + self.awaited.memory() + bytes_of(&self.awaited_states);
        let view = self.view.as_ref().map_or(0, |view| bytes_of(&view.base_rows));
        let families = self.families.iter().map(Family::memory).sum::<usize>();
        size_of::<Self>() + atoms + view + families + self.indexes.iter().map(Index::memory).sum::<usize>()
    }
}
