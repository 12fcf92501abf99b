//! The report as JSON, with clingo's keys. It is written as the models come, a line for each.

use std::fmt::Write;
use std::time::Duration;

use crate::ModelKind;

use super::summary::yes_or_unknown;
use super::{Shape, Summary, Times, Witness, append_seconds, findings, joined};
use crate::cli::arguments::Arguments;

pub struct Json {
    product: String,
    statistics: bool,
    has_witness: bool,
}

impl Json {
    pub fn new(arguments: &Arguments) -> Self {
        Self { product: arguments.product.clone(), statistics: arguments.wants_statistics(), has_witness: false }
    }

    fn end_witnesses(&mut self, out: &mut String) {
        out.push_str(if std::mem::take(&mut self.has_witness) { "\n      ],\n" } else { "" });
    }

    fn end_call(&mut self, seconds: f64, out: &mut String) {
        self.end_witnesses(out);
        let _ = write!(out, "      \"Stop\": {seconds:.3}\n    }}");
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// An object of the second level, from keys and values that are JSON already.
fn object(members: impl IntoIterator<Item = (impl AsRef<str>, String)>) -> String {
    let lines: Vec<_> =
        members.into_iter().map(|(key, value)| format!("    {}: {value}", quoted(key.as_ref()))).collect();
    format!("{{\n{}\n  }}", lines.join(",\n"))
}

fn consequences(least: usize, most: usize) -> String {
    format!("{{\"True\": {least}, \"Open\": {}}}", most - least)
}

impl Shape for Json {
    fn begin(&mut self, inputs: &[String], out: &mut String) {
        let inputs = inputs.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
        let _ = write!(out, "{{\n  \"Solver\": {},\n  \"Input\": [{inputs}],\n", quoted(&self.product));
        out.push_str("  \"Call\": [\n    {\n      \"Start\": 0.000,\n");
    }

    fn next_call(&mut self, time: Duration, out: &mut String) {
        self.end_call(time.as_secs_f64(), out);
        let _ = write!(out, ",\n    {{\n      \"Start\": {:.3},\n", time.as_secs_f64());
    }

    fn witness(&mut self, witness: &Witness, out: &mut String) {
        out.push_str(if std::mem::replace(&mut self.has_witness, true) { ",\n" } else { "      \"Witnesses\": [\n" });
        out.push_str("        {\"Time\": ");
        append_seconds(witness.time, out);
        if witness.with_terms {
            append_terms(witness, out);
            append_assignment(witness, out);
        }
        if let Some((least, most)) = witness.consequence_bounds() {
            let _ = write!(out, ", \"Consequences\": {}", consequences(least, most));
        }
        if let Some(costs) = witness.costs() {
            let _ = write!(out, ", \"Costs\": [{}]", joined(costs, ", "));
        }
        if witness.model.kind() == ModelKind::Extra {
            out.push_str(", \"Extra\": true");
        }
        if witness.with_dropped {
            append_dropped(witness, out);
        }
        out.push('}');
    }

    fn sum_up_call(&mut self, summary: &Summary, times: &Times, out: &mut String) {
        self.end_witnesses(out);
        for (key, value) in result(summary, summary.models).into_iter().chain([("Time", seconds(times))]) {
            let _ = writeln!(out, "      \"{key}\": {},", value.replace('\n', "\n    "));
        }
    }

    fn finish(&mut self, summary: &Summary, times: &Times, out: &mut String) {
        self.end_call(times.total, out);
        out.push_str("\n  ]");
        let mut member = |key: &str, value: String| {
            let _ = write!(out, ",\n  \"{key}\": {value}");
        };
        result(summary, summary.all_models()).into_iter().for_each(|(key, value)| member(key, value));
        summary.statistics.get("iterations").iter().for_each(|count| member("Iterations", count.to_string()));
        summary.sampling().iter().for_each(|method| member("Sampling", quoted(method)));
        summary.repair().iter().for_each(|state| member("Repair", quoted(state)));
        findings::members(&summary.findings).iter().for_each(|(key, value)| member(key, value.to_string()));
        member("Calls", times.calls.to_string());
        member("Time", seconds(times));
        if self.statistics {
            let number = |value: f64| if value.is_finite() { value.to_string() } else { "null".into() };
            member("Stats", object(summary.statistics.iter().map(|(key, value)| (key, number(value)))));
        }
        out.push_str("\n}\n");
    }

    fn needs_end(&self) -> bool {
        true
    }
}

fn append_terms(witness: &Witness, out: &mut String) {
    out.push_str(", \"Value\": [");
    let mut end = out.len();
    out.push('"');
    witness.append_terms(out, |out, start| {
        if out.as_bytes()[start..].iter().any(|&byte| byte == b'"' || byte == b'\\' || byte < b' ') {
            let escaped = quoted(&out[start..]);
            out.replace_range(start - 1.., &escaped);
        } else {
            out.push('"');
        }
        end = out.len();
        out.push_str(", \"");
    });
    out.truncate(end);
    out.push(']');
}

fn append_assignment(witness: &Witness, out: &mut String) {
    if let Some(assignment) = witness.model.assignment() {
        let members: Vec<_> = assignment.iter().map(|(name, value)| format!("{}: {value}", quoted(name))).collect();
        let _ = write!(out, ", \"Assignment\": {{{}}}", members.join(", "));
    }
}

fn append_dropped(witness: &Witness, out: &mut String) {
    let rules: Vec<_> = witness.model.dropped().iter().map(|rule| findings::rule(rule).to_string()).collect();
    let _ = write!(out, ", \"Dropped\": [{}]", rules.join(", "));
}

fn result(summary: &Summary, count: u64) -> Vec<(&'static str, String)> {
    let mut members = vec![("Result", quoted(summary.result()))];
    members.extend(summary.interruption().map(|label| (label, "1".into())));
    members.push(("Models", object(models(summary, count))));
    if let Some(lower) = summary.open_bounds() {
        let bounds = [("Lower", &lower), ("Upper", &summary.best_costs)];
        members.push(("Bounds", object(bounds.map(|(key, costs)| (key, format!("[{}]", joined(costs, ", ")))))));
    }
    members
}

fn seconds(Times { total, solving, first_model, after_last_model, processor, .. }: &Times) -> String {
    let times =
        [("Total", total), ("Solve", solving), ("Model", first_model), ("Unsat", after_last_model), ("CPU", processor)];
    object(times.map(|(key, seconds)| (key, format!("{seconds:.3}"))))
}

fn models(summary: &Summary, count: u64) -> Vec<(String, String)> {
    let mut members = Vec::new();
    let mut member = |key: &str, value: String| members.push((key.to_owned(), value));
    member("Number", count.to_string());
    member("More", quoted(if summary.exhausted { "no" } else { "yes" }));
    if let Some((kind, (least, most))) = summary.consequences {
        member(&format!("{kind:?}"), quoted(yes_or_unknown(summary.exhausted)));
        let size = if kind == ModelKind::Brave { least } else { most };
        member("Consequences", if summary.exhausted { consequences(size, size) } else { consequences(least, most) });
    }
    if let Some(proven) = summary.has_optimum() {
        member("Optimum", quoted(yes_or_unknown(proven)));
        member(
            "Optimal",
            summary.figure("models.optimal").max(f64::from(u8::from(summary.optimum_proven))).to_string(),
        );
    }
    if !summary.best_costs.is_empty() {
        member("Costs", format!("[{}]", joined(&summary.best_costs, ", ")));
    }
    summary.statistics.get("models.extra").iter().for_each(|count| member("Extra", count.to_string()));
    members
}
