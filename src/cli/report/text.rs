//! The report as text, in clingo's shape or in that of the ASP competitions.

use std::fmt::{Display, Write};

use crate::ModelKind;

use super::summary::yes_or_unknown;
use super::{Shape, Summary, Times, Witness, append_seconds, findings, joined};
use crate::cli::arguments::{Arguments, OutputFormat};
use crate::cli::values::TermFormat;

const RULES_FROM: &str = "ground.rules_from.";
/// The keys of the grounding's profile start with these, and end with a source line.
const PROFILE: [&str; 3] = ["ground.time_from.", "ground.tries_from.", "ground.instances_from."];

pub struct Text {
    product: String,
    verbose: bool,
    statistics: bool,
    /// In the format of the ASP competitions, all but the answer is a comment.
    competition: bool,
    separator: String,
    term_format: TermFormat,
    has_summed_up_call: bool,
}

impl Text {
    pub fn new(arguments: &Arguments) -> Self {
        let competition = arguments.outf == OutputFormat::Competition;
        let plain = || TermFormat { before: String::new(), after: if competition { "." } else { "" }.into() };
        Self {
            product: arguments.product.clone(),
            verbose: arguments.verbose > 0,
            statistics: arguments.wants_statistics(),
            competition,
            separator: arguments.out_ifs.clone(),
            term_format: arguments.out_atomf.clone().unwrap_or_else(plain),
            has_summed_up_call: false,
        }
    }

    /// Lets `append` add whole lines, and makes them comments if the format has any.
    fn comment(&self, out: &mut String, append: impl FnOnce(&mut String)) {
        let start = out.len();
        append(out);
        if self.competition {
            out.split_off(start).lines().for_each(|line| out.extend(["% ", line, "\n"]));
        }
    }

    fn label_width(&self) -> usize {
        if self.competition { 15 } else { 13 }
    }

    fn append_terms(&self, witness: &Witness, out: &mut String) {
        let TermFormat { before, after } = &self.term_format;
        let is_plain = before.is_empty() && after.is_empty() && self.separator == " ";
        let mut end = out.len();
        out.push_str(before);
        witness.append_terms(out, |out, _| {
            if is_plain {
                end = out.len();
                out.push(' ');
            } else {
                out.push_str(after);
                end = out.len();
                out.extend([&*self.separator, before]);
            }
        });
        out.truncate(end);
        out.push('\n');
    }

    fn append_result(&self, summary: &Summary, out: &mut String) {
        let result = match (self.competition, summary.result()) {
            (true, "SATISFIABLE") => return,
            (true, "UNSATISFIABLE") => "INCONSISTENT",
            (true, "OPTIMUM FOUND") => "OPTIMUM",
            (_, result) => result,
        };
        out.extend([result, "\n"]);
    }
}

impl Shape for Text {
    fn begin(&mut self, inputs: &[String], out: &mut String) {
        if self.verbose {
            let more = if inputs.len() > 1 { " ..." } else { "" };
            let heading = format!("{}\nReading from {}{more}\n", self.product, inputs[0]);
            self.comment(out, |out| out.push_str(&heading));
        }
    }

    fn start_solving(&mut self, out: &mut String) {
        if self.verbose {
            self.comment(out, |out| out.push_str("Solving...\n"));
        }
    }

    fn witness(&mut self, witness: &Witness, out: &mut String) {
        if self.verbose {
            self.comment(out, |out| {
                let _ = write!(out, "Answer: {} (Time: ", witness.number);
                append_seconds(witness.time, out);
                out.push_str("s)\n");
            });
        }
        if witness.with_terms {
            witness.model.print_terms(out, &mut |out| {
                if self.competition {
                    out.push_str("ANSWER\n");
                }
                self.append_terms(witness, out);
            });
        }
        self.comment(out, |out| append_remarks(witness, out));
        if let Some(costs) = witness.costs() {
            let label = if self.competition { "COST " } else { "Optimization: " };
            // As in clingo, each line of costs has the label.
            let separator = self.separator.replace('\n', &format!("\n{label}"));
            let _ = writeln!(out, "{label}{}", joined(costs, if separator.is_empty() { " " } else { &separator }));
        }
    }

    fn sum_up_call(&mut self, summary: &Summary, times: &Times, out: &mut String) {
        self.append_result(summary, out);
        if self.verbose || self.statistics {
            self.comment(out, |out| append_summary(summary, false, self.label_width(), times, out));
        }
        self.has_summed_up_call = true;
    }

    fn finish(&mut self, summary: &Summary, times: &Times, out: &mut String) {
        self.comment(out, |out| {
            if self.verbose && self.has_summed_up_call {
                let _ = writeln!(out, "{:=^90}|", " Accumulation ");
            }
            let _ = findings::append_text(&summary.findings, out);
        });
        self.append_result(summary, out);
        if self.verbose || self.statistics {
            self.comment(out, |out| append_summary(summary, true, self.label_width(), times, out));
        }
        if self.statistics {
            self.comment(out, |out| append_statistics(summary, out));
        }
    }

    fn needs_end(&self) -> bool {
        false
    }
}

fn append_remarks(witness: &Witness, out: &mut String) {
    if witness.with_terms {
        if let Some(assignment) = witness.model.assignment() {
            let pairs: Vec<_> = assignment.iter().map(|(name, value)| format!("{name}={value}")).collect();
            let _ = writeln!(out, "Assignment:\n{}", pairs.join(" "));
        }
        if witness.model.kind() == ModelKind::Extra {
            out.push_str("Extra-model: not stable\n");
        }
        for rule in witness.model.dropped() {
            let _ = writeln!(out, "Dropped: {rule}");
        }
    }
    if let Some((least, most)) = witness.consequence_bounds() {
        let _ = writeln!(out, "Consequences: [{least};{most}]");
    }
}

/// For each priority the cost, if it is settled, or else `[lower;upper]`.
fn ranges(lower: &[i64], upper: &[i64]) -> String {
    let range = |(level, lower): (usize, &i64)| match upper.get(level) {
        Some(upper) if upper == lower => upper.to_string(),
        Some(upper) => format!("[{lower};{upper}]"),
        None => format!("[{lower};*]"),
    };
    lower.iter().enumerate().map(range).collect::<Vec<_>>().join(" ")
}

fn append_summary(summary: &Summary, of_all_calls: bool, width: usize, times: &Times, out: &mut String) {
    out.push('\n');
    let mut line = |label: &str, value: &dyn Display| {
        let _ = writeln!(out, "{label:<width$}: {value}");
    };
    let more = if summary.exhausted { "" } else { "+" };
    summary.interruption().iter().for_each(|label| line(label, &1));
    line("Models", &format_args!("{}{more}", if of_all_calls { summary.all_models() } else { summary.models }));
    if let Some((kind, _)) = summary.consequences {
        line(&format!("  {kind:?}"), &yes_or_unknown(summary.exhausted));
    }
    summary.has_optimum().iter().for_each(|&proven| line("  Optimum", &yes_or_unknown(proven)));
    if summary.figure("models.optimal") > 1.0 {
        line("  Optimal", &summary.figure("models.optimal"));
    }
    summary.statistics.get("models.extra").iter().for_each(|count| line("Extra-models", count));
    if !summary.best_costs.is_empty() {
        line("Optimization", &joined(&summary.best_costs, " "));
    }
    summary.open_bounds().iter().for_each(|lower| line("Bounds", &ranges(lower, &summary.best_costs)));
    if let Some((kind, (least, most))) = summary.consequences {
        let size = if kind == ModelKind::Cautious && summary.exhausted { most } else { least };
        line("Consequences", &format_args!("{size}{more}"));
    }
    summary.sampling().iter().for_each(|method| line("Sampling", method));
    summary.repair().iter().for_each(|state| line("Repair", state));
    summary.dropped.iter().for_each(|count| line("Rules dropped", count));
    summary.statistics.get("iterations").iter().for_each(|count| line("Iterations", count));
    if of_all_calls {
        line("Calls", &times.calls);
    }
    let Times { total, solving, first_model, after_last_model, processor, .. } = times;
    let parts = format!("Solving: {solving:.2}s 1st Model: {first_model:.2}s Unsat: {after_last_model:.2}s");
    line("Time", &format_args!("{total:.3}s ({parts})"));
    line("CPU Time", &format_args!("{processor:.3}s"));
}

fn append_statistics(summary: &Summary, out: &mut String) {
    let (sources, figures): (Vec<_>, Vec<_>) = summary
        .statistics
        .iter()
        .filter(|entry| !PROFILE.iter().any(|start| entry.0.starts_with(start)))
        .partition(|entry| entry.0.starts_with(RULES_FROM));
    let width = figures.iter().map(|figure| figure.0.len()).max().unwrap_or(0);
    out.push('\n');
    for (key, value) in figures {
        let decimals = if value.fract() == 0.0 { 0 } else { 3 };
        let _ = writeln!(out, "{key:<width$} : {value:.decimals$}");
    }
    if !sources.is_empty() {
        out.push_str("\nSource rules that made the most ground rules:\n");
    }
    for (key, rules) in sources {
        let _ = writeln!(out, "{rules:>12}  {}", &key[RULES_FROM.len()..]);
    }
    append_profile(summary, out);
}

fn append_profile(summary: &Summary, out: &mut String) {
    let places = summary.statistics.iter().filter_map(|entry| entry.0.strip_prefix(PROFILE[0]));
    let mut rows: Vec<_> =
        places.map(|place| (PROFILE.map(|start| summary.figure(&format!("{start}{place}"))), place)).collect();
    rows.sort_by(|one, other| other.0[0].total_cmp(&one.0[0]));
    if !rows.is_empty() {
        out.push_str("\nSource rules that took the most work to ground:\n     seconds         tries     instances\n");
    }
    for ([seconds, tries, instances], place) in rows {
        let _ = writeln!(out, "{seconds:>12.3}  {tries:>12}  {instances:>12}  {place}");
    }
}
