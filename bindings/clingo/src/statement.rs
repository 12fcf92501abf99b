//! Ground statements as the backend takes them and as observers get them.

use myrmex::multishot::Grounder;
use myrmex::{Brackets, ExternalValue, HeadKind, HeuristicKind, TheoryElementId, TheoryTermId};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::symbol::Symbol;

/// A `clingo_weighted_literal_t`.
pub type Weighted = [i32; 2];

#[derive(Clone, Copy)]
pub enum Statement<'a> {
    Rule { is_choice: bool, head: &'a [i32], body: &'a [i32] },
    WeightRule { is_choice: bool, head: &'a [i32], bound: i32, body: &'a [Weighted] },
    Minimize { priority: i32, terms: &'a [Weighted] },
    Project(&'a [i32]),
    External { atom: i32, value: ExternalValue },
    Assume(&'a [i32]),
    Heuristic { atom: i32, kind: HeuristicKind, value: i32, priority: u32, condition: &'a [i32] },
    Edge { from: i32, to: i32, condition: &'a [i32] },
}

/// What only observers get.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    Start,
    BeginStep,
    EndStep,
    Statement(Statement<'a>),
    /// The atom is 0 for a fact.
    ShowAtom {
        symbol: Symbol,
        atom: i32,
    },
    ShowTerm {
        symbol: Symbol,
        condition: &'a [i32],
    },
    TheoryNumber {
        id: TheoryTermId,
        number: i32,
    },
    TheorySymbol {
        id: TheoryTermId,
        text: &'a str,
    },
    /// Its kind is the number of its name, or below 0 tells its brackets.
    TheoryCompound {
        id: TheoryTermId,
        kind: i32,
        arguments: &'a [TheoryTermId],
    },
    TheoryElement {
        id: TheoryElementId,
        terms: &'a [TheoryTermId],
        condition: &'a [i32],
    },
    TheoryAtom {
        atom: i32,
        name: TheoryTermId,
        elements: &'a [TheoryElementId],
        guard: Option<[TheoryTermId; 2]>,
    },
}

// Each in the order of clingo's numbers.
pub const EXTERNAL_VALUES: [ExternalValue; 4] =
    [ExternalValue::Free, ExternalValue::True, ExternalValue::False, ExternalValue::Release];
pub const HEURISTIC_KINDS: [HeuristicKind; 6] = [
    HeuristicKind::Level,
    HeuristicKind::Sign,
    HeuristicKind::Factor,
    HeuristicKind::Init,
    HeuristicKind::True,
    HeuristicKind::False,
];
pub const BRACKETS: [Brackets; 3] = [Brackets::Tuple, Brackets::Set, Brackets::List];

/// The member of an enumeration that clingo has a number for.
pub fn member<T: Copy>(all: &[T], number: i32, what: &str) -> Result<T> {
    all.get(number as usize).copied().ok_or_else(|| Error::logic(format!("{number} is not {what}")))
}

pub fn number_in<T: PartialEq>(all: &[T], member: T) -> i32 {
    all.iter().take_while(|&other| *other != member).count() as i32
}

pub fn external_value(number: i32) -> Result<ExternalValue> {
    member(&EXTERNAL_VALUES, number, "the value of an external")
}

impl Control {
    /// Adds a statement of the client's, and tells the observers of it.
    #[inline]
    pub fn apply(&self, statement: Statement) -> Result<()> {
        self.change(|grounder| self.add_to(grounder, statement))?;
        self.observers.tell(Event::Statement(statement))
    }

    #[inline]
    fn add_to(&self, grounder: &mut Grounder, statement: Statement) -> myrmex::Result<()> {
        let kind = |is_choice| if is_choice { HeadKind::Choice } else { HeadKind::Disjunction };
        match statement {
            Statement::Rule { is_choice, head, body } => grounder.add_rule(kind(is_choice), head, body),
            Statement::WeightRule { is_choice, head, bound, body } => {
                grounder.add_weight_rule(kind(is_choice), head, bound, body)
            }
            Statement::Minimize { priority, terms } => grounder.add_minimize(priority, terms),
            Statement::Project(atoms) => grounder.project(atoms, true),
            Statement::External { atom, value } => grounder.add_external(atom, value),
            Statement::Assume(literals) => {
                self.assumed.lock().extend(literals);
                Ok(())
            }
            Statement::Heuristic { atom, kind, value, priority, condition } => {
                grounder.add_heuristic(atom, kind, value, priority, condition)
            }
            Statement::Edge { from, to, condition } => grounder.add_edge(from, to, condition),
        }
    }
}
