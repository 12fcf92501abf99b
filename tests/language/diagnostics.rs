//! Errors and warnings: their places, their causes and their hints.

use myrmex::ErrorKind;

use crate::{error, models_of, program_of, summary, warnings};

#[test]
fn a_mistake_is_named_with_its_place_and_a_way_out() {
    for (text, code, column, words) in [
        ("a :- b", "missing-period", 7, "add `.`"),
        ("a\nb.", "missing-period", 2, "add `.`"),
        ("p(1.5).", "decimal-number", 3, "only integers"),
        ("p(X) :- X = 1.5.", "decimal-number", 13, "only integers"),
        ("p(007).", "leading-zero", 3, "remove the zero"),
        ("p(\"abc).", "unclosed-string", 3, "same line"),
        ("a. %* b.", "unclosed-comment", 4, "`*%`"),
        ("p(\"a\\tb\").", "unknown-escape", 5, "`\\\\`"),
        ("p(“a”).", "typographic", 3, "write `\"`"),
        ("p(3–1).", "typographic", 4, "write `-`"),
        ("a ← b.", "typographic", 3, "write `:-`"),
        ("p(\"é\",café).", "non-ascii-name", 10, "`é`"),
        ("p(1, q :- r.", "syntax", 8, "not closed"),
        ("Node(1).", "not-an-atom", 1, "lowercase"),
        ("a :- 1+2.", "not-an-atom", 6, "`1+2`"),
        ("#shwo a/0.", "unknown-directive", 1, "did you mean `#show`"),
        ("a v b.", "old-dialect", 3, "`a ; b`"),
        ("#hide.", "old-dialect", 1, "#show"),
        ("#domain p(X).", "old-dialect", 1, "body"),
        ("a :- 1 [ b=2 ].", "old-dialect", 8, "#sum"),
        ("#minimize [ a=1 ].", "old-dialect", 11, "#minimize {"),
        ("1 { a, b } 1.", "old-dialect", 6, "`;` between"),
        ("{ a(X) : b(X) : c(X) }.", "old-dialect", 15, "`,` between"),
        (":~ a. [1:2]", "old-dialect", 9, "weight@level"),
        ("a :- \\+ b.", "old-dialect", 6, "write `not`"),
        ("#const n = 1. #const n = 2.", "constant-redefined", 22, "test.lp:1"),
        ("#const a = b. #const b = a. p(a).", "cyclic-constant", 8, "through itself"),
        ("#const n = 1..2.", "not-ground", 12, "single value"),
    ] {
        let error = error(text);
        assert_eq!(summary(&error.diagnostics()[0]), (code, 1, column), "{text}");
        assert!(error.diagnostics()[0].to_string().contains(words), "{error}");
    }
}

#[test]
fn an_unsafe_variable_is_named_with_the_reason() {
    for (text, column, words) in [
        ("p(X).", 3, "`X` is unsafe: no positive atom"),
        ("p :- not q(Y).", 12, "`Y` is unsafe: `not` tests"),
        ("p :- X > 1.", 6, "one side only"),
        ("p :- q(Y), X != Y.", 12, "no comparison"),
        ("p :- q(X*X).", 8, "cannot be solved"),
        ("p :- q(0*X).", 10, "cannot be solved"),
        ("p(X) :- 1 { q(X) }.", 3, "outside of braces"),
        ("p :- 1 < #count{ X : q }.", 18, "local to its element"),
        ("{ p(X) : q(X) } :- not r(X).", 26, "`X` is unsafe"),
        ("p(_) :- q.", 3, "`_` is unsafe"),
        ("#const n = a. p :- 1 < X < n.", 24, "one side only"),
        ("#program later. p(X).", 19, "`X` is unsafe"),
    ] {
        let error = error(text);
        assert_eq!(
            (error.kind(), summary(&error.diagnostics()[0])),
            (ErrorKind::Semantic, ("unsafe-variable", 1, column)),
            "{text}"
        );
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn what_is_not_supported_is_refused_once() {
    for text in ["#script (python)\nimport a.b\n#end. a.", "#include <other>."] {
        let error = error(text);
        assert_eq!((error.kind(), error.diagnostics().len()), (ErrorKind::Unsupported, 1), "{error}");
    }
}

#[test]
fn one_run_reports_several_errors_and_adds_nothing() {
    let mut program = program_of("a.").unwrap();
    let error = program.add_text("b. #const n = 1. p(X,Y).\nq(1 2).\nr\ns :- not t(Z).").unwrap_err();
    let found: Vec<_> = error.diagnostics().iter().map(summary).collect();
    let unsafe_variable = |line, column| ("unsafe-variable", line, column);
    let wanted = [
        unsafe_variable(1, 20),
        unsafe_variable(1, 22),
        ("syntax", 2, 5),
        ("missing-period", 3, 2),
        unsafe_variable(4, 12),
    ];
    assert_eq!(found, wanted);
    program.add_text("#const n = 2. c(n).").unwrap();
    assert_eq!(models_of(&program, &[]).unwrap(), "{a c(2)}");
    assert_eq!(crate::error("p(X).\n".repeat(1000)).diagnostics().len(), 20);
}

#[test]
fn a_diagnostic_shows_its_line_with_a_caret() {
    let wanted = "\
error[unsafe-variable]: the variable `Who` is unsafe: `not` tests values but gives none
 --> test.lp:2:18
  |
2 | p(\"é\") :- not q( Who).
  |                  ^^^
  |
  = help: add to the body a positive atom that holds it, such as `domain(Who)`";
    let rendered = error("a.\np(\"é\") :- not q(\tWho).").diagnostics()[0].render(false);
    assert_eq!(rendered.lines().map(str::trim_end).collect::<Vec<_>>().join("\n"), wanted);
    let far_right = error(format!("{}b c.", "p(\"é\"). ".repeat(500))).diagnostics()[0].render(false);
    assert!(far_right.contains("test.lp:1:4003") && far_right.len() < 600, "{far_right}");
}

#[test]
fn warnings_name_what_is_undefined() {
    for (text, code, column, words) in [
        ("colour(1). a(X) :- color(X).", "atom-undefined", 20, "did you mean `colour/1`"),
        ("edge(1,2). a :- not edge(1).", "atom-undefined", 21, "did you mean `edge/2`"),
        ("happy. a :- hapy. b :- hapy.", "atom-undefined", 13, "did you mean `happy/0`"),
        ("a :- not p(_).", "atom-undefined", 10, "#defined p/1"),
        ("p(1). #show p/2.", "atom-undefined", 13, "did you mean `p/1`"),
        ("n(0..3). p(1/(X-X)) :- n(X).", "operation-undefined", 12, "`1/0`"),
        ("p(1..n).", "operation-undefined", 3, "`1..n`"),
        ("p(a+1).", "operation-undefined", 3, "`a+1`"),
        ("a :- 0 < #sum{ x; y }.", "operation-undefined", 10, "`x` is not an integer"),
    ] {
        let warnings = warnings(text);
        assert_eq!(warnings.iter().map(summary).collect::<Vec<_>>(), [(code, 1, column)], "{text}");
        assert!(warnings[0].to_string().contains(words), "{}", warnings[0]);
    }
    assert_eq!(warnings("#defined p/1. #external q. a :- p(1), q. n(0;1). b(1/X) :- n(X), X != 0."), []);
    assert_eq!(warnings((0..99).map(|number| format!("a :- b{number}.")).collect::<String>()).len(), 21);
}
