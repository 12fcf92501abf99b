//! Inputs and flags, good and bad.

use std::fs;

use crate::{Run, command, run, start};

#[test]
fn files_standard_input_and_constants_make_one_program() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("my rules é.lp"), "#const n = 1. #show r(n,X) : p(X). #show.").unwrap();
    let mut command = command("-V0 -c n=f(2) -");
    let run = Run::of(start(command.arg("my rules é.lp").current_dir(&folder), "p(7)."));
    assert_eq!((run.status, run.out.as_str(), run.errors.as_str()), (30, "r(f(2),7)\nSATISFIABLE\n", ""));
}

#[test]
fn a_printed_ground_program_has_the_same_models() {
    for flags in ["--text", "--output=text", "--output=intermediate", "--mode=gringo"] {
        let ground = run(flags, "{ p(1..3) }. :- p(X), p(X+1).");
        assert_eq!((ground.status, ground.out.starts_with("asp 1 0 0")), (0, !flags.contains("text")));
        assert_eq!(run("0 --outf=2", &ground.out).json()["Models"]["Number"], 5, "{flags}");
    }
}

#[test]
fn tuning_flags_get_one_note() {
    let run = run("--configuration frumpy --heuristic=Vsids,92 --no-init-moms --single-shot -t 1,compete -V0", "a.");
    assert_eq!((run.status, run.out.as_str(), run.errors.lines().count()), (30, "a\nSATISFIABLE\n", 1));
    assert!(["--configuration", "--heuristic=Vsids", "--no-init-moms"].iter().all(|flag| run.errors.contains(flag)));
}

#[test]
fn the_domain_heuristic_is_honoured_without_a_note() {
    for (sign, model) in [("true", "a"), ("false", "")] {
        let run = run("--heuristic=Domain --opt-strategy=usc,k -V0", &format!("{{ a }}. #heuristic a. [1,{sign}]"));
        assert_eq!((run.out, run.errors), (format!("{model}\nSATISFIABLE\n"), String::new()));
    }
}

#[test]
fn warnings_can_be_turned_off() {
    let warnings = |flags| run(flags, "a :- missing. p(1/0).").errors.matches("warning").count();
    assert_eq!(
        ["", "-W none", "-Wno-atom-undefined,no-global-variable", "-W none -W atom-undefined"].map(warnings),
        [2, 0, 1, 1]
    );
}

#[test]
fn bad_usage_and_input_are_named() {
    let cases = [
        ("--modles=2", "", "--models"),
        ("--supp-models", "", "does not have clingo's flag `--supp-models`"),
        ("-W no-atom-undefind", "", "atom-undefined"),
        ("-c istop=UNSAT", "", "double quotes"),
        ("--engine=cdlc", "", "did you mean `cdcl`"),
        ("--set sead=1", "", "did you mean `seed`"),
        ("--set seed", "", "`=`"),
        ("--time-limit=soon", "", "soon"),
        ("--quiet=3", "", "0, 1 or 2"),
        ("-n 1 2", "", "twice"),
        ("-c n=(", "", "error"),
        ("missing.lp", "", "missing.lp"),
        ("", "a.\nb :- c(.", "<stdin>:2"),
        ("", "asp 1 0 0\n1 0 1 1 0 0\n1 0", "<stdin>:3"),
        ("--text", "p(X).", "<stdin>:1"),
    ];
    for (flags, input, words) in cases {
        let run = run(flags, input);
        assert!(run.status == 65 && run.errors.contains(words), "{flags} {input}: {} {}", run.status, run.errors);
    }
    assert_eq!(run("--outf=2", "a b").json()["Result"], "UNKNOWN");
    let both = run("- missing.lp", "a b").errors;
    assert!(both.contains("<stdin>:1") && both.contains("missing.lp"), "{both}");
}

#[test]
fn every_flag_of_the_help_is_on_the_page() {
    let (help, page) = (run("--help", ""), include_str!("../../docs/command-line.md"));
    let words = help.out.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
    let missing: Vec<_> = words.filter(|word| word.starts_with("--") && !page.contains(word)).collect();
    assert_eq!((help.status, missing), (0, vec![]));
}

#[test]
fn a_client_gets_each_diagnostic_in_clingos_form_too() {
    for (program, lines) in [
        ("a.\nb :- c(.", "-:2:8-9: error: syntax error, expected a term"),
        ("p(Long).", "-:1:3-7: error: the variable `Long` is unsafe"),
        ("asp 1 0 0\n1 0 x", "-:2:1-2: error: syntax error, "),
        ("a :- -b(1).", "-:1:6-11: info: atom does not occur in any rule head:\n  -b(1)\nwarning[atom-undefined]"),
        ("p(1/0).", "-:1:3-6: info: "),
    ] {
        let run = run("", program);
        assert!(run.errors.starts_with(lines) && run.errors.contains(" <stdin>:"), "{}", run.errors);
        assert_eq!(run.out.contains("\nUNKNOWN\n"), lines.contains("error"));
    }
}

#[test]
fn what_could_change_the_models_is_refused_with_its_cause() {
    for (flag, cause) in [
        ("--rewrite-minimize", "minimize statements"),
        ("--configuration=mine.cfg", "configuration file"),
        ("--no-ufs", "`--no-ufs-check`: it computes stable models only"),
        ("--output-debug=text", "--text"),
    ] {
        let run = run(flag, "a.");
        assert!(run.status == 65 && run.errors.contains(cause), "{flag}: {}", run.errors);
    }
}

#[test]
fn includes_are_sought_in_clingopath_unless_they_are_confined() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("library.lp"), "found.").unwrap();
    let with = |flags| {
        crate::Run::of(crate::start(crate::command(flags).env("CLINGOPATH", folder.path()), "#include \"library.lp\"."))
    };
    assert_eq!(with("-V0").out, "found\nSATISFIABLE\n");
    assert_eq!([with("--include-root=src").status, with("--set include_path=none").status], [65; 2]);
}

#[test]
fn a_query_prints_its_answer_alone() {
    assert_eq!(run("-V0", "rain | sun.\nrain?").out, "\nConsequences: [0;0]\nSATISFIABLE\n");
    let report = run("--outf=2", "p(1). p(2) | p(3). p(4) :- p(2;3).\np(X)?");
    assert_eq!((report.status, report.witnesses().len()), (30, 1));
    assert_eq!(report.witnesses()[0]["Value"], serde_json::json!(["p(1)", "p(4)"]));
}

#[test]
fn a_written_query_says_how_to_answer_it() {
    let flags = "--enum-mode=cautious --opt-mode=ignore --project=show";
    for format in ["--text", "--pre"] {
        let written = run(format, "p(1). p(2) | p(3). p(4) :- p(2;3). :~ p(2). [1] #project p/1.\np(X)?");
        assert!(written.errors.contains(flags), "{}", written.errors);
        let report = run(&format!("--outf=2 {flags}"), &written.out);
        assert_eq!(report.witnesses().last().unwrap()["Value"], serde_json::json!(["p(1)", "p(4)"]));
    }
}

#[test]
fn show_preds_shows_as_a_statement_would() {
    assert_eq!(run("-V0 --show-preds -b/1", "a. -b(1). b(2).").out, "-b(1)\nSATISFIABLE\n");
    assert_eq!(
        run("--outf=2 --show-preds=a/0,b/0", "a. b. c. d. #show c/0.").witnesses()[0]["Value"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
    assert_eq!(run("--show-preds=a", "a.").status, 65);
}

#[test]
fn facts_stay_in_printed_bodies_on_request() {
    let keeps = |flag| {
        let ground = run(&format!("--text {flag}"), "fact. { c }. d :- fact, c.").out;
        ground.lines().find(|line| line.starts_with('d')).unwrap().contains("fact")
    };
    assert_eq!(
        ["", "--preserve-facts=none", "--keep-facts", "--preserve-facts=body"].map(keeps),
        [false, false, true, true]
    );
}
