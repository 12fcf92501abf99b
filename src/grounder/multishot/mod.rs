//! Grounding as clingo does it: one grounding grows in place, and nothing is ever grounded again from the start.
//!
//! The host names the parts of each pass, `base` among them, and a part that is named again is grounded again. A step
//! is all passes between two searches, so several of them may give rules to one atom.

mod atoms;

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::atoms::Position;
pub(crate) use self::atoms::StoredAtom;
use super::evaluate::{extend, settle};
use super::pass::{OpenStep, Pass, PassKind, Portion};
use super::source::{Chunk, Extent};
use super::store::{State, split_atom};
use super::{Functions, Grounding, Record, Settings, Source, Warn};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Atom, Show};
use crate::runtime::Limits;
use crate::symbol::{Symbol, Value};

/// The chunks of a source by the names and arities of their parts, and how much of it was read.
#[derive(Default)]
pub(crate) struct Parts {
    chunks: FxHashMap<(Box<str>, usize), Vec<usize>>,
    done: Extent,
}

impl Parts {
    /// Whether the source has statements that no pass has seen.
    pub fn lag_behind(&self, source: &Source) -> bool {
        self.done != source.extent()
    }

    pub fn lack_ground_files(&self, source: &Source) -> bool {
        let extent = source.extent();
        (&self.done.backend, self.done.externals) != (&extent.backend, extent.externals)
    }

    fn catch_up(&mut self, source: &Source) -> Extent {
        for (place, chunk) in source.chunks.iter().enumerate().skip(self.done.chunks) {
            let part = chunk.part.as_ref();
            let (name, arity) = part.map_or(("base", 0), |it| (source.symbols.text(it.name), it.parameters.len()));
            self.chunks.entry((name.into(), arity)).or_default().push(place);
        }
        std::mem::replace(&mut self.done, source.extent())
    }

    fn instances(&mut self, terms: &[Symbol], source: &Source, grounding: &Grounding) -> Vec<(usize, Symbol)> {
        let (mut instances, mut seen) = (Vec::new(), FxHashSet::default());
        for &term in terms.iter().filter(|&&term| seen.insert(term)) {
            let Some((signature, arguments)) = split_atom(grounding.symbols.value(term)) else { continue };
            let key = (grounding.symbols.text(signature.name).into(), arguments.len());
            let Some(places) = self.chunks.get_mut(&key) else { continue };
            instances.extend(places.iter().map(|&place| (place, term)));
            if arguments.is_empty() {
                places.retain(|&place| !has_only_facts(&source.chunks[place]));
            }
        }
        instances
    }
}

/// Grounding such a chunk again would add nothing.
fn has_only_facts(chunk: &Chunk) -> bool {
    chunk.rules.is_empty() && chunk.plain.iter().all(|rule| rule.is_fact())
}

impl Grounding {
    /// The start of a multi-shot grounding. What the source has by now needs no import.
    pub fn for_parts(source: &Source) -> Self {
        let mut grounding = Self::empty(source, Settings::default());
        grounding.history.shared = source.symbols.size();
        grounding
    }

    /// Takes in the source's new declarations and ground files, and grounds the parts that some of its own terms name.
    pub fn ground_parts(
        &mut self,
        (source, parts): (&Source, &mut Parts),
        terms: &[Symbol],
        functions: &Functions,
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<()> {
        let from = parts.catch_up(source);
        let instances = &parts.instances(terms, source, self);
        // A constant may call a function, which only a pass with parts is given.
        let definitions = if instances.is_empty() { 0 } else { parts.done.definitions };
        let to = Extent { definitions, ..parts.done.clone() };
        let pass = Pass {
            portions: vec![Portion { source, shared: self.history.shared, from, to, instances }],
            kind: PassKind::Parts,
            is_last: true,
            settings: Settings::default(),
            functions,
            calls: &Record::default(),
            options: &super::GroundingOptions { lacks_builtin_theory: true, ..Default::default() },
            unfinished_profile: &Mutex::default(),
        };
        let extended = extend(self, &pass, limits, warn);
        self.incremental.open = OpenStep::default();
        self.close_to_backend();
        extended?.then_some(()).ok_or_else(|| Error::new(ErrorKind::Unsupported, "a ground file has come too late"))
    }

    /// From now on, a pass renumbers the atoms of ground files. Only the first can start as their copy.
    pub fn close_to_backend(&mut self) {
        self.incremental.steps += 1;
    }

    /// Ends a step. Of the atoms below `atoms`, only those that are still external may get rules later.
    pub fn end_step(&mut self, atoms: usize) {
        settle(std::sync::Arc::make_mut(&mut self.program), &mut self.incremental, false);
        self.incremental.settled_atoms = atoms;
    }

    /// The atoms of the steps that have ended are numbered below this.
    pub fn settled_atoms(&self) -> usize {
        self.incremental.settled_atoms
    }

    pub fn number_facts(&mut self) {
        self.incremental.numbers_facts = true;
    }

    /// The externals of earlier steps that were declared again since the last call.
    pub fn take_redeclared(&mut self) -> impl Iterator<Item = Atom> {
        self.incremental.redeclared.drain().map(|(atom, _)| atom)
    }

    pub fn forget_cost_tuples(&mut self) {
        self.incremental.directives.forget_costs();
    }

    /// The number of a host's node among those of the edges.
    pub fn host_node(&mut self, node: i64) -> u32 {
        self.incremental.directives.host_node(node)
    }

    /// Whether a show statement was made for an atom, by its place.
    pub fn shows_atom(&self, place: usize) -> bool {
        let ranges = self.incremental.declarations.atom_shows();
        ranges.get(ranges.partition_point(|range| range.end <= place)).is_some_and(|range| range.contains(&place))
            || self.names_atom(&self.program.shows[place])
    }

    /// Whether a ground file has named an atom by this statement. That atom is then shown like any other.
    fn names_atom(&self, show: &Show) -> bool {
        self.derived(self.symbols.value(show.term)).is_some_and(State::is_settled_by_file)
    }

    /// The other show statements, as far as they are wanted.
    pub fn term_shows(&self, is_wanted: impl Fn(&&Show) -> bool) -> impl Iterator<Item = &Show> {
        let (shows, ranges) = (&self.program.shows, self.incremental.declarations.atom_shows());
        let starts = [0].into_iter().chain(ranges.iter().map(|range| range.end));
        let ends = ranges.iter().map(|range| range.start).chain([shows.len()]);
        starts
            .zip(ends)
            .flat_map(|(start, end)| &shows[start..end])
            .filter(is_wanted)
            .filter(|show| !self.names_atom(show))
    }

    /// An integer of more than 32 bits in an atom, a shown term or a cost.
    pub fn find_long_integer(&self) -> Option<i64> {
        if !self.symbols.has_long_integers() {
            return None;
        }
        let is_long = |integer: &i64| i32::try_from(*integer).is_err();
        let atoms = self.positions().filter_map(|position| self.atom_at(position)).flat_map(|atom| atom.cells);
        let (mut seen, mut open) = (FxHashSet::default(), Vec::new());
        for root in atoms.copied().chain(self.term_shows(|_| true).map(|show| show.term)) {
            open.push(root);
            while let Some(term) = open.pop() {
                match self.symbols.value(term) {
                    Value::Integer(integer) if is_long(&integer) => return Some(integer),
                    Value::Function { arguments, .. } if seen.insert(term) => open.extend(arguments),
                    _ => {}
                }
            }
        }
        let costs = self.program.objectives().iter();
        costs.flat_map(|it| it.terms.iter().map(|term| term.1).chain([it.priority])).find(is_long)
    }
}
