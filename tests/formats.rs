//! aspif and smodels files: what they mean, as people save them, and when they are damaged.

pub mod common;

use std::io::Read;

use common::{all_models, sorted};
use myrmex::{Error, ErrorKind, Format, HeadKind, Program, Solver};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Every kind of statement.
const ASPIF: &str = "asp 1 0 0
10 a comment: 1 2 x
1 1 2 1 2 0 0
1 0 2 3 4 1 3 2 1 2 2 1
1 0 0 0 2 4 -5
5 5 2
6 1 -6
2 1 2 1 3 -2 -1
2 -4 0
3 2 1 2
7 4 1 2 0 2 2 -3
8 7 9 1 1
8 9 7 2 -2 -3
4 1 a 1 1
4 9 b(\"\u{e9} z\") 1 2
4 4 -c() 2 3 1
4 7 f(1,-2) 0
0
";
const ASPIF_MODELS: [&str; 3] =
    ["-c() a b(\"\u{e9} z\") f(1,-2) [3, 0]", "b(\"\u{e9} z\") f(1,-2) [0, 0]", "f(1,-2) [-1, 0]"];

/// Every kind of rule.
const SMODELS: &str = "3 2 2 3 0 0
2 4 2 1 2 3 2
5 5 3 2 0 2 3 2 1
8 2 6 7 1 0 5
1 1 1 0 7
1 8 1 1 1
6 0 1 0 2 4
6 0 2 1 3 4 1 2
0
2 a
3 b(\"x y\")
4 c
6 d
0
B+
8
0
B-
1
0
1
";
const SMODELS_MODELS: [&str; 4] = ["[1, 0]", "a b(\"x y\") d [0, 4]", "a c [3, 4]", "b(\"x y\") [0, 0]"];
const SAMPLES: [(&str, &[&str]); 2] = [(ASPIF, &ASPIF_MODELS), (SMODELS, &SMODELS_MODELS)];

fn read(file: impl AsRef<[u8]>) -> Result<Program, Error> {
    let mut program = Program::new();
    program.add_reader("file", file.as_ref()).map(|()| program)
}

/// Lines are written with `|` between them.
fn lines(text: &str) -> String {
    text.replace('|', "\n") + "\n"
}

/// Each model as its sorted terms, and then its costs if it has any.
fn answers(program: &Program) -> Vec<String> {
    sorted(all_models(program, &[("opt_mode", "enum")]).unwrap().iter().map(|model| {
        let mut words = sorted(model.terms().map(|term| term.to_string()));
        words.extend((!model.costs().is_empty()).then(|| format!("{:?}", model.costs())));
        words.join(" ")
    }))
}

fn answers_of(text: &str) -> Vec<String> {
    answers(&read(lines(text)).unwrap())
}

fn line_of(error: &Error) -> u32 {
    error.diagnostics()[0].place.as_ref().unwrap_or_else(|| panic!("no place: {error}")).line
}

/// Gives one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(1).read(out)
    }
}

#[test]
fn files_are_read_as_people_save_them() {
    for (sample, models) in SAMPLES {
        let windows = format!("\u{feff}{}", sample.replace('\n', "\r\n"));
        let between_numbers =
            |blank: &str| sample.replace("0 ", &format!("0{blank}")).replace("1 1", &format!("1{blank}1"));
        let variants: [Vec<u8>; 11] = [
            sample.into(),
            sample.trim_end().into(),
            sample.replace('\n', "\r").into(),
            sample.replace('\n', " \n\n  ").into(),
            between_numbers("\t").into(),
            between_numbers("\u{a0}").into(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            sample.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            sample.replace("4 9 b", "4 8 b").chars().map(|character| character as u8).collect(),
            windows.into(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            let mut program = Program::new();
            program.add_reader("pipe", Trickle(variant)).unwrap_or_else(|error| panic!("variant {index}: {error}"));
            assert_eq!(answers(&program), models, "variant {index}");
        }
    }
}

#[test]
fn statements_span_the_read_buffer() {
    let name = "n".repeat(200_000);
    let body: String = (2..50_002).map(|atom| format!(" -{atom}")).collect();
    let file = format!("asp 1 0 0\r\n1 0 1 1 0 50000{body}\r\n4 200000 {name} 1 1\r\n{}", "10 x\r\n".repeat(30_000));
    assert_eq!(answers(&read(format!("{file}0")).unwrap()), [name]);
    assert_eq!(line_of(&read(format!("{file}x")).err().unwrap()), 30_004);
}

#[test]
fn steps_add_up_but_their_assumptions_do_not() {
    let first = "asp 1 0 0 incremental|5 1 0|5 2 1|5 3 3|6 1 -2|4 1 a 1 1|4 1 b 1 2|4 1 c 1 3|2 0 1 1 1|0";
    assert_eq!(answers_of(first), [""; 0]);
    assert_eq!(answers_of(&format!("{first}|5 3 0|2 0 1 2 2|0")), ["a b [3]", "b [2]"]);
    assert_eq!(answers_of(&format!("{first}|1 0 1 1 0 1 2|0")), ["a b [1]"]);
    assert_eq!(answers_of("90 0|3 1 2 0 0|0|2 a|0|B+|2|0|B-|0|1|90 0|3 1 3 0 0|0|3 b|0|B+|0|B-|0|1"), ["a", "a b"]);
}

/// The answers are those of clasp's last step.
#[test]
fn an_atom_that_a_step_leaves_false_stays_false() {
    let (fact, choice) = ("1 0 1 1 0 0", "1 1 1 1 0 0");
    let cases: [(&str, &str, &[&str]); 9] = [
        ("1 0 1 2 0 1 -1", fact, &[]),
        ("1 0 1 2 0 1 1", choice, &[""]),
        ("1 0 1 2 0 1 1", "5 1 1", &[""]),
        ("10 only shown", "1 0 2 1 2 0 0|4 1 b 1 2", &["b"]),
        ("5 1 2|0|5 1 3", fact, &[]),
        ("5 1 2|0", fact, &["a"]),
        ("5 1 2", "5 1 3|1 0 1 1 0 0", &["a"]),
        (fact, choice, &["a"]),
        ("1 1 1 1 0 0|1 0 0 0 1 1", choice, &[""]),
    ];
    for (earlier, last, models) in cases {
        assert_eq!(answers_of(&format!("asp 1 0 0 incremental|4 1 a 1 1|{earlier}|0|{last}|0")), models, "{earlier}");
    }
    let step = |rules: &str| format!("90 0|{rules}|0|2 a|0|B+|0|B-|1|0|1");
    assert_eq!(answers_of(&format!("{}|{}", step("3 1 2 0 0|1 1 1 0 3"), step("1 1 1 0 2"))), [""]);
    assert_eq!(answers_of(&format!("{}|{}", step("1 3 1 0 2"), step("1 2 0 0"))), [""; 0]);
}

#[test]
fn version_2_names_atoms_and_numbers_terms() {
    let first = "asp 2 0 0 incremental|1 1 2 1 2 0 0|4 0 1 4 p(1)|4 1 9 5 \"a b\"|4 2 9 2 1 -2|4 1 0 1 7|4 2 0 0|0";
    assert_eq!(answers_of(first), ["\"a b\" 7 p(1)", "7", "7", "7 p(1)"]);
    assert_eq!(answers_of(&format!("{first}|4 2 9 1 2|6 1 2|0")), ["\"a b\" 7", "\"a b\" 7 p(1)"]);
    let parts = "4 5 0 1 q|4 4 1 -3|4 3 2 0|4 3 3 1|4 5 4 3 \"|x|4 6 5 1 1|4 6 6 0|4 7 7 1 0 5 2 3 4 5 6|4 7 8 0 0 0";
    let file = format!("asp 2 0 0 symbols incremental|1 1 1 1 0 0|{parts}|4 0 7 1|4 1 8 20|0|4 2 20 1 -1|0");
    assert_eq!(answers_of(&file), [r#"-q(#inf,#sup,"\"\nx",(-3,),())"#, "q"]);
}

#[test]
fn a_term_of_aspif_2_counts_once_whichever_of_its_conditions_holds() {
    let either = "1 1 2 1 2 0 0|1 0 0 0 2 -1 -2";
    let shows = "4 1 0 1 t|4 1 1 1 u|4 1 2 1 v|4 2 0 1 1|4 2 1 1 2|4 2 2 0|4 2 0 1 2|4 2 2 2 1 2";
    let program = read(lines(&format!("asp 2 0 0|{either}|{shows}|0"))).unwrap();
    let sizes = |key, value| {
        let mut solver = Solver::new(&program);
        solver.set(key, value).unwrap();
        let mut sizes =
            Vec::from_iter(std::iter::from_fn(|| solver.next_model().unwrap()).map(|it| it.terms().count()));
        sizes.sort_unstable();
        sizes
    };
    assert_eq!(answers(&program), ["t u v", "t u v", "t v"]);
    assert_eq!((sizes("project", "true"), sizes("enum_mode", "minimal")), (vec![2, 3], vec![2]));
}

#[test]
fn a_symbol_that_no_host_could_hold_is_refused() {
    let doublings: String = (0..40).map(|part| format!("4 6 {} 2 {part} {part}|", part + 1)).collect();
    let error = read(lines(&format!("asp 2 0 0 symbols|4 4 0 1|{doublings}4 0 40 1|0"))).err().unwrap();
    assert_eq!((error.kind(), line_of(&error)), (ErrorKind::Overflow, 43));
}

fn written(program: &Program, format: Format) -> Result<String, Error> {
    let mut file = Vec::new();
    program.write(format, &mut file).map(|()| String::from_utf8(file).unwrap())
}

#[test]
fn smodels_keeps_the_models_and_says_what_it_cannot_hold() {
    let refusal = written(&read(ASPIF).unwrap(), Format::Smodels).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Unsupported);
    let mut program = read(ASPIF.replace("3 2 1 2\n", "").replace("-2 -1\n", "2 1\n")).unwrap();
    let (sender, warnings) = std::sync::mpsc::channel();
    program.on_warning(move |warning| sender.send(warning.message.clone()).unwrap());
    assert_eq!(answers(&read(written(&program, Format::Smodels).unwrap()).unwrap()), answers(&program));
    assert!(warnings.try_recv().unwrap().contains("#heuristic"));
    assert_eq!(answers(&read(written(&read(SMODELS).unwrap(), Format::Smodels).unwrap()).unwrap()), SMODELS_MODELS);
}

#[test]
fn reified_facts_add_up_repeated_weights_and_quote_what_is_no_term() {
    let program = read(lines("asp 1 0 0|1 1 1 1 1 2 2 -2 1 -2 1|5 2 0|7 1 1 -1 3 0|4 3 1+\" 1 1|0")).unwrap();
    let facts = "atom_tuple(0).|atom_tuple(0,1).|weighted_literal_tuple(0).|weighted_literal_tuple(0,-2,2).|\
        rule(choice(0),sum(0,2)).|external(2,free).|literal_tuple(0).|heuristic(1,sign,-1,3,0).|\
        literal_tuple(1).|literal_tuple(1,1).|output(\"1+\\\"\",1).";
    assert_eq!(written(&program, Format::Reify { sccs: true, steps: false }).unwrap(), lines(facts));
}

#[test]
fn smodels_has_externals() {
    let rest = "0|2 a|3 b|0|B+|0|B-|1|0";
    assert_eq!(answers_of(&format!("{rest}|E|2|0|1")), ["", "a"]);
    assert_eq!(answers_of(&format!("91 2 2|91 3 1|{rest}|1")), ["a b", "b"]);
    assert_eq!(answers_of(&format!("91 2 2|91 3 0|92 2|{rest}|1")), [""]);
}

#[test]
fn atom_numbers_may_be_sparse_and_huge() {
    for number in ["70", "16000000", "2000000000", "9223372036854775807"] {
        let file = format!("asp 1 0 0|1 1 2 2 {number} 0 0|1 0 1 3 0 2 2 -{number}|4 1 a 1 {number}|4 1 b 1 3|0");
        let mut program = read(lines(&file)).unwrap();
        assert_eq!(answers(&program), ["", "a", "a", "b"]);
        let a = program.atom("a").unwrap();
        program.add_rule(HeadKind::Disjunction, &[], &[a]).unwrap();
        let mut written = Vec::new();
        program.write_aspif(&mut written).unwrap();
        let numbers = str::from_utf8(&written).unwrap().split_whitespace().filter_map(|word| word.parse::<i64>().ok());
        assert!(numbers.max().unwrap() <= 70);
        assert_eq!(answers(&read(written).unwrap()), ["", "b"]);
    }
}

#[test]
fn shown_text_comes_back_as_it_was() {
    for text in ["1+1", "p(01)", "p( a)", "not", "p()", "X", "1..9999999999", "p(99999999999999999999)", "a b", "\""] {
        assert_eq!(answers_of(&format!("asp 1 0 0|4 {} {text} 0|0", text.len())), [text]);
    }
}

#[test]
fn shown_atoms_can_be_asked_for() {
    let file = "asp 1 0 0|1 1 1 1 0 0|4 6 p(1,a) 1 1|4 8 -q(f(2)) 1 1|4 4 fact 0|4 4 both 2 1 -2|6 1 1|0";
    let program = read(lines(file)).unwrap();
    let model = Solver::new(&program).next_model().unwrap().unwrap();
    for (atom, holds) in [("p(1,a)", true), ("-q(f(2))", true), ("fact", true), ("both", true), ("p(2,a)", false)] {
        assert_eq!(model.contains(program.atom(atom).unwrap()).unwrap(), holds, "{atom}");
    }
}

#[test]
fn files_and_text_share_atoms_of_one_name_only() {
    let mut program = read(lines("asp 1 0 0|1 1 1 1 0 0|1 0 1 2 0 0|4 1 a 1 1|8 0 1 0|0")).unwrap();
    let second = "asp 1 0 0|1 0 1 1 0 2 3 -2|4 1 b 1 1|4 1 a 1 3|8 1 0 0|0";
    program.add_reader("second", lines(second).as_bytes()).unwrap();
    assert_eq!(answers(&program), ["", "a b"]);
    program.add_text("c :- b.").unwrap();
    assert_eq!(answers(&program), ["", "a b c"]);
}

#[test]
fn text_does_not_forbid_what_a_file_allows() {
    let program = read(lines("asp 1 0 0|1 1 3 1 2 3 0 0|4 1 a 1 1|4 2 -a 1 2|4 7 _aux(3) 1 -3|0")).unwrap();
    let mut text = Vec::new();
    program.write_text(&mut text).unwrap();
    assert!(answers(&program).contains(&"-a _aux(3) a".to_owned()));
    assert_eq!(answers(&read(text).unwrap()), answers(&program));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    use ErrorKind::{Overflow, Syntax, Unsupported};
    let cases = [
        ("asp 3 0 0|0", Unsupported, 1, "aspif 3.0"),
        ("asp 1 0 0 symbols|0", Syntax, 1, "found `symbols`"),
        ("asp 2 0 0|4 1 a 1 1|0", Syntax, 2, "a term's number, found `a`"),
        ("asp 2 0 0|4 0 1 3 a|0", Syntax, 2, "3 bytes"),
        ("asp 2 0 0|4 1 7 1 t|4 1 7 1 u|0", Syntax, 3, "the number 7 to another term"),
        ("asp 2 0 0|4 2 7 0|0", Syntax, 2, "the term 7"),
        ("asp 2 0 0|4 4 0 1|0", Syntax, 2, "an output's type (0 to 2)"),
        ("asp 2 0 0 symbols|4 5 0 3 a|b|4 6 1 1 2|0", Syntax, 4, "the symbol 2"),
        ("asp 2 0 0 symbols|4 4 0 1|4 7 1 0 0 0|0", Syntax, 3, "must be a string"),
        ("asp 2 0 0 symbols|4 5 0 99 a|0", Syntax, 2, "cut short"),
        ("asp 1 0 0 incremental|1 0 1 1 0 1 2|0|1 0 1 1 0 0|0", Syntax, 4, "an earlier step"),
        ("asp 1 0 0 fast|0", Syntax, 1, "found `fast`"),
        ("asp 1 0 0|9 3 1 5|0", Syntax, 2, "a theory statement's type"),
        ("asp 1 0 0|11 1|0", Syntax, 2, "a statement's type"),
        ("asp 1 0 0||1 0 1 0 0 0|0", Syntax, 3, "an atom"),
        ("asp 1 0 0|1 0 1 1 0 1 0|0", Syntax, 2, "a literal"),
        ("asp 1 0 0|1 0 1 1 0 0 7|0", Syntax, 2, "the end of the line, found `7`"),
        ("asp 1 0 0|1 0 4000000000000 1|0", Syntax, 2, "the line ends"),
        ("asp 1 0 0|4 4000000000000 a 0|0", Syntax, 2, "4000000000000 bytes"),
        ("asp 1 0 0|4 3 a\0b 0|0", Syntax, 2, "a zero byte"),
        ("1 2 0 0|0|2 a\0|0", Syntax, 3, "a zero byte"),
        ("asp 1 0 0|4 1 ab 0|0", Syntax, 2, "a space after"),
        ("asp 1 0 0|2 0 1 1 1.5|0", Syntax, 2, "a weight, found `1.5`"),
        ("asp 1 0 0|2 0 1 1 99999999999999999999|0", Syntax, 2, "64 bits"),
        ("asp 1 0 0|2 0 2 1 9223372036854775807 2 1|0", Overflow, 2, "64 bits"),
        ("asp 1 0 0|0|6 1 1|0", Syntax, 3, "`incremental`"),
        ("asp 1 0 0|1 0 1 1 0 0", Syntax, 2, "cut short"),
        ("1 2 0 0|4 2 0 0", Syntax, 2, "a rule's type"),
        ("1 2 1 2 3", Syntax, 1, "2 negative ones"),
        ("5 2 1 1 0 3 -1", Syntax, 1, "a weight"),
        ("1 2 0 0|0|2|0", Syntax, 3, "name"),
        ("1 2 0 0|0|0|B-|0", Syntax, 4, "`B+`"),
        ("1 2 0 0|0|0|B+|0|B-|0|1|1 2 0 0", Syntax, 9, "the end of the input"),
    ];
    for (file, kind, line, cause) in cases {
        let error = read(lines(file)).err().unwrap_or_else(|| panic!("{file} was read"));
        assert_eq!((error.kind(), line_of(&error)), (kind, line), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn every_truncation_is_an_error_on_its_line_and_changes_nothing() {
    for (sample, _) in SAMPLES {
        let mut program = read(lines("asp 1 0 0|1 1 1 1 0 0|4 1 a 1 1|0")).unwrap();
        for length in 1..sample.trim_end().len() {
            let start = &sample.as_bytes()[..length];
            let error = program.add_reader("file", start).expect_err("a truncated file was read");
            let line = start.trim_ascii_end().split(|&byte| byte == b'\n').count() as u32;
            assert_eq!((error.kind(), line_of(&error)), (ErrorKind::Syntax, line), "{error}");
        }
        assert_eq!(answers(&program), ["", "a"]);
    }
}

#[test]
fn mutated_files_give_a_place_or_an_answer() {
    let numbers = ["0", "1", "2", "3", "-1", "8", "91", "2147483648", "9223372036854775807", "-9223372036854775808"];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut refused, mut solved) = (0, 0);
    for round in 0..10_000 {
        let mut file = SAMPLES[round % 2].0.as_bytes().to_vec();
        for _ in 0..random.random_range(1..=2) {
            let at = random.random_range(4..file.len());
            match random.random_range(0..6) {
                0 => file[at] = random.random(),
                1 => file.insert(at, *b" \n-0".choose(&mut random).unwrap()),
                2 => drop(file.remove(at)),
                _ => drop(file.splice(at..=at, numbers.choose(&mut random).unwrap().bytes())),
            }
        }
        let shown = String::from_utf8_lossy(&file);
        match read(&file) {
            Ok(program) => {
                all_models(&program, &[]).unwrap_or_else(|error| panic!("{error}\n{shown}"));
                for format in [Format::Text, Format::Aspif, Format::Reify { sccs: true, steps: true }] {
                    program.write(format, std::io::sink()).unwrap();
                }
                assert!(
                    program
                        .write(Format::Smodels, std::io::sink())
                        .err()
                        .is_none_or(|it| it.kind() == ErrorKind::Unsupported)
                );
                solved += 1;
            }
            Err(error) => {
                assert!((1..=shown.split(['\n', '\r']).count()).contains(&(line_of(&error) as usize)), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 1000 && solved > 1000);
}
