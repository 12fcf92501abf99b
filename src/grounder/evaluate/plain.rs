//! Grounds plain rules. One whose positive body is not yet derived waits for the first atom that it lacks.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::ground::Lit;
use crate::grounder::context::{Context, GroundHead};
use crate::grounder::plain::{PlainRule, PlainRules};
use crate::grounder::schedule::Turn;
use crate::grounder::store::{Cells, RelationId};
use crate::symbol::Symbol;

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
    let may_go = context.trace.as_ref().is_some_and(|trace| trace.marks.covers(&context.file.name, rule.origin.line));
    context.add_rule(head, &body, body.is_empty() && !may_go, false)
}

/// A rule, and the place in its body before which all positive atoms are derived.
type Progress = (u32, u32);

/// The plain rules of one fixpoint.
pub(super) struct Waiting<'r> {
    rules: &'r PlainRules,
    turn: Turn,
    by_atom: FxHashMap<Symbol, SmallVec<[Progress; 2]>>,
    /// The relations of those atoms, each with the number of its rows that have been looked at.
    seen: FxHashMap<RelationId, u32>,
    ready: Vec<Progress>,
}

impl<'r> Waiting<'r> {
    pub fn new(rules: &'r PlainRules, turn: Turn) -> Self {
        Self { rules, turn, by_atom: FxHashMap::default(), seen: FxHashMap::default(), ready: Vec::new() }
    }

    /// Grounds a rule, and then all that waited for its head.
    pub fn start(&mut self, rule: u32, context: &mut Context) -> Result<()> {
        self.attempt((rule, 0), context)?;
        self.drain(context)
    }

    fn drain(&mut self, context: &mut Context) -> Result<()> {
        while let Some(progress) = self.ready.pop() {
            self.attempt(progress, context)?;
        }
        Ok(())
    }

    fn attempt(&mut self, (index, from): Progress, context: &mut Context) -> Result<()> {
        let rule = self.rules.get(index as usize);
        if self.turn.is_cyclic {
            for (literal, place) in rule.body[from as usize..].iter().zip(from..).filter(|it| !it.0.is_negative) {
                if context.store.find_atom(literal.atom, &context.symbols).is_none() {
                    if self.turn.is_positively_cyclic {
                        let (relation, _) = context.store.place_of(literal.atom, &context.symbols);
                        self.by_atom.entry(literal.atom).or_default().push((index, place));
                        self.seen.entry(relation).or_insert(context.store[relation].len());
                    }
                    return context.tick(8);
                }
            }
        }
        add_plain_rule(rule, self.turn.is_cyclic, context)?;
        for literal in rule.head {
            if let Some(waiting) = self.by_atom.get(&literal.atom) {
                // The rule may have been left out, and its head not derived.
                if context.store.find_atom(literal.atom, &context.symbols).is_some() {
                    self.ready.extend_from_slice(waiting);
                    self.by_atom.remove(&literal.atom);
                }
            }
        }
        Ok(())
    }

    /// Grounds the rules that waited for what compiled rules have derived. Returns whether there were any.
    pub fn advance(&mut self, context: &mut Context) -> Result<bool> {
        for (&id, seen) in &mut self.seen {
            let relation = &context.store[id];
            let rows = std::mem::replace(seen, relation.len())..relation.len();
            for row in rows.clone() {
                let atom = relation.symbol(relation.tuples.row(row), &mut context.symbols);
                self.ready.extend(self.by_atom.remove(&atom).into_iter().flatten());
            }
            context.tick(1 + 4 * rows.len())?;
        }
        let has_work = !self.ready.is_empty();
        self.drain(context).map(|()| has_work)
    }
}
