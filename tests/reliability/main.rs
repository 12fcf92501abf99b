//! The library under pressure inside a C host: wrong calls, cancels, panics, forks, unloading, and long work. With
//! `MYRMEX_LONG` set, each trial runs at the length that docs/reliability.md gives.

#![cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]

mod header;
#[path = "../common/hosts.rs"]
pub mod hosts;
mod interface;

use std::fmt::Write;
use std::{env, fs};

use header::{Declaration, Member, declarations};
use hosts::{HEADER, Host, compiler, output_of, shared_library, static_library};

fn length(quick: &'static str, long: &'static str) -> &'static str {
    if env::var_os("MYRMEX_LONG").is_some() { long } else { quick }
}

fn seed() -> String {
    env::var("MYRMEX_SEED").unwrap_or_else(|_| "0".into())
}

fn host(name: &str) -> Host {
    Host::build(&format!("tests/reliability/{name}.c"), |build| build.arg("-O1").arg(shared_library()))
}

#[test]
fn sequences_of_calls_agree_with_the_model() {
    let sequences = host("sequences");
    print!("{}", sequences.run(&[length("300", "2000"), &seed()]));
    let planted = sequences.command(&["100", "0", "1"]).output().unwrap();
    let report = String::from_utf8_lossy(&planted.stderr);
    let calls = report.split_once("shrunk to ").and_then(|(_, rest)| rest.split(' ').next()?.parse::<u32>().ok());
    assert!(
        !planted.status.success() && calls.is_some_and(|calls| calls <= 12),
        "a planted fault was missed: {report}"
    );
}

#[test]
fn cancels_are_never_lost_and_change_no_answer() {
    print!("{}", host("cancels").run(&[length("300", "10000"), &seed()]));
}

#[test]
fn a_child_after_fork_can_go_on() {
    print!("{}", host("forks").run(&[length("20", "200")]));
}

#[test]
fn mixed_work_on_eight_threads_keeps_memory_flat() {
    print!("{}", host("soak").run(&[length("2", "600")]));
}

#[test]
fn the_readers_obey_the_limits_and_trust_no_size() {
    print!("{}", host("readers").run(&[]));
}

#[test]
fn a_small_stack_is_enough() {
    print!("{}", host("stack").run(&[]));
}

#[test]
fn loading_and_unloading_leaves_nothing_behind() {
    let loading = Host::build("tests/reliability/loading.c", |build| build);
    print!("{}", loading.run(&["1000", shared_library().to_str().unwrap()]));
    // A host's own plug-in, with the static library inside.
    let plugin = loading.folder().join("plugin.so");
    let mut link = compiler("CC", "cc");
    link.args(["-shared", "-s", "-Wl,--gc-sections", "-pthread", "-o"]).arg(&plugin);
    link.args(hosts::exported_symbols().iter().map(|name| format!("-Wl,-u,{name}")));
    output_of(link.arg(static_library()).args(["-ldl", "-lm"]));
    print!("{}", loading.run(&[length("100", "1000"), plugin.to_str().unwrap()]));
}

/// A call of each function that returns a status, as `panics.c` wants them.
fn entry_points() -> String {
    let declarations = declarations(HEADER);
    let handle = |c_type: &str| {
        let name = c_type.trim_start_matches("const ").strip_suffix(" *")?;
        let is_it = |it: &Declaration| matches!(it, Declaration::Handle { name: known } if known == name);
        declarations.iter().any(is_it).then(|| name.trim_start_matches("myrmex_").to_owned())
    };
    let argument = |Member { c_type, .. }: &Member| match handle(c_type) {
        Some(subject) if subject == "program" || subject == "solver" => subject,
        Some(_) => "other_handle".into(),
        None if c_type.ends_with('*') => "(void *)&room".into(),
        None => "0".into(),
    };
    let (mut functions, mut table) = (String::new(), String::new());
    for declaration in &declarations {
        // The exception only reads the last error, which it may not replace.
        if let Declaration::Function { name, result, parameters } = declaration
            && result == "myrmex_status"
            && name != "myrmex_last_diagnostic"
        {
            let arguments = parameters.iter().map(argument).collect::<Vec<_>>().join(", ");
            let subject = parameters.first().and_then(|first| handle(&first.c_type)).unwrap_or_default();
            writeln!(functions, "static myrmex_status call_{name}(void) {{ return {name}({arguments}); }}").unwrap();
            writeln!(table, "{{\"{name}\", call_{name}, \"{subject}\"}},").unwrap();
        }
    }
    format!("{functions}static const EntryPoint ENTRY_POINTS[] = {{\n{table}}};\n")
}

/// Only a library with debug assertions can be made to panic.
#[test]
fn a_panic_comes_back_as_a_status() {
    let word = b"myrmex_trial_panics";
    let has_trial_points = fs::read(shared_library()).unwrap().windows(word.len()).any(|window| window == word);
    assert_eq!(has_trial_points, cfg!(debug_assertions));
    if has_trial_points {
        let generated = tempfile::tempdir().unwrap();
        fs::write(generated.path().join("entry_points.h"), entry_points()).unwrap();
        let panics = Host::build("tests/reliability/panics.c", |build| {
            build.arg("-rdynamic").arg("-I").arg(generated.path()).arg(shared_library())
        });
        print!("{}", panics.run(&[]));
    }
}
