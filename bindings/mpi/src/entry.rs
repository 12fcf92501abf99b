//! The lines of a journal.
//!
//! The first line is `myrmex journal 1`. Each further line has the low 32 bits of a JSON array's 128-bit FNV-1a digest
//! in eight hexadecimal digits, a space, and that array.
//!
//! - `["job", digest, question]`: The second line, with the digest of the aspif.
//! - `["start"]`: A run begins. Models of unfinished cubes are void.
//! - `["program", offset, text]`: A piece of the aspif.
//! - `["inputs", digest, bytes, priorities, least price]`: The aspif is complete, and inputs with this digest give it.
//! - `["split", cube, [[literals, share], ...]]`: These parts replace the cube, and take the next numbers. Cube 0 is
//!   the whole search.
//! - `["model", cube, model]`: A model of a listing.
//! - `["done", cube, count, seconds]`: The cube is finished, or has nothing cheaper.
//! - `["best", model]`: The one model wanted, or the best so far.
//! - `["optimum"]`: That is optimal. A new cube 0 seeks all optimal ones.
//!
//! A model is `[terms, costs, dropped]`, and a dropped rule is `[text, file, line, column, [[variable, value], ...]]`.
//! With integer constraints, a model has a fourth member: `[[name, value], ...]`.

use std::borrow::Cow;

use serde_json::{Value, json};

use crate::digest::digest;
use crate::messages::{ModelText, Part, Rule};
use crate::progress::{CubeId, Event};

fn checksum(text: &[u8]) -> String {
    format!("{:08x} ", digest(text.iter().copied()) as u32)
}

pub fn line_of(entry: &Value) -> String {
    let text = entry.to_string();
    format!("{}{text}\n", checksum(text.as_bytes()))
}

/// The entry of a line that is whole.
pub fn entry_in(line: &[u8]) -> Option<Value> {
    let (start, text) = line.strip_suffix(b"\n")?.split_at_checked(9)?;
    (start == checksum(text).as_bytes()).then(|| serde_json::from_slice(text).ok())?
}

/// Whether a reader looks at its limits after this line.
pub fn is_poll_due(number: u64, line: &[u8]) -> bool {
    number.is_multiple_of(1 << 10) || line.len() > 1 << 16
}

pub fn entry_of(event: &Event) -> Value {
    let model = |found: &ModelText| {
        let rule = |rule: &Rule| json!([rule.text, rule.file, rule.line, rule.column, rule.variables]);
        let terms: Value = found.terms.split_terminator('\0').collect();
        let members = [terms, json!(found.costs), found.dropped.iter().map(rule).collect()];
        members.into_iter().chain(found.assignment.iter().map(|pairs| json!(pairs))).collect::<Value>()
    };
    match event {
        Event::Start => json!(["start"]),
        Event::Program { offset, text } => json!(["program", offset, text]),
        Event::Inputs { digest, bytes, priorities, least_price } => {
            json!(["inputs", digest, bytes, priorities, least_price])
        }
        Event::Split { cube, parts } => {
            json!(["split", cube.0, parts.iter().map(|part| json!([part.added, part.share])).collect::<Value>()])
        }
        Event::Model { cube, found } => Value::Array(vec!["model".into(), cube.0.into(), model(found)]),
        Event::Done { cube, count, seconds } => json!(["done", cube.0, count, (seconds * 1e6).round() / 1e6]),
        Event::Best { found } => json!(["best", model(found)]),
        Event::Optimum => json!(["optimum"]),
    }
}

fn list<T>(value: &Value, item: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(Into::into)
}

fn number<T: TryFrom<i64>>(value: &Value) -> Option<T> {
    value.as_i64()?.try_into().ok()
}

fn found_in(model: &Value) -> Option<Cow<'static, ModelText>> {
    let rule = |rule: &Value| {
        let variables = list(&rule[4], |pair| Some((text(&pair[0])?, text(&pair[1])?)))?;
        let (line, column) = (number(&rule[2])?, number(&rule[3])?);
        Some(Rule { text: text(&rule[0])?, file: text(&rule[1])?, line, column, variables })
    };
    let terms = list(&model[0], |term| Some(text(term)? + "\0"))?.concat();
    let assignment = list(&model[3], |pair| Some((text(&pair[0])?, number(&pair[1])?)));
    Some(Cow::Owned(ModelText { terms, costs: list(&model[1], number)?, dropped: list(&model[2], rule)?, assignment }))
}

pub fn event_in(entry: &Value) -> Option<Event<'static>> {
    let cube = || entry[1].as_u64().map(CubeId);
    let part = |part: &Value| Some(Part { added: list(&part[0], number)?, share: part[1].as_f64()? });
    Some(match entry[0].as_str()? {
        "start" => Event::Start,
        "program" => Event::Program { offset: number(&entry[1])?, text: text(&entry[2])?.into() },
        "inputs" => {
            let (bytes, priorities) = (number(&entry[2])?, number(&entry[3])?);
            Event::Inputs { digest: text(&entry[1])?, bytes, priorities, least_price: list(&entry[4], number) }
        }
        "split" => Event::Split { cube: cube()?, parts: list(&entry[2], part)? },
        "model" => Event::Model { cube: cube()?, found: found_in(&entry[2])? },
        "done" => Event::Done { cube: cube()?, count: entry[2].as_u64()?, seconds: entry[3].as_f64()? },
        "best" => Event::Best { found: found_in(&entry[1])? },
        "optimum" => Event::Optimum,
        _ => return None,
    })
}
