//! Which instance of which source rule each ground rule is. Only a traced grounding records that. Rules without
//! variables or aggregates need no record, as their ground rule is what the user wrote.

use std::sync::Arc;

use super::compile::{Op, Rule, Slot, SlotKind};
use super::marks::Marks;
use crate::ground::RuleId;
use crate::runtime::bytes_of;
use crate::symbol::{Name, Symbol, SymbolTable};
use crate::syntax::ast::Sign;
use crate::syntax::{SourceFile, Span, Substitution};

/// The number of a compiled rule in its trace.
#[derive(Clone, Copy)]
pub(super) struct PatternId(u32);

/// What the instances of one compiled rule have in common.
#[derive(Clone)]
struct Pattern {
    file: Arc<SourceFile>,
    offset: u32,
    /// The variables in the order of the text, and then the operations.
    holes: Vec<(Span, Slot)>,
    variables: usize,
    parameters: Option<Arc<[(Name, Symbol)]>>,
    negates: bool,
    is_flat: bool,
}

#[derive(Clone)]
struct Record {
    rule: RuleId,
    pattern: PatternId,
    first_value: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Trace {
    pub marks: Marks,
    patterns: Vec<Pattern>,
    /// In the order of their rules.
    records: Vec<Record>,
    values: Vec<Symbol>,
}

impl Trace {
    pub(super) fn new(marks: Marks) -> Self {
        Self { marks, ..Self::default() }
    }

    /// Registers a rule, and says whether a repair or an explanation may do without it.
    pub(super) fn add_pattern(&mut self, rule: &Rule) -> (PatternId, bool) {
        let variable = |(kind, slot): (&SlotKind, u32)| match *kind {
            SlotKind::Variable(span) if span.of(&rule.file.text) != "_" => Some((span, Slot(slot))),
            _ => None,
        };
        let mut holes: Vec<_> = rule.body.slots.iter().zip(0..).filter_map(variable).collect();
        holes.sort_by_key(|hole| hole.0.start);
        let variables = holes.len();
        let operations =
            rule.body.goals.iter().filter(|goal| matches!(goal.op, Op::Range | Op::Binary(_) | Op::Call(_)));
        let is_written = |span: Span| rule.span.start <= span.start && span.end <= rule.span.end;
        holes.extend(operations.filter(|goal| is_written(goal.span)).map(|goal| (goal.span, goal.slots[0])));
        let negates = rule.atoms().any(|atom| !atom.1) || rule.nested.iter().any(|nested| nested.is_negated());
        let is_flat = rule.nested.is_empty() && rule.atoms().all(|atom| atom.0.sign != Sign::NotNot);
        let (file, offset, parameters) = (rule.file.clone(), rule.span.start, rule.parameters.clone());
        self.patterns.push(Pattern { file, offset, holes, variables, parameters, negates, is_flat });
        (PatternId(self.patterns.len() as u32 - 1), negates || self.marks.covers(&rule.file.name, rule.origin.line))
    }

    pub(super) fn record(&mut self, rule: RuleId, pattern: PatternId, slots: &[Symbol]) {
        self.records.push(Record { rule, pattern, first_value: self.values.len() });
        self.values.extend(self.patterns[pattern.0 as usize].holes.iter().map(|hole| slots[hole.1.index()]));
    }

    pub fn instance(&self, rule: RuleId) -> Option<Instance<'_>> {
        let record = &self.records[self.records.binary_search_by_key(&rule, |record| record.rule).ok()?];
        let pattern = &self.patterns[record.pattern.0 as usize];
        Some(Instance { pattern, values: &self.values[record.first_value..][..pattern.holes.len()] })
    }

    pub(super) fn memory(&self) -> usize {
        bytes_of(&self.patterns) + bytes_of(&self.records) + bytes_of(&self.values)
    }
}

/// A source rule with the values that made one ground rule of it.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pattern: &'a Pattern,
    values: &'a [Symbol],
}

impl Instance<'_> {
    /// Whether the source rule has `not`, wherever it stands.
    pub fn negates(self) -> bool {
        self.pattern.negates
    }

    /// Whether the body is just atoms, with or without one `not`.
    pub fn is_flat(self) -> bool {
        self.pattern.is_flat
    }

    /// The same for all instances of one source rule, and for no others. Names of texts may repeat, so it uses none.
    pub fn source(self) -> (usize, u32) {
        (Arc::as_ptr(&self.pattern.file).addr(), self.pattern.offset)
    }

    /// The values of [`Substitution::variables`].
    pub fn values(self) -> impl Iterator<Item = Symbol> {
        let parameters = self.pattern.parameters.iter().flat_map(|parameters| parameters.iter());
        self.values[..self.pattern.variables].iter().copied().chain(parameters.map(|parameter| parameter.1))
    }

    pub fn substitution(self, symbols: &SymbolTable) -> Substitution {
        let holes = self.pattern.holes.iter().zip(self.values);
        let mut filled = holes.map(|(hole, &value)| (hole.0, symbols.excerpt(value)));
        let named = |(span, value): (Span, String)| (span.of(&self.pattern.file.text).to_owned(), value);
        let parameters = self.pattern.parameters.iter().flat_map(|parameters| parameters.iter());
        let parameters = parameters.map(|&(name, value)| (symbols.text(name).to_owned(), symbols.excerpt(value)));
        let variables = filled.by_ref().take(self.pattern.variables).map(named).chain(parameters).collect();
        Substitution { variables, terms: filled.collect(), head: None }
    }

    pub fn text(self, substitution: &Substitution, is_constraint: bool) -> String {
        substitution.apply(&self.pattern.file.text, self.pattern.offset, is_constraint)
    }
}
