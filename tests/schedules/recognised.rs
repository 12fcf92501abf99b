//! Shops, projects and packings as users write them: the optima are those of brute force, and the structure is found.

use std::fmt::Write;

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Figures, Random, options, seeds, solve};

const SHOP: &str = include_str!("../../benches/encodings/shop.lp");
const PROJECT: &str = include_str!("../../benches/encodings/project.lp");
const STRIP: &str = include_str!("../../benches/encodings/strip.lp");

const TIMES: &str = "
    &diff { s(T) - s(U) } <= -P :- before(T,U), task(T,P).
    &diff { 0 - s(T) } <= 0 :- task(T,_).
    &diff { s(T) - end } <= -P :- task(T,P).
    rival(T,U) :- needs(T,R,_), needs(U,R,_), T < U.
    #defined before/2.";
const ORDERED: &str = "&diff { s(T) - s(U) } <= -P :- first(T,U), task(T,P).";

/// Further ways to say that of two rivals one goes first.
fn machines() -> [String; 5] {
    [
        format!("{ORDERED} 1 {{ first(T,U); first(U,T) }} 1 :- rival(T,U)."),
        format!("{ORDERED} first(T,U); first(U,T) :- rival(T,U)."),
        format!("{ORDERED} {{ first(T,U); first(U,T) }} :- rival(T,U). apart(T,U; U,T) :- first(T,U). :- rival(T,U), not apart(T,U)."),
        ":- rival(T,U), task(T,P), task(U,Q), &diff { s(U) - s(T) } <= P-1, &diff { s(T) - s(U) } <= Q-1.".to_owned(),
        "&disjoint { s(T)@P : needs(T,R,_), task(T,P) } :- capacity(R,_).".to_owned(),
    ]
    .map(|rules| format!("{TIMES} {rules}"))
}

struct Project {
    lengths: Vec<usize>,
    before: Vec<(usize, usize)>,
    /// By resource, and then by task.
    needs: Vec<Vec<usize>>,
    capacity: usize,
}

impl Project {
    /// A third of them are open shops.
    fn shop(jobs: usize, machines: usize, random: &mut Random) -> Self {
        let (tasks, is_open) = (jobs * machines, random.random_ratio(1, 3));
        let (mut needs, mut route) = (vec![vec![0; tasks]; machines + jobs], Vec::from_iter(0..machines));
        for job in 0..jobs {
            route.shuffle(random);
            for (task, &machine) in (job * machines..).zip(&route) {
                (needs[machine][task], needs[machines + job][task]) = (1, is_open.into());
            }
        }
        let before = (1..tasks).filter(|task| task % machines != 0 && !is_open).map(|task| (task - 1, task)).collect();
        Self { lengths: (0..tasks).map(|_| random.random_range(1..10)).collect(), before, needs, capacity: 1 }
    }

    fn some(tasks: usize, random: &mut Random) -> Self {
        let pairs = (0..tasks).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        Self {
            before: pairs.filter(|_| random.random_ratio(1, 8)).collect(),
            lengths: (0..tasks).map(|_| random.random_range(1..6)).collect(),
            needs: (0..2).map(|_| (0..tasks).map(|_| random.random_range(0..6)).collect()).collect(),
            capacity: random.random_range(5..9),
        }
    }

    fn facts(&self) -> String {
        let mut text = format!("capacity(0..{},{}).", self.needs.len() - 1, self.capacity);
        self.before.iter().for_each(|(earlier, later)| write!(text, "before({earlier},{later}).").unwrap());
        for (task, length) in self.lengths.iter().enumerate() {
            write!(text, "task({task},{length}).").unwrap();
            for (resource, needs) in self.needs.iter().enumerate().filter(|needs| needs.1[task] > 0) {
                write!(text, "needs({task},{resource},{}).", needs[task]).unwrap();
            }
        }
        text
    }

    /// Some optimum starts its tasks in an order in which each is as early as it can be. This tries all orders.
    fn least_makespan(&self, placed: &mut Vec<(usize, usize)>, mut best: usize) -> usize {
        let end = |&(task, start): &(usize, usize)| start + self.lengths[task];
        let makespan = placed.iter().map(end).max().unwrap_or(0);
        if makespan >= best || placed.len() == self.lengths.len() {
            return best.min(makespan);
        }
        for task in 0..self.lengths.len() {
            let find = |task: usize| placed.iter().find(|other| other.0 == task);
            let mut earlier = self.before.iter().filter(|pair| pair.1 == task).map(|pair| find(pair.0));
            let ready = earlier.try_fold(0, |ready, other| Some(end(other?).max(ready)));
            let Some(ready) = ready.filter(|_| find(task).is_none()) else { continue };
            let fits = |start: &usize| {
                let running = || placed.iter().filter(|other| *start < end(other));
                self.needs
                    .iter()
                    .all(|needs| needs[task] + running().map(|other| needs[other.0]).sum::<usize>() <= self.capacity)
            };
            let last = placed.last().copied().unwrap_or((0, 0));
            let start = (ready.max(last.1)..).find(fits).unwrap();
            if (start, task) >= (last.1, last.0) {
                placed.push((task, start));
                best = self.least_makespan(placed, best);
                placed.pop();
            }
        }
        best
    }

    fn optimum(&self) -> usize {
        self.least_makespan(&mut Vec::new(), usize::MAX)
    }
}

fn assert_optimum(text: &str, optimum: usize, options: &[(&str, &str)], figures: &mut Figures) {
    let (solver, _) = solve(text, Some("end"), options);
    assert!(
        solver.is_optimum_proven() && solver.best_costs() == [optimum as i64],
        "{:?}, not {optimum}: {text}",
        solver.best_costs()
    );
    figures.add(&solver);
}

const OF_MACHINES: [&str; 4] =
    ["integers.detectable_precedences", "integers.edges_found", "reorder.tabu_models", "reorder.neighbourhoods"];

#[test]
fn each_way_to_write_a_shop_gives_machines_and_the_optimum() {
    let shops: Vec<_> = seeds(16).map(|(seed, mut random)| (seed, Project::shop(4, 2, &mut random))).collect();
    let optima: Vec<_> = shops.iter().map(|shop| shop.1.optimum()).collect();
    for encoding in machines().iter().map(String::as_str).chain([SHOP]) {
        let mut figures = Figures::default();
        for ((seed, shop), &optimum) in shops.iter().zip(&optima) {
            assert_optimum(&format!("{encoding} {}", shop.facts()), optimum, &options(*seed), &mut figures);
        }
        figures.assert_ran(&OF_MACHINES[..3]);
    }
}

#[test]
fn each_technique_can_be_left_out_of_a_larger_shop() {
    let names = ["detectable_precedences", "edge_finding", "tabu", "reordering"];
    let (mut with_all, mut without_one) = (Figures::default(), names.map(|_| Figures::default()));
    for (seed, mut random) in seeds(4) {
        let text = format!("{SHOP} {}", Project::shop(6, 4, &mut random).facts());
        let (plain, _) =
            solve(&text, Some("end"), &[("engine", "cdcl"), ("cdcl.without", "structure,implied_differences")]);
        assert_eq!(plain.statistics().get(OF_MACHINES[0]), Some(0.0));
        let optimum = plain.best_costs()[0] as usize;
        assert_optimum(&text, optimum, &options(seed), &mut with_all);
        for (name, figures) in names.iter().zip(&mut without_one) {
            assert_optimum(&text, optimum, &[("cdcl.hurried", "true"), ("cdcl.without", name)], figures);
        }
    }
    with_all.assert_ran(&OF_MACHINES);
    without_one.iter().zip(OF_MACHINES).for_each(|(figures, key)| assert_eq!(figures.get(key), 0.0, "{key}"));
    without_one[2].assert_ran(&["reorder.improvements"]);
}

#[test]
fn tabu_search_meets_a_deadline_and_yields_to_other_constraints() {
    let mut figures = Figures::default();
    for (_, mut random) in seeds(4) {
        let text = format!("{SHOP} {}", Project::shop(5, 4, &mut random).facts());
        let optimum = solve(&text, Some("end"), &[]).0.best_costs()[0];
        for (deadline, has_model) in [(optimum, true), (optimum - 1, false)] {
            let text = format!("{text} &diff {{ end - 0 }} <= {deadline}. #project task/2.");
            let (solver, models) = solve(&text, None, &[("cdcl.hurried", "true"), ("project", "true")]);
            assert_eq!(!models.is_empty(), has_model, "{text}");
            figures.add(&solver);
        }
        let text = format!("{text} :- first(T,U), (T + U) \\ 5 = 2, T < U.");
        let optimum = solve(&text, Some("end"), &[("engine", "cdcl")]).0.best_costs()[0] as usize;
        assert_optimum(&text, optimum, &options(0), &mut Figures::default());
    }
    figures.assert_ran(&["reorder.tabu_models"]);
}

#[test]
fn a_project_gives_resources_and_the_optimum() {
    let stated = format!("{TIMES} &cumulative {{ s(T)@P@N : needs(T,R,N), task(T,P) }} <= C :- capacity(R,C).");
    let mut figures = [Figures::default(), Figures::default()];
    for (seed, mut random) in seeds(30) {
        let project = Project::some(7, &mut random);
        let optimum = project.optimum();
        for (encoding, figures) in [PROJECT, &stated].into_iter().zip(&mut figures) {
            assert_optimum(&format!("{encoding} {}", project.facts()), optimum, &options(seed), figures);
        }
    }
    figures.iter().for_each(|it| it.assert_ran(&["integers.time_tabling", "reorder.improvements"]));
}

/// Rows that only look like a resource: their rooms and weights are at odds.
#[test]
fn what_is_recognised_removes_no_model() {
    let mut figures = Figures::default();
    for (seed, mut random) in seeds(30) {
        let mut text = "task(0..3). &diff { 0 - s(T) } <= 0 :- task(T). &diff { s(T) - 0 } <= 4 :- task(T).
            runs(T,U) :- task(U), length(T,P), T != U, &diff { s(T) - s(U) } <= 0, &diff { s(U) - s(T) } <= P-1.
            :- room(U,C), #sum { N,T : runs(T,U), weight(T,U,N) } > C."
            .to_owned();
        for task in 0..4 {
            let [length, weight] = [(); 2].map(|()| random.random_range(1..4));
            write!(
                text,
                "length({task},{length}). room({task},{}).",
                5 - weight + i32::from(random.random_ratio(1, 6))
            )
            .unwrap();
            (0..4)
                .filter(|_| random.random_ratio(9, 10))
                .for_each(|at| write!(text, "weight({task},{at},{weight}).").unwrap());
        }
        // With a third literal in the body nothing is recognised.
        let plain = text.replace("runs(T,U) :-", "#external on. [true] runs(T,U) :- on,");
        let (expected, (solver, models)) = (solve(&plain, None, &[]), solve(&text, None, &options(seed)[..1]));
        assert_eq!(expected.0.statistics().get("integers.time_tabling"), Some(0.0));
        assert_eq!(models.len(), expected.1.len(), "{text}");
        figures.add(&solver);
    }
    figures.assert_ran(&["integers.time_tabling"]);
}

/// Whether the boxes that are not `placed` yet fit into the strip. Each is its left, bottom, right and top.
fn packs(boxes: &[[usize; 2]], strip: [usize; 2], placed: &mut Vec<[usize; 4]>) -> bool {
    let Some(&[width, height]) = boxes.get(placed.len()) else { return true };
    let places = (width..=strip[0])
        .flat_map(|right| (height..=strip[1]).map(move |top| [right - width, top - height, right, top]));
    places.into_iter().any(|new| {
        placed.iter().all(|old| (0..2).any(|axis| old[axis + 2] <= new[axis] || new[axis + 2] <= old[axis])) && {
            placed.push(new);
            let fits = packs(boxes, strip, placed);
            placed.pop();
            fits
        }
    })
}

#[test]
fn a_packing_gives_resources_and_the_optimum() {
    let mut figures = Figures::default();
    for (seed, mut random) in seeds(20) {
        let mut boxes: Vec<[usize; 2]> =
            (0..5).map(|_| [random.random_range(1..6), random.random_range(1..4)]).collect();
        boxes.sort_by_key(|[width, height]| std::cmp::Reverse(width * height));
        let optimum = (1..).find(|&height| packs(&boxes, [6, height], &mut Vec::new())).unwrap();
        let facts: String =
            (0..).zip(&boxes).map(|(index, [width, height])| format!("box({index},{width},{height}).")).collect();
        assert_optimum(&format!("{STRIP} width(6). {facts}"), optimum, &options(seed), &mut figures);
    }
    figures.assert_ran(&["integers.time_tabling", "integers.energy"]);
}

/// With a task of length 1, each overlap that the capacity rules out can be read in two ways.
#[test]
fn a_short_task_hides_no_resource() {
    let facts = "capacity(0,4). task(0,1; 1..5,3). needs(0,0,4; 1..5,0,2).";
    let mut figures = Figures::default();
    assert_optimum(&format!("{PROJECT} {facts}"), 10, &[], &mut figures);
    assert!(figures.get("integers.time_tabling") + figures.get("integers.energy") > 0.0);
}

/// `c` waits for `a` and `b`, which must follow it closely, so their bounds could rise without end.
#[test]
fn a_greatest_distance_does_not_push_a_machine_through_its_domain() {
    let text = "early(a; b). #external free. { first(a,b); first(X,c) : early(X) }.
        first(c,X) :- early(X), not first(X,c). first(b,a) :- not first(a,b). :- first(c,X), not free.
        &diff { X - Y } <= -2 :- first(X,Y). &diff { 0 - X } <= 0 :- early(X). &diff { c - X } <= 3 :- early(X).";
    // In so small a program, an implied difference would refute the orders first.
    let (solver, models) = solve(text, None, &[("cdcl.without", "implied_differences")]);
    assert!(models.is_empty());
    assert!((50.0..10_000.0).contains(&solver.statistics().get("integers.detectable_precedences").unwrap()));
}
