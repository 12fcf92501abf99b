//! Parses the statements that start with `#`, and weak constraints.

use smallvec::smallvec;

use super::ast::{
    BodyItem, Declaration, Directive, Head, Node, NodeKind, Rule, Script, Signature, Statement, Term, root,
};
use super::lexer::{Kind, Lexer, magnitude};
use super::parser::Parsed;
use super::{Fault, Mark, Parser, Span};
use crate::error::ErrorKind;
use crate::runtime::bytes_of;
use crate::symbol::{Binary, Comparison, Name, Symbol, Unary, Value};

impl Parser<'_> {
    /// Parses a directive, if one starts here.
    pub(super) fn directive(&mut self) -> Parsed<Option<Statement>> {
        let parse: fn(&mut Self) -> Parsed<Statement> = match self.token_text() {
            _ if self.token.kind != Kind::Keyword => return Ok(None),
            "#show" => Self::show,
            "#const" => Self::constant,
            "#minimize" | "#minimise" => |parser| parser.optimize(false),
            "#maximize" | "#maximise" => |parser| parser.optimize(true),
            "#include" => Self::include,
            "#program" => Self::program,
            "#external" => Self::external,
            "#defined" => Self::defined,
            "#project" => Self::project,
            "#heuristic" => Self::heuristic,
            "#edge" => Self::edge,
            "#theory" => Self::theory_definition,
            "#script" => Self::script,
            word if word.starts_with("#show") => return self.glued_show(),
            _ => return Ok(None),
        };
        self.advance();
        parse(self).map(Some)
    }

    pub(super) fn directive_rule(
        &self,
        kind: Directive,
        atom: Option<Term>,
        terms: Vec<Term>,
        body: Vec<BodyItem>,
    ) -> Rule {
        Rule { head: Head::Directive { kind, atom, terms }, body, span: self.statement_span() }
    }

    fn directive_body(&mut self) -> Parsed<Vec<BodyItem>> {
        self.optional_body(Kind::Colon, "`:` or `.`")
    }

    fn atom(&mut self) -> Parsed<Term> {
        let term = self.term()?;
        self.as_atom(term)
    }

    fn implied(&self, symbol: Symbol) -> Term {
        smallvec![Node { kind: NodeKind::Symbol(symbol), span: self.previous }]
    }

    pub(super) fn identifier(&mut self, wanted: &str) -> Parsed<Name> {
        self.expect(Kind::Identifier, wanted)?;
        Ok(self.name(self.previous.of(self.text)))
    }

    /// Reads `name/arity`, if that is what follows, and after it a token of one of the kinds `ends`.
    pub(super) fn signature_before(&mut self, ends: &[Kind]) -> Parsed<Option<(Signature, Span)>> {
        let (mut ahead, mut name) = (self.lexer.clone(), self.token);
        let negated = name.kind == Kind::Operator(Binary::Subtract);
        if negated {
            name = ahead.next_token();
        }
        let [slash, arity, end] = [(); 3].map(|()| ahead.next_token());
        let wanted = [Kind::Identifier, Kind::Operator(Binary::Divide), Kind::Number];
        if [name.kind, slash.kind, arity.kind] != wanted || !ends.contains(&end.kind) {
            return Ok(None);
        }
        let (name, span) = (self.name(name.span.of(self.text)), self.token.span.to(arity.span));
        let Ok(arity) = magnitude(arity.span.of(self.text)).try_into() else {
            return Err(Fault::new(ErrorKind::Overflow, "overflow", arity.span, "no predicate has so many arguments"));
        };
        while !matches!(self.advance().kind, Kind::Number | Kind::End) {}
        Ok(Some((Signature { name, arity, negated }, span)))
    }

    /// Reads `name/arity.` if that is what follows.
    fn signature(&mut self, declaration: Declaration) -> Parsed<Option<Statement>> {
        let Some((signature, span)) = self.signature_before(&[Kind::Dot])? else { return Ok(None) };
        self.advance();
        Ok(Some(Statement::Declare(declaration, signature, span)))
    }

    /// Parses a text that is signatures with commas between them.
    pub fn signatures(&mut self) -> Parsed<Vec<(Signature, Span)>> {
        let mut signatures = Vec::new();
        while signatures.is_empty() || self.accept(Kind::Comma) {
            let signature = self.signature_before(&[Kind::Comma, Kind::End])?;
            signatures.push(signature.ok_or_else(|| self.unexpected("a signature, as in `p/2`"))?);
        }
        Ok(signatures)
    }

    fn show(&mut self) -> Parsed<Statement> {
        if self.accept(Kind::Dot) {
            return Ok(Statement::ShowNothing);
        }
        if let Some(statement) = self.signature(Declaration::Show)? {
            return Ok(statement);
        }
        let (term, body) = (self.term()?, self.directive_body()?);
        Ok(Statement::Rule(self.directive_rule(Directive::Show, None, vec![term], body)))
    }

    /// clingo reads `#showp/1.` as `#show p/1.`
    fn glued_show(&mut self) -> Parsed<Option<Statement>> {
        let before = (self.lexer.clone(), self.token, self.previous);
        self.lexer = Lexer::new(self.text, self.token.span.start + "#show".len() as u32);
        self.advance();
        let statement = self.signature(Declaration::Show)?;
        if statement.is_none() {
            (self.lexer, self.token, self.previous) = before;
        }
        Ok(statement)
    }

    fn defined(&mut self) -> Parsed<Statement> {
        self.signature(Declaration::Defined)?.ok_or_else(|| self.unexpected("a signature and a period, as in `p/2.`"))
    }

    fn project(&mut self) -> Parsed<Statement> {
        if let Some(statement) = self.signature(Declaration::Project)? {
            return Ok(statement);
        }
        let (atom, body) = (self.atom()?, self.directive_body()?);
        Ok(Statement::Rule(self.directive_rule(Directive::Project, Some(atom), Vec::new(), body)))
    }

    fn constant(&mut self) -> Parsed<Statement> {
        let span = self.token.span;
        let name = self.identifier("the constant's name, which starts with a lowercase letter")?;
        self.expect(Kind::Comparison(Comparison::Equal), "`=`")?;
        let value = self.term()?;
        ensure_single_value(&value, true)?;
        self.expect(Kind::Dot, "`.`")?;
        let mut overrides = false;
        if self.accept(Kind::OpenBracket) {
            overrides = self.token_text() == "override";
            if !overrides && self.token_text() != "default" {
                return Err(self.unexpected("`default` or `override`"));
            }
            self.advance();
            self.expect(Kind::CloseBracket, "`]`")?;
        }
        Ok(Statement::Constant { name, value, overrides, span })
    }

    /// Parses a text that is one term with a single value. That of a constant `may_call` host functions.
    pub fn single_value(&mut self, may_call: bool) -> Parsed<Term> {
        let term = self.whole_term()?;
        ensure_single_value(&term, may_call).map(|()| term)
    }

    /// `weight@priority`, where the priority may be left out.
    fn weight_and_priority(&mut self) -> Parsed<Vec<Term>> {
        let (start, weight, zero) = (self.start(), self.term()?, self.symbols.integer(0));
        let priority = if self.accept(Kind::At) { self.term()? } else { self.implied(zero) };
        self.mark(Mark::Weight, start);
        Ok(vec![weight, priority])
    }

    fn optimize(&mut self, maximize: bool) -> Parsed<Statement> {
        let rules = self.braced(|parser| {
            let (start, mut terms) = (parser.start(), parser.weight_and_priority()?);
            if maximize {
                let span = root(&terms[0]).span;
                terms[0].push(Node { kind: NodeKind::Unary(Unary::Minus), span });
            }
            let terms = parser.more_terms(terms)?;
            let body = parser.condition()?.into_iter().flatten().map(BodyItem::Literal).collect();
            parser.mark(Mark::Cost { maximize }, start);
            Ok(parser.directive_rule(Directive::Minimize, None, terms, body))
        })?;
        self.expect(Kind::Dot, "`.`")?;
        Ok(Statement::Rules(rules))
    }

    pub(super) fn weak_constraint(&mut self) -> Parsed<Statement> {
        let body = self.optional_body(Kind::WeakIf, "`:~`")?;
        self.expect(Kind::OpenBracket, "a weight in square brackets, as in `[1@0,X]`")?;
        let terms = self.weight_and_priority()?;
        let terms = self.more_terms(terms)?;
        if self.token.kind == Kind::Colon {
            return Err(Fault::syntax("old-dialect", self.token.span, "`[weight:level]` is DLV's way to write a cost")
                .hint("write `[weight@level]`, and after it the variables that tell instances apart: `[1@2,X,Y]`"));
        }
        self.expect(Kind::CloseBracket, "`,` or `]`")?;
        Ok(Statement::Rule(self.directive_rule(Directive::Minimize, None, terms, body)))
    }

    fn include(&mut self) -> Parsed<Statement> {
        let span = self.token.span;
        if self.accept(Kind::Comparison(Comparison::Less)) {
            if self.token_text() != "incmode" {
                return Err(Fault::unsupported(span, "built-in includes other than `<incmode>`"));
            }
            self.advance();
            self.expect(Kind::Comparison(Comparison::Greater), "`>`")?;
            self.expect(Kind::Dot, "`.`")?;
            return Ok(Statement::Incremental(self.statement_span()));
        }
        if self.token.kind != Kind::String {
            return Err(self.unexpected("a file name in double quotes"));
        }
        let path = self.string()?;
        self.advance();
        self.expect(Kind::Dot, "`.`")?;
        Ok(Statement::Include(path, span))
    }

    fn program(&mut self) -> Parsed<Statement> {
        let (name, mut parameters) = (self.identifier("the name of a program part")?, Vec::new());
        if self.accept(Kind::OpenParen) && !self.accept(Kind::CloseParen) {
            while parameters.is_empty() || self.accept(Kind::Comma) {
                let parameter = self.identifier("a parameter, which starts with a lowercase letter")?;
                self.mark_span(Mark::Name, self.previous);
                self.append(&mut parameters, parameter);
            }
            self.expect(Kind::CloseParen, "`,` or `)`")?;
        }
        self.expect(Kind::Dot, "`.`")?;
        Ok(Statement::Program { name, parameters, span: self.statement_span() })
    }

    fn external(&mut self) -> Parsed<Statement> {
        let (atom, body) = (self.atom()?, self.directive_body()?);
        let value = if self.accept(Kind::OpenBracket) {
            let value = self.term()?;
            self.expect(Kind::CloseBracket, "`]`")?;
            value
        } else {
            let name = self.symbols.name("false");
            let symbol = self.symbols.intern(Value::Function { name, arguments: &[], negated: false });
            self.implied(symbol)
        };
        Ok(Statement::Rule(self.directive_rule(Directive::External, Some(atom), vec![value], body)))
    }

    fn heuristic(&mut self) -> Parsed<Statement> {
        let (atom, body) = (self.atom()?, self.directive_body()?);
        self.expect(Kind::OpenBracket, "a value and a modifier in square brackets, as in `[1,true]`")?;
        let mut terms = self.weight_and_priority()?;
        self.expect(Kind::Comma, "`,` and a modifier")?;
        terms.push(self.term()?);
        self.expect(Kind::CloseBracket, "`]`")?;
        Ok(Statement::Rule(self.directive_rule(Directive::Heuristic, Some(atom), terms, body)))
    }

    fn edge(&mut self) -> Parsed<Statement> {
        self.expect(Kind::OpenParen, "`(`")?;
        let mut pairs = Vec::new();
        while pairs.is_empty() || self.accept(Kind::Semicolon) {
            let from = self.term()?;
            self.expect(Kind::Comma, "`,` and the node that the edge leads to")?;
            let pair = vec![from, self.term()?];
            self.tree_bytes += bytes_of(&pair) + size_of::<Rule>();
            self.append(&mut pairs, pair);
        }
        self.expect(Kind::CloseParen, "`)`")?;
        let (before, body) = (self.tree_bytes, self.directive_body()?);
        let (body_bytes, mut rules) = (self.tree_bytes - before, Vec::new());
        // Each pair has a copy of the body, so the tree may be far larger than the text.
        for pair in pairs {
            self.tree_bytes += body_bytes;
            self.report();
            if self.stop.is_none() {
                rules.push(self.directive_rule(Directive::Edge, None, pair, body.clone()));
            }
        }
        Ok(Statement::Rules(rules))
    }

    /// The code is in another language. As in clingo, it ends at the first `#end`, wherever that stands.
    fn script(&mut self) -> Parsed<Statement> {
        let (keyword, language) = (self.previous, self.language());
        let start = if language.is_ok() { self.token.span.end } else { keyword.end };
        let rest = &self.text[start as usize..];
        let length = rest.find("#end");
        self.lexer = Lexer::new(self.text, start + length.unwrap_or(rest.len()) as u32);
        self.advance();
        let (language, unclosed) = (language?, || Fault::syntax("syntax", keyword, "this script is not closed"));
        let code = &rest[..length.ok_or_else(|| unclosed().hint("end it with `#end.`"))?];
        if self.advance().span.of(self.text) != "#end" {
            return Err(unclosed().hint("a script ends at the first `#end`, even within its own strings and comments"));
        }
        self.expect(Kind::Dot, "`.`")?;
        let start = start + (code.len() - code.trim_start_matches([' ', '\t']).len()) as u32;
        let code = Span { start, end: start + code.trim_matches([' ', '\t']).len() as u32 };
        Ok(Statement::Script(Script { language, code, span: self.statement_span() }))
    }

    /// Stops at the closing parenthesis, since the lexer cannot read what follows.
    fn language(&mut self) -> Parsed<Span> {
        self.expect(Kind::OpenParen, "the script's language in parentheses")?;
        self.expect(Kind::Identifier, "the script's language, such as `python`")?;
        if self.token.kind == Kind::CloseParen { Ok(self.previous) } else { Err(self.unexpected("`)`")) }
    }
}

fn ensure_single_value(term: &[Node], may_call: bool) -> Parsed<()> {
    use NodeKind::{Anonymous, Call, Interval, Pool, Variable};
    term.iter().try_for_each(|node| {
        let hint = match node.kind {
            Call(..) if !may_call => "a host function cannot be called here",
            Variable(_) | Anonymous | Interval | Pool(_) => {
                "variables, intervals and pools cannot stand here; a constant starts with a lowercase letter, and a \
                 string has double quotes"
            }
            _ => return Ok(()),
        };
        Err(Fault::syntax("not-ground", node.span, "expected a term with a single value").hint(hint))
    })
}
