//! Theory terms with their operators grouped as a definition says, and with holes for the values of their leaves.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::TermGrammar;
use crate::error::{ErrorKind, Result};
use crate::ground::theory::{Brackets, TermId, TheoryTerm, TheoryTerms};
use crate::symbol::{Symbol, SymbolTable};
use crate::syntax::theory_ast::{self, OperatorKind, TheoryNode, Word};
use crate::syntax::{Fault, Span};

#[derive(Clone, Debug)]
enum Step {
    Value,
    Function(Arc<str>, u32),
    Sequence(Brackets, u32),
}

/// Any number of terms, in postfix order.
#[derive(Clone, Debug, Default)]
pub(in crate::grounder) struct Template(Vec<Step>);

impl Template {
    /// `span` is that of the atom.
    pub fn new(terms: &[theory_ast::TheoryTerm], grammar: &TermGrammar, span: Span) -> Result<Self, Fault> {
        let undefined = |span, message: String| Fault::new(ErrorKind::Semantic, "theory-undefined", span, message);
        let Some(operators) = &grammar.operators else {
            return Err(undefined(
                span,
                format!("the theory of this atom does not define its terms `{}`", grammar.name),
            ));
        };
        let look_up = |word: &Word, is_unary: bool| {
            operators.get(&(word.text.clone(), is_unary)).copied().ok_or_else(|| {
                let kind = if is_unary { "unary" } else { "binary" };
                let message = format!("the theory terms `{}` have no {kind} operator `{}`", grammar.name, word.text);
                let fault = undefined(word.span, message);
                let hint = "operator characters that follow each other are one operator; a space parts them";
                if word.text.len() > 1 { fault.hint(hint) } else { fault }
            })
        };
        // Each step has the place of the last node that comes before it, so that an operator can go between two
        // operands that are there already.
        let (mut steps, mut ends) = (Vec::new(), Vec::<usize>::new());
        for (place, node) in terms.iter().flatten().enumerate() {
            let (step, operands) = match node {
                TheoryNode::Leaf(_) => (Some(Step::Value), 0),
                TheoryNode::Function(name, count) => (Some(Step::Function(name.clone(), *count)), *count as usize),
                &TheoryNode::Sequence(brackets, count) => (Some(Step::Sequence(brackets, count)), count as usize),
                TheoryNode::Unparsed(operands) => {
                    let (mut waiting, ends) = (Vec::<(u64, Step)>::new(), &ends[ends.len() - operands.len()..]);
                    for (operand, before) in operands.iter().enumerate() {
                        for (number, word) in before.iter().enumerate() {
                            let is_unary = operand == 0 || number > 0;
                            let (priority, kind) = look_up(word, is_unary)?;
                            let binds_first = |it: &mut (u64, Step)| {
                                it.0 > priority || it.0 == priority && kind == OperatorKind::Left
                            };
                            while !is_unary && let Some((_, step)) = waiting.pop_if(binds_first) {
                                steps.push((ends[operand - 1], step));
                            }
                            waiting.push((priority, Step::Function(word.text.clone(), if is_unary { 1 } else { 2 })));
                        }
                    }
                    steps.extend(waiting.into_iter().rev().map(|(_, step)| (place, step)));
                    (None, operands.len())
                }
            };
            steps.extend(step.map(|step| (place, step)));
            ends.truncate(ends.len() - operands);
            ends.push(place);
        }
        steps.sort_by_key(|step| step.0);
        Ok(Self(steps.into_iter().map(|step| step.1).collect()))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Appends its terms to `out`, with the first of `values` in its holes. `known` has the terms of earlier values.
    pub fn fill(
        &self,
        values: &[Symbol],
        (symbols, known): (&SymbolTable, &mut FxHashMap<Symbol, TermId>),
        terms: &mut TheoryTerms,
        out: &mut Vec<TermId>,
    ) -> Result<()> {
        let mut holes = 0;
        for step in &self.0 {
            let first = out.len()
                - if let Step::Function(_, count) | Step::Sequence(_, count) = step { *count as usize } else { 0 };
            let term = match step {
                Step::Value => {
                    holes += 1;
                    terms.add_symbol(values[holes - 1], symbols, known)?
                }
                Step::Function(name, _) => terms.add_function(name, &out[first..])?,
                Step::Sequence(brackets, _) => terms.add(TheoryTerm::Sequence(*brackets, &out[first..]))?,
            };
            out.truncate(first);
            out.push(term);
        }
        Ok(())
    }
}
