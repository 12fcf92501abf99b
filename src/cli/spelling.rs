//! Takes a command line as clingo does, and spells it out for the parser: each flag as `--name` or `--name=value`.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Command};

use crate::cli::clingo_flags::{self, Treatment};

/// A prefix that fits just one of these stands for it, whatever other flags it fits. Released scripts may rely on that.
const FIRST_CLAIM: &str = "check const droppable engine enum-mode explain extra-models help heuristic include-root \
    list-options memory-limit mode models no-include opt-mode opt-strategy out-ifs outf output parallel-mode project \
    query quiet repair repair-unit sample seed set stats text threads time-limit trace verbose version warn why";

/// The program of clingo's that a link of its name makes the command stand in for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Gringo,
    /// clingo or clasp.
    Solver,
}

impl Role {
    /// A version or an extension may follow the name, as in `gringo-5` and `clingo.exe`.
    pub fn of(program: &Path) -> Option<Self> {
        match program.file_name()?.to_str()?.split(|letter: char| !letter.is_ascii_alphabetic()).next()? {
            "gringo" => Some(Self::Gringo),
            "clingo" | "clasp" => Some(Self::Solver),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Spelt {
    /// For the parser.
    pub arguments: Vec<OsString>,
    /// The tuning flags that were left out.
    pub ignored: Vec<String>,
}

struct Speller<'a> {
    command: &'a Command,
    role: Option<Role>,
    rest: std::vec::IntoIter<OsString>,
    spelt: Spelt,
}

/// `command` must be built, and `arguments` start with the program's name. What is unknown is left to the parser.
pub fn spell_out(command: &Command, role: Option<Role>, arguments: Vec<OsString>) -> Result<Spelt, String> {
    let mut speller = Speller { command, role, rest: arguments.into_iter(), spelt: Spelt::default() };
    speller.spelt.arguments.extend(speller.rest.next());
    speller.spelt.arguments.extend((role == Some(Role::Gringo)).then(|| "--mode=gringo".into()));
    while let Some(argument) = speller.rest.next() {
        let text = argument.to_str().unwrap_or_default();
        if text == "--" {
            speller.spelt.arguments.push(argument);
            speller.spelt.arguments.extend(speller.rest.by_ref());
        } else if let Some(flag) = text.strip_prefix("--") {
            speller.long(flag)?;
        } else if let Some(letters) = text.strip_prefix('-').filter(|letters| !letters.is_empty()) {
            speller.short(letters)?;
        } else {
            speller.spelt.arguments.push(argument);
        }
    }
    Ok(speller.spelt)
}

fn names_of(flag: &Arg) -> impl Iterator<Item = &str> {
    flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default())
}

fn starting_with<'a>(prefix: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut names: Vec<_> = names.filter(|name| name.starts_with(prefix)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

impl<'a> Speller<'a> {
    fn parser_flag(&self, name: &str) -> Option<&'a Arg> {
        self.command.get_arguments().find(|flag| names_of(flag).any(|own| own == name))
    }

    fn needs_value(&self, name: &str) -> bool {
        let needs = |flag: &Arg| flag.get_num_args().is_some_and(|count| count.min_values() > 0);
        self.parser_flag(name).map_or_else(|| clingo_flags::needs_value(name), needs)
    }

    /// The flags that `prefix` may stand for.
    fn candidates(&self, prefix: &str, value: Option<&str>) -> Vec<&'a str> {
        let parsed = self.command.get_arguments().flat_map(names_of);
        let all = starting_with(prefix, parsed.chain(clingo_flags::names().map(|name| -> &'a str { name })));
        // `--tr` is `--trans-ext` in clingo. Only the file of `--trace` has a period.
        let may_claim = |name: &&str| *name != "trace" || value.is_none_or(|value| value.contains('.'));
        let narrower = [
            all.iter().copied().filter(|name| *name == prefix).collect(),
            starting_with(prefix, FIRST_CLAIM.split(' ').filter(may_claim)),
            starting_with(prefix, clingo_flags::names()),
        ];
        narrower.into_iter().find(|names| names.len() == 1).unwrap_or(all)
    }

    fn long(&mut self, flag: &str) -> Result<(), String> {
        let (prefix, value) = flag.split_once('=').map_or((flag, None), |(prefix, value)| (prefix, Some(value)));
        let next = self.rest.as_slice().first().and_then(|next| next.to_str());
        let mut candidates = self.candidates(prefix, value.or(next));
        let negated = prefix.strip_prefix("no-").filter(|_| candidates.is_empty());
        if let Some(prefix) = negated {
            candidates = starting_with(prefix, clingo_flags::names().filter(|name| clingo_flags::is_negatable(name)));
            if let Some(&exact) = candidates.iter().find(|name| **name == prefix) {
                candidates = vec![exact];
            }
        }
        match candidates[..] {
            [name] if negated.is_some() => return self.take(name, Some("no"), &format!("--no-{name}")),
            [name] => return self.take(name, value, &format!("--{name}")),
            // `--gamma` asks for the default of `--no-gamma`.
            [] if clingo_flags::treatment(&format!("no-{prefix}"), None) == Treatment::Tuning => {
                self.spelt.ignored.push(format!("--{prefix}"));
            }
            [] => self.spelt.arguments.push(format!("--{flag}").into()),
            _ => return Err(format!("`--{prefix}` could be any of --{}", candidates.join(", --"))),
        }
        Ok(())
    }

    fn short(&mut self, letters: &str) -> Result<(), String> {
        let mut rest = letters.chars();
        while let Some(letter) = rest.next() {
            let parsed = || self.command.get_arguments().find(|flag| flag.get_short() == Some(letter))?.get_long();
            let name = match clingo_flags::LETTERS.iter().find(|known| known.0 == letter) {
                Some(known) => Some(known.1),
                None if letter == 't' && self.role == Some(Role::Gringo) => Some("text"),
                None => parsed(),
            };
            let Some(name) = name else {
                self.spelt.arguments.push(format!("-{letter}{}", rest.as_str()).into());
                break;
            };
            let (written, attached) = (format!("-{letter}"), rest.as_str());
            let is_level = attached.starts_with(|first: char| !first.is_ascii_alphabetic()) || attached == "umax";
            if !attached.is_empty() && (is_level || self.needs_value(name)) {
                // Clients pass `-n 0` as one argument.
                return self.take(name, Some(attached.strip_prefix('=').unwrap_or(attached.trim_start())), &written);
            }
            self.take(name, None, &written)?;
        }
        Ok(())
    }

    fn take(&mut self, name: &str, value: Option<&str>, written: &str) -> Result<(), String> {
        // clingo also looks further after a bare `=`, but nothing between terms is a separator too.
        let is_missing = value.is_none_or(|it| it.is_empty() && clingo_flags::needs_value(name) && name != "out-ifs");
        let value = match is_missing && self.needs_value(name) {
            true => Some(self.rest.next().ok_or_else(|| format!("`{written}` needs a value"))?),
            false => value.map(OsString::from),
        };
        match clingo_flags::treatment(name, value.as_ref().and_then(|value| value.to_str())) {
            // There is only one level of help.
            Treatment::Honoured if name == "help" => self.spelt.arguments.push("--help".into()),
            Treatment::Honoured => {
                let mut flag = OsString::from(format!("--{name}"));
                flag.extend(value.iter().flat_map(|value| ["=".as_ref(), value.as_os_str()]));
                self.spelt.arguments.push(flag);
            }
            Treatment::Tuning => self.spelt.ignored.push(written.into()),
            Treatment::Needless => {}
            Treatment::Refused(cause) => {
                return Err(format!("myrmex does not have clingo's flag `{written}`: {cause}"));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::cli::arguments::Arguments;

    #[test]
    fn the_parser_has_exactly_the_honoured_flags() {
        let mut command = Arguments::command();
        command.build();
        let parsed: Vec<_> = command.get_arguments().flat_map(names_of).collect();
        for name in clingo_flags::names().chain(FIRST_CLAIM.split(' ')) {
            assert_eq!(parsed.contains(&name), clingo_flags::treatment(name, None) == Treatment::Honoured, "{name}");
        }
    }
}
