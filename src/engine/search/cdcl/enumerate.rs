//! Moving on from a model by backtracking, so that no model comes twice and none has to be remembered.

use crate::engine::sat::{Lit, Solver, Var};

/// The variables on which the models must differ.
pub struct Projection {
    vars: Vec<Var>,
    is_projected: Vec<bool>,
}

impl Projection {
    pub fn new(lits: impl Iterator<Item = Lit>, var_count: usize) -> Self {
        let mut is_projected = vec![false; var_count];
        let mut vars: Vec<Var> = lits.map(Lit::var).collect();
        vars.retain(|var| !std::mem::replace(&mut is_projected[var.index()], true));
        Self { vars, is_projected }
    }

    /// Rebuilds the solver's model up to its projected part, from decisions on projected variables alone. Flipping
    /// the last of those then excludes exactly the models with the same projection. Returns its level.
    fn redecide(&self, solver: &mut Solver) -> u32 {
        let assignment = solver.assignment();
        let is_kept = |&level: &u32| self.is_projected.get(assignment.decision(level).var().index()) == Some(&true);
        let kept = (solver.backtrack_level() + 1..=assignment.level())
            .take_while(is_kept)
            .last()
            .unwrap_or(solver.backtrack_level());
        let later = self.vars.iter().filter(|&&var| assignment.of(var).level > kept);
        let mut lits: Vec<Lit> = later.map(|var| var.lit(assignment.is_true(var.lit(true)))).collect();
        lits.sort_unstable_by_key(|lit| assignment.of(lit.var()).position);
        solver.counts.ticks += self.vars.len() as u64;
        solver.backtrack(kept, true);
        solver.replay(lits);
        solver.assignment().level()
    }
}

/// Excludes the solver's present model, and with a projection all that agree with it there.
pub fn leave_model(solver: &mut Solver, projection: Option<&Projection>) {
    solver.restore_at_model();
    let level = match projection {
        Some(projection) => projection.redecide(solver),
        None => solver.assignment().level(),
    };
    solver.flip(level);
}
