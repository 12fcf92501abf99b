//! Which terms of a grounding a model shows, each once, and their text.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering};

use once_cell::sync::OnceCell;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::droppable;
use crate::ground::{Atom, AtomSet, Lit, Show};
use crate::grounder::Grounding;

#[derive(Default)]
pub(super) struct Shown {
    /// The numbers of the show statements whose term another statement has too.
    repeated: OnceCell<AtomSet>,
    /// The text of all terms, and where each ends. It is made once printing has cost as much as making it does.
    texts: OnceCell<(String, Vec<usize>)>,
    printed: AtomicUsize,
    /// How many statements come before those that stand for the rules of an exported repair.
    ordinary: OnceCell<usize>,
}

impl Shown {
    /// The show statements of terms, and those of rules that a model drops.
    pub fn divide<'a>(&self, grounding: &'a Grounding) -> (&'a [Show], &'a [Show]) {
        let shows = &grounding.program.shows;
        let is_ordinary = |show: &Show| droppable::rule_of(show.term, &grounding.symbols).is_none();
        shows.split_at(*self.ordinary.get_or_init(|| shows.iter().rposition(is_ordinary).map_or(0, |last| last + 1)))
    }

    /// The numbers of the show statements whose conditions hold, with one for each term.
    pub fn select<'a>(
        &'a self,
        grounding: &'a Grounding,
        holds: impl Fn(Lit) -> bool + 'a,
    ) -> impl Iterator<Item = usize> + 'a {
        let shows = self.divide(grounding).0;
        let repeated = self.repeated.get_or_init(|| find_repeated(shows));
        let mut seen = FxHashSet::default();
        let statements = shows.iter().enumerate().filter(move |&(index, show)| {
            holds(show.condition) && (!repeated.contains(Atom::from_index(index)) || seen.insert(show.term))
        });
        statements.map(|(index, _)| index)
    }

    /// Appends the text of a show statement's term.
    #[inline]
    pub fn print(&self, grounding: &Grounding, index: usize, out: &mut String) {
        if let Some((text, ends)) = self.texts.get() {
            return out.push_str(&text[ends[index]..ends[index + 1]]);
        }
        let shows = &grounding.program.shows;
        grounding.symbols.print(shows[index].term, out);
        if self.printed.fetch_add(1, Ordering::Relaxed) == 2 * shows.len() {
            let (mut text, mut ends) = (String::new(), vec![0]);
            for show in shows {
                grounding.symbols.print(show.term, &mut text);
                ends.push(text.len());
            }
            self.texts.get_or_init(|| (text, ends));
        }
    }
}

/// Few terms are repeated, and there may be many millions: a bit for each hash value finds the suspects first.
fn find_repeated(shows: &[Show]) -> AtomSet {
    let bits = (shows.len() * 16).next_power_of_two().min(1 << 31);
    let mut taken = AtomSet::new(bits);
    let mut suspects = FxHashMap::default();
    for show in shows {
        let bit = Atom::from_index(FxBuildHasher.hash_one(show.term) as usize & (bits - 1));
        if taken.contains(bit) {
            suspects.insert(show.term, None);
        }
        taken.set(bit, true);
    }
    let mut repeated = AtomSet::new(shows.len());
    for (index, show) in shows.iter().enumerate() {
        if let Some(earlier) = suspects.get_mut(&show.term).and_then(|last| last.replace(index)) {
            repeated.set(Atom::from_index(earlier), true);
            repeated.set(Atom::from_index(index), true);
        }
    }
    repeated
}
