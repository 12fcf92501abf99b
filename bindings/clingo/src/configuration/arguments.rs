//! The flags of a control: one for each key of the configuration, and those of the grounder.

use std::sync::LazyLock;

use myrmex::cli::clingo_flags::{self, Treatment};

use super::Configuration;
use super::flags::{Flag, Flags, Takes};
use super::keys::Values;
use super::tree::Entry;

const LETTERS: [(&str, char); 6] =
    [("stats", 's'), ("parallel-mode", 't'), ("enum-mode", 'e'), ("models", 'n'), ("restarts", 'r'), ("deletion", 'd')];

/// What a flag means without a value.
const IMPLIED: [(&str, &str); 10] = [
    ("stats", "1"),
    ("sat-prepro", "2"),
    ("project", "auto,3"),
    ("lookahead", "atom"),
    ("save-progress", "1"),
    ("acyc-prop", "1"),
    ("partial-check", "50"),
    ("otfs", "1"),
    ("reverse-arcs", "1"),
    ("del-estimate", "1"),
];

/// The warnings of `-W`, with their `clingo_warning_e`.
const WARNINGS: [(&str, i32); 6] = [
    ("operation-undefined", 0),
    ("atom-undefined", 2),
    ("file-included", 3),
    ("variable-unbounded", 4),
    ("global-variable", 5),
    ("other", 6),
];

static OF_CONTROL: LazyLock<Flags> = LazyLock::new(|| {
    let mut known = flags();
    known.push(Flag::new("verbose,V", Takes::Nothing));
    Flags { owner: "libclingo", known }
});

fn flags_of_keys(root: Entry) -> impl Iterator<Item = Flag> {
    root.values().map(|(key, _)| {
        let name = key.name().replace('_', "-");
        let implied = IMPLIED.iter().find(|implied| implied.0 == name).map(|implied| Takes::Optional(implied.1));
        let takes =
            implied.unwrap_or(if matches!(key.values, Values::Switch(_)) { Takes::Nothing } else { Takes::Value });
        let letter = LETTERS.iter().find(|letter| letter.0 == name).map(|letter| letter.1);
        Flag { name, letter, takes, is_negatable: key.values.spell("no").is_some(), may_repeat: false }
    })
}

/// The flags that [`Configuration::take`] takes.
pub fn flags() -> Vec<Flag> {
    let repeated = ["const,c", "warn,W", "show-preds"].map(|name| Flag::new(name, Takes::Value).repeated());
    let valued = ["tester", "output-debug", "preserve-facts"].map(|name| Flag::new(name, Takes::Value));
    let bare = ["keep-facts", "single-shot", "rewrite-minimize", "opt-sat"].map(|name| Flag::new(name, Takes::Nothing));
    flags_of_keys(Entry::ROOT).chain(repeated).chain(valued).chain(bare).collect()
}

/// Fails if the flag asks for what myrmex does not do.
pub fn check_refusal(name: &str, value: &str) -> Result<(), String> {
    match clingo_flags::treatment(name, Some(value)) {
        Treatment::Refused(cause) => Err(format!("myrmex does not have clingo's option '{name}': {cause}")),
        _ => Ok(()),
    }
}

impl Configuration {
    pub fn from_arguments(arguments: &[&str]) -> Result<Self, String> {
        let mut configuration = Self::default();
        OF_CONTROL.read(arguments, |flag, value| configuration.take(&flag.name, value))?;
        Ok(configuration)
    }

    /// Follows a flag, and says whether its value is a valid one.
    pub fn take(&mut self, name: &str, value: &str) -> Result<bool, String> {
        match name {
            "const" => match value.split_once('=') {
                Some((name, term)) => self.constants.push((name.trim().into(), term.into())),
                None => return Ok(false),
            },
            "warn" => return Ok(self.switch_warning(value).is_some()),
            "show-preds" => self.shown.push(value.into()),
            "single-shot" => self.is_single_shot = true,
            "preserve-facts" => return Ok(["none", "body", "symtab", "all"].contains(&value)),
            "tester" => {
                let tester = Entry { is_of_tester: true, ..Entry::ROOT };
                let flags = Flags { owner: "tester", known: flags_of_keys(tester).collect() };
                let arguments: Vec<_> = value.split_whitespace().collect();
                flags.read(&arguments, |flag, value| self.set_by_flag(tester, &flag.name, value))?;
            }
            _ => return self.set_by_flag(Entry::ROOT, name, value),
        }
        Ok(true)
    }

    fn set_by_flag(&mut self, root: Entry, name: &str, value: &str) -> Result<bool, String> {
        let key = name.replace('-', "_");
        match root.values().find(|value| value.0.name() == key) {
            Some((_, entry)) => self.set(entry, value),
            None => check_refusal(name, value).map(|()| true),
        }
    }

    fn switch_warning(&mut self, switch: &str) -> Option<()> {
        let bit = |name| WARNINGS.iter().find(|warning| warning.0 == name).map(|warning| 1 << warning.1);
        match (switch, switch.strip_prefix("no-")) {
            ("none", _) => self.silenced = WARNINGS.iter().map(|warning| 1 << warning.1).sum(),
            ("all", _) => self.silenced = 0,
            (_, Some(name)) => self.silenced |= bit(name)?,
            (name, None) => self.silenced &= !bit(name)?,
        }
        Some(())
    }
}
