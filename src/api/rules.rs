//! Ground rules in the user's words, for repairs, conflicts, derivations and verdicts.

use std::fmt;

use super::OwnedTerm;
use super::snapshot::Ground;
use crate::error::Place;
use crate::ground::{Atom, Lit, RuleId};
use crate::syntax::Substitution;

/// One instance of a rule. It displays as its text, with its place and its variables in a comment.
///
/// Its terms say again what its text does, and take no part in comparisons. One of more than 10,000 bytes may be the
/// start of its text, as a [`crate::Node::Verbatim`].
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct GroundRule {
    /// Where its source rule stands, unless the host built it.
    pub place: Option<Place>,
    /// The rule on one line. The bounds of a choice read as the constraint that they are.
    pub text: String,
    /// The names and the values of the source rule's global variables.
    pub variables: Vec<(String, String)>,
    /// Those values as terms.
    pub values: Vec<OwnedTerm>,
    /// The named atoms of its head. A source rule, and one that another process has sent, lists no atoms.
    pub head: Vec<OwnedTerm>,
    /// Those of its body that stand without `not`. Aggregates and conditions are left out.
    pub positive: Vec<OwnedTerm>,
    /// Those that stand under `not`.
    pub negative: Vec<OwnedTerm>,
}

impl PartialEq for GroundRule {
    fn eq(&self, other: &Self) -> bool {
        (&self.place, &self.text, &self.variables) == (&other.place, &other.text, &other.variables)
    }
}

impl GroundRule {
    /// A rule from its parts, as another process has sent them. With the line 0 it has no place.
    pub fn new(text: String, file: &str, line: u32, column: u32, variables: Vec<(String, String)>) -> Self {
        let values = variables.iter().map(|variable| OwnedTerm::from_excerpt(&variable.1)).collect();
        Self { place: (line > 0).then(|| Place::new(file, line, column, 0)), variables, values, ..Self::unplaced(text) }
    }

    pub(super) fn unplaced(text: String) -> Self {
        let (variables, values, head, positive, negative) = Default::default();
        Self { place: None, text, variables, values, head, positive, negative }
    }

    /// The constraint whose body is one literal, with this text.
    pub(super) fn constraint(literal: &str, atom: Option<OwnedTerm>, is_negative: bool) -> Self {
        let (rule, atoms) = (Self::unplaced(format!(":- {literal}.")), Vec::from_iter(atom));
        if is_negative { Self { negative: atoms, ..rule } } else { Self { positive: atoms, ..rule } }
    }
}

impl fmt::Display for GroundRule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)?;
        self.place.iter().try_for_each(|place| write!(out, "  % {}:{}", place.file, place.line))?;
        self.variables.iter().try_for_each(|(name, value)| write!(out, ", {name}={value}"))
    }
}

impl Ground {
    pub fn is_named(&self, atom: Atom) -> bool {
        self.names().1.name(atom).is_some()
    }

    pub fn lit_text(&self, lit: Lit) -> String {
        let (symbols, names) = self.names();
        names.lit_text(symbols, lit)
    }

    pub fn term(&self, atom: Atom) -> Option<OwnedTerm> {
        let (symbols, names) = self.names();
        names.name(atom).map(|name| OwnedTerm::excerpt(symbols, name))
    }

    /// An assumption, as the constraint that it amounts to.
    pub fn assumption(&self, lit: Lit) -> GroundRule {
        GroundRule::constraint(&self.lit_text(!lit), self.term(lit.atom()), !lit.is_negative())
    }

    pub fn acyclicity() -> GroundRule {
        GroundRule::unplaced("% the edges have no cycle".into())
    }

    pub fn rule(&self, id: RuleId) -> GroundRule {
        let (program, (symbols, names)) = (self.program(), self.names());
        let (rule, place) = (program.rule(id), program.place(id));
        let body = |is_negative: bool| {
            rule.body
                .iter()
                .filter(|lit| lit.is_negative() == is_negative)
                .filter_map(|lit| self.term(lit.atom()))
                .collect()
        };
        let head = rule.head.iter().filter_map(|&atom| self.term(atom)).collect();
        let atoms = GroundRule {
            place,
            head,
            positive: body(false),
            negative: body(true),
            ..GroundRule::unplaced(String::new())
        };
        let Some(instance) = self.grounding.trace.instance(id) else {
            return GroundRule { text: names.rule_text(program, symbols, id), ..atoms };
        };
        let mut substitution = instance.substitution(symbols);
        if let (&[chosen], true) = (rule.head, rule.is_choice()) {
            // The other elements of the choice, and its bounds, are rules of their own.
            substitution.head = Some(format!("{{{}}}", self.lit_text(chosen.positive())));
        }
        // A ground body has lost the comparisons, which say little once it has atoms.
        let speaks = !rule.body.is_empty() || !rule.head.is_empty();
        let text = if instance.is_flat() && speaks && rule.body.iter().all(|lit| self.is_named(lit.atom())) {
            names.rule_text(program, symbols, id)
        } else {
            instance.text(&substitution, rule.head.is_empty())
        };
        let values = instance.values().map(|value| OwnedTerm::excerpt(symbols, value)).collect();
        GroundRule { text, variables: substitution.variables, values, ..atoms }
    }

    /// The source rule behind a ground rule, with its variables.
    pub fn source_rule(&self, id: RuleId) -> GroundRule {
        let Some(instance) = self.grounding.trace.instance(id) else { return self.rule(id) };
        let text = instance.text(&Substitution::default(), self.program().rule(id).head.is_empty());
        GroundRule { place: self.program().place(id), ..GroundRule::unplaced(text) }
    }

    /// Rules that take a model away. The constraint on `p` and `-p` was never written, and gets the place of the first
    /// rule for `-p`.
    pub fn blame(&self, rules: &[RuleId]) -> Vec<GroundRule> {
        let program = self.program();
        let negated = |id| program.rule(id).body.last().map(|lit| lit.atom()).filter(|_| program.rule(id).auxiliary);
        let mut places: rustc_hash::FxHashMap<Atom, Option<Place>> =
            rules.iter().filter_map(|&id| Some((negated(id)?, None))).collect();
        for (rule, id) in program.rules().zip((0..).map(RuleId)).take(if places.is_empty() { 0 } else { usize::MAX }) {
            for atom in rule.head {
                if let Some(place @ None) = places.get_mut(atom) {
                    *place = program.place(id);
                }
            }
        }
        let describe = |&id| match negated(id) {
            Some(atom) => GroundRule { place: places[&atom].clone(), ..self.rule(id) },
            None => self.rule(id),
        };
        rules.iter().map(describe).collect()
    }
}
