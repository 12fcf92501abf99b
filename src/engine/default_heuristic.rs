//! The option `dom_mod`: heuristic statements for the atoms that have none of their own, as clasp makes them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::ground::{Atom, GroundProgram, Heuristic, HeuristicKind, Lit};
use crate::options::DomMod;
use crate::runtime::{Limits, Stop};

const SHOWN_LEVEL: i64 = 16;
/// The literals of the objective lie between this level and that of the shown ones, by their weights.
const LEAST_COST_LEVEL: i64 = 4;

/// Atoms with a level each, and a sign: 1 or -1 if the atom or its negation was picked, and 0 if both were.
pub(super) type Picked = BTreeMap<Atom, (i64, i64)>;

pub(super) fn add_pick(picked: &mut Picked, lit: Lit, level: i64) {
    let sign = if lit.is_negative() { -1 } else { 1 };
    if lit.atom() != Atom::FALSE {
        let known = picked.entry(lit.atom()).or_insert((level, sign));
        *known = (known.0.max(level), if known.1 == sign { sign } else { 0 });
    }
}

pub(super) fn pick(program: &GroundProgram, DomMod { picks, .. }: DomMod, limits: &mut Limits) -> Result<Picked, Stop> {
    let mut picked = Picked::new();
    let mut add = |lit, level| add_pick(&mut picked, lit, level);
    if picks == DomMod::ALL {
        let heads = program.rules().filter(|rule| !rule.auxiliary).flat_map(|rule| rule.head);
        limits.each(heads.chain(program.externals.keys()), |atom| add(atom.positive(), 1))?;
    }
    if picks & DomMod::SHOW != 0 {
        limits.each(&program.shows, |show| add(show.condition, SHOWN_LEVEL))?;
    }
    let mut level = SHOWN_LEVEL;
    for objective in program.objectives().iter().filter(|_| picks & DomMod::OPT != 0) {
        let mut terms = limits.collect(objective.terms.iter().filter(|term| term.1 != 0))?;
        terms.sort_by_key(|term| Reverse(term.1.unsigned_abs()));
        for alike in terms.chunk_by(|one, other| one.1.unsigned_abs() == other.1.unsigned_abs()) {
            level = (level - 1).max(LEAST_COST_LEVEL);
            limits.each(alike, |&&(lit, weight)| add(if weight > 0 { lit } else { !lit }, level))?;
        }
    }
    if picks & (DomMod::SCC | DomMod::HCC | DomMod::DISJ) != 0 {
        let components = program.positive_components(limits)?;
        let component = |atom: &Atom| components.of[atom.index()] as usize;
        let mut has_head_cycle = vec![false; components.cyclic.len()];
        limits.each(program.rules().filter(|rule| rule.head.len() > 1 && !rule.is_choice()), |rule| {
            let mut head = rule.head.to_vec();
            head.sort_unstable_by_key(|atom| (component(atom), *atom));
            head.dedup();
            for group in head.chunk_by(|one, other| component(one) == component(other)).filter(|it| it.len() > 1) {
                has_head_cycle[component(&group[0])] = true;
                group.iter().filter(|_| picks & DomMod::DISJ != 0).for_each(|atom| add(atom.positive(), 3));
            }
        })?;
        limits.each((0..program.atom_count()).map(Atom::from_index), |atom| {
            if picks & DomMod::HCC != 0 && has_head_cycle[component(&atom)] {
                add(atom.positive(), 2);
            } else if picks & DomMod::SCC != 0 && components.is_cyclic(atom.index()) {
                add(atom.positive(), 1);
            }
        })?;
    }
    Ok(picked)
}

/// The statements by which the `modifier` of a [`DomMod`] applies to a picked atom.
pub(super) fn statements(atom: Atom, (level, sign): (i64, i64), modifier: u8) -> impl Iterator<Item = Heuristic> {
    use HeuristicKind::{Factor, Init, Level, Sign};
    let changes: &[_] = match modifier {
        DomMod::LEVEL => &[(Level, level)],
        DomMod::POS => &[(Sign, sign)],
        DomMod::TRUE => &[(Level, level), (Sign, sign)],
        DomMod::NEG => &[(Sign, -sign)],
        DomMod::FALSE => &[(Level, level), (Sign, -sign)],
        DomMod::INIT => &[(Init, 100 * level)],
        _ => &[(Factor, 2 + i64::from(level >= LEAST_COST_LEVEL) + i64::from(level >= SHOWN_LEVEL))],
    };
    let statement = |&(kind, value)| Heuristic { atom, kind, value, priority: 0, condition: Lit::TRUE };
    changes.iter().map(statement).collect::<Vec<_>>().into_iter()
}

pub(crate) fn default_statements(
    program: &GroundProgram,
    dom_mod: DomMod,
    limits: &mut Limits,
) -> Result<Vec<Heuristic>, Stop> {
    let mut picked = pick(program, dom_mod, limits)?;
    limits.each(&program.heuristics, |statement| _ = picked.remove(&statement.atom))?;
    limits.collect(picked.into_iter().flat_map(|(atom, pick)| statements(atom, pick, dom_mod.modifier)))
}
