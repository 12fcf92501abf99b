//! Reads the declarations of the C header, so that the checks follow it by themselves.

/// A parameter or a field.
pub struct Member {
    pub c_type: String,
    pub name: String,
}

pub enum Declaration {
    Function { name: String, result: String, parameters: Vec<Member> },
    Callback { name: String, result: String, parameters: Vec<Member> },
    Struct { name: String, fields: Vec<Member> },
    Enum { name: String, values: Vec<String> },
    Handle { name: String },
    Alias { name: String, c_type: String },
}

fn member(text: &str) -> Member {
    let (c_type, name) = text.split_at(text.rfind([' ', '*']).map_or(0, |at| at + 1));
    Member { c_type: c_type.trim().into(), name: name.into() }
}

fn items(text: &str, separator: char) -> impl Iterator<Item = &str> {
    text.split(separator).map(str::trim).filter(|item| !matches!(*item, "" | "void"))
}

fn declaration(text: &str) -> Declaration {
    if let Some((opening, rest)) = text.split_once('{') {
        let (body, name) = rest.split_once("} ").expect("a name follows the brace");
        return if opening.contains("enum") {
            Declaration::Enum { name: name.into(), values: items(body, ',').map(Into::into).collect() }
        } else {
            Declaration::Struct { name: name.into(), fields: items(body, ';').map(member).collect() }
        };
    }
    let rest = text.trim_start_matches("typedef ");
    let Some((start, parameters)) = rest.rsplit_once('(') else {
        let Member { c_type, name } = member(rest);
        return if c_type.starts_with("struct") {
            Declaration::Handle { name }
        } else {
            Declaration::Alias { name, c_type }
        };
    };
    let parameters = items(parameters.trim_end_matches(')'), ',').map(member).collect();
    let Member { c_type: result, name } = member(&start.replace("(*", "").replace(')', ""));
    if rest == text {
        Declaration::Function { name, result, parameters }
    } else {
        Declaration::Callback { name, result, parameters }
    }
}

pub fn declarations(header: &str) -> Vec<Declaration> {
    let lines = header.lines().filter(|line| !line.starts_with('#') && !line.contains("extern \"C\""));
    let words: Vec<&str> = lines.flat_map(|line| line.split("//").next().unwrap().split_whitespace()).collect();
    let mut is_within_braces = false;
    let ends_one = |character| {
        is_within_braces = character == '{' || is_within_braces && character != '}';
        character == ';' && !is_within_braces
    };
    words.join(" ").split(ends_one).map(str::trim).filter(|text| !text.is_empty()).map(declaration).collect()
}
