//! The flags that explain, repair, check and sample.

use serde_json::json;

use crate::{PRICED, run};

#[test]
fn a_conflict_is_at_the_top_level_and_only_without_a_model() {
    let conflict = run("--explain --outf=2", "p(\"a\\\"\").\n:- p(X).");
    let wanted = json!([{"File": "<stdin>", "Line": 2, "Rule": ":- p(\"a\\\"\").", "Variables": {"X": "\"a\\\"\""}}]);
    let report = conflict.json();
    assert_eq!((conflict.status, &report["Conflict"], &report["ConflictMinimal"]), (20, &wanted, &json!(true)));
    let fine = run("--explain --outf=2", "{a}. b :- c.");
    assert_eq!((fine.status, fine.json().get("Conflict"), fine.errors.matches("warning").count()), (10, None, 1));
}

#[test]
fn a_repair_says_how_good_it_is() {
    for (flags, program, status, state) in [
        ("", "a. :- a.", 30, "minimal"),
        ("", "{a}.", 30, "not needed"),
        ("", "p. -p.", 20, "impossible"),
        ("--droppable=-:2,3@1", "p.\n-p.", 30, "minimal"),
        ("--engine=mfc --set iterations=50", "a. :- a.", 10, "best so far"),
    ] {
        let run = run(&format!("--repair --outf=2 {flags}"), program);
        assert_eq!((run.status, &run.json()["Repair"]), (status, &json!(state)), "{program}");
    }
    for flags in ["--droppable=-", "--repair --droppable=other.lp", "--repair --droppable=-,0", "--why=X", "--check=1"]
    {
        assert_eq!(run(flags, "a.").status, 65, "{flags}");
    }
}

#[test]
fn a_check_has_its_own_results() {
    for (atoms, status, result) in [("b", 30, "OPTIMAL"), ("a,b", 10, "NOT OPTIMAL"), ("", 20, "NOT STABLE")] {
        let run = run(&format!("--check={atoms} --outf=2"), PRICED);
        assert_eq!((run.status, &run.json()["Result"]), (status, &json!(result)));
    }
    assert_eq!(run("--check=p(1,\",)\"). -V0", "h. p(1,\",)\") :- h. #show p/2.").out, "STABLE\n");
}

#[test]
fn queries_and_derivations_come_as_json() {
    let report = run("--query a --query b --why -p --outf=2", "{a}. b. -p :- b.").json();
    let queries = json!([{"Atom": "a", "Some": true, "Every": false}, {"Atom": "b", "Some": true, "Every": true}]);
    let (root, fact) = (&report["Why"][0][0], &report["Why"][0][1]);
    assert_eq!((&report["Queries"], &root["Children"], &fact["Kind"]), (&queries, &json!([1]), &json!("Fact")));
}

#[test]
fn as_many_samples_come_as_are_asked_for() {
    for flags in ["", "--opt-mode=optN"] {
        let run = run(&format!("--sample=20 --outf=2 {flags}"), PRICED);
        assert_eq!((run.status, run.witnesses().len(), &run.json()["Sampling"]), (10, 20, &json!("uniform")));
    }
    assert_eq!(run("--sample=20 -q --outf=2", "{a}.").json()["Models"]["Number"], 20);
    assert_eq!(run("--sample=20", "a :- not a.").status, 20);
}
