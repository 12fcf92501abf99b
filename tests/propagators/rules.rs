//! Random clauses in a propagator, against the same clauses as rules.

use myrmex::{Literal, Model, Program, Signature, Solver};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::problems::{self, Clause};
use super::revealer::{Deeds, Revealer};
use super::{drain, program_of, solver_with, sorted};

pub const TASKS: [&[(&str, &str)]; 10] = [
    &[("opt_mode", "ignore")],
    &[("opt_mode", "ignore"), ("project", "true")],
    &[("opt_mode", "opt")],
    &[("opt_mode", "opt"), ("opt_strategy", "usc")],
    &[("opt_mode", "optN")],
    &[("opt_mode", "enum"), ("opt_bound", "5,5")],
    &[("opt_mode", "ignore"), ("enum_mode", "brave")],
    &[("opt_mode", "ignore"), ("enum_mode", "cautious")],
    &[("enum_mode", "brave")],
    &[("opt_mode", "ignore"), ("enum_mode", "minimal")],
];

pub fn seeds() -> std::ops::Range<u64> {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = number("MYRMEX_SEED", 0);
    first..first + number("MYRMEX_PROGRAMS", 64)
}

pub fn literals(program: &Program, numbers: &[i32]) -> Vec<Literal> {
    let atom = |number: i32| Solver::new(program).atom(&problems::text(number.abs())).unwrap();
    numbers.iter().map(|&number| if number < 0 { !atom(number) } else { atom(number) }).collect()
}

/// What all correct searches for `task` agree on.
fn result(task: &[(&str, &str)], solver: &mut Solver) -> Vec<String> {
    let (models, has) = (drain(solver), |value: &str| task.iter().any(|option| option.1 == value));
    let text = |model: &Model| {
        let is_projected = |atom: &String| ["x(1)", "x(2)", "x(3)"].contains(&&**atom);
        let atoms = model.terms().map(|term| term.to_string()).filter(|term| term.starts_with('x'));
        sorted(atoms.filter(|atom| !(has("true") || has("minimal")) || is_projected(atom))).join(" ")
    };
    if has("opt") {
        return models.last().map(|model| format!("{:?}", model.costs())).into_iter().collect();
    } else if has("brave") || has("cautious") {
        return models.last().map(text).into_iter().collect();
    }
    sorted(models.iter().filter(|model| !has("optN") || model.is_optimal()).map(text))
}

fn hidden_clauses(random: &mut Random) -> Vec<Clause> {
    [1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 6][random.random_range(0..3)..]
        .iter()
        .map(|&it| problems::clause(it, random))
        .collect()
}

fn with_rules(text: &str, clauses: &[Clause]) -> Program {
    program_of(&clauses.iter().map(problems::constraint).chain([text.into()]).collect::<String>())
}

pub fn engine_of(seed: u64) -> [(&'static str, &'static str); 4] {
    let pick = |bit: u64, values: [&'static str; 2]| values[(seed >> bit & 1) as usize];
    let hurried = if seed % 16 < 12 { "true" } else { "false" };
    [
        ("engine", pick(0, ["auto", "cdcl"])),
        ("threads", pick(1, ["1", "2"])),
        ("cdcl.hurried", hurried),
        ("check", "true"),
    ]
}

#[test]
fn revealed_clauses_give_the_models_optima_and_consequences_of_rules() {
    let (deeds, mut satisfiable, mut used) = (Deeds::default(), 0, [0.0; 4]);
    for seed in seeds() {
        let random = &mut Random::seed_from_u64(seed);
        let (text, clauses) = (problems::program(random), hidden_clauses(random));
        let (program, as_rules) = (program_of(&text), with_rules(&text, &clauses));
        for task in TASKS {
            let (mut solver, mut oracle) = (solver_with(&program, task), solver_with(&as_rules, task));
            engine_of(seed).iter().for_each(|(key, value)| solver.set(key, value).unwrap());
            let is_parallel = seed % 5 > 0;
            for part in clauses.chunks(random.random_range(5..20)) {
                let hidden = part.iter().map(|clause| literals(&program, clause)).collect();
                solver.add_propagator(Revealer::new(hidden, is_parallel, Random::from_rng(random), &deeds));
            }
            for count in [0, 3] {
                let assumed = problems::clause(count, random);
                solver.assume(&literals(&program, &assumed)).unwrap();
                oracle.assume(&literals(&as_rules, &assumed)).unwrap();
                let expected = result(task, &mut oracle);
                assert_eq!(result(task, &mut solver), expected, "seed {seed}, {task:?}, assuming {assumed:?}");
                satisfiable += u64::from(!expected.is_empty());
                let keys = ["cdcl.probed", "cdcl.short_jumps", "cdcl.restarts", "cdcl.sum_clauses"];
                used.iter_mut().zip(keys).for_each(|(sum, key)| *sum += solver.statistics().get(key).unwrap_or(0.0));
                if expected.is_empty() {
                    let (all, core) = (literals(&program, &assumed), solver.failed_assumptions().unwrap());
                    let blamed = assumed.iter().zip(all).filter(|pair| core.contains(&pair.1)).map(|pair| *pair.0);
                    oracle.assume(&literals(&as_rules, &Vec::from_iter(blamed))).unwrap();
                    assert!(oracle.next_model().unwrap().is_none(), "seed {seed}, {task:?}: the core has a model");
                }
            }
        }
    }
    let deeds = deeds.lock().unwrap();
    assert!(satisfiable > 8 * seeds().count() as u64, "{satisfiable}");
    assert!(deeds.len() == 9 && deeds.values().all(|&count| count > 50), "{deeds:?}");
    assert!(used.iter().all(|&sum| sum > 0.0), "{used:?}");
}

/// Three tasks on one machine, whose order and lengths the atoms decide.
const SCHEDULE: &str = "
    &dom { 0..4 } = s(T) :- T = 1..3. &dom { 0..6 } = end.
    &sum { s(T); 1; 1 : x(T+3) } <= end :- T = 1..3.
    &sum { s(T); 1 } <= s(U) :- x(T), T = 1..3, U = T\\3+1.
    &sum { s(U); 1 } <= s(T) :- not x(T), T = 1..3, U = T\\3+1.
    &minimize { end }.";

#[test]
fn revealed_clauses_work_beside_integer_constraints() {
    let mut satisfiable = 0;
    for seed in seeds().take(seeds().count() / 4) {
        let random = &mut Random::seed_from_u64(seed);
        let (text, clauses) = (problems::program(random) + SCHEDULE, hidden_clauses(random));
        let (program, as_rules) = (program_of(&text), with_rules(&text, &clauses));
        for task in [TASKS[1], TASKS[2], TASKS[4], TASKS[8]] {
            let mut solver = solver_with(&program, &[task, &engine_of(seed)].concat());
            let hidden = clauses.iter().map(|clause| literals(&program, clause)).collect();
            solver.add_propagator(Revealer::new(hidden, true, Random::from_rng(random), &Deeds::default()));
            let expected = result(task, &mut solver_with(&as_rules, task));
            assert_eq!(result(task, &mut solver), expected, "seed {seed}, {task:?}");
            satisfiable += expected.len().min(1);
        }
    }
    assert!(satisfiable > 16, "{satisfiable}");
}

#[test]
fn each_model_has_what_its_own_thread_has_attached() {
    let mut of_second_thread = 0;
    for seed in seeds() {
        let random = &mut Random::seed_from_u64(seed);
        let program = program_of(&problems::program(random));
        let mut solver = solver_with(&program, &[("threads", "2"), ("cdcl.hurried", "true")]);
        let hidden = hidden_clauses(random).iter().map(|clause| literals(&program, clause)).collect();
        solver.add_propagator(Revealer::new(hidden, true, random.clone(), &Deeds::default()));
        for model in drain(&mut solver) {
            let attached = model.atoms(Signature::new("checked", 1)).unwrap().map(|term| term.to_string());
            assert_eq!(Vec::from_iter(attached), [format!("checked({})", model.thread())], "seed {seed}");
            of_second_thread += model.thread();
        }
    }
    assert!(of_second_thread > 0);
}

#[test]
fn kept_state_serves_one_step_after_another() {
    let deeds = Deeds::default();
    for seed in seeds() {
        let random = &mut Random::seed_from_u64(seed);
        let (mut text, mut clauses, task) = (problems::program(random), Vec::new(), TASKS[seed as usize % TASKS.len()]);
        let mut program = program_of(&text);
        let mut solver = solver_with(&program, task);
        engine_of(seed).iter().for_each(|(key, value)| solver.set(key, value).unwrap());
        let mut revealer = Revealer::new(Vec::new(), seed % 3 == 0, Random::from_rng(random), &deeds);
        let hidden = revealer.hidden.clone();
        revealer.keeps_state = true;
        solver.keep_propagator_state(true);
        solver.add_propagator(revealer);
        for step in 0..4 {
            for clause in [3, 3, 4].map(|length| problems::clause(length, random)) {
                hidden.lock().unwrap().push(literals(&program, &clause));
                clauses.push(clause);
            }
            let (as_rules, assumed) = (with_rules(&text, &clauses), problems::clause(step % 2, random));
            let mut oracle = solver_with(&as_rules, task);
            oracle.assume(&literals(&as_rules, &assumed)).unwrap();
            solver.assume(&literals(&program, &assumed)).unwrap();
            assert_eq!(result(task, &mut solver), result(task, &mut oracle), "seed {seed}, step {step}");
            // Each makes two atoms equivalent, or fixes one.
            let [one, other] = [(); 2].map(|()| problems::literal(random));
            let rules = problems::constraint(&vec![one, other]) + &problems::constraint(&vec![-one, -other]);
            program.add_text(&format!("#program step{step}. {rules}")).unwrap();
            program.ground(&[&format!("step{step}")]).unwrap();
            text += &rules;
            solver.update(&program).unwrap();
        }
    }
    assert!(deeds.lock().unwrap()["kept clause"] > 20);
}
