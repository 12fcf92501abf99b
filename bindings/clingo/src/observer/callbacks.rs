//! A client's observer, in the layout of `clingo_ground_program_observer_t`.

use std::ffi::c_char;

use myrmex::{TheoryElementId as Element, TheoryTermId as Term};

use crate::error::{Result, called};
use crate::pointers::{Data, c_string};
use crate::statement::{EXTERNAL_VALUES, Event, HEURISTIC_KINDS, Statement, Weighted, number_in};
use crate::symbol::Symbol;

type Numbers = *const i32;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Callbacks {
    start: Option<extern "C" fn(is_incremental: bool, Data) -> bool>,
    begin_step: Option<extern "C" fn(Data) -> bool>,
    end_step: Option<extern "C" fn(Data) -> bool>,
    rule: Option<extern "C" fn(bool, Numbers, usize, Numbers, usize, Data) -> bool>,
    weight_rule: Option<extern "C" fn(bool, Numbers, usize, i32, *const Weighted, usize, Data) -> bool>,
    minimize: Option<extern "C" fn(i32, *const Weighted, usize, Data) -> bool>,
    project: Option<extern "C" fn(Numbers, usize, Data) -> bool>,
    show_atom: Option<extern "C" fn(Symbol, i32, Data) -> bool>,
    show_term: Option<extern "C" fn(Symbol, Numbers, usize, Data) -> bool>,
    external: Option<extern "C" fn(i32, i32, Data) -> bool>,
    assume: Option<extern "C" fn(Numbers, usize, Data) -> bool>,
    heuristic: Option<extern "C" fn(i32, i32, i32, u32, Numbers, usize, Data) -> bool>,
    edge: Option<extern "C" fn(i32, i32, Numbers, usize, Data) -> bool>,
    theory_number: Option<extern "C" fn(Term, i32, Data) -> bool>,
    theory_symbol: Option<extern "C" fn(Term, *const c_char, Data) -> bool>,
    theory_compound: Option<extern "C" fn(Term, i32, *const Term, usize, Data) -> bool>,
    theory_element: Option<extern "C" fn(Element, *const Term, usize, Numbers, usize, Data) -> bool>,
    theory_atom: Option<extern "C" fn(i32, Term, *const Element, usize, Data) -> bool>,
    guarded_theory_atom: Option<extern "C" fn(i32, Term, *const Element, usize, Term, Term, Data) -> bool>,
}

impl Callbacks {
    pub fn tell(&self, event: Event, data: Data) -> Result<()> {
        called(match event {
            Event::Start => self.start.is_none_or(|call| call(true, data)),
            Event::BeginStep => self.begin_step.is_none_or(|call| call(data)),
            Event::EndStep => self.end_step.is_none_or(|call| call(data)),
            Event::Statement(statement) => self.tell_of(statement, data),
            Event::ShowAtom { symbol, atom } => self.show_atom.is_none_or(|call| call(symbol, atom, data)),
            Event::ShowTerm { symbol, condition } => {
                self.show_term.is_none_or(|call| call(symbol, condition.as_ptr(), condition.len(), data))
            }
            Event::TheoryNumber { id, number } => self.theory_number.is_none_or(|call| call(id, number, data)),
            Event::TheorySymbol { id, text } => {
                self.theory_symbol.is_none_or(|call| call(id, c_string(text).as_ptr(), data))
            }
            Event::TheoryCompound { id, kind, arguments } => {
                self.theory_compound.is_none_or(|call| call(id, kind, arguments.as_ptr(), arguments.len(), data))
            }
            Event::TheoryElement { id, terms, condition } => self
                .theory_element
                .is_none_or(|call| call(id, terms.as_ptr(), terms.len(), condition.as_ptr(), condition.len(), data)),
            Event::TheoryAtom { atom, name, elements, guard: None } => {
                self.theory_atom.is_none_or(|call| call(atom, name, elements.as_ptr(), elements.len(), data))
            }
            Event::TheoryAtom { atom, name, elements, guard: Some([operator, right]) } => self
                .guarded_theory_atom
                .is_none_or(|call| call(atom, name, elements.as_ptr(), elements.len(), operator, right, data)),
        })
    }

    fn tell_of(&self, statement: Statement, data: Data) -> bool {
        match statement {
            Statement::Rule { is_choice, head, body } => {
                self.rule.is_none_or(|call| call(is_choice, head.as_ptr(), head.len(), body.as_ptr(), body.len(), data))
            }
            Statement::WeightRule { is_choice, head, bound, body } => self
                .weight_rule
                .is_none_or(|call| call(is_choice, head.as_ptr(), head.len(), bound, body.as_ptr(), body.len(), data)),
            Statement::Minimize { priority, terms } => {
                self.minimize.is_none_or(|call| call(priority, terms.as_ptr(), terms.len(), data))
            }
            Statement::Project(atoms) => self.project.is_none_or(|call| call(atoms.as_ptr(), atoms.len(), data)),
            Statement::External { atom, value } => {
                self.external.is_none_or(|call| call(atom, number_in(&EXTERNAL_VALUES, value), data))
            }
            Statement::Assume(literals) => self.assume.is_none_or(|call| call(literals.as_ptr(), literals.len(), data)),
            Statement::Heuristic { atom, kind, value, priority, condition } => self.heuristic.is_none_or(|call| {
                let kind = number_in(&HEURISTIC_KINDS, kind);
                call(atom, kind, value, priority, condition.as_ptr(), condition.len(), data)
            }),
            Statement::Edge { from, to, condition } => {
                self.edge.is_none_or(|call| call(from, to, condition.as_ptr(), condition.len(), data))
            }
        }
    }
}
