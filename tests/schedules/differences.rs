//! Difference logic against the algorithm of Bellman and Ford.

use std::fmt::Write;

use rand::Rng;

use super::{Figures, Random, options, seeds, solve, tuples};

/// `x(one) - x(other) <= most`, where number 0 is the origin.
#[derive(Clone, Copy)]
struct Difference {
    one: usize,
    other: usize,
    most: i64,
}

impl Difference {
    fn some(variables: usize, random: &mut Random) -> Self {
        let one = random.random_range(0..variables);
        Self { one, other: (one + random.random_range(1..variables)) % variables, most: random.random_range(-6..8) }
    }

    fn negation(self) -> Self {
        Self { one: self.other, other: self.one, most: -self.most - 1 }
    }

    fn atom(self) -> String {
        let [one, other] =
            [self.one, self.other].map(|var| if var == 0 { "0".to_owned() } else { format!("x({var})") });
        format!("&diff {{ {one} - {other} }} <= {}", self.most)
    }
}

fn is_feasible(differences: &[Difference], variables: usize) -> bool {
    let mut values = vec![0; variables];
    (0..=variables).any(|_| {
        let before = values.clone();
        differences.iter().for_each(|it| values[it.one] = values[it.one].min(values[it.other] + it.most));
        values == before
    })
}

#[test]
fn exactly_the_feasible_choices_are_models() {
    const CHOICES: usize = 8;
    let mut figures = Figures::default();
    for (seed, mut random) in seeds(60) {
        let variables = random.random_range(3..8);
        let (mut text, mut rules) = (format!("{{ c(0..{}) }}. ", CHOICES - 1), Vec::new());
        for choice in 0..CHOICES {
            let (first, second) = (Difference::some(variables, &mut random), Difference::some(variables, &mut random));
            if random.random() {
                write!(text, "{} :- c({choice}). {} :- not c({choice}). ", first.atom(), second.atom()).unwrap();
                rules.push([second, first]);
            } else {
                write!(text, ":- c({choice}), not {0}. :- not c({choice}), {0}. ", first.atom()).unwrap();
                rules.push([first.negation(), first]);
            }
        }
        let chosen =
            |values: Vec<i64>| rules.iter().zip(values).map(|(both, value)| both[value as usize]).collect::<Vec<_>>();
        let expected = tuples(&[2; CHOICES]).map(chosen).filter(|chosen| is_feasible(chosen, variables)).count();
        let without = if seed % 3 == 0 { "implied_differences,order_phases" } else { "none" };
        let (solver, models) = solve(&text, None, &[options(seed)[0], ("cdcl.without", without)]);
        assert_eq!(models.len(), expected, "seed {seed}: {text}");
        figures.add(&solver);
    }
    figures.assert_ran(&["integers.difference_cycles", "integers.implied_differences", "integers.phases"]);
}

/// A long ring with chords has few short cycles, and too many changes at once for a plain queue.
#[test]
fn a_large_graph_is_refuted_exactly_if_it_has_a_negative_cycle() {
    const VARIABLES: usize = 200;
    let (mut figures, mut refuted) = (Figures::default(), 0);
    for (seed, mut random) in seeds(20) {
        let hidden: Vec<i64> = (0..VARIABLES).map(|_| random.random_range(0..1000)).collect();
        let ring = (1..VARIABLES).map(|one| (one, one % (VARIABLES - 1) + 1, 0));
        let chords = (0..seed * 10)
            .map(|_| (random.random_range(1..VARIABLES), random.random_range(1..VARIABLES), random.random_range(0..9)));
        let difference = |(one, other, slack): (usize, usize, i64)| Difference {
            one,
            other,
            most: hidden[one] - hidden[other] + slack,
        };
        let mut differences: Vec<_> = ring.chain(chords).map(difference).collect();
        differences.last_mut().unwrap().most -= random.random_range(0..2) * (1 + seed as i64 % 5);
        let text: String = differences.iter().map(|it| format!("{}. ", it.atom())).collect();
        let (solver, models) = solve(&text, None, &[]);
        assert_eq!(models.len(), usize::from(is_feasible(&differences, VARIABLES)), "seed {seed}");
        refuted += usize::from(models.is_empty());
        figures.add(&solver);
    }
    assert!(refuted > 3);
    figures.assert_ran(&["integers.sweeps", "integers.difference_cycles"]);
}
