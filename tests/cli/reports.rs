//! What is printed, and the exit status.

use serde_json::json;

use crate::{PRICED, Run, command, run, start};

#[test]
fn results_and_statuses() {
    let cases = [
        ("{ a; b }.", "", 10, "SATISFIABLE", 1, "yes"),
        ("{ a; b }.", "3", 10, "SATISFIABLE", 3, "yes"),
        ("{ a; b }.", "-n 0", 30, "SATISFIABLE", 4, "no"),
        ("{ a; b }.", "-n 3 -q", 10, "SATISFIABLE", 3, "yes"),
        ("{ p(1..16) }.", "0 --quiet=2", 30, "SATISFIABLE", 65536, "no"),
        ("{ a; b }. #show a/0.", "0 --project", 30, "SATISFIABLE", 2, "no"),
        ("a.", "", 30, "SATISFIABLE", 1, "no"),
        ("", "", 30, "SATISFIABLE", 1, "no"),
        ("a. :- a.", "", 20, "UNSATISFIABLE", 0, "no"),
        (PRICED, "--opt-mode=ignore", 10, "SATISFIABLE", 1, "yes"),
        (PRICED, "--opt-mode=enum,2 0", 30, "OPTIMUM FOUND", 4, "no"),
        (PRICED, "--opt-mode=opt,0", 20, "UNSATISFIABLE", 0, "no"),
        ("a :- not b. b :- not a. f :- not f.", "--engine=aco --set iterations=2", 0, "UNKNOWN", 0, "yes"),
    ];
    for (program, flags, status, result, number, more) in cases {
        let (json, text) = (run(&format!("--outf=2 {flags}"), program), run(flags, program));
        let report = json.json();
        assert_eq!(
            (json.status, text.status, &report["Result"]),
            (status, status, &json!(result)),
            "{program} {flags}"
        );
        assert_eq!((&report["Models"]["Number"], &report["Models"]["More"]), (&json!(number), &json!(more)), "{flags}");
        let summary = format!("\n{result}\n\nModels       : {number}{}\n", if more == "yes" { "+" } else { "" });
        assert!(text.out.contains(&summary), "{}", text.out);
    }
}

#[test]
fn optimisation_runs_to_the_optimum() {
    let run = run("--outf=2 --quiet=1", PRICED);
    let report = run.json();
    assert_eq!((run.status, &report["Result"], run.witnesses().len()), (30, &json!("OPTIMUM FOUND"), 1));
    assert_eq!(run.witnesses()[0]["Costs"], json!([1]));
    assert_eq!([&report["Models"]["Optimum"], &report["Models"]["Optimal"]], [&json!("yes"), &json!(1)]);
}

#[test]
fn under_opt_n_the_number_counts_optimal_models() {
    let program = "2 { p(1..4) }. #minimize { 1,X : p(X) }.";
    for (flags, status, printed, optimal) in
        [("--quiet=1", 30, 6, 6), ("--quiet=1 2", 10, 2, 2), ("-q", 30, 0, 6), ("-q 3", 10, 0, 3)]
    {
        let run = run(&format!("--outf=2 --opt-mode=optN {flags}"), program);
        assert_eq!((run.status, run.witnesses().len()), (status, printed), "{flags}");
        assert_eq!(
            (&run.json()["Result"], &run.json()["Models"]["Optimal"]),
            (&json!("OPTIMUM FOUND"), &json!(optimal))
        );
    }
    let text = run("--opt-mode=optN --quiet=1", program).out;
    assert!(
        text.contains("Solving...\nAnswer: 1 (") && text.contains("  Optimal    : 6\nOptimization : 2\n"),
        "{text}"
    );
}

#[test]
fn the_last_estimate_holds_the_consequences() {
    let program = "a | b. c :- a. c :- b.";
    assert_eq!(run("-e cautious -V0", "{ a }. :- not a.").out, "a\nConsequences: [1;1]\nSATISFIABLE\n");
    assert_eq!(run("-e cautious -q1 -V0", program).out, "c\nConsequences: [1;1]\nSATISFIABLE\n");
    let report = run("--enum-mode=brave --outf=2", program).json();
    assert_eq!(report["Models"]["Brave"], "yes");
    assert_eq!(report["Models"]["Consequences"], json!({"True": 3, "Open": 0}));
}

#[test]
fn strings_come_back_from_json_as_they_went_in() {
    let term = "s(\"é \\\"quoted\\\" \\\\ \\n \t \u{1}\")";
    assert_eq!(run("--outf=2", &format!("{term}.")).witnesses()[0]["Value"], json!([term]));
}

#[test]
fn a_repair_lists_its_dropped_rules() {
    let flags = "--repair --engine=mfc --set iterations=200 --quiet=1";
    let program = "a :- not b. b :- not a.\n:- b.\nf1 :- a, not f1. f2 :- a, not f2.";
    let json = run(&format!("{flags} --outf=2"), program);
    assert_eq!(json.witnesses()[0]["Dropped"], json!([{"File": "<stdin>", "Line": 2, "Rule": ":- b."}]));
    assert_eq!((json.status, &json.json()["Iterations"]), (10, &json!(200)));
    assert!(run(flags, program).out.contains("\nDropped: :- b.  % <stdin>:2\n"));
    assert_eq!(run(&format!("{flags} --outf=2"), "a.").witnesses()[0]["Dropped"], json!([]));
}

#[test]
fn extra_models_are_marked_and_counted_apart() {
    let run = run("--engine=backdoor --extra-models 0 --outf=2", "a :- not b. b :- not c. c :- not a.");
    let (report, witnesses) = (run.json(), run.witnesses());
    assert!(!witnesses.is_empty() && witnesses.iter().all(|witness| witness["Extra"] == true));
    assert_eq!(
        (run.status, &report["Models"]["Number"], &report["Models"]["Extra"]),
        (20, &json!(0), &json!(witnesses.len()))
    );
}

#[test]
fn statistics_name_the_rule_that_made_the_most() {
    let program = "{ p(1..9) }.\n:- p(X), p(Y), X < Y.";
    assert!(run("--stats", program).out.contains("ground rules:\n          36  <stdin>:2\n"));
    assert_eq!(run("--stats --outf=2", program).json()["Stats"]["ground.rules_from.<stdin>:2"], 36);
}

#[test]
fn statistics_name_a_rule_that_made_nothing() {
    let out = run("--stats", "d(1..400).\n:- d(X), d(Y), X*Y = -1.").out;
    assert!(out.contains("        160400             0  <stdin>:2\n"), "{out}");
}

#[test]
fn a_trace_is_a_table_or_a_plot_of_bounded_size() {
    let folder = tempfile::tempdir().unwrap();
    let trace = |name: &str| {
        let mut command = command(&format!("--engine=mfc --set iterations=20000 --trace={name}"));
        let run = Run::of(start(command.current_dir(&folder), "a :- not b. b :- not a. f :- not f."));
        (run.status, std::fs::read_to_string(folder.path().join(name)).ok())
    };
    let table = trace("run.csv").1.unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (rows.len(), &rows[0][..4], rows[20000][0]),
        (20001, &["iteration", "seconds", "score", "best_score"][..], "20000")
    );
    assert!(rows.iter().all(|row| row.len() == rows[0].len()));
    let plot = trace("run.svg").1.unwrap();
    assert!(plot.starts_with("<svg ") && plot.ends_with("</svg>\n") && plot.contains(">20000<"));
    assert!(plot.len() < 60_000 && !plot.contains("NaN") && plot.matches("<polyline").count() == 2);
    assert_eq!(trace("program.lp"), (65, None));
}

#[test]
fn huge_counts_are_exact_or_marked_as_incomplete() {
    for (atoms, line, status) in
        [(34, "Models       : 50031545098999707\n", 30), (200, ": 18446744073709551615+\n", 10)]
    {
        let run = run("--engine=backdoor -q 0", &format!("{{ a(X); b(X) }} 1 :- X = 0..{atoms}."));
        assert!(run.status == status && run.out.contains(line), "{}", run.out);
    }
}

#[test]
fn the_competition_format_has_the_last_model_unless_more_are_asked_for() {
    let chain = "1 { p(1..3) } 1.";
    let answers = |flags| run(flags, chain).out.matches("ANSWER\np(").count();
    assert_eq!(["--outf=1 0", "--outf=1 0 -q0"].map(answers), [1, 3]);
    let run = run("--outf=1 --stats --repair", "a. :- a.");
    let plain: Vec<_> = run.out.lines().filter(|line| !line.starts_with("% ")).collect();
    assert!(plain.len() == 3 && plain[0] == "ANSWER" && run.out.contains("\n% Dropped: "), "{}", run.out);
}

#[test]
fn costs_take_the_separator_of_the_terms() {
    let program = "a. :~ a. [2@1] :~ a. [3]";
    assert_eq!(run("-V0 --out-ifs=,", program).out, "a\nOptimization: 2,3\nOPTIMUM FOUND\n");
    assert_eq!(run("-V0 --out-ifs=\\n", program).out, "a\nOptimization: 2\nOptimization: 3\nOPTIMUM FOUND\n");
}

#[test]
fn hidden_auxiliary_terms_are_neither_listed_nor_counted() {
    let run = run("--out-hide-aux --outf=2 -e brave -q1", "{ _a; b; _c }. _d.");
    assert_eq!(run.witnesses()[0]["Value"], json!(["b"]));
    assert_eq!(run.json()["Models"]["Consequences"], json!({"True": 1, "Open": 0}));
}

#[test]
fn the_third_quiet_level_sums_up_calls() {
    let program = "#include <incmode>. #program check(t). :- query(t), t < 1.";
    let results = |flags| {
        let calls = run(flags, program).json()["Call"].as_array().unwrap().clone();
        calls.iter().map(|call| call["Result"].as_str().unwrap_or("-").to_owned()).collect::<Vec<_>>().join(" ")
    };
    let levels = ["--outf=2 -q2,2,0", "--outf=2 -q2,2,1", "--outf=2 -q2,2,2"];
    assert_eq!(levels.map(results), ["UNSATISFIABLE SATISFIABLE", "- SATISFIABLE", "- -"]);
    let text = run("-q2,2,0", program).out;
    assert!(text.contains("UNSATISFIABLE\n\nModels       : 0\n") && text.contains("= Accumulation ="), "{text}");
}

#[test]
fn a_higher_verbosity_reports_progress() {
    let run = run("-V2 --time-limit=0.05", "p(0). p(X+1) :- p(X).");
    assert!(run.errors.contains("s  reading\n") || run.errors.contains("s  grounding\n"), "{}", run.errors);
}
