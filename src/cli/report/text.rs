//! The report as text, in clingo's shape.

use std::fmt::{Display, Write};

use crate::ModelKind;

use super::summary::yes_or_unknown;
use super::{Shape, Summary, Times, Witness, append_seconds, findings, joined};
use crate::cli::arguments::Arguments;

const RULES_FROM: &str = "ground.rules_from.";

pub struct Text {
    verbose: bool,
    statistics: bool,
    separator: String,
}

impl Text {
    pub fn new(arguments: &Arguments) -> Self {
        let separator = arguments.out_ifs.replace("\\n", "\n").replace("\\t", "\t");
        Self { verbose: arguments.verbose > 0, statistics: arguments.wants_statistics(), separator }
    }
}

impl Shape for Text {
    fn begin(&mut self, inputs: &[String], out: &mut String) {
        if self.verbose {
            let more = if inputs.len() > 1 { " ..." } else { "" };
            let _ = writeln!(out, "myrmex version {}\nReading from {}{more}", crate::VERSION, inputs[0]);
        }
    }

    fn start_solving(&mut self, out: &mut String) {
        if self.verbose {
            out.push_str("Solving...\n");
        }
    }

    fn witness(&mut self, witness: &Witness, out: &mut String) {
        if self.verbose {
            let _ = write!(out, "Answer: {} (Time: ", witness.number);
            append_seconds(witness.time, out);
            out.push_str("s)\n");
        }
        if witness.with_terms {
            let mut end = out.len();
            witness.model.append_terms(out, &mut |out, _| {
                end = out.len();
                match self.separator.as_bytes() {
                    b" " => out.push(' '),
                    _ => out.push_str(&self.separator),
                }
            });
            out.truncate(end);
            out.push('\n');
            if witness.model.kind() == ModelKind::Extra {
                out.push_str("Extra-model: not stable\n");
            }
            for rule in witness.model.dropped() {
                let _ = writeln!(out, "Dropped: {rule}");
            }
        }
        if let Some((least, most)) = witness.model.consequence_bounds() {
            let _ = writeln!(out, "Consequences: [{least};{most}]");
        }
        if let Some(costs) = witness.costs() {
            let _ = writeln!(out, "Optimization: {}", joined(costs, " "));
        }
    }

    fn finish(&mut self, summary: &Summary, times: &Times, out: &mut String) {
        let _ = findings::append_text(&summary.findings, out);
        let _ = writeln!(out, "{}", summary.result());
        if self.verbose || self.statistics {
            out.push('\n');
            append_summary(summary, times, out);
        }
        if self.statistics {
            append_statistics(summary, out);
        }
    }

    fn needs_end(&self) -> bool {
        false
    }
}

fn append_summary(summary: &Summary, times: &Times, out: &mut String) {
    let mut line = |label: &str, value: &dyn Display| {
        let _ = writeln!(out, "{label:<13}: {value}");
    };
    let more = if summary.exhausted { "" } else { "+" };
    summary.interruption().iter().for_each(|label| line(label, &1));
    line("Models", &format_args!("{}{more}", summary.all_models()));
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
    if let Some((kind, (least, most))) = summary.consequences {
        let size = if kind == ModelKind::Cautious && summary.exhausted { most } else { least };
        line("Consequences", &format_args!("{size}{more}"));
    }
    summary.sampling().iter().for_each(|method| line("Sampling", method));
    summary.repair().iter().for_each(|state| line("Repair", state));
    summary.dropped.iter().for_each(|count| line("Rules dropped", count));
    summary.statistics.get("iterations").iter().for_each(|count| line("Iterations", count));
    line("Calls", &times.calls);
    let Times { total, solving, first_model, after_last_model, processor, .. } = times;
    let parts = format!("Solving: {solving:.2}s 1st Model: {first_model:.2}s Unsat: {after_last_model:.2}s");
    line("Time", &format_args!("{total:.3}s ({parts})"));
    line("CPU Time", &format_args!("{processor:.3}s"));
}

fn append_statistics(summary: &Summary, out: &mut String) {
    let (sources, figures): (Vec<_>, Vec<_>) =
        summary.statistics.iter().partition(|entry| entry.0.starts_with(RULES_FROM));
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
}
