//! What takes a process of its own: the peak of resident memory, and a tight address space.

use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use myrmex::{ErrorKind, Program, Stop};

use crate::cases::{Case, matrix};
use crate::{resident, solver_of};

const SIZE: usize = 200_000;

/// Runs `trial` on each name, in a new process that runs only this test.
fn apart(names: impl IntoIterator<Item = String>, trial: impl Fn(&str)) {
    const KEY: &str = "MYRMEX_TRIAL";
    if let Ok(name) = std::env::var(KEY) {
        return trial(&name);
    }
    let test = std::thread::current().name().unwrap().to_owned();
    for name in names {
        let mut command = Command::new(std::env::current_exe().unwrap());
        let output = command.args([&test, "--exact", "--nocapture"]).env(KEY, &name).output().unwrap();
        let (said, complaint) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert!(output.status.success() && said.contains("1 passed"), "{name}: {}\n{complaint}", output.status);
    }
}

fn run(case: &Case, limit: &str) -> Option<Stop> {
    let mut program = Program::new();
    program.set("memory_limit", limit).unwrap();
    case.read(&mut program).unwrap().or_else(|| {
        let mut solver = case.solver(&program).unwrap();
        solver.set("memory_limit", limit).unwrap();
        case.ask(&program, &mut solver, usize::MAX).unwrap()
    })
}

fn endless() -> impl Iterator<Item = String> {
    matrix().into_iter().filter(|name| Case::new(name, 0).is_endless)
}

fn leave_room(mib: f64) {
    let bytes = ((resident::status("VmSize") + mib) * 1048576.0) as libc::rlim_t;
    // SAFETY: the call only reads the struct.
    assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &libc::rlimit { rlim_cur: bytes, rlim_max: bytes }) }, 0);
}

#[test]
fn the_peak_stays_within_a_fifth_of_the_limit() {
    const MIB: f64 = 24.0;
    let phases = [
        "text,solve",
        "aspif,solve",
        "loops,solve",
        "colours+pigeons,solve,threads=2",
        "islands+pigeons,solve,repair=true",
        "islands+pigeons,explain",
        "colours,solve,engine=mfc",
        "colours,solve,engine=aco,variant=paper",
        "colours,solve,engine=backdoor,variant=paper",
    ];
    apart(endless().chain(phases.map(String::from)), |name| {
        let case = Case::new(name, SIZE);
        let (stop, peak) = resident::peak_of(|| run(&case, &MIB.to_string()));
        assert_eq!(stop, Some(Stop::Memory));
        assert!(peak <= 1.2 * MIB, "{peak} MiB");
    });
}

#[test]
fn what_the_first_slice_after_a_model_takes_is_charged() {
    apart(["50", "58", "66"].map(String::from), |mib| {
        let (stop, peak) = resident::peak_of(|| run(&Case::new("sums,solve,enum_mode=brave", SIZE), mib));
        assert_eq!(stop, Some(Stop::Memory));
        assert!(peak <= 1.2 * mib.parse::<f64>().unwrap(), "{peak} MiB");
    });
}

#[test]
fn a_full_address_space_is_a_status() {
    apart(endless().chain(["aspif,solve", "loops,solve,engine=mfc"].map(String::from)), |name| {
        let case = Case::new(name, 3 * SIZE);
        leave_room(48.0);
        assert_eq!(run(&case, "none"), Some(Stop::Memory));
        assert_eq!(solver_of("{ a; b }.", "").1.count(u64::MAX).unwrap(), 4);
    });
}

#[test]
fn threads_that_cannot_start_are_an_error() {
    apart(["walk", "backdoor"].map(String::from), |engine| {
        let (_, mut solver) = solver_of("a :- not b. b :- not a.", &format!("engine={engine},threads=200"));
        leave_room(48.0);
        assert_eq!(solver.next_model().map(drop).unwrap_err().kind(), ErrorKind::Option);
        solver.set("threads", "1").unwrap();
        assert!(solver.next_model().unwrap().is_some());
    });
}

#[test]
fn what_another_thread_takes_is_not_charged() {
    apart(["colours+pigeons,solve".into()], |name| {
        let (case, mut program) = (Case::new(name, SIZE / 4), Program::new());
        case.read(&mut program).unwrap();
        let mut solver = case.solver(&program).unwrap();
        solver.set("memory_limit", "28").unwrap();
        let (is_searching, is_taken) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
        let (searching, taken) = (is_searching.clone(), is_taken.clone());
        solver.on_poll(move |search| {
            searching.store(search.statistics().get("cdcl.conflicts") > Some(0.0), Ordering::Relaxed);
            !taken.load(Ordering::Relaxed)
        });
        let host = std::thread::spawn(move || {
            while !is_searching.load(Ordering::Relaxed) {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            let bytes = std::hint::black_box(vec![1u8; 200 << 20]);
            is_taken.store(true, Ordering::Relaxed);
            bytes
        });
        assert_eq!(case.ask(&program, &mut solver, 1).unwrap(), Some(Stop::Callback));
        assert_eq!(host.join().unwrap().len(), 200 << 20);
    });
}

#[test]
fn what_a_callback_keeps_is_not_charged() {
    apart(["poll", "iteration"].map(String::from), |callback| {
        let (case, mut program) = (Case::new("colours+pigeons,solve,engine=cdcl", SIZE / 4), Program::new());
        case.read(&mut program).unwrap();
        let (mut solver, mut kept) = (case.solver(&program).unwrap(), Vec::new());
        solver.set("memory_limit", "32").unwrap();
        let mut keep = move || {
            kept.push(vec![1u8; 2 << 20]);
            kept.len() < 40
        };
        match callback {
            "poll" => solver.on_poll(move |search| search.statistics().get("cdcl.conflicts") <= Some(0.0) || keep()),
            _ => solver.on_iteration(move |_, _| keep()),
        }
        assert_eq!(case.ask(&program, &mut solver, 1).unwrap(), Some(Stop::Callback));
    });
}
