//! Compares what the library exports with a baseline. It may gain functions, values and types, and fields at the end of
//! a struct that starts with its size. It may lose or change nothing.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::{env, fs};

use crate::header::{Declaration, Member, declarations};
use crate::hosts::{HEADER, Host, exported_symbols, project};

const BASELINE: &str = "tests/reliability/interface.txt";

/// One fact on each line. Sizes and offsets are the C compiler's.
fn facts(header: &str) -> BTreeSet<String> {
    let types = |members: &[Member]| members.iter().map(|it| &*it.c_type).collect::<Vec<_>>().join(", ");
    let mut code = String::new();
    let mut print = |format: String, number: String| writeln!(code, "printf(\"{format}\\n\"{number});").unwrap();
    for declaration in declarations(header) {
        match declaration {
            Declaration::Function { name, result, parameters } => {
                print(format!("function {name}({}) -> {result}", types(&parameters)), String::new());
            }
            Declaration::Callback { name, result, parameters } => {
                print(format!("callback {name}({}) -> {result}", types(&parameters)), String::new());
            }
            Declaration::Handle { name } => print(format!("handle {name}"), String::new()),
            Declaration::Alias { name, c_type } => print(format!("type {name} = {c_type}"), String::new()),
            Declaration::Enum { name, values } => {
                print(format!("enum {name} has %zu bytes"), format!(", sizeof({name})"));
                for value in values.iter().filter_map(|value| value.split(' ').next()) {
                    print(format!("enum {name} {value} = %d"), format!(", (int){value}"));
                }
            }
            Declaration::Struct { name, fields } => {
                if fields[0].name != "size" {
                    print(format!("struct {name} has {} fields, %zu bytes", fields.len()), format!(", sizeof({name})"));
                }
                for Member { c_type, name: field } in fields {
                    print(format!("struct {name}.{field}: {c_type} at %zu"), format!(", offsetof({name}, {field})"));
                }
            }
        }
    }
    let source = format!("{header}\n#include <stdio.h>\nint main(void) {{\n{code}return 0;\n}}\n");
    Host::of_text(&source).run(&[]).lines().map(Into::into).collect()
}

/// What the baseline promises, and the header or the library does not keep.
fn broken(header: &str, symbols: &BTreeSet<String>) -> Vec<String> {
    let (facts, baseline) = (facts(header), fs::read_to_string(project(BASELINE)).unwrap());
    let is_exported = |fact: &str| {
        fact.strip_prefix("function ").and_then(|rest| rest.split('(').next()).is_none_or(|name| symbols.contains(name))
    };
    baseline.lines().filter(|&fact| !facts.contains(fact) || !is_exported(fact)).map(Into::into).collect()
}

#[test]
fn nothing_was_removed_or_changed() {
    assert_eq!(broken(HEADER, &exported_symbols()), [""; 0], "hosts that were built earlier rely on these");
    if env::var_os("MYRMEX_RENEW").is_some() {
        // The other test may be reading it.
        let renewed = project(BASELINE).with_extension("new");
        fs::write(&renewed, facts(HEADER).into_iter().map(|fact| fact + "\n").collect::<String>()).unwrap();
        fs::rename(renewed, project(BASELINE)).unwrap();
    }
}

#[test]
fn a_removal_or_a_change_is_found_and_an_addition_passes() {
    let mut symbols = exported_symbols();
    let edited = |edits: &[(&str, &str)]| {
        edits.iter().fold(HEADER.to_owned(), |header, (old, new)| {
            assert!(header.contains(old), "{old}");
            header.replacen(old, new, 1)
        })
    };
    let additions = edited(&[
        ("} myrmex_status;", "MYRMEX_NEW = 99, } myrmex_status; void myrmex_new(void);"),
        ("} myrmex_option;", "int more; } myrmex_option;"),
    ]);
    assert_eq!(broken(&additions, &symbols), [""; 0]);
    let changes = edited(&[
        ("myrmex_status myrmex_solver_restart(myrmex_solver *solver);", ""),
        ("uint64_t most, uint64_t *count", "uint32_t most, uint64_t *count"),
        ("(*myrmex_release_callback)(void *user)", "(*myrmex_release_callback)(void)"),
        ("MYRMEX_STOP_TIME = 2", "MYRMEX_STOP_TIME = 99"),
        ("const char *rendered;", "size_t before; const char *rendered;"),
        ("} myrmex_figure;", "int more; } myrmex_figure;"),
    ]);
    symbols.remove("myrmex_version");
    let expected = [
        "callback myrmex_release_callback(void *) -> void",
        "enum myrmex_stop_reason MYRMEX_STOP_TIME = 2",
        "function myrmex_solver_count(myrmex_solver *, uint64_t, uint64_t *) -> myrmex_status",
        "function myrmex_solver_restart(myrmex_solver *) -> myrmex_status",
        "function myrmex_version() -> const char *",
        "struct myrmex_diagnostic.rendered: const char * at 56",
        "struct myrmex_figure has 2 fields, 16 bytes",
    ];
    let found = broken(&changes, &symbols);
    assert!(expected.iter().all(|&fact| found.iter().any(|it| it == fact)), "{found:#?}");
}
