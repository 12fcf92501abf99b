//! Parses aggregates.

use super::ast::{Aggregate, BodyItem, Element, Function, Guard, Literal, Sign, Term};
use super::lexer::Kind;
use super::parser::Parsed;
use super::{Mark, Parser};
use crate::symbol::Comparison;

impl Parser<'_> {
    fn function(&self) -> Option<Function> {
        Some(match self.token_text() {
            "#count" => Function::Count,
            "#sum" => Function::Sum,
            "#sum+" => Function::SumPlus,
            "#min" => Function::Min,
            "#max" => Function::Max,
            _ => return None,
        })
    }

    pub(super) fn at_aggregate(&self) -> bool {
        self.token.kind == Kind::OpenBrace || self.token.kind == Kind::Keyword && self.function().is_some()
    }

    pub(super) fn aggregate(&mut self, sign: Sign, first: u32, left: Option<Guard>, in_head: bool) -> Parsed<BodyItem> {
        let (start, function) = (self.token.span, self.function());
        if function.is_some() {
            self.advance();
        }
        let elements = self.braced(|parser| {
            let (start, tuple) = (parser.start(), function.map(|_| parser.tuple()).transpose()?);
            if tuple.is_some() && in_head {
                parser.expect(Kind::Colon, "`:` and the atom to derive")?;
            }
            let literal = if tuple.is_none() || in_head { parser.literal()? } else { Literal::Boolean(true) };
            let condition = parser.condition()?;
            parser.mark(Mark::Element { has_tuple: tuple.is_some(), in_head }, start);
            Ok(Element { tuple, literal, condition })
        })?;
        let span = start.to(self.previous);
        let mut guards = Vec::from_iter(left);
        if let Some(comparison) = self.comparison().or(self.at_term().then_some(Comparison::LessOrEqual)) {
            let term = self.term()?;
            self.append(&mut guards, (comparison, term));
        }
        self.mark(Mark::Aggregate { function, in_head }, first);
        let function = function.unwrap_or(Function::Count);
        Ok(BodyItem::Aggregate(sign, self.boxed(Aggregate { function, elements, guards, span })))
    }

    fn tuple(&mut self) -> Parsed<Vec<Term>> {
        if self.token.kind == Kind::Colon {
            return Ok(Vec::new());
        }
        let first = self.term()?;
        self.more_terms(vec![first])
    }
}
