//! Runs an engine as its paper defines it with one seed after another, and sums up how it fared.

use myrmex::{Program, Solver};

/// `settings` are `key=value` with spaces between them.
pub fn paper_solver(program: &Program, settings: &str) -> Solver {
    let mut solver = Solver::new(program);
    for setting in ["variant=paper"].into_iter().chain(settings.split_whitespace()) {
        let (key, value) = setting.split_once('=').expect("key=value");
        solver.set(key, value).expect("a valid setting");
    }
    solver
}

pub struct Trials {
    pub percent_solved: f64,
    /// Over the runs that succeeded.
    pub mean_iterations: f64,
}

/// A run succeeds at its first model that drops at most `most_dropped` rules.
pub fn trials(program: &Program, settings: &str, most_dropped: usize, seeds: u64) -> Trials {
    let iterations = |seed| {
        let mut solver = paper_solver(program, &format!("{settings} seed={seed}"));
        std::iter::from_fn(|| solver.next_model().expect("a search"))
            .find(|model| model.dropped().len() <= most_dropped)?;
        // A repair comes out a little after the proposal that found it.
        let statistics = solver.statistics();
        statistics.get("mfc.best_proposal").or(statistics.get("iterations"))
    };
    let solved: Vec<f64> = (0..seeds).filter_map(iterations).collect();
    Trials {
        percent_solved: 100.0 * solved.len() as f64 / seeds as f64,
        mean_iterations: solved.iter().sum::<f64>() / solved.len() as f64,
    }
}
