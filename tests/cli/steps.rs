//! `#include <incmode>.`, and the flags that confine other includes. Calls, models and statuses are clingo's.

use std::fs;

use crate::{Run, command, run, start};

const CHAIN: &str =
    "#include <incmode>. p(0). #program step(t). { p(t) } :- p(t-1). #program check(t). :- query(t), not p(2).";

#[test]
fn hanoi_with_four_discs_stops_at_step_15() {
    for flags in ["", "--engine=backdoor", "--set variant=paper --engine=cdcl"] {
        let run = run(&format!("{flags} --outf=2 --set check=true 0"), include_str!("../../examples/hanoi.lp"));
        let report = run.json();
        assert_eq!(
            (run.status, run.errors.as_str(), &report["Calls"], &report["Models"]["Number"]),
            (30, "", &16.into(), &1.into())
        );
        assert_eq!(report["Call"][15]["Witnesses"][0]["Value"].as_array().unwrap().len(), 15);
    }
}

#[test]
fn the_constants_say_when_to_stop() {
    for (flags, calls, models, status) in [
        ("", 3, 1, 30),
        ("-c imin=4", 4, 3, 30),
        ("-c imax=2", 2, 0, 20),
        ("-c imax=0", 1, 0, 0),
        ("-c istop=\"UNSAT\"", 1, 0, 20),
        ("-c istop=\"UNKNOWN\" -c imax=5", 5, 6, 30),
    ] {
        let run = run(&format!("{flags} --outf=2 0"), CHAIN);
        let report = run.json();
        assert_eq!(
            (&report["Calls"], &report["Models"]["Number"], run.status),
            (&calls.into(), &models.into(), status),
            "{flags}"
        );
        assert_eq!(report["Call"].as_array().unwrap().len(), calls);
    }
}

#[test]
fn the_result_is_the_last_call_s_and_each_call_has_its_last_model() {
    let text = "#include <incmode>. #program step(t). { p(t) }. :~ p(t). [-1,t] #program check(t). :- query(t), t = 2.";
    let run = run("-c imin=3 -c imax=3 --quiet=1 -V0", text);
    assert_eq!((run.status, run.out.as_str()), (20, "query(0)\nquery(1) p(1)\nOptimization: -1\nUNSATISFIABLE\n"));
}

#[test]
fn endless_steps_end_with_the_time_limit() {
    let run = run("--time-limit=0.2 --outf=2", "#include <incmode>. #program check(t). :- query(t).");
    assert_eq!((run.status, &run.json()["Result"]), (1, &"UNKNOWN".into()));
}

#[test]
fn the_ground_program_is_that_of_the_last_step() {
    assert_eq!(run("--text", CHAIN).status, 65);
    assert_eq!(run("-V0 0 --out-ifs=,", &run("--text -c imax=3", CHAIN).out).out.matches(',').count(), 3);
}

#[test]
fn a_redefinition_names_its_rule() {
    let run = run("", "#include <incmode>. #program step(t).\n{ a }. #program check(t). :- query(t).");
    assert!(
        run.status == 65 && run.errors.contains("`a` belongs to an earlier step") && run.errors.contains("<stdin>:2:1"),
        "{}",
        run.errors
    );
}

#[test]
fn includes_can_be_confined_while_named_files_lie_anywhere() {
    let (outside, inside) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (main, secret) = (outside.path().join("main.lp"), outside.path().join("secret.lp"));
    for (path, text) in [(&main, "#include \"own.lp\"."), (&secret, "secret."), (&inside.path().join("own.lp"), "own.")]
    {
        fs::write(path, text).unwrap();
    }
    std::os::unix::fs::symlink(&secret, inside.path().join("link.lp")).unwrap();
    let confined = format!("-V0 --include-root={}", inside.path().display());
    assert_eq!(run(&format!("{confined} {}", main.display()), "").out, "own\nSATISFIABLE\n");
    assert_eq!(run(&format!("--no-include {}", main.display()), "").status, 65);
    let detour = format!("../{}/secret.lp", outside.path().file_name().unwrap().display());
    for name in [secret.to_str().unwrap(), "link.lp", &detour, "missing.lp"] {
        let run = run(&confined, &format!("#include \"{name}\"."));
        assert!(run.status == 65 && run.errors.contains("no such file in the folder"), "{name}: {}", run.errors);
    }
}

#[test]
fn confinement_does_not_change_which_file_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir_all(path("r/sub/deep")).unwrap();
    fs::create_dir(path("out")).unwrap();
    for (name, text) in [
        ("x.lp.secret", "secret."),
        ("r/x.lp", "top."),
        ("r/sub/x.lp", "sub."),
        ("r/sub/m.lp", "#include \"x.lp\"."),
        ("r/c.lp", "#const n = 1. p(n)."),
    ] {
        fs::write(path(name), text).unwrap();
    }
    for (target, link) in [("sub/deep", "r/link"), ("sub/m.lp", "r/alias.lp"), ("../out", "r/exit")] {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    let run = |flags: &str, input: &str| Run::of(start(command(&format!("-V0 {flags}")).current_dir(path("")), input));
    for (file, input, wanted) in [
        ("r/sub/m.lp", "", "sub"),
        ("r/c.lp r/c.lp", "", "p(1)"),
        ("", "#include \"r/link/../x.lp\".", "sub"),
        ("", "#include \"out/../r/x.lp\".", "top"),
        ("", "#include \"r/alias.lp\".", "top"),
    ] {
        for flag in ["", "--include-root=r"] {
            assert_eq!(run(&format!("{flag} {file}"), input).out, format!("{wanted}\nSATISFIABLE\n"), "{flag} {input}");
        }
    }
    assert_eq!(run("--no-include r/c.lp r/c.lp", "").out, "p(1)\nSATISFIABLE\n");
    for name in ["r/exit/../x.lp.secret", "r/link/../../../x.lp.secret", "r/missing/../x.lp", "r/x.lp/../x.lp"] {
        let run = run("--include-root=r", &format!("#include \"{name}\"."));
        assert!(run.status == 65 && run.errors.contains("no such file in the folder"), "{name}: {}", run.errors);
    }
}

#[test]
fn one_engine_serves_all_steps_of_a_program_that_grows_in_place() {
    let text = "#include <incmode>. #program step(t). { e(t) }. #edge (t\\3,(t+1)\\3) : e(t).";
    let report = run("-c imin=7 0 --outf=2 --stats --engine=cdcl --set check=true", text);
    // Three pairs of parallel edges, of which not all may be in use.
    assert_eq!(report.json()["Call"][6]["Witnesses"].as_array().unwrap().len(), 64 - 27);
    let decisions = |steps| {
        let out = run(&format!("-c imin={steps} -q --stats --engine=cdcl"), text).out;
        let line = out.lines().find(|line| line.contains("cdcl.decisions")).unwrap();
        line.rsplit(' ').next().unwrap().parse::<u64>().unwrap()
    };
    // A new engine would count the at most 20 decisions of the last step alone.
    assert!(decisions(21) > 100);
}
