//! Propagators from outside, against the same constraints written as rules.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rand::{Rng, SeedableRng};

use super::Theory;
use crate::engine::compile::AtomMap;
use crate::engine::samples::{add_layer, distinct, lits, models, next_model};
use crate::engine::sat::{Assignment, Check, Control, Lit, Propagator};
use crate::engine::search::cdcl::Cdcl;
use crate::engine::{Goal, Prepared, Random, Request, start};
use crate::ground::{self, Atom, AtomSet, GroundProgram, Rule};
use crate::options::{EngineKind, Options, Variant};
use crate::runtime::Limits;
use crate::statistics::Statistics;

impl<P: Propagator + 'static, F: Fn(&AtomMap) -> P + Send + Sync> Theory for F {
    fn name(&self) -> &'static str {
        "test"
    }

    fn propagator(&self, atom_map: &AtomMap) -> Box<dyn Propagator> {
        Box::new(self(atom_map))
    }
}

/// An even number of the literals is true. They have different variables.
#[derive(Clone)]
struct Parity {
    lits: Vec<Lit>,
    explained: Arc<AtomicUsize>,
}

impl Propagator for Parity {
    fn init(&mut self, control: &mut Control) {
        self.lits.iter().for_each(|lit| control.freeze(lit.var()));
    }

    fn propagate(&mut self, control: &mut Control) {
        let assignment = control.assignment();
        let open: Vec<Lit> = self.lits.iter().copied().filter(|&lit| assignment.is_open(lit)).collect();
        let is_odd = self.lits.iter().filter(|&&lit| assignment.is_true(lit)).count() % 2 == 1;
        match open[..] {
            [last] => control.imply_lazily(if is_odd { last } else { !last }, 0),
            [] if is_odd => {
                let first = self.lits[0];
                control.imply_lazily(if assignment.is_true(first) { !first } else { first }, 0);
            }
            _ => {}
        }
    }

    fn explain(&self, implied: Lit, _: u32, assignment: Assignment, reason: &mut Vec<Lit>) {
        self.explained.fetch_add(1, Relaxed);
        let others = self.lits.iter().filter(|lit| lit.var() != implied.var());
        reason.extend(others.map(|&lit| if assignment.is_true(lit) { !lit } else { lit }));
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }
}

/// Keeps clauses to itself, and adds each at a random moment, once, and often through a variable of its own.
#[derive(Clone)]
struct LateClauses {
    hidden: Vec<Vec<Lit>>,
    random: Random,
    added_above_root: Arc<AtomicUsize>,
}

impl LateClauses {
    fn reveal(&mut self, place: usize, control: &mut Control) {
        self.added_above_root.fetch_add(usize::from(control.assignment().level() > 1), Relaxed);
        match self.hidden.swap_remove(place)[..] {
            [one, other, ref rest @ ..] if self.random.random() => {
                let either = control.new_var().lit(true);
                control.add_clause(&[!either, one, other]);
                control.add_clause(&[either, !one]);
                control.add_clause(&[either, !other]);
                control.add_clause(&[rest, &[either]].concat());
            }
            ref clause => control.add_clause(clause),
        }
    }
}

impl Propagator for LateClauses {
    fn init(&mut self, control: &mut Control) {
        self.hidden.iter().flatten().for_each(|lit| control.freeze(lit.var()));
    }

    fn propagate(&mut self, control: &mut Control) {
        let place = self.random.random_range(0..1000);
        if place < self.hidden.len() {
            self.reveal(place, control);
        }
    }

    fn check(&mut self, control: &mut Control) -> Check {
        if self.random.random_bool(0.3) {
            control.counts().ticks += 50;
            return Check::Paused;
        }
        let is_violated = |clause: &Vec<Lit>| clause.iter().all(|&lit| control.assignment().is_false(lit));
        match self.hidden.iter().position(is_violated) {
            Some(place) if self.random.random() => self.reveal(place, control),
            Some(place) => control.conflict(&self.hidden[place]),
            None => {}
        }
        Check::Done
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }
}

/// Returns whether there is a model. One engine serves all requests, so it also goes through saving and renewing.
fn agrees(prepared: &Prepared, as_rules: GroundProgram, options: &Options, random: &mut Random) -> bool {
    let (program, limits) = (prepared.program(), &mut Limits::default());
    let plain = Options { engine: EngineKind::Cdcl, ..Options::default() };
    let all = models(&mut *start(&Prepared::new(as_rules.into()), &Request::default(), &plain, limits).unwrap());
    let mut engine = start(prepared, &Request::default(), options, limits).unwrap();
    assert_eq!(distinct(&models(&mut *engine)), distinct(&all));
    for goal in [Goal::Optimise, Goal::Enumerate, Goal::Narrow, Goal::Enumerate, Goal::Optimise] {
        let assumptions = lits(program, random.random_range(0..3), random);
        let is_allowed = |model: &&AtomSet| assumptions.iter().all(|&lit| model.satisfies(lit));
        let expected: Vec<AtomSet> = all.iter().filter(is_allowed).cloned().collect();
        assert!(engine.renew(program, &Request { goal, assumptions, ..Request::default() }, options, limits).unwrap());
        match goal {
            Goal::Optimise => {
                let found = models(&mut *engine);
                assert!(distinct(&found).is_subset(&distinct(&expected)));
                let optimum = expected.iter().map(|model| program.costs(model)).min();
                assert_eq!(found.last().map(|model| program.costs(model)), optimum);
            }
            Goal::Narrow => {
                let mut brave = BTreeSet::new();
                while let Some(model) = next_model(&mut *engine) {
                    brave.extend(model.iter());
                    let others = (1..program.atom_count()).map(Atom::from_index).filter(|atom| !brave.contains(atom));
                    engine.require_any(&others.map(Atom::positive).collect::<Vec<_>>());
                }
                assert_eq!(brave, expected.iter().flat_map(AtomSet::iter).collect());
            }
            _ => assert_eq!(distinct(&models(&mut *engine)), distinct(&expected)),
        }
    }
    let mut statistics = Statistics::default();
    engine.statistics(&mut statistics);
    assert_eq!(["auto.ticks.walk", "auto.ticks.backdoor"].map(|key| statistics.get(key)), [None, None]);
    !all.is_empty()
}

/// `constrain` adds rules to a random program, and returns the theory that says the same.
fn compare(constrain: impl Fn(&mut GroundProgram, &mut Random) -> Box<dyn Theory>) {
    let mut satisfiable = 0;
    for seed in 0..96 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(seed));
        add_layer(&mut program, 18, &mut random);
        let mut as_rules = program.clone();
        let prepared = Prepared::new(program.into()).with_theory(constrain(&mut as_rules, &mut random));
        let engine = if seed % 2 == 0 { EngineKind::Auto } else { EngineKind::Cdcl };
        let options = Options { engine, threads: 1 + seed / 2 % 2, cdcl_hurried: seed % 12 < 8, ..Options::default() };
        println!("seed {seed}");
        satisfiable += usize::from(agrees(&prepared, as_rules, &options, &mut random));
    }
    assert!(satisfiable > 40, "{satisfiable}");
}

#[test]
fn a_propagator_with_lazy_reasons_agrees_with_rules() {
    let explained = Arc::new(AtomicUsize::new(0));
    compare(|program, random| {
        // The first atoms are guessed, so no two have one variable.
        let atoms = (0..5).map(|third| Atom::from_index(3 * third + random.random_range(1..4)));
        let (atoms, explained): (Vec<Atom>, _) = (atoms.collect(), explained.clone());
        for odd in (0..32u32).filter(|bits| bits.count_ones() % 2 == 1) {
            let lit = |(atom, bit): (&Atom, u32)| if odd >> bit & 1 == 1 { atom.positive() } else { atom.negative() };
            program.add(Rule::new(&[], &atoms.iter().zip(0..).map(lit).collect::<Vec<_>>())).unwrap();
        }
        Box::new(move |atom_map: &AtomMap| Parity {
            lits: atoms.iter().map(|atom| atom_map.lit(atom.positive())).collect(),
            explained: explained.clone(),
        })
    });
    assert!(explained.load(Relaxed) > 100, "{explained:?}");
}

#[test]
fn clauses_and_variables_that_come_at_any_level_agree_with_rules() {
    let added_above_root = Arc::new(AtomicUsize::new(0));
    compare(|program, random| {
        let clause = |length| lits(program, length, random);
        let clauses: Vec<Vec<ground::Lit>> = [1, 2, 3, 3, 4, 4, 4, 5, 5, 6].into_iter().map(clause).collect();
        for clause in &clauses {
            program.add(Rule::new(&[], &clause.iter().map(|&lit| !lit).collect::<Vec<_>>())).unwrap();
        }
        let (random, added_above_root) = (random.clone(), added_above_root.clone());
        Box::new(move |atom_map: &AtomMap| LateClauses {
            hidden: clauses.iter().map(|clause| clause.iter().map(|&lit| atom_map.lit(lit)).collect()).collect(),
            random: random.clone(),
            added_above_root: added_above_root.clone(),
        })
    });
    assert!(added_above_root.load(Relaxed) > 100, "{added_above_root:?}");
}

/// Each copy adds a variable of its own, at once.
struct OwnVariable(Option<Lit>);

impl Propagator for OwnVariable {
    fn init(&mut self, _: &mut Control) {}

    fn propagate(&mut self, control: &mut Control) {
        self.0.get_or_insert_with(|| control.new_var().lit(true));
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(Self(None))
    }
}

#[test]
fn a_search_shares_no_variable_that_only_its_fork_has_added() {
    let prepared = Prepared::new(Arc::default()).with_theory(Box::new(|_: &AtomMap| OwnVariable(None)));
    let limits = &mut Limits::default();
    let compiled = prepared.compiled(limits).unwrap();
    let mut search = Cdcl::new(compiled, &Request::default(), &Options::default(), limits).unwrap();
    let (fork, vars) = (search.fork(limits).unwrap(), search.solver().assignment().var_count());
    assert_eq!((fork.template.var_count(), fork.common_vars), (vars + 1, vars));
}

#[test]
fn an_engine_that_would_ignore_a_theory_is_refused() {
    use EngineKind::{Aco, Auto, Backdoor, Mfc, Samc, Walk};

    let theory = |_: &AtomMap| Parity { lits: Vec::new(), explained: Arc::default() };
    let prepared = Prepared::new(Arc::default()).with_theory(Box::new(theory));
    let refusal = |options| start(&prepared, &Request::default(), &options, &mut Limits::default()).err().unwrap();
    for engine in [Backdoor, Walk, Aco, Mfc, Samc] {
        for variant in [Variant::Tuned, Variant::Paper] {
            let message = refusal(Options { engine, variant, ..Options::default() }).to_string();
            assert_eq!(
                message,
                "error: this engine has no theory propagators: set the option `engine` to cdcl or auto"
            );
        }
    }
    let message = refusal(Options { engine: Auto, extra_models: true, ..Options::default() }).to_string();
    assert_eq!(message, "error: no engine has all of: theory propagators, enumeration, extra-models");
}
