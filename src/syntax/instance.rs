//! The text of a rule on one line, with values in place of its variables.

use super::Span;
use super::lexer::{Kind, Lexer};

/// What to put into a rule's text.
#[derive(Default)]
pub(crate) struct Substitution {
    /// Also the parameters of its part.
    pub variables: Vec<(String, String)>,
    /// The values of whole operations.
    pub terms: Vec<(Span, String)>,
    /// What takes the place of the whole head.
    pub head: Option<String>,
}

impl Substitution {
    /// The rule that starts at `offset`. If `is_constraint` and its head has braces, the constraint for its bounds.
    pub fn apply(&self, text: &str, offset: u32, is_constraint: bool) -> String {
        let mut lexer = Lexer::new(text, offset);
        let (mut out, mut done, mut neck) = (String::new(), offset, None);
        let (mut is_bounds, mut has_tuples, mut colons, mut previous) = (false, false, 0, Kind::End);
        let (mut terms, mut braces): (Vec<_>, _) = (self.terms.iter().collect(), 0);
        terms.sort_by_key(|term| (term.0.start, term.0.end));
        loop {
            let token = lexer.next_token();
            let (mut written, mut end) = (token.span.of(text), token.span.end);
            braces += i32::from(token.kind == Kind::OpenBrace) - i32::from(token.kind == Kind::CloseBrace);
            match token.kind {
                Kind::End => break,
                // Within the braces of a theory atom, a period is a part of an operator.
                Kind::Dot if braces == 0 => break,
                _ if token.span.start < done => continue,
                Kind::If => neck = Some(out.len()),
                Kind::OpenBrace if is_constraint && neck.is_none() => {
                    (is_bounds, has_tuples) = (true, previous == Kind::Keyword);
                }
                Kind::Semicolon => colons = 0,
                // In a body, an element has no second colon.
                Kind::Colon if has_tuples && neck.is_none() => {
                    colons += 1;
                    written = if colons > 1 { "," } else { written };
                }
                Kind::Variable | Kind::Identifier => {
                    written = self.variables.iter().find(|it| it.0 == written).map_or(written, |it| &it.1);
                }
                _ => {}
            }
            let is_whole = |span: Span| span.of(text).matches('(').count() == span.of(text).matches(')').count();
            let up_to_here = &terms[..terms.partition_point(|term| term.0.start <= token.span.start)];
            let mut longest_first = up_to_here.iter().rev().take_while(|term| term.0.start == token.span.start);
            if let Some((span, value)) = longest_first.find(|term| is_whole(term.0)) {
                (written, end) = (value, span.end);
            }
            out.push_str(if token.span.start > done { " " } else { "" });
            out.push_str(written);
            (done, previous) = (end, token.kind);
        }
        let (head, body) = out.split_at(neck.unwrap_or(out.len()));
        match body.trim_start_matches([' ', ':']).strip_prefix('-').map(str::trim) {
            _ if !is_bounds => format!("{}{body}.", self.head.as_deref().unwrap_or(head)),
            None | Some("") => format!(":- not {head}."),
            Some(body) => format!(":- not {head}, {body}."),
        }
    }
}
