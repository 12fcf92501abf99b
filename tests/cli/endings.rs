//! Runs that are cut short: by a limit, a signal, or an output that takes no more.

use std::io::{BufRead, BufReader};
use std::process::Child;

use crate::{Run, command, run, start};

/// Models come at once, but the proof of the optimum is that of thirteen pigeons in twelve holes.
const ENDLESS_OPTIMISATION: &str = concat!(
    "{ in(P,1..12) } 1 :- P = 1..13.",
    include_str!("../common/one_to_a_hole.lp"),
    "in(P) :- in(P,_). :~ P = 1..13, not in(P). [1,P]"
);
const ENDLESS_GROUNDING: &str = "p(0). p(X+1) :- p(X).";

/// Reads the output up to a line with these words, and leaves the rest.
fn await_line(child: &mut Child, words: &str) {
    let mut lines = BufReader::with_capacity(1, child.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains(words)));
}

#[test]
fn the_time_limit_covers_grounding_and_waiting_for_input() {
    let grounding = run("--time-limit=0.05 --outf=2", ENDLESS_GROUNDING);
    assert_eq!(
        (grounding.status, &grounding.json()["Result"], &grounding.json()["TIME LIMIT"]),
        (1, &"UNKNOWN".into(), &1.into())
    );
    assert_eq!(run("--time-limit=0.05 --text", ENDLESS_GROUNDING).status, 1);
    let mut waiting = command("--time-limit=0.05").spawn().unwrap();
    let _open = waiting.stdin.take();
    assert_eq!(Run::of(waiting).status, 1);
    assert_eq!(run("--time-limit=0", "a.").status, 30);
}

#[test]
fn the_memory_limit_has_a_status_of_its_own() {
    let run = run("--memory-limit=10", ENDLESS_GROUNDING);
    assert!(run.status == 33 && run.out.contains("UNKNOWN") && run.errors.contains("memory limit"));
}

#[test]
fn a_limit_names_the_rule_at_fault() {
    for flags in ["--memory-limit=40", "--memory-limit=40 --text -Wnone"] {
        let errors = run(flags, "{ p(1..2000) }.\nq(X,Y,Z) :- p(X), p(Y), p(Z).").errors;
        assert_eq!(errors.matches("warning[large-rule]").count(), 1, "{flags}: {errors}");
        assert!(errors.contains("of an estimated 8.0e9\n --> <stdin>:2:1"), "{flags}: {errors}");
    }
}

#[cfg(unix)]
const SIGNALS: [i32; 8] = {
    use libc::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    [SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM]
};

/// Starts the endless optimisation, which inherits `action` for the signals, whatever the test has inherited.
#[cfg(unix)]
fn start_with_action(flags: &str, signals: &[i32], action: libc::sighandler_t) -> Child {
    let (mut command, signals) = (command(flags), signals.to_vec());
    // SAFETY: `signal` may be called between `fork` and `exec`, and the action is no handler.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, move || {
            for &signal in &signals {
                libc::signal(signal, action);
            }
            Ok(())
        });
    }
    start(&mut command, ENDLESS_OPTIMISATION)
}

#[cfg(unix)]
fn send(signal: i32, child: &Child) {
    // SAFETY: nobody has waited for the child, so the number is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

#[test]
#[cfg(unix)]
fn a_signal_that_is_inherited_as_ignored_stays_so() {
    let mut child = start_with_action("--time-limit=1", &SIGNALS, libc::SIG_IGN);
    await_line(&mut child, "Solving");
    SIGNALS.into_iter().for_each(|signal| send(signal, &child));
    assert_eq!(Run::of(child).errors, "note: the time limit was reached\n");
}

#[test]
#[cfg(unix)]
fn a_signal_gives_the_best_result_so_far() {
    for signal in SIGNALS {
        let mut child = start_with_action("--quiet=1,0", &[signal], libc::SIG_DFL);
        await_line(&mut child, "Optimization");
        send(signal, &child);
        let run = Run::of(child);
        assert_eq!(run.status, 11);
        assert!(run.out.contains("\nSATISFIABLE\n\nINTERRUPTED  : 1\n") && run.out.contains("Optimum    : unknown"));
        assert!(run.out.contains("\nBounds       : [0;"), "{}", run.out);
        let before_result = run.out.lines().take_while(|&line| line != "SATISFIABLE").last().unwrap();
        assert!(before_result.is_empty() || before_result.starts_with("in("), "{}", run.out);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for (flags, program) in [("0", "{ p(1..60) }."), ("--text", "p(1..100000).")] {
        let mut child = start(&mut command(flags), program);
        await_line(&mut child, "p(");
        drop(child.stdout.take());
        let run = Run::of(child);
        assert_eq!((run.status % 10, run.errors.as_str()), (1, ""));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for flags in ["", "--text"] {
        let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
        let run = Run::of(start(command(flags).stdout(full), "a."));
        assert!(run.status == 74 && run.errors.contains("cannot write"), "{} {}", run.status, run.errors);
    }
}

#[test]
fn a_limit_on_conflicts_leaves_the_bounds_of_the_optimum() {
    let program = format!("{ENDLESS_OPTIMISATION} 1 {{ x; y }}. :~ x. [9@1] :~ y. [5@1]");
    let (text, json) =
        (run("--solve-limit=500 -q", &program), run("--solve-limit=500,-1 -q --outf=2", &program).json());
    let cost = json["Models"]["Costs"][1].as_i64().unwrap();
    assert_eq!(json["Bounds"], serde_json::json!({"Lower": [5, 0], "Upper": [5, cost]}));
    assert!(text.status == 10 && text.out.contains(&format!("\nBounds       : 5 [0;{cost}]\n")), "{}", text.out);
    let at_once = run("--solve-limit=0", &program);
    assert!(at_once.status == 0 && at_once.out.contains("UNKNOWN\n\nModels       : 0+\nBounds       : [0;*] [0;*]\n"));
    assert!(!run("--solve-limit=umax,umax", crate::PRICED).out.contains("Bounds"));
}

#[test]
fn an_optimisation_that_is_stopped_at_its_costs_claims_no_optimum() {
    let run = run("--opt-stop=3 --outf=2", ENDLESS_OPTIMISATION);
    let (models, witnesses) = (&run.json()["Models"], run.witnesses());
    assert_eq!((run.status, &models["More"], &models["Optimum"]), (10, &"yes".into(), &"unknown".into()));
    assert_eq!(witnesses.iter().position(|it| it["Costs"][0].as_i64() <= Some(3)), Some(witnesses.len() - 1));
}
