//! The checker against a trial of every subset, and on each kind of flaw.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::ground::Edge;

fn program_with_atoms(count: usize) -> (GroundProgram, Vec<Atom>) {
    let mut program = GroundProgram::default();
    let atoms = (0..count).map(|_| program.new_atom().unwrap()).collect();
    (program, atoms)
}

fn set_of(program: &GroundProgram, atoms: impl IntoIterator<Item = Atom>) -> AtomSet {
    let mut set = AtomSet::new(program.atom_count());
    atoms.into_iter().for_each(|atom| set.set(atom, true));
    set
}

fn flaw(program: &GroundProgram, model: &[Atom], dropped: &[RuleId]) -> Option<Flaw> {
    find_flaw(program, &set_of(program, model.iter().copied()), dropped, &mut Limits::default()).unwrap()
}

fn random_program(random: &mut Xoshiro256PlusPlus) -> (GroundProgram, Vec<Atom>) {
    let (mut program, atoms) = program_with_atoms(random.random_range(1..=7));
    for _ in 0..random.random_range(0..=3 * atoms.len()) {
        let (heads, length) = (random.random_range(1..=3), random.random_range(0..=3));
        let mut any = |count| (0..count).map(|_| atoms[random.random_range(0..atoms.len())]).collect::<Vec<_>>();
        let (head, body) = (any(heads), any(length));
        let body: Vec<_> =
            body.iter().map(|a| if random.random_bool(0.8) { a.positive() } else { a.negative() }).collect();
        let weights: Vec<i64> = body.iter().map(|_| random.random_range(-3..=3)).collect();
        let rule = if random.random_bool(0.1) { Rule::choice(&head, &body) } else { Rule::new(&head, &body) };
        let is_sum = random.random_bool(0.4);
        program.add(if is_sum { rule.with_sum(random.random_range(-2..=3), &weights) } else { rule }).unwrap();
    }
    (program, atoms)
}

/// Sets are bit masks over the atoms' numbers.
fn satisfies_reduct(program: &GroundProgram, model: usize, subset: usize) -> bool {
    let has = |set: usize, atom: Atom| set >> atom.index() & 1 == 1;
    program.rules().all(|rule| {
        let body_holds = |set| {
            let holds = |lit: Lit| if lit.is_negative() { !has(model, lit.atom()) } else { has(set, lit.atom()) };
            rule.weighted_body().filter(|term| holds(term.0)).map(|term| term.1).sum::<i64>() >= rule.bound()
        };
        let head_holds = match rule.is_choice() {
            true => rule.head.iter().all(|&atom| has(subset, atom) == has(model, atom)),
            false => rule.head.iter().any(|&atom| has(subset, atom)),
        };
        head_holds || !body_holds(model) || !body_holds(subset)
    })
}

#[test]
fn agrees_with_a_trial_of_every_subset() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut stable, mut unfounded) = (0, 0);
    for _ in 0..4000 {
        let (program, atoms) = random_program(&mut random);
        for model in (0..2usize << atoms.len()).step_by(2) {
            let members: Vec<_> = atoms.iter().copied().filter(|atom| model >> atom.index() & 1 == 1).collect();
            match flaw(&program, &members, &[]) {
                None => {
                    let mut subsets = (0..=model).filter(|subset| subset & !model == 0);
                    assert_eq!(subsets.find(|&subset| satisfies_reduct(&program, model, subset)), Some(model));
                    stable += 1;
                }
                Some(Flaw::Unfounded(atoms)) => {
                    let subset = atoms.iter().fold(model, |set, atom| set & !(1 << atom.index()));
                    assert!(subset != model && satisfies_reduct(&program, model, subset), "{program:?}");
                    unfounded += 1;
                }
                Some(_) => assert!(!satisfies_reduct(&program, model, model), "{program:?}"),
            }
        }
    }
    assert!(stable > 4000 && unfounded > 4000);
}

/// By saturation, the set of all atoms is stable exactly when the pigeons do not fit into the holes.
#[test]
fn decides_a_saturated_pigeonhole_problem() {
    for (pigeons, holes) in [(6, 5), (6, 6)] {
        let (mut program, atoms) = program_with_atoms(pigeons * holes + 1);
        let (&clash, places) = atoms.split_last().unwrap();
        for pigeon in places.chunks(holes) {
            program.add(Rule::new(pigeon, &[])).unwrap();
        }
        for hole in 0..holes {
            let guests: Vec<_> = places[hole..].iter().step_by(holes).map(|atom| atom.positive()).collect();
            program.add(Rule::new(&[clash], &guests).with_sum(2, &vec![1; pigeons])).unwrap();
        }
        for &place in places {
            program.add(Rule::new(&[place], &[clash.positive()])).unwrap();
        }
        assert_eq!(flaw(&program, &atoms, &[]).is_none(), pigeons > holes);
    }
}

#[test]
fn names_each_kind_of_flaw() {
    let (mut program, atoms) = program_with_atoms(4);
    let [fact, external, assumed, looping] = atoms[..] else { unreachable!() };
    let rule = program.add(Rule::new(&[fact], &[])).unwrap();
    program.add(Rule::choice(&[assumed, looping], &[])).unwrap();
    program.externals.insert(external, ExternalValue::True);
    program.assumptions.push(assumed.positive());
    program.edges.push(Edge { from: 0, to: 1, condition: Lit::TRUE });
    program.edges.push(Edge { from: 1, to: 0, condition: looping.positive() });
    assert_eq!(flaw(&program, &[fact, external, assumed], &[]), None);
    assert_eq!(flaw(&program, &[external, assumed], &[]), Some(Flaw::ViolatedRule(rule)));
    assert_eq!(flaw(&program, &[external, assumed], &[rule]), None);
    assert_eq!(flaw(&program, &[fact, external, assumed], &[rule]), Some(Flaw::Unfounded(vec![fact])));
    assert_eq!(flaw(&program, &[fact, assumed], &[]), Some(Flaw::FailedExternal(external)));
    assert_eq!(flaw(&program, &[fact, external], &[]), Some(Flaw::FailedAssumption(assumed.positive())));
    assert_eq!(flaw(&program, &atoms, &[]), Some(Flaw::Cycle(0)));
}
