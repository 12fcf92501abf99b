//! A propagator that makes whatever calls the bytes of the input spell, right or wrong.

use myrmex::{
    Assignment, CheckMode, ClauseKind, Control, FunctionError, GroundLiteral, Implication, Node, Propagator, Setup,
    SolverLiteral, UndoMode,
};

type Outcome<T = ()> = Result<T, FunctionError>;

/// It is read from its end, where a comment can hold any bytes. Once it is used up, the propagator does nothing.
pub struct Script(pub Vec<u8>);

impl Script {
    fn below(&mut self, end: usize) -> usize {
        self.0.pop().map_or(0, |byte| usize::from(byte) % end)
    }

    /// One in so many is made up.
    fn literal(&mut self, assignment: &Assignment) -> SolverLiteral {
        match self.below(256) {
            255 => SolverLiteral([0, i32::MIN, assignment.variable_count() as i32 + 1][self.below(3)]),
            byte => SolverLiteral((1 + byte / 2 % assignment.variable_count()) as i32 * [1, -1][byte % 2]),
        }
    }

    fn literals(&mut self, assignment: &Assignment) -> Vec<SolverLiteral> {
        (0..1 + self.below(4)).map(|_| self.literal(assignment)).collect()
    }

    fn reason(&mut self, assignment: &Assignment) -> Vec<SolverLiteral> {
        let (trail, lies) = (assignment.trail(), self.below(32) == 31);
        if lies {
            self.literals(assignment)
        } else {
            (0..self.below(4)).map(|_| trail[self.below(trail.len())]).collect()
        }
    }

    fn act(&mut self, control: &mut Control<'_, '_>) -> Outcome {
        for _ in 0..self.below(4) {
            let (literals, reason) = (self.literals(control.assignment()), self.reason(control.assignment()));
            match self.below(8) {
                0 => _ = control.propagate(),
                1 => _ = control.add_clause(&literals, ClauseKind::Forgettable)?,
                2 => _ = control.add_clause(&literals, ClauseKind::Kept)?,
                3 => _ = control.imply(&literals, &reason)?,
                4 => _ = control.imply_lazily(literals[0])?,
                5 => _ = control.add_literal()?,
                6 if control.assignment().is_total() => control.attach(&[Node::Integer(literals[0].0.into())])?,
                _ => control.set_watch(literals[0], reason.len() < 3)?,
            }
        }
        Ok(())
    }
}

impl Propagator for Script {
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Outcome {
        for literal in (1..=self.below(4) as i32).filter_map(GroundLiteral::new) {
            let literal = setup.ground_literal(literal)?;
            setup.watch(literal)?;
        }
        for _ in 0..self.below(8) {
            let mut literals = self.literals(setup.assignment());
            literals.retain(|literal| literal.variable() != SolverLiteral::SEARCH.variable());
            let terms = Vec::from_iter(literals.iter().map(|&literal| (literal, self.below(9) as i64 - 3)));
            match self.below(8) {
                0 => _ = setup.add_clause(&literals)?,
                1 => {
                    let sum = setup.add_literal()?;
                    setup.add_weight_constraint(sum, Implication::Equivalent, &terms, 2)?;
                }
                2 => terms.iter().try_for_each(|&(literal, weight)| setup.add_minimize(literal, weight, weight % 2))?,
                3 => setup.set_check_mode(CheckMode::Both),
                4 => setup.set_undo_mode(UndoMode::LevelsAndChecks),
                5 => setup.take_decisions(),
                6 => _ = setup.propagate(),
                _ => literals.iter().try_for_each(|&literal| setup.watch(literal))?,
            }
        }
        Ok(())
    }

    fn propagate(&mut self, control: &mut Control<'_, '_>, changes: &[SolverLiteral]) -> Outcome {
        assert!(changes.iter().all(|&change| control.assignment().is_true(change)));
        self.act(control)
    }

    fn check(&mut self, control: &mut Control<'_, '_>) -> Outcome {
        self.act(control)
    }

    fn decide(&mut self, assignment: &Assignment, _: SolverLiteral) -> Outcome<Option<SolverLiteral>> {
        Ok(Some(self.literal(assignment)))
    }

    fn explain(&mut self, assignment: &Assignment, _: SolverLiteral, reason: &mut Vec<SolverLiteral>) -> Outcome {
        *reason = self.reason(assignment);
        Ok(())
    }
}
