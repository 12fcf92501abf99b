//! Multi-shot solving by clingo's rules, for a library that takes clingo's place.
//!
//! A [`Grounder`] grounds the parts of a [`Program`] as its host names them, into one ground program that only grows.
//! Atoms and literals are the numbers of that program, signed as in aspif. A step is all that comes between two
//! searches. Unlike a program's own steps, nothing here can be taken back, explained or repaired.
//!
//! ```
//! use myrmex::multishot::Grounder;
//! use myrmex::{Node, Program, Solver};
//!
//! let (mut program, mut grounder) = (Program::new(), Grounder::new());
//! let mut solver = Solver::new(&program);
//! program.add_text("{ a; b }.")?;
//! grounder.ground(&program, &[Node::function("base", 0)], |_, _| Ok(Vec::new()))?;
//! let a = grounder.add_atom(&[Node::function("a", 0)])?;
//! grounder.begin_search(&program, &mut solver, &[a])?;
//! assert_eq!(solver.count(10)?, 2);
//! grounder.end_search(&mut solver);
//! # Ok::<(), myrmex::Error>(())
//! ```

mod atoms;
mod backend;
mod models;
mod numbering;
mod observe;
mod search;
mod theory;

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use self::atoms::FactNumbers;
pub use self::atoms::SymbolicAtom;
use self::backend::Heads;
pub use self::models::TermId;
use self::numbering::Numbering;
pub use self::observe::{Checkpoint, Output};
use self::search::Searches;
use super::term::{self, nodes_of};
use super::{Call, FunctionError, Node, Program};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::ground::{Atom, ExternalValue, GroundProgram, Lit, RuleId, Show};
use crate::grounder::multishot::Parts;
pub use crate::grounder::multishot::Position;
use crate::grounder::{Function, Functions, Grounding, Site, Source};

/// The grounding of one program, and the state of its externals. All its calls must be given that same program.
pub struct Grounder {
    /// A solver shares it during a search, and at no other time.
    grounding: Arc<Grounding>,
    parts: Parts,
    /// The values that the host has given to externals. They travel in requests, so that the program stays the same.
    values: BTreeMap<Atom, ExternalValue>,
    facts: Mutex<FactNumbers>,
    /// The atoms that the host has named since the last pass, in their order.
    named: Vec<(Atom, Position)>,
    numbering: Numbering,
    heads: Mutex<Heads>,
    searches: Searches,
    /// The show statements as the host has last had them, once it observes.
    observed_shows: Option<Vec<Show>>,
    /// No statement has an atom from this number on.
    used_atoms: usize,
    has_begun: bool,
    /// The program has changed since the last step.
    has_changed: bool,
    is_conflicting: bool,
}

impl Default for Grounder {
    fn default() -> Self {
        let (parts, values, facts, named, heads, searches) = Default::default();
        Self {
            grounding: Arc::new(Grounding::for_parts(&Source::default())),
            parts,
            values,
            facts,
            named,
            numbering: Numbering::default(),
            heads,
            searches,
            observed_shows: None,
            used_atoms: 1,
            has_begun: false,
            has_changed: false,
            is_conflicting: false,
        }
    }
}

impl Grounder {
    /// One that has grounded nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Grounds the parts that some terms name, such as `base` or `step(3)`, whether or not they were grounded before.
    /// `functions` gives the values of each call of an `@` function, which has a place unless it defines a constant.
    ///
    /// It fails if an atom, a shown term or a cost has an integer of more than 32 bits. After a failure, the grounding
    /// has some of the atoms and rules.
    pub fn ground(
        &mut self,
        program: &Program,
        parts: &[Node<'_>],
        functions: impl Fn(Call<'_>, Option<&Place>) -> Result<Vec<Node<'static>>, FunctionError> + Send + Sync + 'static,
    ) -> Result<()> {
        let places = Mutex::new(FxHashMap::default());
        let function: Function = Arc::new(move |name, arguments, site: Site, symbols| {
            let nodes: Vec<Node> = arguments.iter().flat_map(|&argument| nodes_of(symbols, argument)).collect();
            let call = Call { name: symbols.text(name), arguments: &nodes, argument_count: arguments.len() };
            // Finding a place takes a walk over its text.
            let place = site.map(|(file, span)| {
                let key = (std::ptr::from_ref(file).addr(), span);
                places.lock().entry(key).or_insert_with(|| file.place(span)).clone()
            });
            let values = functions(call, place.as_ref()).map_err(|cause| cause.to_string())?;
            Ok(term::intern(symbols, values))
        });
        let mut functions = Functions::default();
        functions.define(None, Some(function));
        self.pass(program, parts, &functions, true)
    }

    /// Grounds nothing, but takes in the program's new declarations and ground files, and says what is shown of the
    /// atoms that the host has named.
    pub fn update(&mut self, program: &Program) -> Result<()> {
        let is_due =
            !self.has_begun || !self.named.is_empty() || self.parts.lag_behind(&program.snapshot.content.source);
        if is_due { self.pass(program, &[], &Functions::default(), false) } else { Ok(()) }
    }

    /// Whether the program has ground statements that [`Grounder::update`] would take in.
    pub fn lacks_ground_files(&self, program: &Program) -> bool {
        self.parts.lack_ground_files(&program.snapshot.content.source)
    }

    fn pass(&mut self, program: &Program, parts: &[Node<'_>], functions: &Functions, warns: bool) -> Result<()> {
        let source = &program.snapshot.content.source;
        if std::mem::replace(&mut self.has_begun, true) {
            self.edit()?;
        } else {
            (self.grounding, self.has_changed) = (Arc::new(Grounding::for_parts(source)), true);
        }
        let grounding = Arc::make_mut(&mut self.grounding);
        if self.observed_shows.is_some() {
            grounding.number_facts();
        }
        let (atoms, rules) = (grounding.program.atom_count(), grounding.program.rule_count());
        let terms = term::intern(&mut grounding.symbols, parts.iter().copied());
        self.named.clear();
        let grounded = program.supervisor.run(program.snapshot.memory(), |limits, warn| {
            let mut warn = |warning| if warns { warn(warning) } else { drop(warning) };
            grounding.ground_parts((source, &mut self.parts), &terms, functions, limits, &mut warn)
        });
        for atom in grounding.take_redeclared() {
            self.values.remove(&atom);
        }
        let ground = &grounding.program;
        if ground.atom_count() > atoms {
            self.used_atoms = ground.atom_count();
        }
        self.is_conflicting |= (rules..ground.rule_count()).any(|id| always_fails(ground, RuleId(id as u32)));
        grounded?;
        let too_long =
            |integer| Error::new(ErrorKind::Overflow, format!("the number {integer} does not fit in 32 bits"));
        grounding.find_long_integer().map(too_long).map_or(Ok(()), Err)
    }

    /// The grounding, ready for a change of its program.
    fn edit(&mut self) -> Result<&mut Grounding> {
        self.searches.ground = None;
        let grounding = Arc::make_mut(&mut self.grounding);
        if !std::mem::replace(&mut self.has_begun, true) {
            grounding.close_to_backend();
        }
        (self.has_changed, self.searches.settled) = (true, None);
        self.facts.get_mut().hand_over(grounding)?;
        Ok(grounding)
    }

    /// Whether it has had a pass or a statement. If a pass comes first, it starts with the program's table of terms, and
    /// need not look up those of the text.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// Whether it is known that the program has no model, whatever is added to it.
    pub fn is_conflicting(&self) -> bool {
        self.is_conflicting
    }
}

fn always_fails(program: &GroundProgram, id: RuleId) -> bool {
    let rule = program.rule(id);
    rule.head.is_empty() && !rule.is_choice() && rule.sum.is_none() && rule.body.iter().all(|&lit| lit == Lit::TRUE)
}

impl Program {
    /// Like [`Program::add_named_text`], as if the text came after `#program part(parameters).`
    pub fn add_text_to_part(
        &mut self,
        name: &str,
        part: &str,
        parameters: &[&str],
        text: impl AsRef<[u8]>,
    ) -> Result<()> {
        self.read(name, None, |source, input, limits, warn| {
            source.add_text_to_part(input, (part, parameters), text.as_ref(), limits, warn)
        })
    }
}
