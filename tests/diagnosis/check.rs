//! Verdicts on sets of atoms, and questions about one literal, agree with brute force.

use myrmex::{Solver, Verdict};

use crate::common::ground::shown_in;
use crate::common::{Shape, for_random_programs, require_equal};
use crate::{holds, is_violated, number, program, statement_of, with_lines};

#[test]
fn every_set_gets_the_right_verdict() {
    for_random_programs(Shape { most_atoms: 5, ..Shape::EVERYTHING }, 300, |ground| {
        let (built, models) = (ground.build()?, ground.stable_models());
        let least =
            |shown: &dyn Fn(u32) -> bool| models.iter().filter(|&&it| shown(it)).map(|&it| ground.costs(it)).min();
        let mut solver = Solver::new(&built.program);
        for set in (0..=ground.shown_set()).step_by(2) {
            let atoms: Vec<_> =
                (1..=ground.shown).filter(|&it| holds(set, it)).map(|it| built.literals[it as usize - 1]).collect();
            let costs = least(&|model| model & ground.shown_set() == set);
            match solver.check(&atoms)?.ok_or("no answer")? {
                Verdict::Optimal => require_equal("optimal", (costs.is_some(), costs), (true, least(&|_| true))),
                Verdict::Beaten(better) => {
                    let better = built.atoms_in(&better);
                    require_equal(
                        "better",
                        (models.contains(&better), Some(ground.costs(better)) < costs),
                        (true, true),
                    )
                }
                Verdict::Stable => Err("it has costs".into()),
                _ => require_equal("not stable", costs, None),
            }?;
        }
        Ok(())
    });
}

#[test]
fn the_flaw_is_a_true_one() {
    for_random_programs(Shape { most_atoms: 5, ..Shape::ALL_RULES }, 300, |ground| {
        let (program, models) = (with_lines(ground), ground.stable_models());
        let mut solver = Solver::new(&program);
        for set in (0..=ground.shown_set()).step_by(2) {
            let atoms = (1..=ground.atoms).filter(|&it| holds(set, it)).map(|it| program.atom(&format!("a({it})")));
            let is_right = match solver.check(&atoms.collect::<Result<Vec<_>, _>>()?)?.ok_or("no answer")? {
                Verdict::Stable => models.contains(&set),
                Verdict::Violated(rule) => is_violated(&ground.statements[statement_of(&rule)], set),
                Verdict::Unfounded(atoms) => {
                    let lost: u32 = atoms.iter().map(|atom| 1 << number(atom)).sum();
                    lost != 0 && lost & set == lost && ground.satisfies_reduct(set, set & !lost)
                }
                _ => false,
            };
            require_equal(&format!("the verdict on {set:b}"), is_right, true)?;
        }
        Ok(())
    });
}

#[test]
fn literals_hold_in_some_or_every_model() {
    for_random_programs(Shape { most_atoms: 6, ..Shape::EVERYTHING }, 300, |ground| {
        let built = ground.build()?;
        for mode in ["opt", "ignore"] {
            let (mut solver, mut models) = (Solver::new(&built.program), ground.stable_models());
            let least = models.iter().map(|&model| ground.costs(model)).min();
            models.retain(|&model| mode == "ignore" || Some(ground.costs(model)) == least);
            solver.set("opt_mode", mode)?;
            for (&literal, atom) in built.literals.iter().zip(1..) {
                let wanted = (models.iter().any(|&it| holds(it, atom)), models.iter().all(|&it| holds(it, atom)));
                require_equal(mode, solver.holds_in_some(literal)?.zip(solver.holds_in_every(literal)?), Some(wanted))?;
            }
        }
        Ok(())
    });
}

#[test]
fn questions_leave_the_search_where_it_is() {
    let program = program("{ a(1..3) }.");
    let (mut solver, mut seen) = (Solver::new(&program), 0);
    let atom = program.atom("a(1)").unwrap();
    while let Some(model) = solver.next_model().unwrap() {
        seen |= 1 << shown_in(&model);
        assert!(solver.why(&model, atom).unwrap().is_some() && solver.explain().unwrap().is_some());
        assert!(solver.check(&[atom]).unwrap().is_some() && solver.holds_in_some(atom).unwrap().unwrap());
    }
    assert_eq!((seen, solver.statistics().get("models")), (0x5555, Some(8.0)));
}
