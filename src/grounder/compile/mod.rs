//! From the syntax tree of a rule to compiled rules: pools are multiplied out, constants replaced, terms flattened
//! into goals, choices split from their bounds, and each scope is checked for safety.

mod bounds;
mod evident;
mod goal;
mod literals;
mod pools;
mod rules;
mod safety;
mod terms;
mod theory;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::evident::is_evidently_safe;
pub(super) use self::goal::{
    AtomGoal, Consequence, Element, Goal, Head, Key, Keys, Nested, NestedKind, Occurrence, Op, Rule, Scope, Slot,
    SlotKind, Slots, TheoryPart, TheoryRole, Timing,
};
pub(super) use self::literals::HIDDEN;
use self::pools::Choices;
pub(super) use self::safety::{bound_slots, has_distinct_outputs, is_invertible, is_safe};
use super::constants::Constants;
use super::theory::Grammars;
use crate::error::Result;
use crate::ground::Origin;
use crate::runtime::Limits;
use crate::symbol::{Name, Symbol, SymbolTable};
use crate::syntax::ast::{self, Node};
use crate::syntax::{Fault, SourceFile, Span};

/// A scope that is being built.
#[derive(Default)]
struct Frame {
    scope: Scope,
    variables: FxHashMap<Name, Slot>,
    /// The scopes within see the variables whose slots lie below this.
    visible: u32,
    /// For each slot that is the result of a goal, that goal.
    definitions: FxHashMap<u32, usize>,
    /// Its atoms may count against the rule. A projection only follows from its atoms, which is not enough there.
    is_nonmonotone: bool,
}

/// A rule of the text, with where it stands.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub rule: &'a ast::Rule,
    pub file: &'a Arc<SourceFile>,
    pub origin: Origin,
}

pub(super) struct Compiler<'a, 'l> {
    pub symbols: &'a mut SymbolTable,
    pub limits: &'a mut Limits<'l>,
    /// With none, the rules are only checked, and any constant may yet turn out to be an integer.
    constants: Option<&'a Constants>,
    /// With none, theory atoms are only checked for safety, as their definitions may yet come.
    pub grammars: Option<Grammars<'a>>,
    /// The theory atoms that it has compiled.
    theory_parts: usize,
    /// Whether `p(X,_)` in a positive literal gives way to a predicate without that argument.
    projects_positive_literals: bool,
    pub rules: Vec<Rule>,
    pub faults: Vec<Fault>,
    /// Operations on constants that have no value.
    pub undefined: Vec<Span>,
    /// The bytes held, by the caller and by `rules`.
    pub held: usize,
    /// Goes into the names that it makes up, so that a later step makes up others.
    pub serial: usize,
    /// Those of the part at hand, which `constants` has too.
    pub parameters: Option<Arc<[(Name, Symbol)]>>,
    frames: Vec<Frame>,
    choices: Choices,
    /// The alternatives of the present rule's terms that have pools, by where each term starts in memory.
    unpooled: FxHashMap<*const Node, Rc<[Vec<Node>]>>,
    /// While a counted comparison is compiled: what tells its instances apart. As in clingo, that is its variables,
    /// but in place of those within an interval or a call, the value of that.
    counted: Option<Slots>,
    projections: FxHashSet<Name>,
    /// The rules that define new projections, still to be compiled.
    projection_rules: Vec<ast::Rule>,
}

impl<'a, 'l> Compiler<'a, 'l> {
    pub fn new(
        symbols: &'a mut SymbolTable,
        limits: &'a mut Limits<'l>,
        constants: Option<&'a Constants>,
        faithful: bool,
    ) -> Self {
        Self {
            symbols,
            limits,
            constants,
            grammars: None,
            theory_parts: 0,
            projects_positive_literals: !faithful,
            rules: Vec::new(),
            faults: Vec::new(),
            undefined: Vec::new(),
            held: 0,
            serial: 0,
            parameters: None,
            frames: Vec::new(),
            choices: Choices::default(),
            unpooled: FxHashMap::default(),
            counted: None,
            projections: FxHashSet::default(),
            projection_rules: Vec::new(),
        }
    }

    /// Adds to `rules`, or to `faults`. It fails only when a limit is reached.
    pub fn compile(&mut self, written: Written<'_>) -> Result<()> {
        self.statement(written, false)?;
        while let Some(rule) = self.projection_rules.pop() {
            self.statement(Written { rule: &rule, ..written }, true)?;
        }
        self.unpooled.clear();
        self.symbols.check_room()
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("terms are compiled within a scope")
    }

    /// Runs `build` in a new scope, once for each way to choose among the pools that it meets.
    fn for_each_choice(&mut self, mut build: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let outer = std::mem::take(&mut self.choices);
        loop {
            let scope = Scope { slots: Vec::with_capacity(8), ..Scope::default() };
            self.frames.push(Frame { scope, ..Frame::default() });
            build(self)?;
            self.frames.pop();
            self.limits.tick(20)?;
            if !self.choices.advance() {
                self.choices = outer;
                return Ok(());
            }
        }
    }

    fn fault(&mut self, fault: Fault) {
        if self.faults.len() < 100 && self.faults.iter().all(|known| known.span != fault.span) {
            self.faults.push(fault);
        }
    }
}
