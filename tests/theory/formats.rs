//! Theory atoms in aspif, ground text and reified facts.

use myrmex::{Error, ErrorKind, Format, Program};

use crate::{atoms, models, program_of};

/// Its lines have `|` between them.
fn add_file(program: &mut Program, file: &str) -> Result<(), Error> {
    program.add_reader("file", file.replace('|', "\n").as_bytes())
}

fn read(file: &str) -> Result<Program, Error> {
    let mut program = Program::new();
    add_file(&mut program, file).map(|()| program)
}

fn written(program: &Program, format: Format) -> Result<String, Error> {
    let mut bytes = Vec::new();
    program.write(format, &mut bytes).map(|()| String::from_utf8(bytes).unwrap())
}

const BACKWARDS: &str = "asp 1 0 0|9 6 3 0 1 7 1 2|9 4 7 1 9 2 1 -2|9 2 9 -3 2 8 2|9 2 8 0 1 2|9 0 2 -5|9 1 1 1 =|9 1 0 1 f\
                         |1 1 2 1 2 0 0|4 1 p 1 1|4 1 t 1 3|0";

#[test]
fn parts_may_follow_their_use() {
    let program = read(BACKWARDS).unwrap();
    assert_eq!((atoms(&program), models(&program).len()), (vec!["&f{[f((-5)),(-5)]??}=(-5)".into()], 8));
}

#[test]
fn a_file_joins_text_other_files_and_later_steps() {
    let mut program = program_of("&h {}.");
    for step in 0..3 {
        add_file(&mut program, &BACKWARDS.replace("1 t", &format!("2 t{step}")).replace("1 p", &format!("2 p{step}")))
            .unwrap();
        if step > 0 {
            program.ground(&[]).unwrap();
        }
    }
    let grounding = program.inspect().unwrap();
    assert_eq!((grounding.theory_atoms().len(), models(&program).len()), (4, 512));
    let mut solver = crate::free_solver(&program);
    while let Some(model) = solver.next_model().unwrap() {
        for element in grounding.theory_atoms().iter().flat_map(|atom| atom.elements()) {
            let holds = element.condition().all(|literal| model.satisfies(literal).unwrap());
            assert_eq!(model.satisfies(element.literal().unwrap()).unwrap(), holds);
        }
    }
}

#[test]
fn a_step_may_use_or_redefine_the_parts_of_earlier_ones() {
    let file = "asp 1 0 0 incremental|9 1 0 1 a|9 0 1 1|9 2 2 -1 1 1|9 4 0 1 1 0|9 5 0 0 1 0|0|9 1 1 1 x|9 4 1 2 1 2 0|9 5 0 0 2 0 1|0";
    assert_eq!(atoms(&read(file).unwrap()), ["&a{1;x,(1,)}", "&a{1}"]);
}

#[test]
fn a_malformed_statement_is_refused_with_its_line() {
    for (statements, line, words) in [
        ("9 3 0", 2, "a theory statement's type"),
        ("9 0 1 5|9 0 1 6", 3, "a theory term 1 already"),
        ("9 1 0 1 a|9 5 1 0 1 4", 3, "the theory element 4"),
        ("9 4 0 1 6 0|1 0 0 0 0", 2, "the theory term 6"),
        ("9 2 0 -1 1 1|9 2 1 -1 1 0", 3, "built from itself"),
        ("9 0 0 1|9 2 1 0 0", 3, "is no symbol"),
        ("9 1 0 1 a|9 0 1 1|9 6 1 0 0 1 1", 4, "is no symbol"),
        ("9 2 0 -4 0", 2, "-1 to -3"),
        ("9 1 0 99 a", 2, "cut short"),
        ("9 4 0 4000000000000 1", 2, "the line ends"),
    ] {
        let error = read(&format!("asp 1 0 0|{statements}|0")).unwrap_err();
        let found = (error.kind(), error.diagnostics()[0].place.as_ref().unwrap().line);
        assert!(found == (ErrorKind::Syntax, line) && error.to_string().contains(words), "{statements}: {error}");
    }
}

#[test]
fn text_and_aspif_keep_atoms_and_models() {
    let text = r#"{p;q}. &h { -1,"\\" : p, not q; : p } :- q. r :- not &a(-f(1)) { 1-(-2); not 3 }. &d.
                  &a {} < [x] :- p. :~ &a {} < [x]. [1] #show s : &b {}."#;
    let shared = "asp 1 0 0|9 1 0 1 a|9 1 1 1 b|9 5 1 0 0|9 5 1 1 0|9 1 2 1 c|9 5 2 2 0|5 2 1|4 1 p 1 1|0";
    for program in [program_of(text), read(BACKWARDS).unwrap(), read(shared).unwrap()] {
        for format in [Format::Text, Format::Aspif] {
            let again = read(&written(&program, format).unwrap()).unwrap();
            assert_eq!((atoms(&again), models(&again)), (atoms(&program), models(&program)));
        }
    }
}

#[test]
fn a_builtin_atom_is_written_without_a_definition_and_with_its_repeats() {
    let program = program_of("&sum { x; x } <= 3.");
    assert_eq!(written(&program, Format::Text).unwrap(), "&sum{x; x} <= 3.\n");
    assert_eq!(atoms(&read(&written(&program, Format::Aspif).unwrap()).unwrap()), ["&sum{x;x}<=3"]);
    let facts = written(&program, Format::Reify { sccs: false, steps: false }).unwrap();
    assert_eq!(facts.matches("theory_element(").count(), 2);
}

#[test]
fn what_a_format_cannot_say_is_refused() {
    for (statements, format, words) in [
        ("9 1 0 1 a|9 5 1 0 0", Format::Smodels, "cannot express theory atoms"),
        ("9 1 0 3 A b|9 5 1 0 0", Format::Text, "no way to spell"),
        ("9 1 0 1 a|9 1 1 2 \"x|9 4 0 1 1 0|9 5 1 0 1 0", Format::Text, "no way to spell"),
        ("9 1 0 1 a|9 5 1 0 0|9 5 2 0 0", Format::Text, "become one"),
        ("9 1 0 1 a|9 5 1 0 0|9 5 0 0 0", Format::Text, "no one definition"),
    ] {
        let error = written(&read(&format!("asp 1 0 0|{statements}|0")).unwrap(), format).unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains(words), "{error}");
    }
}
