//! How soon a call can be stopped, and how well `memory_limit` holds, in each phase, engine and task.
//!
//! `cargo bench --bench limits -- [size=RULES] [seconds=S] [shares=0.3,0.6] [WORD...]` runs the cases whose names
//! contain a word. Each runs in a process of its own: once freely, and then under limits that are shares of that
//! run's peak. With `RUST_BACKTRACE=1` and `--profile tuning` it also says where the long gaps lie.

mod cases;
mod resident;
mod watch;

use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use myrmex::{Program, Result, Stop};
use parking_lot::Mutex;

use self::cases::Case;
use self::watch::Watch;

const MODELS: usize = 20;
/// The limit of an endless program's first run, for each rule of the size.
const ENDLESS_BYTES_PER_RULE: usize = 256;

fn setting(key: &str) -> Option<String> {
    std::env::args().find_map(|word| Some(word.strip_prefix(key)?.strip_prefix('=')?.to_owned()))
}

fn number(key: &str, default: f64) -> f64 {
    setting(key).map_or(default, |value| value.parse().expect("the setting is a number"))
}

fn run(case: &Case, limit: &str, watch: &Arc<Mutex<Watch>>) -> Result<Option<Stop>> {
    let (mut program, for_program, for_solver) = (Program::new(), watch.clone(), watch.clone());
    program.set("memory_limit", limit)?;
    program.on_poll(move || for_program.lock().poll());
    let mut stop = case.read(&mut program)?;
    let mut solver = case.solver(&program)?;
    solver.set("memory_limit", limit)?;
    solver.on_poll(move |_| for_solver.lock().poll());
    if stop.is_none() {
        stop = case.ask(&program, &mut solver, MODELS)?;
    }
    watch.lock().poll();
    Ok(stop)
}

/// Prints the peak in MiB, the longest gap in milliseconds, and how the run ended.
fn measure(name: &str, size: usize) {
    let case = Case::new(name, size);
    let endless = case.is_endless.then(|| ((size * ENDLESS_BYTES_PER_RULE) >> 20).max(1).to_string());
    let limit = setting("limit").or(endless).unwrap_or_else(|| (1u64 << 20).to_string());
    let watch = Arc::new(Mutex::new(Watch::new(Duration::from_secs_f64(number("seconds", size as f64 * 2e-6)))));
    let (ended, peak) = resident::peak_of(|| run(&case, &limit, &watch));
    let ending = match ended {
        Ok(stop) => stop.map_or("Done".into(), |stop| format!("{stop:?}")),
        Err(error) => format!("{:?}", error.kind()),
    };
    let watch = watch.lock();
    println!("{peak} {} {ending}", watch.longest().as_secs_f64() * 1e3);
    watch.places(Duration::from_secs_f64(number("gap", 30.0) / 1e3)).iter().for_each(|place| eprintln!("    {place}"));
}

fn in_own_process(name: &str, limit: Option<f64>) -> (f64, f64, String) {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark knows its file"));
    command
        .arg(format!("case={name}"))
        .args(limit.map(|limit| format!("limit={limit}")))
        .args(std::env::args().skip(1));
    let output = command.stderr(std::process::Stdio::inherit()).output().expect("the benchmark can start itself");
    let text = String::from_utf8_lossy(&output.stdout);
    let [peak, gap, ending] = text.split_whitespace().collect::<Vec<_>>()[..] else { panic!("{name} has crashed") };
    (peak.parse().expect("a peak"), gap.parse().expect("a gap"), ending.into())
}

fn main() {
    if let Some(name) = setting("case") {
        return measure(&name, number("size", 500_000.0) as usize);
    }
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_setting = |word: &&String| ["size=", "seconds=", "shares=", "gap="].iter().any(|key| word.starts_with(key));
    let words: Vec<&String> = words.iter().filter(|word| !is_setting(word)).collect();
    let shares = setting("shares").unwrap_or("0.3,0.6".into());
    let shares: Vec<f64> = shares.split(',').filter_map(|share| share.parse().ok()).collect();
    let (mut longest, mut highest) = (0f64, 0f64);
    println!("{:56}{:>10}{:>10}{:>8}{:>12}", "case", "ending", "peak MiB", "gap ms", "peak/limit");
    for name in cases::matrix().iter().filter(|name| words.is_empty() || words.iter().any(|word| name.contains(*word)))
    {
        let (peak, mut gap, ending) = in_own_process(name, None);
        let mut ratio = 0f64;
        for limit in shares.iter().map(|share| (share * peak).ceil()) {
            let limited = in_own_process(name, Some(limit));
            (ratio, gap) = (ratio.max(limited.0 / limit), gap.max(limited.1));
        }
        println!("{name:56}{ending:>10}{peak:10.0}{gap:8.0}{ratio:12.2}");
        (longest, highest) = (longest.max(gap), highest.max(ratio));
    }
    println!("{:76}{longest:8.0}{highest:12.2}", "worst");
}
