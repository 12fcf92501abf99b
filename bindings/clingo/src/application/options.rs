//! The command line of an application: its own flags, those of the control, and those of the report.

use std::ffi::c_char;
use std::fmt::Write;

use clap::Parser;
use myrmex::cli::arguments::Arguments;
use myrmex::cli::clingo_flags;

use crate::configuration::Configuration;
use crate::configuration::arguments;
use crate::configuration::flags::{Flag, Flags, Takes};
use crate::error::{Error, Result, guard};
use crate::pointers::{Data, Text, c_string};

/// The flags that go to the `myrmex` command's parser, since its report is used.
const OF_REPORT: [(&str, Takes); 14] = [
    ("verbose,V", Takes::Optional("1")),
    ("quiet,q", Takes::Optional("2")),
    ("outf", Takes::Value),
    ("out-atomf", Takes::Value),
    ("out-ifs", Takes::Value),
    ("out-hide-aux", Takes::Nothing),
    ("time-limit", Takes::Value),
    ("text", Takes::Nothing),
    ("output,o", Takes::Value),
    ("pre", Takes::Optional("aspif")),
    ("reify-sccs", Takes::Nothing),
    ("reify-steps", Takes::Nothing),
    ("mode", Takes::Value),
    ("file,f", Takes::Value),
];

enum Effect {
    Parse(extern "C" fn(value: *const c_char, Data) -> bool, Data),
    Set(*mut bool),
}

struct Own {
    flag: Flag,
    effect: Effect,
    group: String,
    /// What the help calls its value.
    argument: String,
    description: String,
    /// The least level of `--help` that shows it.
    level: u8,
}

/// A `clingo_options_t`.
#[derive(Default)]
pub struct Options(Vec<Own>);

pub enum Request {
    Help(u8),
    Version,
    Run { configuration: Configuration, report: Box<Arguments>, files: Vec<String> },
}

impl Options {
    /// `name` may be followed by a letter and by a level, as in `limit,l,@2`.
    fn add(&mut self, (group, name, description): (Text, Text, Text), mut own: Own) -> Result<()> {
        let mut parts = name.get()?.split(',');
        let long = parts.next().unwrap_or_default();
        own.flag.name = long.trim_end_matches('!').into();
        own.flag.is_negatable |= long.ends_with('!');
        for part in parts {
            match (part.strip_prefix('@').map(str::parse), part.parse()) {
                (Some(Ok(level)), _) => own.level = level,
                (None, Ok(letter)) => own.flag.letter = Some(letter),
                _ => return Err(Error::logic(format!("Invalid Key '{}'", name.get()?))),
            }
        }
        (own.group, own.description) = (group.get()?.into(), description.get()?.into());
        self.0.push(own);
        Ok(())
    }

    fn flags<'a>(&self, owner: &'a str) -> Result<Flags<'a>, String> {
        let mut known = arguments::flags();
        known.extend(OF_REPORT.map(|(name, takes)| Flag { may_repeat: name == "file,f", ..Flag::new(name, takes) }));
        known.extend([Flag::new("help,h", Takes::Optional("1")), Flag::new("version,v", Takes::Nothing)]);
        // The rest are refused or needless, apart from the one that `python -m clingo` adds itself.
        for name in clingo_flags::names().filter(|name| !["number", "enable-python"].contains(name)) {
            let takes = if clingo_flags::needs_value(name) { Takes::Value } else { Takes::Nothing };
            if known.iter().all(|flag| flag.name != name) {
                known.push(Flag::new(name, takes));
            }
        }
        for Own { flag, .. } in &self.0 {
            if known
                .iter()
                .any(|other| other.name == flag.name || other.letter.is_some() && other.letter == flag.letter)
            {
                return Err(format!("In context '<{owner}>': duplicate option: '{}'", flag.name));
            }
            known.push(flag.clone());
        }
        Ok(Flags { owner, known })
    }

    /// Gives the application the values of its own flags.
    pub fn read(&self, owner: &str, arguments: &[&str]) -> Result<Request, String> {
        let (mut configuration, mut files) = (Configuration::default(), Vec::new());
        let (mut forwarded, mut request) = (vec![owner.to_owned()], None);
        self.flags(owner)?.read(arguments, |flag, value| {
            if let Some(own) = self.0.iter().find(|own| own.flag.name == flag.name) {
                return Ok(own.effect.take(value));
            }
            match flag.name.as_str() {
                "help" => request = Some(Request::Help(value.parse().unwrap_or(1))),
                "version" => request = Some(Request::Version),
                "file" => files.push(value.to_owned()),
                name if OF_REPORT.iter().any(|known| known.0.split(',').next() == Some(name)) => {
                    let value = if flag.takes == Takes::Nothing { String::new() } else { format!("={value}") };
                    forwarded.push(format!("--{name}{value}"));
                    return Ok(Arguments::try_parse_from(&forwarded).is_ok());
                }
                name => return configuration.take(name, value),
            }
            Ok(true)
        })?;
        forwarded.push(format!("--stats={}", configuration.statistics_level()));
        let mut report = Box::new(Arguments::try_parse_from(&forwarded).map_err(|fault| fault.to_string())?);
        report.files = if files.is_empty() { vec!["-".into()] } else { files.iter().map(Into::into).collect() };
        Ok(request.unwrap_or(Request::Run { configuration, report, files }))
    }

    pub fn help(&self, owner: &str, level: u8) -> String {
        let mut text = format!("usage: {owner} [number] [options] [files]\n");
        let shown: Vec<_> = self.0.iter().filter(|own| own.level < level).collect();
        for (index, first) in shown.iter().enumerate() {
            if shown[..index].iter().all(|own| own.group != first.group) {
                let _ = write!(text, "\n{}:\n\n", first.group);
                shown.iter().filter(|own| own.group == first.group).for_each(|own| own.describe(&mut text));
            }
        }
        text.push_str(USUAL_FLAGS);
        text
    }
}

const USUAL_FLAGS: &str = "
Basic Options:

  --help[=<n>],-h         : Print this help; with 2 or 3, the application's rarer options too
  --version,-v            : Print the versions
  --models,-n <n>         : Stop after <n> models; 0 finds all
  --const,-c <id>=<term>  : Replace a constant of the program
  --opt-mode=<arg>        : opt, optN, enum or ignore
  --enum-mode,-e <arg>    : What some (brave) or all (cautious) models show
  --project[=<arg>]       : One model for each set of projected atoms
  --parallel-mode,-t <n>  : Search on up to <n> threads
  --time-limit=<n>        : Stop after <n> seconds
  --quiet[=<levels>],-q   : Print all models (0), the last (1) or none (2)
  --outf=<n>              : Print text (0), the competitions' format (1), JSON (2) or nothing (3)
  --verbose[=<n>],-V      : With 0, print only the models and the result
  --stats[=<n>],-s        : Print figures about grounding and search
  --warn,-W <warn>        : Turn warnings off or on
  --text, --output=<arg>  : Print the ground program, and do not solve

This program runs on myrmex. Of clingo's other options, those that only tune its search have no effect.
";

impl Own {
    fn new(takes: Takes, effect: Effect) -> Self {
        let (flag, text) = (Flag { is_negatable: takes == Takes::Nothing, ..Flag::new("", takes) }, String::new);
        Self { flag, effect, group: text(), argument: "<arg>".into(), description: text(), level: 0 }
    }

    fn describe(&self, text: &mut String) {
        let (Flag { name, letter, takes, .. }, argument) = (&self.flag, &self.argument);
        let short = letter.map_or(String::new(), |letter| format!(",-{letter}"));
        let usage = match (takes, letter) {
            (Takes::Nothing, _) => format!("--[no-]{name}{short}"),
            (_, Some(_)) => format!("--{name}{short} {argument}"),
            (_, None) => format!("--{name}={argument}"),
        };
        let parts = self.description.split("%%").map(|part| part.replace("%A", argument).replace("%D", ""));
        let _ = writeln!(text, "  {usage:<24}: {}", parts.collect::<Vec<_>>().join("%"));
    }
}

impl Effect {
    fn take(&self, value: &str) -> bool {
        match *self {
            Self::Parse(parse, data) => parse(c_string(value).as_ptr(), data),
            Self::Set(target) => {
                // SAFETY: the client keeps its flag until `clingo_main` returns.
                unsafe { target.write(value != "no") };
                true
            }
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_options_add(
    options: &mut Options,
    group: Text,
    name: Text,
    description: Text,
    parse: extern "C" fn(value: *const c_char, Data) -> bool,
    data: Data,
    may_repeat: bool,
    argument: Text,
) -> bool {
    guard(|| {
        let mut own = Own::new(Takes::Value, Effect::Parse(parse, data));
        own.flag.may_repeat = may_repeat;
        own.argument = argument.get().map_or(own.argument, Into::into);
        options.add((group, name, description), own)
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_options_add_flag(
    options: &mut Options,
    group: Text,
    name: Text,
    description: Text,
    target: *mut bool,
) -> bool {
    guard(|| options.add((group, name, description), Own::new(Takes::Nothing, Effect::Set(target))))
}
