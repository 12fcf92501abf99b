//! Grounds the statements that are not rules: costs, shown terms, externals, projection, heuristics and edges.

use rustc_hash::FxHashMap;

use super::locate;
use crate::error::Result;
use crate::ground::{Edge, ExternalValue, Heuristic, HeuristicKind, Lit, Show};
use crate::grounder::compile::{Head, Rule};
use crate::grounder::context::Context;
use crate::grounder::store::{RelationId, Tuples};
use crate::grounder::translate::Alternatives;
use crate::symbol::{Symbol, SymbolTable, Value};
use crate::syntax::ast::Directive;

const EXTERNAL_VALUES: [(&str, ExternalValue); 4] = [
    ("true", ExternalValue::True),
    ("false", ExternalValue::False),
    ("free", ExternalValue::Free),
    ("release", ExternalValue::Release),
];

const MODIFIERS: [(&str, HeuristicKind); 6] = [
    ("level", HeuristicKind::Level),
    ("sign", HeuristicKind::Sign),
    ("factor", HeuristicKind::Factor),
    ("init", HeuristicKind::Init),
    ("true", HeuristicKind::True),
    ("false", HeuristicKind::False),
];

/// Tuples that count once, however many statements give them.
struct TupleSet<'r> {
    tuples: Tuples,
    conditions: Alternatives<&'r Rule>,
}

impl<'r> TupleSet<'r> {
    fn new(rules: &[Rule], wanted: Directive) -> Self {
        let rules = rules.iter().filter(|rule| matches!(rule.head, Head::Directive(kind, _) if kind == wanted));
        let width = rules.map(|rule| rule.body.outputs.len()).max().unwrap_or(0);
        Self { tuples: Tuples::new(width + 1), conditions: Alternatives::default() }
    }

    fn add(&mut self, rule: &'r Rule, cells: &mut Vec<Symbol>, condition: &[Lit], context: &mut Context) -> Result<()> {
        let before = self.memory();
        context.make_room(&mut self.tuples)?;
        self.conditions.add(self.tuples.insert_padded(cells).0, rule, condition);
        context.held += self.memory() - before;
        Ok(())
    }

    fn memory(&self) -> usize {
        self.tuples.memory() + self.conditions.memory()
    }

    fn finish(
        mut self,
        context: &mut Context,
        mut visit: impl FnMut(&[Symbol], Lit, &mut Context) -> Result<()>,
    ) -> Result<()> {
        self.conditions.finish(|_| true);
        for entries in self.conditions.by_tuple() {
            let rule = entries[0].data;
            context.tick(4 * entries.len())?;
            context.output.program.set_origin(rule.origin);
            let lit = self.conditions.literal(entries, false, &mut context.output)?;
            visit(self.tuples.row(entries[0].tuple), lit, context)
                .map_err(|error| locate(error, &rule.file, rule.span))?;
        }
        Ok(())
    }
}

pub(super) struct Directives<'r> {
    costs: TupleSet<'r>,
    shown: TupleSet<'r>,
    nodes: FxHashMap<Symbol, u32>,
    /// The nodes of given edges are numbered below this.
    first_node: u32,
}

impl<'r> Directives<'r> {
    pub fn new(rules: &[Rule], context: &Context) -> Self {
        let first_node = context.output.program.edges.iter().map(|edge| edge.from.max(edge.to) + 1).max().unwrap_or(0);
        let [costs, shown] = [Directive::Minimize, Directive::Show].map(|kind| TupleSet::new(rules, kind));
        Self { costs, shown, nodes: FxHashMap::default(), first_node }
    }

    /// Takes one instance. `cells` has those of its atom, if it has one in `relation`, and then its terms.
    pub fn add(
        &mut self,
        rule: &'r Rule,
        kind: Directive,
        relation: Option<RelationId>,
        cells: &mut Vec<Symbol>,
        body: &[Lit],
        context: &mut Context,
    ) -> Result<()> {
        match (kind, relation) {
            (_, Some(relation)) => {
                let (atom, terms) = cells.split_at(context.store[relation].tuples.width());
                add_about_atom(rule, kind, (relation, atom), terms, body, context)?;
            }
            (Directive::Minimize, _) => match cells[..2].iter().find(|&&it| context.symbols.as_integer(it).is_none()) {
                Some(&wrong) => context.warn_ignored(rule.span, wrong, "an integer, as weights and priorities must be"),
                None => self.costs.add(rule, cells, body, context)?,
            },
            (Directive::Show, _) => self.shown.add(rule, cells, body, context)?,
            _ => {
                let [from, to] = [cells[0], cells[1]].map(|node| {
                    let next = self.first_node + self.nodes.len() as u32;
                    *self.nodes.entry(node).or_insert(next)
                });
                let condition = context.output.all(body)?;
                context.output.program.edges.push(Edge { from, to, condition });
            }
        }
        Ok(())
    }

    pub fn finish(self, context: &mut Context) -> Result<()> {
        self.costs.finish(context, |tuple, lit, context| {
            let [weight, priority] = [tuple[0], tuple[1]].map(|term| context.symbols.as_integer(term).unwrap_or(0));
            context.output.program.minimize(priority, &[(lit, weight)])
        })?;
        self.shown.finish(context, |tuple, condition, context| {
            context.output.program.shows.push(Show { term: tuple[0], condition });
            Ok(())
        })
    }
}

fn add_about_atom(
    rule: &Rule,
    kind: Directive,
    (relation, cells): (RelationId, &[Symbol]),
    terms: &[Symbol],
    body: &[Lit],
    context: &mut Context,
) -> Result<()> {
    if kind == Directive::External {
        let Some(value) = named(terms[0], &EXTERNAL_VALUES, &context.symbols) else {
            context.warn_ignored(rule.span, terms[0], "`true`, `false`, `free` or `release`");
            return Ok(());
        };
        let state = context.derive(relation, cells, false)?;
        if let Some(atom) = state.atom().filter(|_| !state.is_fact()) {
            context.output.program.externals.entry(atom).or_insert(value);
        }
        return Ok(());
    }
    let atom = context.store[relation].find(cells).and_then(|state| state.atom());
    let &[value, priority, modifier] = terms else {
        context.output.program.projection.get_or_insert_default().extend(atom);
        return Ok(());
    };
    let as_priority = context.symbols.as_integer(priority).and_then(|priority| u64::try_from(priority).ok());
    match (context.symbols.as_integer(value), as_priority, named(modifier, &MODIFIERS, &context.symbols), atom) {
        (None, ..) => context.warn_ignored(rule.span, value, "an integer, as the value of a heuristic must be"),
        (_, None, ..) => context.warn_ignored(rule.span, priority, "a priority, which is an integer from 0 up"),
        (_, _, None, _) => {
            context.warn_ignored(rule.span, modifier, "`level`, `sign`, `factor`, `init`, `true` or `false`")
        }
        (Some(value), Some(priority), Some(kind), Some(atom)) => {
            let condition = context.output.all(body)?;
            context.output.program.heuristics.push(Heuristic { atom, kind, value, priority, condition });
        }
        (.., None) => {}
    }
    Ok(())
}

fn named<T: Copy>(term: Symbol, table: &[(&str, T)], symbols: &SymbolTable) -> Option<T> {
    let Value::Function { name, arguments: [], negated: false } = symbols.value(term) else { return None };
    table.iter().find(|entry| entry.0 == symbols.text(name)).map(|entry| entry.1)
}
