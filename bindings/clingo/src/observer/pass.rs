//! Tells the observers what a pass of the grounder has added.

use myrmex::multishot::{Checkpoint, Grounder};
use myrmex::{GroundLiteral, HeadKind, TheoryAtom, TheoryElementId, TheoryTerm, TheoryTermId, TheoryTermKind};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Observers;
use crate::control::Control;
use crate::error::{Error, Relay, Result};
use crate::statement::{BRACKETS, Event, Statement, Weighted, number_in};
use crate::symbol::{Symbol, narrow};
use crate::theory_atoms::number;

/// What the observers have heard of in this step.
#[derive(Default)]
pub struct Told {
    terms: FxHashSet<TheoryTermId>,
    elements: FxHashSet<TheoryElementId>,
    truth: Option<i32>,
}

fn numbers(literals: &[GroundLiteral]) -> SmallVec<[i32; 8]> {
    literals.iter().map(|literal| literal.get()).collect()
}

fn weighted(terms: &[(GroundLiteral, i64)]) -> Result<Vec<Weighted>> {
    terms.iter().map(|&(literal, weight)| Ok([literal.get(), narrow(weight)?])).collect()
}

impl Control {
    pub fn report_pass(&self, since: &Checkpoint) -> Result<()> {
        let (observers, relay, mut constants) = (&self.observers, Relay::default(), Vec::new());
        self.lend(|grounder| {
            let observed =
                grounder.observe(since, |statement| relay.pass(observers.pass_on(grounder, statement, &mut constants)));
            observed.map_err(|error| relay.recover(error, Error::from))
        })?;
        for [priority, weight] in constants {
            observers.tell(Event::Statement(Statement::Minimize { priority, terms: &[[self.truth()?, weight]] }))?;
        }
        for output in self.with_grounder(|grounder| grounder.take_outputs())? {
            let (symbol, literal) = (
                Symbol::from_nodes(&mut self.grounder()?.nodes(output.term))?,
                output.condition.map_or(0, GroundLiteral::get),
            );
            observers.tell(match (output.is_atom, literal) {
                (true, atom) => Event::ShowAtom { symbol, atom },
                (false, 0) => Event::ShowTerm { symbol, condition: &[] },
                (false, _) => Event::ShowTerm { symbol, condition: std::slice::from_ref(&literal) },
            })?;
        }
        Ok(())
    }

    /// A literal that holds, since its atom has no rule.
    fn truth(&self) -> Result<i32> {
        let known = self.observers.told.lock().truth;
        let literal = known.map_or_else(|| self.change(|grounder| Ok(-grounder.add_fresh_atom()?)), Ok)?;
        Ok(*self.observers.told.lock().truth.insert(literal))
    }
}

impl Observers {
    /// A cost that counts in every model goes to `constants`, with its priority.
    fn pass_on(&self, grounder: &Grounder, statement: myrmex::Statement, constants: &mut Vec<[i32; 2]>) -> Result<()> {
        let tell = |statement: Statement| self.tell(Event::Statement(statement));
        match statement {
            myrmex::Statement::Rule { kind, head, body } => tell(Statement::Rule {
                is_choice: kind == HeadKind::Choice,
                head: &numbers(head),
                body: &numbers(body),
            }),
            myrmex::Statement::WeightRule { kind, head, bound, body } => {
                let (is_choice, head) = (kind == HeadKind::Choice, &numbers(head));
                tell(Statement::WeightRule { is_choice, head, bound: narrow(bound)?, body: &weighted(body)? })
            }
            myrmex::Statement::Minimize { priority, terms, constant } => {
                let priority = narrow(priority)?;
                constants.extend((constant != 0).then_some([priority, narrow(constant)?]));
                let is_needed = !terms.is_empty() || constant == 0;
                if is_needed { tell(Statement::Minimize { priority, terms: &weighted(terms)? }) } else { Ok(()) }
            }
            myrmex::Statement::Project(atoms) => tell(Statement::Project(&numbers(atoms))),
            myrmex::Statement::External { atom, value } => tell(Statement::External { atom: atom.get(), value }),
            myrmex::Statement::Assume(literals) => tell(Statement::Assume(&numbers(literals))),
            myrmex::Statement::Heuristic { atom, kind, value, priority, condition } => {
                let (value, priority) = (narrow(value)?, narrow(priority as i64)? as u32);
                tell(Statement::Heuristic { atom: atom.get(), kind, value, priority, condition: &numbers(condition) })
            }
            myrmex::Statement::Edge { from, to, condition } => {
                tell(Statement::Edge { from: from as i32, to: to as i32, condition: &numbers(condition) })
            }
            myrmex::Statement::TheoryAtom(atom) => self.tell_of_theory_atom(grounder, atom),
            _ => Err(Error::logic("clingo's observers know no such statement")),
        }
    }

    /// Its terms and elements come first, unless this step has had them.
    pub fn tell_of_theory_atom(&self, grounder: &Grounder, atom: TheoryAtom) -> Result<()> {
        if !self.are_any() {
            return Ok(());
        }
        self.tell_of_term(atom.name())?;
        for element in atom.elements().filter(|element| self.told.lock().elements.insert(element.id())) {
            element.terms().try_for_each(|term| self.tell_of_term(term))?;
            let condition = &Vec::from_iter(element.condition().map(|literal| grounder.number_of(literal)));
            self.tell(Event::TheoryElement { id: element.id(), terms: element.term_ids(), condition })?;
        }
        let guard = atom.operator().zip(atom.guard()).map(|(operator, (_, right))| [operator, right]);
        guard.into_iter().flatten().try_for_each(|term| self.tell_of_term(term))?;
        let (name, elements, guard) =
            (atom.name().id(), atom.element_ids(), guard.map(|terms| terms.map(TheoryTerm::id)));
        self.tell(Event::TheoryAtom { atom: number(grounder, atom.literal()), name, elements, guard })
    }

    fn tell_of_term(&self, term: TheoryTerm) -> Result<()> {
        // Each with whether its parts have been told of.
        let mut open = vec![(term, false)];
        while let Some((term, is_ready)) = open.pop() {
            let (id, arguments) = (term.id(), term.argument_ids());
            if !is_ready {
                if self.told.lock().terms.insert(id) {
                    open.push((term, true));
                    open.extend(term.name().into_iter().chain(term.arguments().rev()).map(|part| (part, false)));
                }
                continue;
            }
            self.tell(match term.kind() {
                TheoryTermKind::Number(number) => Event::TheoryNumber { id, number: narrow(number)? },
                TheoryTermKind::Symbol(text) => Event::TheorySymbol { id, text },
                TheoryTermKind::Function(_) => {
                    Event::TheoryCompound { id, kind: term.name().map_or(0, |name| name.id().0 as i32), arguments }
                }
                TheoryTermKind::Sequence(brackets) => {
                    Event::TheoryCompound { id, kind: -1 - number_in(&BRACKETS, brackets), arguments }
                }
            })?;
        }
        Ok(())
    }
}
