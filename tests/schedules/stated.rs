//! `&disjoint` and `&cumulative`, with conditions, optional tasks and variable sizes: all assignments are counted.

use std::fmt::Write;

use rand::Rng;

use super::{Figures, Random, options, seeds, solve, tuples};

const TASKS: usize = 4;
/// After the starts come these values: of two atoms, and of a variable that may add to any size.
const GUARD: usize = TASKS;
const OPTION: usize = TASKS + 1;
const EXTRA: usize = TASKS + 2;

#[derive(Clone, Copy)]
struct Size {
    least: i64,
    varies: bool,
}

impl Size {
    fn some(values: std::ops::Range<i64>, may_vary: bool, random: &mut Random) -> Self {
        let varies = may_vary && random.random_ratio(1, 4);
        Self { least: random.random_range(values) - i64::from(varies), varies }
    }

    fn text(self) -> String {
        if self.varies { format!("({}+extra)", self.least) } else { self.least.to_string() }
    }

    fn value(self, values: &[i64]) -> i64 {
        self.least + if self.varies { values[EXTRA] } else { 0 }
    }
}

struct Task {
    length: Size,
    amount: Size,
    is_optional: bool,
}

fn count_assignments(is_cumulative: bool, count: u64) -> Figures {
    let mut figures = Figures::default();
    for (seed, mut random) in seeds(count) {
        let (may_vary, has_options, is_guarded) = (random.random(), random.random(), random.random_ratio(1, 4));
        let amount = |values, random: &mut Random| {
            if is_cumulative { Size::some(values, may_vary, random) } else { Size { least: 1, varies: false } }
        };
        let capacity = amount(3..5, &mut random);
        let task = |_| Task {
            length: Size::some(1..4, may_vary, &mut random),
            amount: amount(1..4, &mut random),
            is_optional: has_options && random.random(),
        };
        let tasks: Vec<_> = (0..TASKS).map(task).collect();
        let mut bounds: Vec<i64> = (0..TASKS).map(|_| random.random_range(2..7)).collect();
        bounds.extend([is_guarded, has_options, may_vary].map(|is_open| 1 + i64::from(is_open)));
        let releases: Vec<i64> = (0..TASKS).map(|_| random.random_range(-1..2)).collect();
        let mut text = format!("&dom {{ 0..{} }} = extra. ", bounds[EXTRA] - 1);
        text += if is_guarded { "{ off }. " } else { "#defined off/0. " };
        text += if has_options { "{ option }. " } else { "" };
        let mut elements = Vec::new();
        for (index, task) in tasks.iter().enumerate() {
            write!(text, "&dom {{ {} .. {} }} = s({index}). ", releases[index], releases[index] + bounds[index] - 1)
                .unwrap();
            let amount = if is_cumulative { format!("@{}", task.amount.text()) } else { String::new() };
            elements.push(format!(
                "s({index})@{}{amount}{}",
                task.length.text(),
                if task.is_optional { " : option" } else { "" }
            ));
        }
        let (name, guard) =
            if is_cumulative { ("cumulative", format!("<= {}", capacity.text())) } else { ("disjoint", String::new()) };
        write!(text, "&{name} {{ {} }} {guard} :- not off. ", elements.join("; ")).unwrap();
        let fits = |values: &Vec<i64>, time: i64| {
            let runs = |&(index, task): &(usize, &Task)| {
                (0..task.length.value(values)).contains(&(time - releases[index] - values[index]))
                    && (!task.is_optional || values[OPTION] == 1)
            };
            tasks.iter().enumerate().filter(runs).map(|task| task.1.amount.value(values)).sum::<i64>()
                <= capacity.value(values)
        };
        let expected =
            tuples(&bounds).filter(|values| values[GUARD] == 1 || (-1..8).all(|time| fits(values, time))).count();
        let (solver, models) = solve(&text, None, &options(seed)[..1]);
        assert_eq!(models.len(), expected, "seed {seed}: {text}");
        figures.add(&solver);
    }
    figures
}

#[test]
fn disjoint_has_the_assignments_of_brute_force() {
    let keys =
        ["integers.detectable_precedences", "integers.edges_found", "integers.overloads", "integers.time_tabling"];
    count_assignments(false, 80).assert_ran(&keys);
}

#[test]
fn cumulative_has_the_assignments_of_brute_force() {
    count_assignments(true, 80).assert_ran(&["integers.time_tabling", "integers.energy"]);
}

#[test]
fn long_tasks_in_wide_domains_take_few_steps() {
    let text = "&dom { 0..0 } = long. &dom { 0..1000000000 } = short(I) :- I = 1..3. &minimize { short(1); short(2); short(3) }.
        &cumulative { long@900000000@2; short(I)@1@1 : I = 1..3 } <= 2. ";
    let (solver, _) = solve(text, None, &[]);
    assert_eq!(solver.best_costs(), [2_700_000_001]);
    assert!(solver.statistics().get("integers.time_tabling").unwrap() < 1000.0);
}
