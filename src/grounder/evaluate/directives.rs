//! Grounds the statements that are not rules: costs, shown terms, externals, projection, heuristics, edges and queries.

use rustc_hash::FxHashMap;

use super::locate;
use super::sum_costs::{SumCost, SumCosts};
use crate::error::Result;
use crate::ground::{Atom, BackendRules, Edge, ExternalValue, Heuristic, HeuristicKind, Lit, Show};
use crate::grounder::compile::{Head, Rule};
use crate::grounder::context::Context;
use crate::grounder::join::Solutions;
use crate::grounder::rewrite::deferred::for_each_value;
use crate::grounder::store::{RelationId, Tuples};
use crate::grounder::translate::Alternatives;
use crate::runtime::{Limits, bytes_of};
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

/// The tuples of earlier passes, each with the literal that holds when it counts.
type Counted = Option<(Tuples, Vec<Lit>)>;

/// What the directives of one pass must know of earlier ones.
#[derive(Clone, Default)]
pub(in crate::grounder) struct DirectiveState {
    costs: Counted,
    shown: Counted,
    /// If there is a query, the atoms that match it. They are all that is shown.
    pub(super) answers: Option<Vec<Show>>,
    /// The nodes of the graph of `#edge` that several passes may speak of, with their numbers.
    term_nodes: Option<(Tuples, Vec<u32>)>,
    host_nodes: FxHashMap<i64, u32>,
    node_count: u32,
}

impl DirectiveState {
    pub(super) fn new_node(&mut self) -> u32 {
        self.node_count += 1;
        self.node_count - 1
    }

    fn term_node(&mut self, term: Symbol, context: &mut Context) -> Result<u32> {
        let before = self.node_memory();
        let (terms, numbers) = self.term_nodes.get_or_insert_with(|| (Tuples::new(1), Vec::new()));
        let (row, is_new) = terms.insert(&[term], context.limits)?;
        numbers.extend(is_new.then_some(self.node_count));
        let number = numbers[row as usize];
        self.node_count += u32::from(is_new);
        context.held = context.held + self.node_memory() - before;
        Ok(number)
    }

    /// A tuple of a minimize statement that comes again counts again.
    pub fn forget_costs(&mut self) {
        self.costs = None;
    }

    pub fn host_node(&mut self, node: i64) -> u32 {
        let number = *self.host_nodes.entry(node).or_insert(self.node_count);
        self.node_count = self.node_count.max(number + 1);
        number
    }

    /// Lets the nodes of the backend edges keep their numbers.
    pub(super) fn adopt_nodes(&mut self, backend: &BackendRules) {
        self.node_count = backend.program().edges.iter().map(|edge| edge.from.max(edge.to) + 1).max().unwrap_or(0);
        self.host_nodes.extend(backend.host_nodes());
    }

    fn node_memory(&self) -> usize {
        let of_terms = self.term_nodes.as_ref().map_or(0, |(terms, numbers)| terms.memory() + bytes_of(numbers));
        of_terms + self.host_nodes.capacity() * size_of::<(i64, u32)>()
    }

    pub fn memory(&self) -> usize {
        let counted = self.costs.iter().chain(&self.shown).map(|(tuples, lits)| tuples.memory() + bytes_of(lits));
        counted.sum::<usize>() + self.answers.as_deref().map_or(0, bytes_of) + self.node_memory()
    }
}

/// Tuples that count once, however many statements give them.
struct TupleSet<'r> {
    tuples: Tuples,
    lits: Vec<Lit>,
    /// A deferred term comes without its rule.
    conditions: Alternatives<Option<&'r Rule>>,
}

impl<'r> TupleSet<'r> {
    fn new(rules: &[Rule], wanted: Directive, earlier: Counted, limits: &mut Limits) -> Result<Self> {
        let rules = rules.iter().filter(|rule| matches!(rule.head, Head::Directive(kind, _) if kind == wanted));
        let width = rules.map(|rule| rule.body.outputs.len()).max().unwrap_or(0);
        let (tuples, lits) = earlier.unwrap_or_else(|| (Tuples::new(0), Vec::new()));
        Ok(Self { tuples: tuples.widened(width + 1, limits)?, lits, conditions: Alternatives::default() })
    }

    fn add(
        &mut self,
        rule: Option<&'r Rule>,
        cells: &mut Vec<Symbol>,
        condition: &[Lit],
        context: &mut Context,
    ) -> Result<()> {
        let before = self.memory();
        self.conditions.add(self.tuples.insert_padded(cells, context.limits)?.0, rule, condition);
        context.held = context.held + self.memory() - before;
        Ok(())
    }

    fn memory(&self) -> usize {
        self.tuples.memory() + self.conditions.memory()
    }

    /// Calls `visit` with each tuple of this pass, the literal that it had before, if any, and the one that it has now.
    fn finish(
        mut self,
        context: &mut Context,
        mut visit: impl FnMut(&[Symbol], Option<Lit>, Lit, &mut Context) -> Result<()>,
    ) -> Result<Counted> {
        self.conditions.finish(|_| true, context.limits)?;
        for entries in self.conditions.by_tuple() {
            let (rule, row) = (entries[0].data, entries[0].tuple);
            context.tick(4 * entries.len())?;
            context.output.program.set_origin(rule.map(|rule| rule.origin).unwrap_or_default());
            let mut lit = self.conditions.literal(entries, false, &mut context.output)?;
            let before = self.lits.get(row as usize).copied();
            if let Some(before) = before {
                lit = context.output.any(&[before, lit])?;
                self.lits[row as usize] = lit;
            } else {
                self.lits.push(lit);
            }
            visit(self.tuples.row(row), before, lit, context)
                .map_err(|error| rule.iter().fold(error, |error, rule| locate(error, &rule.file, rule.span)))?;
        }
        Ok(Some((self.tuples, self.lits)))
    }
}

pub(super) struct Directives<'r> {
    costs: TupleSet<'r>,
    pub sums: SumCosts<'r>,
    shown: TupleSet<'r>,
    directives: DirectiveState,
    /// The externals of earlier steps that it has declared again.
    pub redeclared: Vec<Atom>,
}

impl<'r> Directives<'r> {
    pub fn new(rules: &[Rule], mut directives: DirectiveState, limits: &mut Limits) -> Result<Self> {
        let costs = TupleSet::new(rules, Directive::Minimize, directives.costs.take(), limits)?;
        let shown = TupleSet::new(rules, Directive::Show, directives.shown.take(), limits)?;
        Ok(Self { costs, sums: SumCosts::default(), shown, directives, redeclared: Vec::new() })
    }

    /// Reads ahead for the instances of a statement.
    pub fn prefetch(&self, kind: Directive, solutions: &Solutions) {
        match kind {
            Directive::Minimize => self.costs.tuples.prefetch_padded(solutions.all_outputs()),
            Directive::Show => self.shown.tuples.prefetch_padded(solutions.all_outputs()),
            _ => {}
        }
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
                match kind {
                    Directive::External => self.external(rule, (relation, atom), terms[0], context)?,
                    Directive::Query => self.answer(relation, atom, context)?,
                    _ => add_about_atom(rule, (relation, atom), terms, body, context)?,
                }
            }
            (Directive::Minimize, _) => match cells[..2].iter().find(|&&it| context.symbols.as_integer(it).is_none()) {
                Some(&wrong) => context.warn_ignored(rule.span, wrong, "an integer, as weights and priorities must be"),
                None => self.costs.add(Some(rule), cells, body, context)?,
            },
            (Directive::Show, _) => self.shown.add(Some(rule), cells, body, context)?,
            _ => {
                let (from, to) =
                    (self.directives.term_node(cells[0], context)?, self.directives.term_node(cells[1], context)?);
                let condition = context.output.all(body)?;
                context.output.program.edges.push(Edge { from, to, condition });
            }
        }
        Ok(())
    }

    pub fn show(&mut self, Show { term, condition }: Show, context: &mut Context) -> Result<()> {
        self.shown.add(None, &mut vec![term], &[condition], context)
    }

    fn answer(&mut self, relation: RelationId, cells: &[Symbol], context: &mut Context) -> Result<()> {
        let condition = context.store[relation].find(cells).map_or(Lit::FALSE, |state| state.lit(context.faithful));
        let term = context.store[relation].symbol(cells, &mut context.symbols);
        context.admit_shown(term)?;
        context.held += 2 * size_of::<Show>();
        self.directives.answers.get_or_insert_default().push(Show { term, condition });
        Ok(())
    }

    /// Within a step the first declaration counts, and a later step may give another value.
    fn external(
        &mut self,
        rule: &Rule,
        atom: (RelationId, &[Symbol]),
        value: Symbol,
        context: &mut Context,
    ) -> Result<()> {
        let Some(value) = named(value, &EXTERNAL_VALUES, &context.symbols) else {
            context.warn_ignored(rule.span, value, "`true`, `false`, `free` or `release`");
            return Ok(());
        };
        let state = context.declare(atom.0, atom.1)?;
        match state.atom().filter(|&atom| !state.is_fact() && !context.is_closed(atom)) {
            Some(atom) if atom.index() < context.redeclarable_atoms => {
                context.output.program.set_external(atom, value);
                self.redeclared.push(atom);
            }
            Some(atom) => context.output.program.externals.insert_if_absent(atom, value),
            None => {}
        }
        Ok(())
    }

    pub fn finish(mut self, context: &mut Context) -> Result<DirectiveState> {
        for SumCost { rule, cells, sum, condition } in self.sums.state(&self.costs.tuples, context)? {
            context.output.program.set_origin(rule.origin);
            for_each_value((&sum, &condition), None, context, |value, condition, context| {
                self.costs.add(Some(rule), &mut [&[value], &cells[1..]].concat(), condition, context)
            })?;
        }
        let costs = self.costs.finish(context, |tuple, before, lit, context| {
            let [weight, priority] = [tuple[0], tuple[1]].map(|term| context.symbols.as_integer(term).unwrap_or(0));
            let lit = before.map_or(Ok(lit), |before| context.output.all(&[!before, lit]))?;
            context.output.program.minimize(priority, &[(lit, weight)])
        })?;
        let mut widened = FxHashMap::default();
        let shown = self.shown.finish(context, |tuple, before, condition, context| {
            match before {
                Some(before) => drop(widened.insert((tuple[0], before), condition)),
                None => context.show(tuple[0], condition)?,
            }
            Ok(())
        })?;
        for show in context.output.program.shows.iter_mut().take_while(|_| !widened.is_empty()) {
            show.condition = widened.get(&(show.term, show.condition)).copied().unwrap_or(show.condition);
        }
        if let Some(answers) = &self.directives.answers {
            context.output.program.shows.clone_from(answers);
        }
        Ok(DirectiveState { costs, shown, ..self.directives })
    }
}

/// A projection or a heuristic.
fn add_about_atom(
    rule: &Rule,
    (relation, cells): (RelationId, &[Symbol]),
    terms: &[Symbol],
    body: &[Lit],
    context: &mut Context,
) -> Result<()> {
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
