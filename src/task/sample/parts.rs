//! Splits a program into parts that share no atom. Its models are all combinations of theirs.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::graph::{Components, Lists};
use crate::ground::{Atom, Edge, GroundProgram, Lit, Rule, RuleId};
use crate::runtime::Limits;

/// What even the least part takes, once it has a search of its own.
pub(super) const PART_BYTES: usize = 4096;
/// Parts up to this many statements are compared, so that equal ones are prepared and counted once.
const MOST_COMPARED: usize = 1000;

pub(super) struct Part {
    pub program: GroundProgram,
    pub projection: Option<Vec<Lit>>,
    /// For each time that the part occurs, the atoms of the whole that its own stand for.
    pub copies: Lists<Atom>,
}

#[derive(Clone, Copy, Default)]
enum Statement {
    Rule(RuleId),
    /// One atom of a choice without a body, which does not connect its atoms.
    Choice(Atom),
    External(Atom),
    Assumption(Lit),
    Projected(Lit),
    /// All edges together, since a cycle may pass through any of them.
    #[default]
    Edges,
}

fn statements(program: &GroundProgram, projection: Option<&[Lit]>, limits: &mut Limits) -> Result<Vec<Statement>> {
    let mut all = Vec::new();
    for (rule, id) in program.rules().zip((0..).map(RuleId)) {
        limits.tick(1)?;
        if rule.is_choice() && rule.body.is_empty() && rule.sum.is_none() {
            all.extend(rule.head.iter().copied().map(Statement::Choice));
        } else {
            all.push(Statement::Rule(id));
        }
    }
    all.extend(program.externals.keys().copied().map(Statement::External));
    all.extend(program.assumptions.iter().copied().map(Statement::Assumption));
    all.extend(projection.unwrap_or_default().iter().copied().map(Statement::Projected));
    all.extend((!program.edges.is_empty()).then_some(Statement::Edges));
    Ok(all)
}

fn for_each_atom(statement: Statement, program: &GroundProgram, mut visit: impl FnMut(Atom)) {
    match statement {
        Statement::Rule(id) => {
            let rule = program.rule(id);
            rule.head.iter().copied().chain(rule.body.iter().map(|lit| lit.atom())).for_each(visit);
        }
        Statement::Choice(atom) | Statement::External(atom) => visit(atom),
        Statement::Assumption(lit) | Statement::Projected(lit) => visit(lit.atom()),
        Statement::Edges => program.edges.iter().for_each(|edge| visit(edge.condition.atom())),
    }
}

/// The parts, smallest first.
pub(super) fn split(program: &GroundProgram, projection: Option<&[Lit]>, limits: &mut Limits) -> Result<Vec<Part>> {
    limits.hold(program.rule_count() * size_of::<Statement>())?;
    let (all, atoms) = (statements(program, projection, limits)?, program.atom_count());
    let components = Components::of_edges(atoms + all.len(), limits, |add| {
        for (&statement, node) in all.iter().zip(atoms..) {
            for_each_atom(statement, program, |atom| {
                if atom != Atom::FALSE {
                    add(node, atom.index() as u32);
                    add(atom.index(), node as u32);
                }
            });
        }
    })?;
    let groups = Lists::group_within(components.cyclic.len(), limits, |add| {
        all.iter().zip(&components.of[atoms..]).for_each(|(&statement, &group)| add(group as usize, statement));
    })?;
    drop((all, components));
    limits.hold(groups.memory())?;
    limits.hold_more(program.memory())?;
    let (mut parts, mut known) = (Vec::<Part>::new(), FxHashMap::<Vec<i64>, usize>::default());
    let mut numbers = vec![Atom::FALSE; atoms];
    for group in groups.iter().filter(|group| !group.is_empty()) {
        let part = extract(program, group, &mut numbers, projection.is_some(), limits)?;
        let is_compared = group.len() <= MOST_COMPARED && part.program.edges.is_empty();
        match is_compared.then(|| *known.entry(fingerprint(&part)).or_insert(parts.len())) {
            Some(first) if first < parts.len() => drop(parts[first].copies.push(part.copies[0].iter().copied())),
            _ => {
                limits.hold_more(PART_BYTES)?;
                parts.push(part);
            }
        }
    }
    parts.sort_by_key(|part| part.program.atom_count());
    Ok(parts)
}

fn extract(
    whole: &GroundProgram,
    group: &[Statement],
    numbers: &mut [Atom],
    projects: bool,
    limits: &mut Limits,
) -> Result<Part> {
    let (mut program, mut projection, mut atoms) = (GroundProgram::default(), Vec::new(), vec![Atom::FALSE]);
    for &statement in group {
        let mut work = 10;
        for_each_atom(statement, whole, |atom| {
            work += 2;
            if atom != Atom::FALSE && numbers[atom.index()] == Atom::FALSE {
                numbers[atom.index()] = Atom::from_index(atoms.len());
                atoms.push(atom);
            }
        });
        limits.tick(work)?;
        (program.atom_count()..atoms.len()).try_for_each(|_| program.new_atom().map(drop))?;
        let atom = |atom: &Atom| numbers[atom.index()];
        let lit =
            |lit: &Lit| if lit.is_negative() { atom(&lit.atom()).negative() } else { atom(&lit.atom()).positive() };
        match statement {
            Statement::Rule(id) => {
                let rule = whole.rule(id);
                let (head, body): (Vec<_>, Vec<_>) =
                    (rule.head.iter().map(atom).collect(), rule.body.iter().map(lit).collect());
                program.add(Rule { head: &head, body: &body, ..rule })?;
            }
            Statement::Choice(chosen) => drop(program.add(Rule::choice(&[atom(&chosen)], &[]))?),
            Statement::External(external) => program.set_external(atom(&external), whole.externals[&external]),
            Statement::Assumption(assumed) => program.assumptions.push(lit(&assumed)),
            Statement::Projected(projected) => projection.push(lit(&projected)),
            Statement::Edges => {
                program.edges.extend(whole.edges.iter().map(|edge| Edge { condition: lit(&edge.condition), ..*edge }));
            }
        }
    }
    let mut copies = Lists::default();
    copies.push(atoms);
    Ok(Part { program, projection: projects.then_some(projection), copies })
}

/// All of a part without edges, as numbers.
fn fingerprint(Part { program, projection, .. }: &Part) -> Vec<i64> {
    let mut code = Vec::new();
    for rule in program.rules() {
        code.extend([rule.is_choice().into(), rule.head.len() as i64, rule.body.len() as i64, rule.bound()]);
        code.extend(rule.head.iter().map(|atom| atom.index() as i64));
        code.extend(rule.weighted_body().flat_map(|(lit, weight)| [lit.index() as i64, weight]));
    }
    code.extend(program.externals.iter().flat_map(|(atom, &value)| [-1, atom.index() as i64, value as i64]));
    code.extend(program.assumptions.iter().flat_map(|lit| [-2, lit.index() as i64]));
    code.extend(projection.iter().flatten().flat_map(|lit| [-3, lit.index() as i64]));
    code
}
