//! Repeats the experiments of the papers behind aco, mfc, samc and backdoor, and prints our figures beside theirs as
//! Markdown tables.
//!
//! `cargo bench --bench papers -- [ants] [metropolis] [grid] [backdoor] [speed] [tuned] [SEEDS]` runs the named parts,
//! or all.

mod programs;
mod trials;

use std::process::ExitCode;
use std::time::Instant;

use myrmex::Program;
use programs::{col_board, ham_lad, ham_sim, waerden};
use trials::{Trials, paper_solver, trials};

type Part = (&'static str, fn(u64));

const PARTS: [Part; 6] = [
    ("ants", ants),
    ("metropolis", metropolis),
    ("grid", grid),
    ("backdoor", backdoor),
    ("speed", speed),
    ("tuned", tuned),
];

fn main() -> ExitCode {
    let (mut seeds, mut chosen) = (100, Vec::new());
    for word in std::env::args().skip(1).filter(|word| word != "--bench") {
        match (PARTS.iter().find(|part| part.0 == word), word.parse()) {
            (Some(part), _) => chosen.push(*part),
            (None, Ok(count @ 1..)) => seeds = count,
            _ => {
                eprintln!("`{word}` is neither a number of seeds nor one of {:?}", PARTS.map(|part| part.0));
                return ExitCode::FAILURE;
            }
        }
    }
    if chosen.is_empty() { &PARTS[..] } else { &chosen }.iter().for_each(|part| part.1(seeds));
    ExitCode::SUCCESS
}

fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Ants, NbR, Δ, and the paper's percentage of successes and mean iterations.
type Colony = (u32, &'static str, f64, u32, u32);

#[rustfmt::skip]
const HAM_SIM_5: &[Colony] = &[
    (50, "5", 0.5, 36, 21), (100, "5", 0.5, 73, 17), (150, "5", 0.5, 96, 13),
    (200, "5", 0.5, 100, 11), (300, "5", 0.5, 100, 9), (400, "5", 0.5, 100, 6),
    (50, "10", 0.9, 36, 13), (100, "10", 0.9, 70, 14), (150, "10", 0.9, 86, 9),
    (200, "10", 0.9, 96, 9), (300, "10", 0.9, 100, 7), (400, "10", 0.9, 100, 4),
];
#[rustfmt::skip]
const HAM_LAD_10: &[Colony] = &[
    (100, "0%", 0.1, 50, 11),
    (100, "5%", 0.1, 63, 12), (100, "5%", 0.5, 43, 12), (100, "5%", 0.9, 50, 10),
    (100, "10%", 0.1, 80, 9), (100, "10%", 0.5, 70, 8), (100, "10%", 0.9, 76, 9),
    (100, "20%", 0.1, 50, 9), (100, "20%", 0.5, 70, 13), (100, "20%", 0.9, 86, 9),
];
#[rustfmt::skip]
const COL_BOARD_7: &[Colony] = &[
    (20, "0%", 0.1, 13, 7),
    (20, "5%", 0.1, 13, 14), (20, "5%", 0.5, 63, 19), (20, "5%", 0.9, 76, 14),
    (20, "10%", 0.1, 20, 17), (20, "10%", 0.5, 56, 17), (20, "10%", 0.9, 80, 15),
];

fn ants(seeds: u64) {
    let title = format!("aco, Tables 1 and 2: runs that succeed, and their mean iterations ({seeds} seeds)");
    heading(&title, &["Program", "Iterations", "Ants", "NbR", "Δ", "Paper", "myrmex"]);
    let tables = [
        ("ham_sim 5", ham_sim(5), 30, HAM_SIM_5),
        ("ham_sim 5", ham_sim(5), 1, &[(5000, "5", 0.5, 20, 1)]),
        ("ham_lad 10", ham_lad(10), 30, HAM_LAD_10),
        ("col_board 7", col_board(7), 30, COL_BOARD_7),
    ];
    for (name, program, most, colonies) in tables {
        for (ants, reinforced, delta, percent, iterations) in colonies {
            let settings =
                format!("engine=aco iterations={most} aco.ants={ants} aco.reinforced={reinforced} aco.delta={delta}");
            let Trials { percent_solved, mean_iterations } = trials(&program, &settings, 0, seeds);
            let figures = format!("{percent}%, {iterations} | {percent_solved:.0}%, {mean_iterations:.1}");
            println!("| {name} | {most} | {ants} | {reinforced} | {delta} | {figures} |");
        }
    }
}

/// The mean proposals until a model, or with `repair` until one dropped rule.
fn proposals(program: &Program, settings: &str, seeds: u64) -> String {
    const MOST_PROPOSALS: u64 = 50_000_000;
    let settings = format!("{settings} iterations={MOST_PROPOSALS}");
    let Trials { percent_solved, mean_iterations } =
        trials(program, &settings, settings.contains("repair").into(), seeds);
    let failures = if percent_solved < 100.0 { format!(" in {percent_solved:.0}% of runs") } else { String::new() };
    format!("{mean_iterations:.0}{failures}")
}

fn metropolis(seeds: u64) {
    heading(&format!("mfc and samc: mean proposals ({seeds} seeds)"), &["Program", "Settings", "Paper", "myrmex"]);
    let row = |size, length, settings: &str, paper: u32| {
        let ours = proposals(&waerden(size, length), settings, seeds);
        println!("| waerden {size} {length} | `{settings}` | {paper} | {ours} |");
    };
    let samc = |k, theta, t0, rho| format!("engine=samc mfc.k={k} mfc.theta={theta} samc.t0={t0} samc.rho={rho}");
    row(150, 6, "engine=mfc mfc.k=25 mfc.theta=100/4650", 195_189);
    row(180, 6, "engine=mfc mfc.k=20 mfc.theta=110/6660", 2_919_673);
    row(180, 6, &samc(30, "1/6660", 50_000, 0.2), 1_896_839);
    row(35, 4, "engine=mfc mfc.k=15 mfc.theta=70/444 repair=true", 132_098);
    row(35, 4, &(samc(20, "1/1776", 30_000, 0.15) + " repair=true"), 267_451);
}

/// The paper's Tables 1 and 3 and its experiment on growth, with a fifth of the seeds.
fn grid(seeds: u64) {
    let (seeds, ks) = (seeds.div_ceil(5), ["2", "5", "10", "20", "25", "30", "35", "40", "50", "100"]);
    let title = format!("mfc on waerden 150 6, Table 1: mean proposals by θ and k ({seeds} seeds)");
    heading(&title, &[&["θ"][..], &ks].concat());
    let program = waerden(150, 6);
    for share in [1, 10, 40, 100, 140, 200] {
        let cells = ks.map(|k| proposals(&program, &format!("engine=mfc mfc.k={k} mfc.theta={share}/4650"), seeds));
        println!("| {share}/4650 | {} |", cells.join(" | "));
    }
    heading(&format!("mfc on waerden 35 4 with k = 15, Table 3 ({seeds} seeds)"), &["θ", "Paper", "myrmex"]);
    let table_3 = [
        (30, 6_929_312),
        (40, 1_199_948),
        (50, 368_252),
        (60, 256_846),
        (70, 132_098),
        (80, 357_942),
        (100, 5_308_213),
    ];
    for (share, paper) in table_3 {
        let settings = format!("engine=mfc mfc.k=15 mfc.theta={share}/444 repair=true");
        println!("| {share}/444 | {paper} | {} |", proposals(&waerden(35, 4), &settings, seeds));
    }
    heading(&format!("mfc with k = 30 and θ = 100/N as the size grows ({seeds} seeds)"), &["Size", "Mean proposals"]);
    for size in (150..=200).step_by(10) {
        let rules: usize = (0..size).map(|first| 2 + 2 * ((size - 1 - first) / 5)).sum();
        let settings = format!("engine=mfc mfc.k=30 mfc.theta=100/{rules}");
        println!("| {size} | {} |", proposals(&waerden(size, 6), &settings, seeds));
    }
}

fn backdoor(_seeds: u64) {
    heading("backdoor, Table 1: all stable models", &["Program", "Paper", "Variant", "myrmex", "Seconds"]);
    let rows = [
        ("reach 5", include_str!("reach.lp"), 565_080),
        ("ramsey 7", include_str!("ramsey.lp"), 1_452_289),
        ("pigeons 10", include_str!("pigeons.lp"), 3_628_800),
        ("queens 13", include_str!("queens.lp"), 73_712),
    ];
    for (name, text, paper) in rows {
        let mut program = Program::new();
        program.add_text(text).expect("an encoding");
        for variant in ["paper", "tuned"] {
            let (mut solver, start) =
                (paper_solver(&program, &format!("engine=backdoor variant={variant}")), Instant::now());
            let models = solver.count(u64::MAX).expect("a search");
            println!("| {name} | {paper} | {variant} | {models} | {:.1} |", start.elapsed().as_secs_f64());
        }
    }
}

/// Each run has a fixed number of iterations. The checks of the models that it finds count too.
fn speed(seeds: u64) {
    heading(
        &format!("Speed ({seeds} seeds)"),
        &["Engine", "Program", "Per second", "One thread", "Two threads", "Gain"],
    );
    let (ants, proposals) = (("ants", "aco.ants"), ("proposals", "iterations"));
    let rows = [
        ("aco", "ham_sim 5", ham_sim(5), ants, "aco.ants=400 iterations=200"),
        ("mfc", "waerden 150 6", waerden(150, 6), proposals, "mfc.k=25 mfc.theta=100/4650 iterations=400000"),
        ("samc", "waerden 150 6", waerden(150, 6), proposals, "mfc.k=30 iterations=400000"),
        ("mfc", "waerden 260 6", waerden(260, 6), proposals, "mfc.k=25 iterations=600000"),
    ];
    for (engine, name, program, (unit, statistic), settings) in rows {
        // One and two threads take turns, so that a change in the machine's speed meets both.
        let mut totals = [(0.0, 0.0); 2];
        for seed in 0..seeds {
            for (threads, (done, seconds)) in (1..).zip(&mut totals) {
                let mut solver =
                    paper_solver(&program, &format!("engine={engine} {settings} threads={threads} seed={seed}"));
                solver.count(u64::MAX).expect("a search");
                let figure = |key| solver.statistics().get(key).expect("a statistic");
                (*done, *seconds) = (*done + figure(statistic), *seconds + figure("time.search"));
            }
        }
        let [one, two] = totals.map(|(done, seconds)| done / seconds);
        println!("| {engine} | {name} | {unit} | {one:.0} | {two:.0} | {:.2} |", two / one);
    }
}

/// A run without a model counts as its time limit.
fn tuned(seeds: u64) {
    let title = format!("Mean milliseconds from the ground program to the first model, at most 1000 ({seeds} seeds)");
    heading(&title, &["Program", "Engine", "Paper", "Tuned", "Gain"]);
    for (name, program) in [("ham_sim 6", ham_sim(6)), ("col_board 15", col_board(15))] {
        for engine in ["aco", "mfc", "samc", "backdoor"] {
            let [paper, tuned] = ["paper", "tuned"].map(|variant| {
                let seconds = |seed| {
                    let settings = format!("engine={engine} variant={variant} time_limit=1 seed={seed}");
                    let mut solver = paper_solver(&program, &settings);
                    solver.next_model().expect("a search");
                    let figure = |key| solver.statistics().get(key).expect("a statistic");
                    figure("time.prepare") + figure("time.search")
                };
                1000.0 * (0..seeds).map(seconds).sum::<f64>() / seeds as f64
            });
            println!("| {name} | {engine} | {paper:.2} | {tuned:.2} | {:.1} |", paper / tuned);
        }
    }
}
