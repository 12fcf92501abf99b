//! The statements of a grounding, for hosts that watch a program grow or solve it themselves.

use rustc_hash::FxHashSet;

use super::term::nodes_of;
use super::{FunctionError, GroundLiteral, Grounding, Node, TheoryAtom, TheoryAtoms};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::format::{external_keyword, keyword};
use crate::ground::{Extent, ExternalValue, GroundProgram, HeadKind, HeuristicKind, Lit, RuleId};
use crate::runtime::Limits;
use crate::symbol::Sizes;

/// A statement of a ground program. Each condition and each body without weights is a conjunction.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are those of the statements that a host adds")]
pub enum Statement<'a> {
    Rule {
        kind: HeadKind,
        head: &'a [GroundLiteral],
        body: &'a [GroundLiteral],
    },
    /// A negative weight means what it does in `#sum`.
    WeightRule {
        kind: HeadKind,
        head: &'a [GroundLiteral],
        bound: i64,
        body: &'a [(GroundLiteral, i64)],
    },
    /// Adds to the costs of a priority. The constant counts in every model.
    Minimize {
        priority: i64,
        terms: &'a [(GroundLiteral, i64)],
        constant: i64,
    },
    Project(&'a [GroundLiteral]),
    /// A shown term or atom. A fact has an empty condition, and in most cases no rule.
    Show {
        term: &'a [Node<'a>],
        condition: &'a [GroundLiteral],
    },
    /// It counts until the atom gets a rule.
    External {
        atom: GroundLiteral,
        value: ExternalValue,
    },
    Assume(&'a [GroundLiteral]),
    Heuristic {
        atom: GroundLiteral,
        kind: HeuristicKind,
        value: i64,
        priority: u64,
        condition: &'a [GroundLiteral],
    },
    Edge {
        from: u32,
        to: u32,
        condition: &'a [GroundLiteral],
    },
    /// Its atom is free, unless it has a rule or is external.
    TheoryAtom(TheoryAtom<'a>),
}

type Visit<'v> = &'v mut dyn FnMut(Statement<'_>) -> Result<()>;

impl Grounding {
    /// Passes `observer` each statement that this grounding has beyond an `earlier` one of its program, or all.
    ///
    /// While the host holds the grounding that it took right after a step, the later ones extend that, and keep its
    /// numbers. The observer's error ends the call with [`ErrorKind::Function`].
    pub fn observe(
        &self,
        earlier: Option<&Self>,
        mut observer: impl FnMut(Statement<'_>) -> Result<(), FunctionError>,
    ) -> Result<()> {
        let (grounding, nothing) = (&self.vocabulary.ground.grounding, GroundProgram::default());
        let earlier = earlier.map(|earlier| &earlier.vocabulary.ground.grounding);
        if earlier.is_some_and(|earlier| !grounding.extends(earlier)) {
            let hint = "take each grounding right after a step, while the program has no groups";
            let refusal =
                Diagnostic::error("argument", "this grounding does not extend the earlier one").with_hint(hint);
            return Err(Error::from_diagnostics(ErrorKind::Argument, vec![refusal]));
        }
        let (program, before) = (&*grounding.program, earlier.map_or(&nothing, |earlier| &earlier.program));
        let visit = &mut |statement: Statement<'_>| {
            if let Statement::TheoryAtom(atom) = statement {
                self.admit_theory_atoms([atom])?;
            }
            observer(statement)
                .map_err(|cause| Error::new(ErrorKind::Function, format!("the observer has failed: {cause}")))
        };
        statements_since(program, &Extent::of(before), visit)?;
        let released = program.externals.iter().filter(|external| *external.1 == ExternalValue::Release);
        for (atom, value) in program.declared_externals().into_iter().chain(released.map(|(&atom, &it)| (atom, it))) {
            if before.externals.get(&atom) != Some(&value) {
                visit(Statement::External { atom: GroundLiteral::of_open(atom.positive()), value })?;
            }
        }
        let mut known: FxHashSet<_> = before.shows.iter().map(|show| (show.term, show.condition)).collect();
        let (mut sizes, mut term) = (Sizes::default(), Vec::new());
        for show in
            program.shows.iter().filter(|it| it.condition != Lit::FALSE && known.insert((it.term, it.condition)))
        {
            let size = sizes.admit(show.term, &grounding.symbols, "observed")?;
            self.limits().hold(if size.is_long() { size.as_nodes() } else { 0 })?;
            term.clear();
            term.extend(nodes_of(&grounding.symbols, show.term));
            visit(Statement::Show { term: &term, condition: GroundLiteral::of(show.condition).as_slice() })?;
        }
        Ok(())
    }
}

/// The statements that a program has got since it had an extent, but for shown terms and externals, which may change.
pub(crate) fn statements_since(program: &GroundProgram, from: &Extent, visit: Visit) -> Result<()> {
    let (mut head, mut body, mut weighted) = (Vec::new(), Vec::new(), Vec::new());
    for rule in (from.rules..program.rule_count()).map(|index| program.rule(RuleId(index as u32))) {
        fill(&mut head, rule.head.iter().map(|atom| atom.positive()));
        if let Some(sum) = rule.sum {
            let bound = sum.bound.saturating_sub(fill_weighted(&mut weighted, rule.weighted_body()));
            visit(Statement::WeightRule { kind: rule.kind, head: &head, bound, body: &weighted })?;
        } else if !rule.body.contains(&Lit::FALSE) {
            fill(&mut body, rule.body.iter().copied());
            visit(Statement::Rule { kind: rule.kind, head: &head, body: &body })?;
        }
    }
    for constraint in &program.lazy[from.lazy..] {
        constraint.for_each_instance(
            |_| true,
            &mut Limits::default(),
            |lits, _| {
                fill(&mut body, lits.iter().copied());
                visit(Statement::Rule { kind: HeadKind::Disjunction, head: &[], body: &body })
            },
        )?;
    }
    for (priority, terms) in Extent::of(program).costs_since(from, program) {
        let constant = fill_weighted(&mut weighted, terms.iter().copied());
        visit(Statement::Minimize { priority, terms: &weighted, constant })?;
    }
    if let Some(atoms) = program.projection.as_ref().filter(|atoms| from.projected != Some(atoms.len())) {
        fill(&mut head, atoms[from.projected.unwrap_or(0)..].iter().map(|atom| atom.positive()));
        visit(Statement::Project(&head))?;
    }
    let assumptions = &program.assumptions[from.assumptions..];
    fill(&mut body, assumptions.iter().copied());
    if assumptions.contains(&Lit::FALSE) {
        visit(Statement::Rule { kind: HeadKind::Disjunction, head: &[], body: &[] })?;
    } else if !body.is_empty() {
        visit(Statement::Assume(&body))?;
    }
    for it in program.heuristics[from.heuristics..].iter().filter(|it| it.condition != Lit::FALSE) {
        let (atom, condition) = (GroundLiteral::of_open(it.atom.positive()), GroundLiteral::of(it.condition));
        let (kind, value, priority) = (it.kind, it.value, it.priority);
        visit(Statement::Heuristic { atom, kind, value, priority, condition: condition.as_slice() })?;
    }
    for edge in program.edges[from.edges..].iter().filter(|edge| edge.condition != Lit::FALSE) {
        visit(Statement::Edge {
            from: edge.from,
            to: edge.to,
            condition: GroundLiteral::of(edge.condition).as_slice(),
        })?;
    }
    let atoms = TheoryAtoms::new(program);
    (from.theory_atoms..atoms.len())
        .filter_map(|id| atoms.get(id))
        .try_for_each(|atom| visit(Statement::TheoryAtom(atom)))
}

/// Leaves the constants out.
fn fill(list: &mut Vec<GroundLiteral>, lits: impl Iterator<Item = Lit>) {
    list.clear();
    list.extend(lits.filter_map(GroundLiteral::of));
}

/// Likewise, and returns the weight of those that are true.
fn fill_weighted(list: &mut Vec<(GroundLiteral, i64)>, terms: impl Iterator<Item = (Lit, i64)> + Clone) -> i64 {
    list.clear();
    list.extend(terms.clone().filter_map(|(lit, weight)| Some((GroundLiteral::of(lit)?, weight))));
    terms.filter(|term| term.0 == Lit::TRUE).map(|term| term.1).sum()
}

impl<'a> Statement<'a> {
    /// The statement as one structured term, such as `rule(choice,(1,2),(-3,))`.
    pub fn nodes(self) -> Vec<Node<'a>> {
        let word = |word| Node::function(word, 0);
        let kind_of = |kind| word(if kind == HeadKind::Choice { "choice" } else { "disjunction" });
        let list = |items: &'a [GroundLiteral]| {
            std::iter::once(Node::function("", items.len())).chain(items.iter().map(|&item| item.into()))
        };
        let weighted = |items: &'a [(GroundLiteral, i64)]| {
            let pairs =
                items.iter().flat_map(|&(it, weight)| [Node::function("", 2), it.into(), Node::Integer(weight)]);
            std::iter::once(Node::function("", items.len())).chain(pairs)
        };
        let mut out = Vec::new();
        match self {
            Self::Rule { kind, head, body } => {
                out.extend([Node::function("rule", 3), kind_of(kind)].into_iter().chain(list(head)).chain(list(body)));
            }
            Self::WeightRule { kind, head, bound, body } => {
                out.extend([Node::function("weight_rule", 4), kind_of(kind)]);
                out.extend(list(head).chain([Node::Integer(bound)]).chain(weighted(body)));
            }
            Self::Minimize { priority, terms, constant } => {
                out.extend([Node::function("minimize", 3), Node::Integer(priority)]);
                out.extend(weighted(terms).chain([Node::Integer(constant)]));
            }
            Self::Project(atoms) => out.extend(std::iter::once(Node::function("project", 1)).chain(list(atoms))),
            Self::Show { term, condition } => {
                out.push(Node::function("show", 2));
                out.extend(term.iter().copied().chain(list(condition)));
            }
            Self::External { atom, value } => {
                out.extend([Node::function("external", 2), atom.into(), word(external_keyword(value))]);
            }
            Self::Assume(literals) => out.extend(std::iter::once(Node::function("assume", 1)).chain(list(literals))),
            Self::Heuristic { atom, kind, value, priority, condition } => {
                out.extend([Node::function("heuristic", 5), atom.into(), word(keyword(kind)), Node::Integer(value)]);
                out.extend(
                    std::iter::once(Node::Integer(priority.try_into().unwrap_or(i64::MAX))).chain(list(condition)),
                );
            }
            Self::Edge { from, to, condition } => {
                out.extend([Node::function("edge", 3), Node::Integer(from.into()), Node::Integer(to.into())]);
                out.extend(list(condition));
            }
            Self::TheoryAtom(atom) => atom.append_nodes(&mut out),
        }
        out
    }
}
