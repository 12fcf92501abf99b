//! Syntax trees: their shapes and places, what the host adds, and where messages then point. tests/differential/trees.py
//! compares them with clingo's.

use std::fs;
use std::sync::{Arc, Mutex};

use myrmex::{Dialect, ErrorKind, Node, OwnedTerm, Program, Solver, Stop, Unpool, print_tree};

use crate::answers;

fn parsed_as(dialect: Dialect, name: &str, text: &str) -> Vec<OwnedTerm> {
    let mut trees = Vec::new();
    Program::new()
        .parse_text(name, text, dialect, |tree| {
            trees.push(OwnedTerm::from_nodes(tree)?);
            Ok(())
        })
        .unwrap();
    trees.split_off(1)
}

fn parsed(text: &str) -> Vec<OwnedTerm> {
    parsed_as(Dialect::Myrmex, "f", text)
}

fn nodes(trees: &[OwnedTerm]) -> Vec<Node<'_>> {
    trees.iter().flat_map(OwnedTerm::nodes).collect()
}

fn printed(trees: &[OwnedTerm], dialect: Dialect) -> Vec<String> {
    trees.iter().map(|tree| print_tree(&Vec::from_iter(tree.nodes()), dialect).unwrap()).collect()
}

fn add(program: &mut Program, tree: &str) -> myrmex::Result<()> {
    program.add_trees(&nodes(&[tree.parse().unwrap()]))
}

fn literal(term: &str) -> String {
    format!("literal(none,no_sign,symbolic_atom({term}))")
}

fn function(name: &str, arguments: &str) -> String {
    format!("function(none,\"{name}\",({arguments}),false)")
}

fn fact(term: &str) -> String {
    format!("rule(none,{},())", literal(term))
}

#[test]
fn a_tree_has_its_shape_and_its_places() {
    let expected = r#"rule(place("f",1,1,2,9), literal(place("f",1,1,1,9), no_sign, symbolic_atom(
            function(place("f",1,1,1,9), "p", (symbolic_term(place("f",1,3,1,6),"é"), variable(place("f",1,7,1,8),"X")), false))),
        (literal(place("f",2,1,2,8), negation,
            comparison(variable(place("f",2,5,2,6),"X"), (guard(less_than, symbolic_term(place("f",2,7,2,8),1)),))),))"#;
    assert_eq!(parsed("p(\"é\",X) :-\nnot X<1."), [expected.parse().unwrap()]);
    let negated = parsed_as(Dialect::Clingo, "f", ":- not not {}.")[0].to_string();
    assert!(negated.contains("aggregate(place(\"f\",1,12,1,7)"), "{negated}");
    assert!(parsed_as(Dialect::Clingo, "f", "p(\"é\",X).")[0].to_string().contains("variable(place(\"f\",1,8,1,9)"));
}

#[test]
fn only_our_text_keeps_every_meaning() {
    let trees = parsed(":- a, b:; #count{:} > 0.\n&t{ : ; x }.\n#include <incmode>.\n-p(X)?");
    let own = [":- a, b:; 0 < #count { : }.", "&t { : ; x }.", "#include <incmode>.", "-p(X)?"];
    assert_eq!(printed(&trees, Dialect::Myrmex), own);
    assert_eq!(printed(&trees[..1], Dialect::Clingo), ["#false :- a; b; 0 < #count {  }."]);
    assert_eq!(parsed_as(Dialect::Clingo, "f", "#include <incmode>."), []);
    assert_eq!(
        Program::new().parse_text("f", "a?", Dialect::Clingo, |_| Ok(())).unwrap_err().kind(),
        ErrorKind::Syntax
    );
}

#[test]
fn files_come_with_what_they_include_and_all_their_errors() {
    let folder = tempfile::tempdir().unwrap();
    let [main, other] = ["main.lp", "other.lp"].map(|name| folder.path().join(name));
    fs::write(&main, "#program p. a. #include \"other.lp\". % back\n#include \"main.lp\". b c. #include \"no.lp\". d.")
        .unwrap();
    fs::write(&other, "e. #program q.").unwrap();
    let (mut program, warnings, mut texts) = (Program::new(), Arc::new(Mutex::new(0)), Vec::new());
    let counter = warnings.clone();
    program.on_warning(move |_| *counter.lock().unwrap() += 1);
    let error = program.parse_files(&[&main, &other], Dialect::Myrmex, |tree| {
        texts.push(print_tree(tree, Dialect::Myrmex)?);
        Ok(())
    });
    assert_eq!(texts, ["#program base.", "#program p.", "a.", "e.", "#program q.", "#program base.", "% back", "d."]);
    assert_eq!(Vec::from_iter(error.unwrap_err().diagnostics().iter().map(|it| it.code)), ["syntax", "include"]);
    assert_eq!(*warnings.lock().unwrap(), 2);

    let refused = program.parse_files(&[&other], Dialect::Myrmex, |_| Err("enough".into())).unwrap_err();
    assert_eq!((refused.kind(), &*refused.diagnostics()[0].message), (ErrorKind::Function, "enough"));
    program.confine_files(None).unwrap();
    assert_eq!(program.parse_files(&[&other], Dialect::Myrmex, |_| Ok(())).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_part_holds_from_one_call_to_the_next_and_a_failure_changes_nothing() {
    let mut program = Program::new();
    for tree in parsed("a. #program step(t). p(t).") {
        program.add_trees(&nodes(&[tree])).unwrap();
    }
    assert_eq!(program.add_trees(&nodes(&parsed("#program base. b. c(X)."))).unwrap_err().kind(), ErrorKind::Semantic);
    program.add_text("d.").unwrap();
    program.add_trees(&nodes(&[parsed("q(t)."), parsed_as(Dialect::Myrmex, "g", "r(t).")].concat())).unwrap();
    assert_eq!(answers(&program, &[]), ["a d"]);
    program.ground(&["base", "step(1)"]).unwrap();
    assert_eq!(answers(&program, &[]), ["a d p(1) q(1) r(1)"]);
}

#[test]
fn messages_and_findings_point_to_the_places_of_the_trees() {
    let (mut program, warnings) = (Program::new(), Arc::new(Mutex::new(Vec::new())));
    let heard = warnings.clone();
    program.on_warning(move |warning| heard.lock().unwrap().push(warning.place.clone().unwrap().to_string()));
    let moved = parsed("\n\n  p(  X  ).")[0].to_string().replace("variable(place(\"f\"", "variable(place(\"g\"");
    let error = add(&mut program, &moved).unwrap_err();
    assert!(error.to_string().starts_with("g:3:7: error:"), "{error}");
    let error = add(&mut program, &fact(&function("p", "variable(none,\"X\"),"))).unwrap_err();
    assert_eq!(error.diagnostics()[0].source_line.as_deref(), Some("p(X)."));

    program.add_trees(&nodes(&parsed("n(1..2).\n\n  :-   n(X),\n X > 1.\n\n a :-    b.  q(   1/0)."))).unwrap();
    let conflict = Solver::new(&program).explain().unwrap().unwrap();
    let rule = conflict.rules.iter().find(|rule| rule.head.is_empty()).unwrap();
    assert_eq!((rule.place.as_ref().unwrap().to_string(), &*rule.text), ("f:3:3".into(), ":- n(2)."));
    answers(&program, &[]);
    assert_eq!(crate::sorted(warnings.lock().unwrap().drain(..)), ["f:6:10", "f:6:19"]);
    program.mark_lines("f", 3..=3, 1, 0).unwrap();
    assert_eq!(answers(&program, &[("repair", "true")]), ["n(1) n(2)"]);
}

#[test]
fn trees_that_no_text_has_mean_what_they_say() {
    let (variable, mut program) = ("variable(none,\"#aux 0\"),", Program::new());
    let minus = |term: &str| format!("unary_operation(none,minus,{term})");
    let trees = [
        fact("symbolic_term(none,p(-1,\"#end\\n\",(a,)))"),
        fact(&minus("symbolic_term(none,-q(1))")),
        fact(&minus(&minus(&minus(&function("r", ""))))),
        fact(&format!("pool(none,({},{}))", function("s", ""), minus(&function("t", "")))),
        fact("pool(none,())"),
        fact(&function("u", "pool(none,()),")),
        format!("rule(none,{},({},))", literal(&function("v", variable)), literal(&function("q", variable))),
        format!("rule(none,disjunction(none,()),({},))", literal(&function("w", ""))),
        "comment(none,\"not a comment\",line)".into(),
    ];
    trees.iter().for_each(|tree| add(&mut program, tree).unwrap());
    program.add_text("{ w }.").unwrap();
    assert_eq!(answers(&program, &[]), ["-r -t p(-1,\"#end\\n\",(a,)) q(1) s v(1)"]);
}

#[test]
fn in_the_dialect_of_clingo_any_name_will_do() {
    let trees = parsed("#const k = 1. n(k,f(X)) :- X = 2, not -n. #show n/2. #show f.");
    let mut renamed = nodes(&trees);
    for node in &mut renamed {
        *node = match *node {
            Node::String("n") => Node::String("No 'n'. é"),
            Node::String("X") => Node::String("x"),
            Node::String("k") => Node::String("not"),
            Node::Function { name: "k", .. } => Node::function("not", 0),
            Node::Function { name: "f", .. } => Node::function("_'qF", 0),
            other => other,
        };
    }
    let mut program = Program::new();
    assert_eq!(program.add_trees(&renamed).unwrap_err().kind(), ErrorKind::Argument);
    program.add_trees_in(Dialect::Clingo, &renamed).unwrap();
    assert_eq!(answers(&program, &[]), ["No 'n'. é(1,f(2)) _'qF"]);
}

#[test]
fn a_malformed_tree_is_an_error_that_names_its_node() {
    let theory = |term: &str| {
        format!("rule(none,theory_atom(none,{},(theory_atom_element(({term},),()),),none),())", function("a", ""))
    };
    let one = "theory_unparsed_term_element((),symbolic_term(none,1))";
    for (tree, words) in [
        ("fact(a)".into(), "node 0: this must be a tree, but it is `fact/1`"),
        ("rule(none,none)".into(), "as `rule(place,head,body)` is"),
        ("rule(place(\"f\",1,-1,1,1),none,())".into(), "node 1: the `place` of `rule` must be `place("),
        ("rule(place(\"f\",2,3,2,9),1,())".into(), "f:2:3: error: malformed tree at node 7: the `head` of `rule`"),
        ("program(none,\"p\",(a,))".into(), "node 4: each of the `parameters` of `program` must be a tree"),
        ("program(none,\"p\",a)".into(), "must be a list"),
        ("program(none,\"p. q\",())".into(), "a name that starts with a lowercase letter, but it is \"p. q\""),
        ("defined(none,\"p\",-1,true)".into(), "the `arity` of `defined` must be from 0"),
        ("defined(none,\"p\",1,1)".into(), "must be one of false, true, but it is 1"),
        ("variable(none,\"X\")".into(), "what is added must be a statement, but it is `variable`"),
        ("rule(place(\"f\",2,3,2,9),id(none,\"a\"),())".into(), "f:2:3: error: malformed tree at node 7"),
        (fact("variable(none,\"X\")"), "node 6: the `term` of `symbolic_atom` must be a function with a name"),
        (fact(&function("not", "")), "the `name` of `function`"),
        (fact(&function("p", "function(none,\"\",(),true),")), "an external `function` must have a name"),
        ("rule(none,literal(none,no_sign,comparison(symbolic_term(none,a),())),())".into(), "must have a guard"),
        ("rule(none,literal(none,no_sign,aggregate(none,none,(),none)),())".into(), "the `head` of `rule`"),
        ("script(none,\"python\",\"#end. a. #script (python)\")".into(), "cannot hold `#end`"),
        (theory(&format!("theory_unparsed_term(none,({one},{one}))")), "each after the first an operator"),
        (theory("theory_function(none,\"+\",())"), "an operator with one or two arguments"),
    ] {
        let error = add(&mut Program::new(), &tree).unwrap_err();
        assert_eq!((error.kind(), error.diagnostics()[0].code), (ErrorKind::Argument, "malformed-tree"), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

/// Every node is replaced by some others in turn. What is then accepted must have a text that can be read.
#[test]
fn no_damage_to_a_tree_makes_a_panic_or_a_syntax_error() {
    let trees = parsed("1 { p(X;-1) : not q(X) } :- X = |2|, #sum { 1 : r } > 0, not &a { x + f([]) } = 1. #show a/1.");
    let whole = nodes(&trees);
    let others =
        [Node::String(""), Node::String("not"), Node::Integer(-1), Node::function("none", 0), Node::Verbatim("")];
    let mut accepted = 0;
    for index in 0..whole.len() {
        for other in others.into_iter().chain([Node::function("", usize::MAX), whole[(index * 7) % whole.len()]]) {
            let mut damaged = whole.clone();
            damaged[index] = other;
            let result = Program::new().add_trees(&damaged).map_err(|error| (error.kind(), error));
            assert!(matches!(result, Ok(()) | Err((ErrorKind::Argument | ErrorKind::Semantic, _))), "{result:?}");
            accepted += usize::from(result.is_ok());
        }
    }
    assert!(accepted > 20, "{accepted}");
}

#[test]
fn unpooling_has_two_flags_and_keeps_to_the_limits() {
    let unpooled = |program: &Program, tree: &[Node], conditions, other| {
        let mut texts = Vec::new();
        program.unpool(tree, Unpool { conditions, other }, |tree| {
            texts.push(print_tree(tree, Dialect::Clingo)?);
            Ok(())
        })?;
        Ok::<_, myrmex::Error>(texts.join(" / "))
    };
    let (mut program, rule) = (Program::new(), parsed(":- a(1;2) : b(3;4)."));
    let rule = nodes(&rule);
    let conditional = &rule[rule.iter().position(|&node| node == Node::function("conditional_literal", 3)).unwrap()..];
    assert_eq!(unpooled(&program, conditional, true, false).unwrap(), "a(1;2): b(3) / a(1;2): b(4)");
    assert_eq!(unpooled(&program, conditional, false, true).unwrap(), "a(1): b(3;4) / a(2): b(3;4)");
    assert_eq!(unpooled(&program, &rule, true, false).unwrap(), "#false :- a(1;2): b(3;4).");

    program.set("memory_limit", "4").unwrap();
    for text in [format!("p({}0).", "(1;2),".repeat(70)), format!("p({}0).", "(1;2)+".repeat(70))] {
        let error = unpooled(&program, &nodes(&parsed(&text)), true, true).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Stopped(Stop::Memory));
    }
}
