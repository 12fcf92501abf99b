//! Splits a command line into flags and their values, with clingo's rules and its words for what is wrong.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Value,
    /// A value that is attached to the flag, or else this one.
    Optional(&'static str),
    Nothing,
}

#[derive(Clone)]
pub struct Flag {
    pub name: String,
    pub letter: Option<char>,
    pub takes: Takes,
    /// `--no-name` gives it the value `no`.
    pub is_negatable: bool,
    pub may_repeat: bool,
}

impl Flag {
    /// `name` may be followed by a comma and a letter.
    pub fn new(name: &str, takes: Takes) -> Self {
        let (name, letter) = name.split_once(',').map_or((name, None), |(name, rest)| (name, rest.chars().next()));
        Self { name: name.into(), letter, takes, is_negatable: false, may_repeat: false }
    }

    pub fn repeated(self) -> Self {
        Self { may_repeat: true, ..self }
    }
}

/// The flags of a control or an application. A bare number is a value of `models`, and other words are of `file`.
pub struct Flags<'a> {
    pub owner: &'a str,
    pub known: Vec<Flag>,
}

impl Flags<'_> {
    /// Gives each flag and its value to `take`, which says whether the value is a valid one.
    pub fn read(
        &self,
        arguments: &[&str],
        mut take: impl FnMut(&Flag, &str) -> Result<bool, String>,
    ) -> Result<(), String> {
        let mut seen = Vec::new();
        for (flag, value) in self.split(arguments)? {
            if !flag.may_repeat && seen.contains(&&flag.name) {
                return Err(self.fault(&format!("multiple occurrences: '{}'", flag.name)));
            }
            seen.push(&flag.name);
            if !take(flag, value)? {
                return Err(self.fault(&format!("'{value}' invalid value for: '{}'", flag.name)));
            }
        }
        Ok(())
    }

    fn fault(&self, cause: &str) -> String {
        format!("In context '<{}>': {cause}", self.owner)
    }

    fn unknown(&self, name: &str) -> String {
        self.fault(&format!("unknown option: '{name}'"))
    }

    fn split<'t>(&self, arguments: &[&'t str]) -> Result<Vec<(&Flag, &'t str)>, String> {
        let (mut found, mut rest) = (Vec::new(), arguments.iter().copied());
        while let Some(argument) = rest.next().filter(|argument| *argument != "--") {
            if let Some(long) = argument.strip_prefix("--") {
                let (prefix, attached) = long.split_once('=').unwrap_or((long, ""));
                let negated = prefix.strip_prefix("no-").filter(|_| attached.is_empty());
                let negated = negated.and_then(|name| self.named(name).ok().flatten()).filter(|it| it.is_negatable);
                found.push(match (self.named(prefix)?, negated) {
                    (Some(flag), _) => (flag, value(flag, attached, &mut rest)?),
                    (None, Some(flag)) => (flag, "no"),
                    (None, None) => return Err(self.unknown(prefix)),
                });
            } else if let Some(mut letters) = argument.strip_prefix('-').filter(|letters| !letters.is_empty()) {
                while let Some(letter) = letters.chars().next() {
                    let flag = self.known.iter().find(|flag| flag.letter == Some(letter));
                    let flag = flag.ok_or_else(|| self.unknown(&format!("-{letter}")))?;
                    letters = &letters[letter.len_utf8()..];
                    let attached = if flag.takes == Takes::Nothing { "" } else { std::mem::take(&mut letters) };
                    found.push((flag, value(flag, attached, &mut rest)?));
                }
            } else {
                let name = if argument.parse::<i64>().is_ok() { "models" } else { "file" };
                let flag = self.known.iter().find(|flag| flag.name == name);
                found.push((flag.ok_or_else(|| self.unknown("Positional Option"))?, argument));
            }
        }
        Ok(found)
    }

    /// The flag with this name, or the only one that starts with it.
    fn named(&self, prefix: &str) -> Result<Option<&Flag>, String> {
        let prefix = if prefix == "number" { "models" } else { prefix };
        let mut fitting: Vec<_> = self.known.iter().filter(|flag| flag.name.starts_with(prefix)).collect();
        fitting.sort_by_key(|flag| &flag.name);
        if fitting.len() > 1 && fitting[0].name != prefix {
            let names: String = fitting.iter().flat_map(|flag| ["  ", &flag.name, "\n"]).collect();
            return Err(self.fault(&format!("ambiguous option: '{prefix}' could be:\n{names}")));
        }
        Ok(fitting.first().copied())
    }
}

fn value<'t>(flag: &Flag, attached: &'t str, rest: &mut impl Iterator<Item = &'t str>) -> Result<&'t str, String> {
    match (flag.takes, attached) {
        (Takes::Value, "") => rest.next().ok_or_else(|| format!("SyntaxError: '{}' requires a value!", flag.name)),
        (Takes::Optional(implied), "") => Ok(implied),
        (Takes::Nothing, "") => Ok("1"),
        (Takes::Nothing, _) => Err(format!("SyntaxError: '{}' does not take a value!", flag.name)),
        _ => Ok(attached),
    }
}
