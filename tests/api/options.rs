//! The table of options, and the page that is made from it.

use std::{env, fs};

use myrmex::{OptionInfo, Program, Solver, option_table};

const TABLE_HEADING: &str = "| Key | Values | Default | Meaning |\n|---|---|---|---|\n";

#[test]
fn values_come_back_as_the_table_spells_them() {
    let mut solver = Solver::new(&Program::new());
    for (key, value, spelling) in [("opt_mode", "OPTN", "optN"), ("check", "1", "true"), ("time_limit", " 2.5", "2.5")]
    {
        solver.set(key, value).unwrap();
        assert!(solver.set(key, "nonsense").is_err());
        assert_eq!(solver.get(key).unwrap(), spelling);
    }
}

/// With `MYRMEX_RENEW` set, it writes the table into the page first.
#[test]
fn options_page_ends_with_the_table() {
    let row = |option: &OptionInfo| {
        let values: Vec<_> = option.range.split('|').map(|value| format!("`{value}`")).collect();
        let help = option.help.replace('|', "\\|");
        format!("| `{}` | {} | `{}` | {help} |\n", option.key, values.join(", "), option.default)
    };
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/options.md");
    let page = fs::read_to_string(path).unwrap();
    let (prose, _) = page.split_once(TABLE_HEADING).expect("the page has the table's heading");
    let renewed = format!("{prose}{TABLE_HEADING}{}", option_table().iter().map(row).collect::<String>());
    if env::var_os("MYRMEX_RENEW").is_some() {
        fs::write(path, &renewed).unwrap();
    }
    let advice = "run `MYRMEX_RENEW=1 cargo test --test api options_page`";
    assert!(fs::read_to_string(path).unwrap() == renewed, "docs/options.md is stale: {advice}");
}
