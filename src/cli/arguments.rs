//! The flags, and the solver options that they stand for.

use std::fmt::Write;
use std::path::PathBuf;

use clap::{ArgAction, Parser, ValueEnum};

use crate::Format;
use crate::cli::failure::Failure;
use crate::cli::marks::{self, Mark};
use crate::cli::values::{self, Level, ModelCount, Quiet, TermFormat, first_word, pair, unless_off, warning_switch};
use crate::options::PROGRAM_OPTIONS;

const EXAMPLES: &str = "\
Examples:
  myrmex colour.lp graph.lp            Find one model, or an optimal one
  myrmex colour.lp graph.lp 0          Find all models
  myrmex queens.lp -c n=12 -n 0 -q     Count the models, with n set to 12
  echo '{a;b}. :- a, b.' | myrmex 0    Read standard input
  myrmex tour.lp --time-limit=60       Give the best model found in a minute
  myrmex roster.lp --explain           Say why there is no model

Exit status:
  10 a model, 20 no model exists, 30 a model and the search is complete, 0 unknown;
  plus 1 if a limit or signal cut the run short. 33 out of memory, 65 bad input or usage.";

/// Finds the stable models (answer sets) of a logic program.
#[derive(Parser)]
#[command(name = "myrmex", version, after_help = EXAMPLES, override_usage = "myrmex [OPTIONS] [FILES] [NUMBER]")]
#[command(args_override_self = true, disable_version_flag = true, max_term_width = 110)]
pub struct Arguments {
    /// Programs in clingo's language, aspif or smodels; standard input with none or with `-`. A number stands for -n
    #[arg(value_name = "FILES")]
    pub files: Vec<PathBuf>,
    /// One more file, whatever its name
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,

    /// Let #include read only files within this folder
    #[arg(long, value_name = "FOLDER")]
    pub include_root: Option<PathBuf>,
    /// Let #include read no file
    #[arg(long, conflicts_with = "include_root")]
    no_include: bool,

    /// Stop after N models; 0 finds all [default: 1, or 0 when optimising]
    #[arg(short = 'n', long = "models", alias = "number", value_name = "N", value_parser = values::model_count)]
    #[arg(help_heading = "What to compute")]
    model_count: Option<ModelCount>,
    /// From `-n`, `--sample` or a bare number.
    #[arg(skip)]
    pub models: Option<u64>,
    /// Replace a constant of the program
    #[arg(short, long = "const", value_name = "NAME=TERM", value_parser = pair, help_heading = "What to compute")]
    pub constants: Vec<(String, String)>,
    /// With minimize statements: opt (ever better models), optN (then all optimal ones), enum (all, with costs) or
    /// ignore. Costs after a comma are an upper bound
    #[arg(long, value_name = "MODE[,COST...]", help_heading = "What to compute")]
    opt_mode: Option<String>,
    /// End an optimisation at the first model that costs at most this
    #[arg(long, value_name = "COST,...", help_heading = "What to compute")]
    opt_stop: Option<String>,
    /// What some (brave) or all (cautious) models show; the models that are minimal or maximal in the projected atoms;
    /// or those of domRec
    #[arg(short, long, value_name = "MODE", help_heading = "What to compute")]
    enum_mode: Option<String>,
    /// One model for each set of projected atoms: those of #project, or else the shown ones
    #[arg(long, value_name = "ON", num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    #[arg(value_parser = values::projection, help_heading = "What to compute")]
    project: Option<&'static str>,
    /// Draw N models at random, independently; 0 for no end
    #[arg(long, value_name = "N", conflicts_with = "model_count", help_heading = "What to compute")]
    sample: Option<u64>,
    /// Also give the extra-models of the back-door engine
    #[arg(long, help_heading = "What to compute")]
    extra_models: bool,
    /// With free, solve although nothing interprets the theory atoms, as clingo does
    #[arg(long, value_name = "HOW", value_parser = ["interpreted", "free"], help_heading = "What to compute")]
    theory_atoms: Option<String>,

    /// If there is no model, name a minimal set of rules that cannot hold together
    #[arg(long, help_heading = "Diagnosis")]
    pub explain: bool,
    /// Drop as few rules as possible to get a model, and list them
    #[arg(long, help_heading = "Diagnosis")]
    repair: bool,
    /// Have --repair drop ground rules (instance) or whole source rules (source) [default: instance]
    #[arg(long, value_name = "UNIT", help_heading = "Diagnosis")]
    repair_unit: Option<String>,
    /// Let --repair drop only the rules that are marked so, at this price
    #[arg(long, value_name = "FILE[:LINE[-LINE]][,WEIGHT[@PRIORITY]]", value_parser = marks::parse)]
    #[arg(help_heading = "Diagnosis")]
    pub droppable: Vec<Mark>,
    /// Say why the atom is true or false in the last model
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true, help_heading = "Diagnosis")]
    pub why: Vec<String>,
    /// Say whether the atom holds in some, or in every, (optimal) model
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true, help_heading = "Diagnosis")]
    pub query: Vec<String>,
    /// Check whether these are the shown atoms of an (optimal) stable model, and do not solve
    #[arg(long, value_name = "ATOMS", allow_hyphen_values = true, help_heading = "Diagnosis")]
    #[arg(conflicts_with_all = ["explain", "repair", "why", "sample"])]
    pub check: Option<String>,

    /// The search method [default: auto]
    #[arg(long, value_name = "NAME", help_heading = "How to search")]
    engine: Option<String>,
    /// Set any option of --list-options
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair, help_heading = "How to search")]
    set: Vec<(String, String)>,
    /// Search on up to N threads
    #[arg(short, long, alias = "parallel-mode", value_name = "N", help_heading = "How to search")]
    threads: Option<String>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", value_parser = values::seed, help_heading = "How to search")]
    seed: Option<String>,
    /// Stop the whole run after this time; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = values::limit, help_heading = "How to search")]
    time_limit: Option<String>,
    /// Stop the whole run at this much memory; 0 for no limit
    #[arg(long, value_name = "MIB", value_parser = values::limit, help_heading = "How to search")]
    memory_limit: Option<String>,
    /// Stop each search at about so many conflicts, or restarts; -1 for no limit
    #[arg(long, value_name = "CONFLICTS[,RESTARTS]", value_parser = values::solve_limit)]
    #[arg(conflicts_with_all = ["explain", "query", "check"], help_heading = "How to search")]
    solve_limit: Option<String>,
    /// With Domain, #heuristic statements steer the search
    #[arg(long, value_name = "NAME", help_heading = "How to search")]
    heuristic: Option<String>,
    /// With --heuristic=Domain, a modifier for the atoms that it picks, as in false,show
    #[arg(long, value_name = "MODIFIER[,PICK...]", help_heading = "How to search")]
    dom_mod: Option<String>,
    /// The value that an atom is tried with: asp, pos, neg or rnd
    #[arg(long, value_name = "SIGN", help_heading = "How to search")]
    sign_def: Option<String>,
    /// Make this share of the decisions on a random variable
    #[arg(long, value_name = "SHARE", help_heading = "How to search")]
    rand_freq: Option<String>,
    /// Minimise this integer variable
    #[arg(long, value_name = "TERM", help_heading = "How to search")]
    minimize_variable: Option<String>,
    /// Optimise by branch and bound (bb) or by unsatisfiable cores (usc)
    #[arg(long, value_name = "NAME", value_parser = values::strategy, help_heading = "How to search")]
    opt_strategy: Option<String>,

    /// Print all models (0), the last or the optimal ones (1), or none (2). A second level is for costs, and a third for the
    /// summaries of calls
    #[arg(short, long, value_name = "LEVEL", num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    #[arg(value_parser = values::quiet, help_heading = "Output")]
    quiet: Option<Quiet>,
    /// Print text (0), the format of the ASP competitions (1), JSON (2) or nothing (3)
    #[arg(long, value_name = "N", default_value = "0", hide_default_value = true, hide_possible_values = true)]
    #[arg(help_heading = "Output")]
    pub outf: OutputFormat,
    /// With 0, print only the models and the result. With 2, report progress on standard error
    #[arg(short = 'V', long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    #[arg(default_value = "1", hide_default_value = true, value_parser = values::verbosity, help_heading = "Output")]
    pub verbose: u32,
    /// What stands between the terms of a model
    #[arg(long, value_name = "TEXT", default_value = " ", hide_default_value = true, help_heading = "Output")]
    #[arg(value_parser = values::separator)]
    pub out_ifs: String,
    /// Print each term of a model in the place of this text's %0
    #[arg(long, value_name = "TEXT", value_parser = values::term_format, help_heading = "Output")]
    pub out_atomf: Option<TermFormat>,
    /// Leave out the terms that start with an underscore
    #[arg(long, help_heading = "Output")]
    pub out_hide_aux: bool,
    /// Show these predicates, as #show would
    #[arg(long, value_name = "NAME/ARITY,...", help_heading = "Output")]
    show_preds: Option<String>,
    /// Print figures about grounding and search
    #[arg(short, long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    #[arg(help_heading = "Output")]
    stats: Option<String>,
    /// Write the score of each iteration to FILE.csv, or plot it in FILE.svg
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub trace: Option<PathBuf>,
    /// Turn warnings off or on: none, all, no-CODE or CODE
    #[arg(short = 'W', long, value_name = "WHICH", value_delimiter = ',', value_parser = warning_switch)]
    #[arg(help_heading = "Output")]
    pub warn: Vec<String>,
    /// Print the ground program as text, and do not solve
    #[arg(long, help_heading = "Output")]
    text: bool,
    /// Print the ground program as text, intermediate (aspif), smodels or reify (facts), and do not solve
    #[arg(
        short,
        long,
        value_name = "FORMAT",
        ignore_case = true,
        hide_possible_values = true,
        help_heading = "Output"
    )]
    output: Option<GroundFormat>,
    /// Leave the facts in the bodies of the printed ground program
    #[arg(long, help_heading = "Output")]
    keep_facts: bool,
    #[arg(long, hide = true, value_parser = ["none", "body", "symtab", "all"])]
    preserve_facts: Option<String>,
    /// With --output=reify, add the strongly connected components
    #[arg(long, help_heading = "Output")]
    reify_sccs: bool,
    /// With --output=reify, give each fact a step
    #[arg(long, help_heading = "Output")]
    reify_steps: bool,
    /// Print the simplified ground program as aspif or smodels, and do not solve
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "aspif")]
    #[arg(ignore_case = true, hide_possible_values = true, help_heading = "Output")]
    pre: Option<GroundFormat>,
    #[arg(long, hide = true, ignore_case = true, value_parser = ["clingo", "clasp", "gringo"])]
    mode: Option<String>,

    /// List the options of --set
    #[arg(long)]
    pub list_options: bool,
    /// Print the version
    #[arg(short, long, action = ArgAction::Version)]
    version: (),
    /// The name and the version that the report gives.
    #[arg(skip = format!("myrmex version {}", crate::VERSION))]
    pub product: String,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    #[value(name = "0")]
    Text,
    #[value(name = "1")]
    Competition,
    #[value(name = "2")]
    Json,
    #[value(name = "3")]
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum GroundFormat {
    Text,
    #[value(alias = "aspif")]
    Intermediate,
    Smodels,
    Reify,
}

/// The keys and values of options, in the order of setting.
pub struct Settings<'a> {
    pub of_program: Vec<(&'a str, &'a str)>,
    pub of_solver: Vec<(&'a str, &'a str)>,
}

impl Arguments {
    /// Takes the number of models out of the files, and puts standard input in if they are none.
    pub fn sort_out_files(&mut self) -> Result<(), Failure> {
        self.models = self.model_count.and_then(|count| count.0).or(self.sample);
        let is_number = |text: &&str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        for number in self.files.extract_if(.., |file| file.to_str().filter(is_number).is_some()) {
            let number = number.to_string_lossy();
            let models =
                number.parse().map_err(|_| Failure::usage(format!("{number} models are too many to ask for")))?;
            if self.models.replace(models).is_some_and(|other| other != models) {
                return Err(Failure::usage(format!("the number of models is given twice; a file is `./{number}`")));
            }
        }
        self.files.splice(0..0, self.file.drain(..));
        if self.files.is_empty() {
            self.files.push("-".into());
        }
        Ok(())
    }

    pub fn confines_includes(&self) -> bool {
        self.no_include || self.include_root.is_some()
    }

    pub fn quiet(&self) -> Quiet {
        self.quiet_or(if self.outf == OutputFormat::Competition { Level::Last } else { Level::All })
    }

    /// What `--quiet` says, or else `level` for the models.
    pub fn quiet_or(&self, level: Level) -> Quiet {
        self.quiet.unwrap_or(Quiet { terms: level, costs: level, calls: Level::None })
    }

    pub fn wants_statistics(&self) -> bool {
        self.stats.as_deref().is_some_and(|level| first_word(level) != "0")
    }

    /// The format in which the ground program is to be printed instead of solved.
    pub fn ground_format(&self) -> Option<Format> {
        let implied =
            self.mode.as_ref().filter(|mode| mode.eq_ignore_ascii_case("gringo")).map(|_| GroundFormat::Intermediate);
        Some(match self.text.then_some(GroundFormat::Text).or(self.output).or(self.pre).or(implied)? {
            GroundFormat::Text => Format::Text,
            GroundFormat::Intermediate => Format::Aspif,
            GroundFormat::Smodels => Format::Smodels,
            GroundFormat::Reify => Format::Reify { sccs: self.reify_sccs, steps: self.reify_steps },
        })
    }

    /// Tuning values without their like here are added to `ignored`.
    pub fn options<'a>(&'a self, ignored: &mut Vec<String>) -> Settings<'a> {
        let mut honoured = |flag: &str, value: &'a Option<String>, known: &[&str]| {
            let value = value.as_deref()?;
            let is_known = known.iter().any(|word| word.eq_ignore_ascii_case(first_word(value)));
            if !is_known {
                ignored.push(format!("--{flag}={value}"));
            }
            is_known.then(|| first_word(value))
        };
        let keeps_facts = self.keep_facts || self.preserve_facts.as_ref().is_some_and(|facts| facts != "none");
        let flags = [
            ("engine", self.engine.as_deref()),
            ("seed", self.seed.as_deref()),
            ("threads", self.threads.as_deref().map(first_word)),
            ("time_limit", self.time_limit.as_deref()),
            ("memory_limit", self.memory_limit.as_deref()),
            ("enum_mode", self.enum_mode.as_deref().map(values::enum_mode)),
            ("opt_mode", self.opt_mode.as_deref().map(first_word)),
            ("opt_bound", self.opt_mode.as_deref().and_then(|mode| Some(mode.split_once(',')?.1))),
            ("opt_stop", self.opt_stop.as_deref().map(|costs| unless_off(costs, "none"))),
            ("solve_limit", self.solve_limit.as_deref()),
            ("project", self.project.map(|on| if on == "no" { "false" } else { "true" })),
            ("project_on", self.project.filter(|on| ["show", "project"].contains(on))),
            ("repair", self.repair.then_some("true")),
            ("repair_unit", self.repair_unit.as_deref()),
            ("sample", self.sample.map(|_| "true")),
            ("check_on", Some("shown")),
            ("theory_atoms", self.theory_atoms.as_deref()),
            ("extra_models", self.extra_models.then_some("true")),
            ("heuristic", honoured("heuristic", &self.heuristic, &["domain", "auto"])),
            ("show_preds", self.show_preds.as_deref()),
            ("minimize_variable", self.minimize_variable.as_deref()),
            ("keep_facts", keeps_facts.then_some("true")),
            ("dom_mod", self.dom_mod.as_deref().map(|modifier| unless_off(modifier, "no"))),
            ("sign_def", self.sign_def.as_deref()),
            ("rand_freq", self.rand_freq.as_deref().map(|share| unless_off(share, "0"))),
            ("opt_strategy", honoured("opt-strategy", &self.opt_strategy, &["bb", "usc", "auto"])),
        ];
        let flags = flags.into_iter().filter_map(|(key, value)| Some((key, value?)));
        let all = flags.chain(self.set.iter().map(|(key, value)| (key.as_str(), value.as_str())));
        let (of_program, of_solver) = all.partition(|option| PROGRAM_OPTIONS.contains(&option.0));
        Settings { of_program, of_solver }
    }
}

/// The text of `--list-options`.
pub fn option_list() -> String {
    crate::option_table().iter().fold(String::new(), |mut text, option| {
        let _ = writeln!(text, "{} = {}  (default: {})\n    {}", option.key, option.range, option.default, option.help);
        text
    })
}
