//! The questions beside the search for models: explain, why, check and query.

use crate::{Conflict, ConflictKind, Derivation, Literal, Model, Program, Result, Solver, Verdict};

use crate::cli::arguments::Arguments;

/// The questions of the flags, with their atoms looked up before any work is done.
pub struct Questions {
    explain: bool,
    check: Option<Vec<Literal>>,
    queries: Vec<(String, Literal)>,
    why: Vec<Literal>,
}

pub struct Query {
    pub atom: String,
    pub in_some: bool,
    pub in_every: bool,
}

#[derive(Default)]
pub struct Findings {
    pub conflict: Option<Conflict>,
    pub verdict: Option<Verdict>,
    pub queries: Vec<Query>,
    pub derivations: Vec<Derivation>,
}

impl Questions {
    pub fn new(program: &Program, arguments: &Arguments) -> Result<Self> {
        let set = |text| atoms_in(text).map(|atom| program.atom(atom)).collect::<Result<Vec<_>>>();
        Ok(Self {
            explain: arguments.explain,
            check: arguments.check.as_deref().map(set).transpose()?,
            queries: arguments
                .query
                .iter()
                .map(|atom| Ok((atom.clone(), program.atom(atom)?)))
                .collect::<Result<_>>()?,
            why: arguments.why.iter().map(|atom| program.atom(atom)).collect::<Result<_>>()?,
        })
    }

    /// Asks what needs no model. Returns whether a search for models is to follow.
    pub fn ask_first(&self, solver: &mut Solver, findings: &mut Findings) -> Result<bool> {
        for (atom, literal) in &self.queries {
            let Some(in_some) = solver.holds_in_some(*literal)? else { return Ok(false) };
            let Some(in_every) = solver.holds_in_every(*literal)? else { return Ok(false) };
            findings.queries.push(Query { atom: atom.clone(), in_some, in_every });
        }
        if let Some(atoms) = &self.check {
            findings.verdict = solver.check(atoms)?;
            return Ok(false);
        }
        if self.explain {
            findings.conflict = solver.explain()?.filter(|conflict| conflict.kind != ConflictKind::None);
            let is_settled = findings.conflict.is_some() && solver.get("repair")? == "false";
            return Ok(solver.stop_reason().is_none() && !is_settled);
        }
        Ok(true)
    }

    pub fn needs_model(&self) -> bool {
        !self.why.is_empty()
    }

    pub fn ask_about(&self, model: &Model, solver: &mut Solver, findings: &mut Findings) -> Result<()> {
        for &literal in &self.why {
            let Some(derivation) = solver.why(model, literal)? else { break };
            findings.derivations.push(derivation);
        }
        Ok(())
    }
}

/// Splits at blanks, commas and periods that stand outside of brackets and strings.
fn atoms_in(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    let separates = move |letter: char| {
        match letter {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = in_string,
            '"' => in_string = !in_string,
            _ if in_string => {}
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => return depth == 0 && (letter.is_whitespace() || letter == ',' || letter == '.'),
        }
        false
    };
    text.split(separates).filter(|atom| !atom.is_empty())
}
