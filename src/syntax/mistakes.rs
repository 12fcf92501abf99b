//! Explains a syntax error by its likely cause: a slip, a character pasted from a document, or an older dialect.

use super::ast::{Node, NodeKind};
use super::lexer::Kind;
use super::{Fault, Parser, Span};
use crate::error::nearest;
use crate::symbol::Binary;

const KEYWORDS: [&str; 21] = [
    "#show",
    "#const",
    "#minimize",
    "#maximize",
    "#include",
    "#program",
    "#external",
    "#defined",
    "#project",
    "#heuristic",
    "#edge",
    "#theory",
    "#count",
    "#sum",
    "#sum+",
    "#min",
    "#max",
    "#true",
    "#false",
    "#inf",
    "#sup",
];

const MISPLACED_QUERY: (&str, &str) = (
    "a query of ASP-Core-2 is one atom and `?`, at the end of a line",
    "write `goal(X)?` without a period; for several literals, derive an atom from them and ask for that",
);

impl Parser<'_> {
    /// The fault of finding the present token where `wanted` should stand.
    #[cold]
    pub(super) fn unexpected(&self, wanted: &str) -> Fault {
        self.mismatched_quote()
            .or_else(|| self.unreadable())
            .or_else(|| self.dialect(wanted))
            .or_else(|| self.missing_period(wanted))
            .unwrap_or_else(|| {
                let (span, found) = match self.token.kind {
                    Kind::End => (self.after_previous(), "the end of the text".into()),
                    _ => (self.token.span, format!("`{}`", shortened(self.token_text()))),
                };
                let fault = Fault::syntax("syntax", span, format!("expected {wanted}, found {found}"));
                match self.token.kind {
                    Kind::Dot | Kind::If if wanted.contains("`)`") => fault.hint("a `(` before this is not closed"),
                    Kind::Dot | Kind::If if wanted.contains("`}`") => fault.hint("a `{` before this is not closed"),
                    Kind::If if wanted.contains("`.`") => fault.hint("the rule before this one may lack its period"),
                    Kind::OpenParen
                        if self.previous.of(self.text).starts_with(|first: char| first.is_ascii_uppercase()) =>
                    {
                        fault.hint("the name of a function starts with a lowercase letter")
                    }
                    _ => fault,
                }
            })
    }

    #[cold]
    pub(super) fn not_an_atom(&self, term: Node) -> Fault {
        let text = shortened(term.span.of(self.text));
        let period_before = Span { start: term.span.start.saturating_sub(1), end: term.span.start };
        let decimal = self.decimal_around(period_before).map(decimal_number);
        if term.kind == NodeKind::Binary(Binary::Or) {
            return Fault::syntax("not-an-atom", term.span, MISPLACED_QUERY.0).hint(MISPLACED_QUERY.1);
        }
        decimal.or_else(|| self.unreadable()).or_else(|| self.dialect("")).unwrap_or_else(|| {
            Fault::syntax("not-an-atom", term.span, format!("expected an atom, found the term `{text}`")).hint(
                match term.kind {
                    NodeKind::Variable(_) => "a predicate starts with a lowercase letter; this is a variable",
                    _ => "an atom looks like `p` or `p(X,1)`; other terms can stand in comparisons",
                },
            )
        })
    }

    fn after_previous(&self) -> Span {
        Span { start: self.previous.end, end: self.previous.end }
    }

    /// The number that has the period at `dot` as its decimal point, if there is one.
    pub(super) fn decimal_around(&self, dot: Span) -> Option<Span> {
        let (before, rest) = self.text.as_bytes().split_at(dot.start as usize);
        let whole = before.iter().rev().take_while(|byte| byte.is_ascii_digit()).count() as u32;
        let fraction = rest.strip_prefix(b".")?.iter().take_while(|byte| byte.is_ascii_digit()).count() as u32;
        // Without digits on one side, it is a period unless no statement could end there.
        let is_decimal = match (whole, fraction) {
            (0, 0) => false,
            (0, _) => before.trim_ascii_end().last().is_some_and(|byte| b"(,;=<>+-*/[{@".contains(byte)),
            (_, 0) => rest.get(1).is_some_and(|byte| b"),;]}".contains(byte)),
            _ => true,
        };
        is_decimal.then(|| Span { start: dot.start - whole, end: dot.start + 1 + fraction })
    }

    fn missing_period(&self, wanted: &str) -> Option<Fault> {
        let gap = Span { start: self.previous.end, end: self.token.span.start }.of(self.text);
        let starts_statement = matches!(self.token.kind, Kind::Identifier | Kind::Keyword | Kind::If | Kind::WeakIf)
            || matches!(self.token.kind, Kind::OpenBrace | Kind::Number);
        let ends_here = self.token.kind == Kind::End || starts_statement && gap.contains('\n');
        (ends_here && wanted.contains("`.`")).then(|| {
            Fault::syntax("missing-period", self.after_previous(), "this statement does not end with a period")
                .hint(if wanted.contains("`,`") { "add `.` here, or `,` if the body goes on" } else { "add `.` here" })
        })
    }

    /// A string that a typographic quote should have closed runs on to the end of the line, or into the next string.
    fn mismatched_quote(&self) -> Option<Fault> {
        let runs_on = self.previous.end == self.token.span.start && self.previous.of(self.text).starts_with('"');
        let string = match self.token.kind {
            Kind::Identifier | Kind::Variable | Kind::Number | Kind::Stray if runs_on => self.previous,
            Kind::UnclosedString => self.token.span,
            _ => return None,
        };
        let (offset, quote) = string.of(self.text).char_indices().rfind(|it| "”“‟″".contains(it.1))?;
        let start = string.start + offset as u32;
        Some(stray(quote, Span { start, end: start + quote.len_utf8() as u32 }))
    }

    /// What is wrong with the token itself, wherever it stands.
    fn unreadable(&self) -> Option<Fault> {
        let span = self.token.span;
        let opener = |length| Span { start: span.start, end: span.start + length };
        Some(match self.token.kind {
            Kind::Dot => decimal_number(self.decimal_around(span)?),
            Kind::UnclosedString => Fault::syntax("unclosed-string", opener(1), "this string is not closed")
                .hint("end it with `\"` on the same line; write a line break as `\\n`"),
            Kind::UnclosedComment => Fault::syntax("unclosed-comment", opener(2), "this comment is not closed")
                .hint("end it with `*%`; block comments nest, and a `%` within one hides the rest of its line"),
            Kind::Stray => stray(self.token_text().chars().next()?, span),
            Kind::Keyword if !KEYWORDS.contains(&self.token_text()) => unknown_keyword(self.token_text(), span),
            _ => return None,
        })
    }

    fn dialect(&self, wanted: &str) -> Option<Fault> {
        let (before, rest) = self.text.split_at(self.token.span.start as usize);
        let (message, hint) = match (self.token.kind, self.token_text()) {
            (Kind::Identifier, "v") if wanted.contains("`:-`") => {
                ("`v` is DLV's way to write a disjunction", "write `a ; b` or `a | b`")
            }
            (Kind::OpenBracket, _) if wanted == "a term" => {
                ("there are no lists in square brackets", "write a tuple `(a,b)`, or nest terms: `cons(a,cons(b,nil))`")
            }
            (Kind::OpenBracket, _) => (
                "weights in square brackets are the syntax of lparse and gringo 3",
                "write `#sum { 2,a : a; 3,b : b }` for `[ a=2, b=3 ]`, and `#minimize { 2,a : a }` likewise",
            ),
            (Kind::Comma, _) if wanted.contains("`}`") => (
                "commas between elements are the syntax of lparse and gringo 3",
                "write `;` between elements: `{ a; b }`",
            ),
            (Kind::Colon, _) if wanted.contains("`}`") || wanted.contains("`.`") && !wanted.contains("`:`") => (
                "a second `:` is the syntax of lparse and gringo 3",
                "write `,` between conditions: `a(X) : b(X), c(X)`",
            ),
            _ if rest.starts_with("\\+") => ("`\\+` is Prolog's negation", "write `not`"),
            _ if rest.starts_with('=') && before.ends_with('\\') => ("`\\=` is Prolog's inequality", "write `!=`"),
            _ if rest.starts_with('<') && before.ends_with('=') => ("`=<` is Prolog's comparison", "write `<=`"),
            _ if rest.starts_with("?-") => {
                ("`?-` is Prolog's query", "write `goal?`, or a constraint such as `:- not goal.`")
            }
            (Kind::Dot | Kind::End, _) if self.previous.of(self.text) == "?" => {
                return Some(Fault::syntax("syntax", self.previous, MISPLACED_QUERY.0).hint(MISPLACED_QUERY.1));
            }
            _ if rest.starts_with("//") || rest.starts_with("/*") => {
                ("this is not how a comment starts", "write `% ...` or `%* ... *%`")
            }
            (Kind::Identifier, "is") => ("`is` is Prolog's assignment", "write `=`"),
            (Kind::Identifier, "mod") => ("`mod` is not an operator", "write `\\` for the remainder"),
            _ => return None,
        };
        Some(Fault::syntax("old-dialect", self.token.span, message).hint(hint))
    }
}

fn shortened(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let kept: String = line.chars().take(40).collect();
    if kept.len() < text.len() { kept + "..." } else { kept }
}

fn decimal_number(span: Span) -> Fault {
    Fault::syntax("decimal-number", span, "there are no decimal numbers, only integers")
        .hint("scale the values, say to 150 for 1.50, or write a string in double quotes")
}

fn stray(character: char, span: Span) -> Fault {
    let (what, replacement) = match character {
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' | '‘' | '’' | '‚' => ("a typographic quote", "\""),
        '‐'..='―' | '−' | '\u{AD}' => ("a typographic dash", "-"),
        '←' | '⟵' | '⇐' => ("an arrow", ":-"),
        '→' | '⟶' | '⇒' => ("an arrow", "head :- body"),
        '¬' | '∼' => ("a mathematical negation", "not` or `-"),
        '≤' | '⩽' => ("a mathematical sign", "<="),
        '≥' | '⩾' => ("a mathematical sign", ">="),
        '≠' => ("a mathematical sign", "!="),
        '∨' => ("a mathematical sign", ";"),
        '∧' => ("a mathematical sign", ","),
        '×' | '∗' | '·' => ("a mathematical sign", "*"),
        '…' | '‥' => ("an ellipsis", ".."),
        'ﬀ'..='ﬆ' => ("a ligature", "fi`, `fl` or `ff"),
        '\'' | '`' => {
            return Fault::syntax("syntax", span, "a string stands in double quotes").hint("write `\"text\"`");
        }
        letter if letter.is_alphanumeric() || ('\u{300}'..'\u{370}').contains(&letter) => {
            return Fault::syntax("non-ascii-name", span, format!("a name cannot hold `{letter}`, which is not ASCII"))
                .hint("use the letters a to z, or write a string in double quotes");
        }
        other => {
            let message = format!("unexpected character `{}` (U+{:04X})", other.escape_debug(), other as u32);
            return Fault::syntax("syntax", span, message);
        }
    };
    Fault::syntax("typographic", span, format!("`{character}` is {what}, probably pasted from a document"))
        .hint(format!("write `{replacement}`"))
}

fn unknown_keyword(word: &str, span: Span) -> Fault {
    let hint = match word {
        "#hide" => "name what is to be shown, as in `#show p/2.`; the rest is then hidden, and `#show.` hides all",
        "#domain" => "add the domain's atom to the body of each rule that uses the variable",
        "#compute" => "write constraints, such as `:- not a.`",
        "#base" | "#cumulative" | "#volatile" => "write `#program base.` or `#program step(t).`",
        "#abs" => "write `|X|`",
        "#mod" => "write `X \\ Y`",
        "#div" => "write `X / Y`",
        "#pow" => "write `X ** Y`",
        "#even" | "#odd" => "write `N = #count { ... }, N \\ 2 = 0`",
        "#avg" | "#times" => "use `#sum` and `#count`",
        "#maxint" | "#int" | "#succ" => "write an interval such as `X = 0..n`, with `#const n = 10.`",
        "#" => return Fault::syntax("syntax", span, "a lone `#`").hint("a comment starts with `%`"),
        _ => {
            let fault = Fault::syntax("unknown-directive", span, format!("unknown keyword `{}`", shortened(word)));
            return fault.hint(format!("did you mean `{}`?", nearest(&shortened(word), KEYWORDS).unwrap_or("#show")));
        }
    };
    Fault::syntax("old-dialect", span, format!("`{word}` belongs to an older dialect")).hint(hint)
}
