//! Warns of atoms that no rule derives, which are mostly typos, and says what may have been meant.

use rustc_hash::FxHashSet;

use super::load::Loaded;
use crate::error::{Diagnostic, Result, WarningCode};
use crate::grounder::Source;
use crate::grounder::compile::HIDDEN;
use crate::grounder::context::Context;
use crate::grounder::pass::{Pass, PassKind};
use crate::grounder::schedule::Heads;
use crate::grounder::store::{State, split_atom};
use crate::grounder::warnings::shortened;
use crate::symbol::{Symbol, SymbolMap, SymbolTable, Value};
use crate::syntax::ast::{BodyItem, Literal, Signature, Statement, root};
use crate::syntax::{Parser, SourceFile, Span};

/// Comparing a name with more predicates than this would take longer than grounding them.
const MOST_CANDIDATES: usize = 10_000;

struct Checker<'a> {
    heads: &'a Heads,
    defined: &'a mut FxHashSet<Signature>,
    /// Earlier passes have met the relations below this number.
    known_relations: usize,
    /// If it is grounded in steps, so that its other parts may follow.
    stepped: Option<&'a Source>,
}

/// The store must hold the facts and the backend atoms, and nothing that this pass derives from them.
pub(super) fn warn_of_undefined(
    (pass, loaded): (&Pass, &Loaded),
    heads: &Heads,
    (defined, known_relations): (&mut FxHashSet<Signature>, usize),
    context: &mut Context,
) -> Result<()> {
    let stepped = Some(pass.portions[0].source).filter(|it| pass.kind == PassKind::Parts || !it.steps.is_empty());
    let mut checker = Checker { heads, defined, known_relations, stepped };
    for rule in &loaded.rules {
        for (atom, _) in rule.atoms() {
            checker.check(atom.occurrence.signature, &rule.file, |_| atom.occurrence.span, context)?;
        }
    }
    let mut is_checked = SymbolMap::default();
    let is_any_undefined = checker.doubts_any(loaded.atoms.all.iter(), context)?;
    for chunk in loaded.instances.iter().map(|instance| &instance.chunk).filter(|_| is_any_undefined) {
        for rule in chunk.plain.iter() {
            context.tick(1 + rule.body.len())?;
            for (place, literal) in rule.body.iter().enumerate() {
                if std::mem::replace(is_checked.entry(literal.atom), true) {
                    continue;
                }
                let Some((signature, _)) = split_atom(context.symbols.value(literal.atom)) else { continue };
                let span = |symbols: &mut SymbolTable| span_in_body(&chunk.file, rule.offset, place, symbols);
                checker.check(signature, &chunk.file, span, context)?;
            }
        }
    }
    loaded.declared.iter().try_for_each(|(file, signature, span)| checker.check(*signature, file, |_| *span, context))
}

/// Counts as defined the atoms without arguments that have a rule but no instance, which a later pass would not know.
pub(super) fn define_underived(
    loaded: &Loaded,
    defined: &mut FxHashSet<Signature>,
    context: &mut Context,
) -> Result<()> {
    for head in loaded.rules.iter().flat_map(|rule| rule.heads()) {
        context.tick(4)?;
        defined.extend(Some(head.signature).filter(|&it| it.arity == 0 && !is_stored(it, context)));
    }
    for atom in loaded.atoms.heads.iter() {
        context.tick(2)?;
        if context.store.find_atom(atom, &context.symbols).is_none() {
            defined.extend(split_atom(context.symbols.value(atom)).map(|atom| atom.0));
        }
    }
    Ok(())
}

impl Checker<'_> {
    fn doubts_any(&self, atoms: impl Iterator<Item = Symbol>, context: &mut Context) -> Result<bool> {
        for atom in atoms {
            context.tick(1)?;
            let signature = split_atom(context.symbols.value(atom)).map(|atom| atom.0);
            if signature.is_some_and(|it| !self.heads.derives(it) && !is_stored(it, context)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn check(
        &mut self,
        signature: Signature,
        file: &SourceFile,
        span: impl FnOnce(&mut SymbolTable) -> Span,
        context: &mut Context,
    ) -> Result<()> {
        context.tick(3)?;
        if context.warnings.is_full() || self.heads.derives(signature) || is_stored(signature, context) {
            return Ok(());
        }
        let relation = context.store.find_relation(signature).filter(|_| signature.arity > 0);
        let is_known = relation.is_some_and(|relation| relation.index() < self.known_relations);
        let may_follow = |source: &Source| source.has_part_for(context.symbols.text(signature.name));
        if !is_known && self.defined.insert(signature) && !self.stepped.is_some_and(may_follow) {
            let (span, symbols, store) = (span(&mut context.symbols), &context.symbols, &context.store);
            let stored = store.predicates().map(|id| &store[id]).flat_map(|relation| {
                let rows = if relation.signature.is_some() { relation.len().min(1) } else { relation.len() };
                (0..rows).filter_map(|row| relation.signature_of(relation.tuples.row(row), symbols))
            });
            context.warnings.add(file, span, || warning(signature, self.heads.signatures().chain(stored), symbols));
        }
        Ok(())
    }
}

fn is_stored(signature: Signature, context: &Context) -> bool {
    let Some(relation) = context.store.find_relation(signature).map(|id| &context.store[id]) else { return false };
    // A faithful grounding has by now numbered the atoms of plain bodies too, but only backend ones define a predicate.
    let is_backend = |state: &State| state.atom().is_some_and(|it| it.index() < context.backend_atoms);
    if signature.arity > 0 {
        return relation.len() > 0 || relation.awaited_states.first().is_some_and(is_backend);
    }
    let atom =
        context.symbols.find(Value::Function { name: signature.name, arguments: &[], negated: signature.negated });
    atom.is_some_and(|atom| relation.find(&[atom]).or(relation.find_awaited(&[atom]).filter(is_backend)).is_some())
}

/// Plain rules keep no spans, so the rule is parsed again.
fn span_in_body(file: &SourceFile, offset: u32, place: usize, symbols: &mut SymbolTable) -> Span {
    if let Some(Ok(Statement::Rule(rule))) = Parser::new(&file.text, offset, symbols).next_statement()
        && let Some(BodyItem::Literal(Literal::Atom(_, atom))) = rule.body.get(place)
    {
        return root(atom).span;
    }
    Span { start: offset, end: offset }
}

fn warning(missing: Signature, defined: impl Iterator<Item = Signature>, symbols: &SymbolTable) -> Diagnostic {
    let name = |it: Signature| format!("{}{}", if it.negated { "-" } else { "" }, shortened(symbols.text(it.name)));
    let wanted = name(missing);
    let nearest = (defined.take(MOST_CANDIDATES).map(|it| (name(it), it.arity)))
        .filter(|(other, _)| !other.starts_with(HIDDEN))
        .map(|(other, arity)| (strsim::osa_distance(&wanted, &other), arity.abs_diff(missing.arity), other, arity))
        .filter(|&(distance, arities, ..)| distance == 0 || arities == 0 && distance <= wanted.len() / 3)
        .min();
    let text = format!("{wanted}/{}", missing.arity);
    Diagnostic::warning(WarningCode::AtomUndefined, format!("no rule derives `{text}`, so it is false")).with_hint(
        match nearest {
            Some((.., name, arity)) => format!("did you mean `{name}/{arity}`?"),
            None => format!("if that is intended, say so with `#defined {text}.`"),
        },
    )
}
