//! Turns the solutions of an aggregate's elements into its tuples, each with its weight and its conditions.

use crate::error::Result;
use crate::ground::Lit;
use crate::grounder::context::Context;
use crate::grounder::join::Solutions;
use crate::grounder::store::Tuples;
use crate::grounder::translate::GroundAggregate;
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::Function;

pub(super) struct Collector<'p> {
    pub function: Function,
    pub aggregate: GroundAggregate,
    pub span: Span,
    /// The tuples so far and whether each is certain, unless no tuple can come twice.
    pub seen: Option<&'p mut (Tuples, Vec<bool>)>,
    /// The number of undecided solutions.
    pub count: u32,
    pub cells: &'p mut Vec<Symbol>,
    pub lits: &'p mut Vec<Lit>,
}

impl Collector<'_> {
    /// The element is `recursive` if its condition may depend positively on the rule's head.
    pub fn take(&mut self, solutions: &Solutions, recursive: bool, context: &mut Context) -> Result<()> {
        match &self.seen {
            None if self.function == Function::Count && solutions.are_certain() => {
                let weight = context.symbols.integer(solutions.len() as i64);
                self.aggregate.add_certain(weight, &context.symbols);
                return Ok(());
            }
            None => {}
            Some((tuples, _)) => tuples.prefetch_padded(solutions.all_outputs()),
        }
        for (solution, outputs) in solutions.all_outputs().enumerate() {
            let Some(weight) = self.weight(outputs.first().copied(), context) else { continue };
            solutions.literals(solution, self.lits);
            let mut tuple = self.count;
            if let Some((tuples, certain)) = &mut self.seen {
                outputs.clone_into(self.cells);
                let is_new;
                (tuple, is_new) = tuples.insert_padded(self.cells, context.limits)?;
                if is_new {
                    certain.push(false);
                    context.held_for_now += size_of_val(&self.cells[..]) + 8;
                }
                if certain[tuple as usize] {
                    continue;
                }
                certain[tuple as usize] = self.lits.is_empty();
            }
            if self.lits.is_empty() {
                self.aggregate.add_certain(weight, &context.symbols);
            } else {
                self.aggregate.add_undecided(tuple, weight, self.lits, recursive);
                context.held_for_now += 20 + size_of_val(&self.lits[..]);
                self.count += 1;
            }
        }
        Ok(())
    }

    /// The weight of a tuple with this first term, if it counts.
    #[inline]
    fn weight(&self, first: Option<Symbol>, context: &mut Context) -> Option<Symbol> {
        match self.function {
            Function::Count => Symbol::of_small_integer(1),
            Function::Min | Function::Max => first,
            Function::Sum | Function::SumPlus => match context.symbols.as_integer(first?) {
                Some(1..) => first,
                Some(..=-1) if self.function == Function::Sum => first,
                Some(_) => None,
                None => {
                    context.warn_ignored(self.span, first?, "an integer, as a weight must be");
                    None
                }
            },
        }
    }
}
