//! Grounds plain rules. One whose positive body is not yet derived waits for the first atom that it lacks.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::ground::Lit;
use crate::grounder::context::{Context, GroundHead};
use crate::grounder::plain::{PlainRule, PlainRules, READ_AHEAD};
use crate::grounder::schedule::Scheduled;
use crate::grounder::store::{Cells, RelationId};
use crate::symbol::{Symbol, SymbolMap};

/// Adds a rule whose positive body is derivable, or any rule of a faithful grounding. If it `is_open`, the atoms of
/// its body may yet be derived.
pub(super) fn add_plain_rule(rule: PlainRule<'_>, is_open: bool, context: &mut Context) -> Result<()> {
    context.tick(4 * (rule.head.len() + rule.body.len()))?;
    let mut body = SmallVec::<[Lit; 8]>::new();
    for literal in rule.body {
        let atom = match context.store.find_atom(literal.atom, &context.symbols) {
            Some(state) => state.lit(context.faithful),
            None if is_open => {
                let (relation, cells) = context.store.place_of(literal.atom, &context.symbols);
                context.await_atom(relation, &cells)?.lit(true)
            }
            None => Lit::FALSE,
        };
        match if literal.is_negative { !atom } else { atom } {
            Lit::FALSE => return Ok(()),
            Lit::TRUE => {}
            lit => body.push(lit),
        }
    }
    let (mut relations, mut cells) = (SmallVec::<[RelationId; 2]>::new(), Cells::new());
    for literal in rule.head {
        let place = context.store.place_of(literal.atom, &context.symbols);
        relations.push(place.0);
        cells.extend_from_slice(&place.1);
    }
    context.output.program.set_origin(rule.origin);
    let head = GroundHead { kind: rule.kind, relations: &relations, cells: &cells, atoms: &[] };
    let is_droppable =
        context.trace.as_ref().is_some_and(|trace| trace.marks.covers(&context.file.name, rule.origin.line));
    let earlier = relations.first().map(|&relation| (relation, context.store[relation].len()));
    context.add_rule(head, &body, body.is_empty() && !is_droppable, false)?;
    // Most facts are only ever asked for by joins.
    if let ([only], Some((relation, rows)), false) = (rule.head, earlier, rule.is_fact()) {
        context.store.note_atom(only.atom, relation, rows);
    }
    Ok(())
}

/// Reads ahead for the next rules, before each [`READ_AHEAD`] of them.
pub(super) fn prefetch<'r>(rules: impl Iterator<Item = PlainRule<'r>>, context: &Context) {
    if context.symbols.is_large() != (false, false) {
        let literals = rules.take(READ_AHEAD).flat_map(|rule| rule.head.iter().chain(rule.body).take(READ_AHEAD));
        context.store.prefetch(literals.map(|literal| literal.atom), &context.symbols);
    }
}

/// A rule, and the place in its body before which all positive atoms are derived.
type Progress = (u32, u32);

/// The plain rules of a pass, one fixpoint at a time.
pub(super) struct Waiting<'r> {
    rules: &'r PlainRules,
    scheduled: Scheduled,
    /// For each atom the last rule that waits for it, and for each such rule the one before. Both count from 1.
    last: SymbolMap<u32>,
    waiters: Vec<(Progress, u32)>,
    /// The relations of those atoms, each with the number of its rows that have been looked at.
    seen: FxHashMap<RelationId, u32>,
    ready: Vec<Progress>,
}

impl<'r> Waiting<'r> {
    pub fn new(rules: &'r PlainRules) -> Self {
        let (scheduled, last, waiters, seen, ready) = Default::default();
        Self { rules, scheduled, last, waiters, seen, ready }
    }

    /// Starts the fixpoint of this rule. What the rules of earlier ones still wait for is never derived.
    pub fn begin(&mut self, scheduled: Scheduled) {
        self.scheduled = scheduled;
        if !self.seen.is_empty() {
            self.seen = FxHashMap::default();
        }
    }

    fn wake(&mut self, atom: Symbol) {
        let mut next = if self.last.get(atom) == 0 { 0 } else { std::mem::take(self.last.entry(atom)) };
        while let Some(&(progress, before)) = next.checked_sub(1).map(|place| &self.waiters[place as usize]) {
            self.ready.push(progress);
            next = before;
        }
    }

    /// Grounds a rule, and then all that waited for its head.
    pub fn start(&mut self, rule: u32, context: &mut Context) -> Result<()> {
        self.attempt((rule, 0), context)?;
        self.drain(context)
    }

    fn drain(&mut self, context: &mut Context) -> Result<()> {
        // Rules go in batches, which can be read ahead for.
        while !self.ready.is_empty() {
            let batch: SmallVec<[Progress; READ_AHEAD]> =
                self.ready.drain(self.ready.len().saturating_sub(READ_AHEAD)..).rev().collect();
            if batch.len() > 2 {
                prefetch(batch.iter().map(|progress| self.rules.get(progress.0 as usize)), context);
            }
            batch.into_iter().try_for_each(|progress| self.attempt(progress, context))?;
        }
        Ok(())
    }

    fn attempt(&mut self, (index, from): Progress, context: &mut Context) -> Result<()> {
        let rule = self.rules.get(index as usize);
        if self.scheduled.is_cyclic {
            for (literal, place) in rule.body[from as usize..].iter().zip(from..).filter(|it| !it.0.is_negative) {
                if context.store.find_atom(literal.atom, &context.symbols).is_none() {
                    if self.scheduled.is_positively_cyclic {
                        let (relation, _) = context.store.place_of(literal.atom, &context.symbols);
                        let before = std::mem::replace(self.last.entry(literal.atom), self.waiters.len() as u32 + 1);
                        self.waiters.push(((index, place), before));
                        context.held += size_of::<(Progress, u32)>() + 2 * size_of::<u32>();
                        self.seen.entry(relation).or_insert(context.store[relation].len());
                    }
                    return context.tick(8);
                }
            }
        }
        add_plain_rule(rule, self.scheduled.is_cyclic, context)?;
        for literal in rule.head {
            // The rule may have been left out, and its head not derived.
            if self.last.get(literal.atom) > 0 && context.store.find_atom(literal.atom, &context.symbols).is_some() {
                self.wake(literal.atom);
            }
        }
        Ok(())
    }

    /// Grounds the rules that waited for what compiled rules have derived. Returns whether there were any.
    pub fn advance(&mut self, context: &mut Context) -> Result<bool> {
        let mut seen = std::mem::take(&mut self.seen);
        for (&id, seen) in &mut seen {
            for row in std::mem::replace(seen, context.store[id].len())..context.store[id].len() {
                let relation = &context.store[id];
                self.wake(relation.symbol(relation.tuples.row(row), &mut context.symbols));
                context.tick(4)?;
            }
        }
        self.seen = seen;
        context.tick(self.seen.len())?;
        let has_work = !self.ready.is_empty();
        self.drain(context).map(|()| has_work)
    }
}
