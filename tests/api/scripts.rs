//! Scripts: which handler gets them, when, and what a failure leaves.

use std::sync::{Arc, Mutex};

use myrmex::{Dialect, ErrorKind, FunctionError, Node, Program, Script, Values};

use crate::answers;

/// The code `name=number` defines a function.
fn define(script: &mut Script) -> Result<(), FunctionError> {
    let (name, value) = script.code.trim().split_once('=').ok_or("no `=`")?;
    let value = value.parse()?;
    Ok(script.define_function(Some(name), move |_| Ok(Values::of(&[Node::Integer(value)])?))?)
}

#[test]
fn a_script_goes_to_the_handler_of_its_language_also_as_a_tree() {
    let text = "p(@f,@g).\n #script (own) f=1 #end. #script(other)\n  g=2\n #end % ends\n.";
    let (mut parser, seen) = (Program::new(), Arc::new(Mutex::new(Vec::new())));
    parser.on_script(None, |_| panic!("parsing runs nothing"));
    for as_trees in [false, true] {
        let (mut program, log) = (Program::new(), seen.clone());
        program.on_script(Some("own"), define);
        program.on_script(None, move |script| {
            log.lock()
                .unwrap()
                .push(format!("{} {:?} {} {:?}", script.language, script.code, script.place, script.end));
            define(script)
        });
        if as_trees {
            parser.parse_text("f", text, Dialect::Myrmex, |tree| Ok(program.add_trees(tree)?)).unwrap();
        } else {
            program.add_named_text("f", text).unwrap();
        }
        assert_eq!(answers(&program.clone(), &[]), ["p(1,2)"]);
    }
    assert_eq!(*seen.lock().unwrap(), ["other \"\\n  g=2\\n\" f:2:26 (5, 2)"; 2]);
}

#[test]
fn nothing_runs_unless_all_can_and_a_failure_adds_nothing() {
    let mut program = Program::new();
    program.on_script(Some("own"), define);
    program.on_script(Some("never"), |_| panic!("it must not run"));
    for (text, kind, words) in [
        ("#script (never) #end. a b.", ErrorKind::Syntax, "1:25"),
        ("#script (never) #end. #script (python) #end.", ErrorKind::Unsupported, "python -m myrmex -m clingo"),
        (
            "a. #script (own) f=1 #end.\n#script (own) f #end.",
            ErrorKind::Function,
            "2:1: error: the script has failed: no `=`",
        ),
        ("a. #script (own) F=1 #end.", ErrorKind::Function, "cannot name a function"),
        ("a. #script (own) f=1.", ErrorKind::Syntax, "this script is not closed"),
        ("#script (own) #endless #end.", ErrorKind::Syntax, "ends at the first `#end`"),
        ("#script own f=1. #end.", ErrorKind::Syntax, "language in parentheses"),
    ] {
        let error = program.add_text(text).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
    assert_eq!(answers(&program, &[]), [""]);
    assert_eq!(program.clone().add_text("#script (own) f=1 #end.").unwrap_err().kind(), ErrorKind::Unsupported);
    program.add_text("p(@f).").unwrap();
    assert_eq!(program.ground(&["base"]).unwrap_err().diagnostics()[0].code, "undefined-function");
}
