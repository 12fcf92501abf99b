//! The `#theory` definitions of a program, and the built-in one that serves where it has none.

use std::collections::hash_map::Entry;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::error::{ErrorKind, nearest};
use crate::ground::GroundProgram;
use crate::symbol::SymbolTable;
use crate::syntax::ast::Statement;
use crate::syntax::theory_ast::{OperatorKind, Placement, TermDefinition, TheoryDefinition, Word};
use crate::syntax::{Fault, Parser, SourceFile, Span};

/// The atoms that `ground::integers` interprets.
const BUILTIN: &str = r"#theory integers {
    t { - : 5, unary; + : 5, unary; ** : 4, binary, right; * : 3, binary, left; / : 3, binary, left;
        \ : 3, binary, left; + : 2, binary, left; - : 2, binary, left; .. : 1, binary, left; @ : 0, binary, left };
    &diff/0 : t, {<=,>=,<,>,=,!=}, t, any;
    &sum/0 : t, {<=,>=,<,>,=,!=}, t, any;
    &nsum/0 : t, {<=,>=,<,>,=,!=}, t, any;
    &dom/0 : t, {=}, t, head;
    &distinct/0 : t, head;
    &disjoint/0 : t, head;
    &cumulative/0 : t, {<=}, t, head;
    &minimize/0 : t, directive;
    &maximize/0 : t, directive;
    &show/0 : t, directive
}.";

static BUILTIN_THEORY: LazyLock<Theories> = LazyLock::new(|| {
    let (file, mut theories) = (Arc::new(SourceFile::new("<built-in>", BUILTIN)), Theories::default());
    match Parser::new(BUILTIN, 0, &mut SymbolTable::default()).next_statement() {
        Some(Ok(Statement::Theory(theory))) if theories.define(&theory, &file).is_ok() => theories,
        _ => unreachable!("the built-in definition is correct"),
    }
});

/// By their text and whether they are unary: their priorities and kinds.
type Operators = FxHashMap<(Arc<str>, bool), (u64, OperatorKind)>;

/// A term definition, as an atom's definition names it. As in clingo, it need only exist once an atom is used.
pub(in crate::grounder) struct TermGrammar {
    pub name: Arc<str>,
    pub operators: Option<Arc<Operators>>,
}

pub(in crate::grounder) struct AtomGrammar {
    pub placement: Placement,
    pub terms: TermGrammar,
    pub guard: Option<(Vec<Word>, TermGrammar)>,
    /// The number of its theory.
    theory: usize,
}

#[derive(Clone, Default)]
pub(in crate::grounder) struct Theories {
    /// In their order, each with where it stands.
    places: Vec<(Arc<SourceFile>, Span)>,
    numbers: FxHashMap<Arc<str>, usize>,
    atoms: FxHashMap<(Arc<str>, usize), Arc<AtomGrammar>>,
}

fn defined_twice(what: &str, word: &Word) -> Fault {
    Fault::new(ErrorKind::Semantic, "theory-redefined", word.span, format!("{what} is defined twice"))
}

fn operators_of(term: &TermDefinition) -> Result<Operators, Fault> {
    let mut operators = Operators::default();
    for it in &term.operators {
        if operators
            .insert((it.operator.text.clone(), it.kind == OperatorKind::Unary), (it.priority, it.kind))
            .is_some()
        {
            return Err(defined_twice(&format!("the operator `{}`", it.operator.text), &it.operator));
        }
    }
    Ok(operators)
}

impl Theories {
    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// After a fault it may have a part of the definition.
    pub fn define(&mut self, definition: &TheoryDefinition, file: &Arc<SourceFile>) -> Result<(), Fault> {
        let TheoryDefinition { name, terms, atoms } = definition;
        let theory = self.len();
        self.places.push((file.clone(), name.span));
        let first = |number: usize| {
            let (file, span) = &self.places[number];
            format!("it is first defined by the `#theory` at {}:{}", file.name, file.place(*span).line)
        };
        if let Some(earlier) = self.numbers.insert(name.text.clone(), theory) {
            return Err(defined_twice(&format!("the theory `{}`", name.text), name).hint(first(earlier)));
        }
        let mut grammars = FxHashMap::default();
        for term in terms {
            if grammars.insert(&term.name.text, Arc::new(operators_of(term)?)).is_some() {
                return Err(defined_twice(&format!("the theory term `{}`", term.name.text), &term.name));
            }
        }
        let grammar =
            |name: &Word| TermGrammar { name: name.text.clone(), operators: grammars.get(&name.text).cloned() };
        for atom in atoms {
            let guard = atom.guard.as_ref().map(|(operators, right)| (operators.clone(), grammar(right)));
            let new = AtomGrammar { placement: atom.placement, terms: grammar(&atom.terms), guard, theory };
            match self.atoms.entry((atom.name.text.clone(), atom.arity as usize)) {
                Entry::Vacant(entry) => drop(entry.insert(Arc::new(new))),
                Entry::Occupied(known) => {
                    let what = format!("the theory atom `&{}/{}`", atom.name.text, atom.arity);
                    return Err(defined_twice(&what, &atom.name).hint(first(known.get().theory)));
                }
            }
        }
        Ok(())
    }
}

/// The definitions that hold for one pass.
#[derive(Clone, Copy)]
pub(in crate::grounder) struct Grammars<'a> {
    pub theories: &'a Theories,
    /// So many of them had been read by the end of its step.
    pub count: usize,
    pub has_builtin: bool,
}

impl<'a> Grammars<'a> {
    /// The definition of an atom, and whether it is the built-in one.
    pub fn find(self, name: &str, arity: usize) -> Option<(&'a AtomGrammar, bool)> {
        let key = (name.into(), arity);
        let own = self.theories.atoms.get(&key).filter(|atom| atom.theory < self.count).map(|atom| (&**atom, false));
        own.or_else(|| self.has_builtin.then(|| BUILTIN_THEORY.atoms.get(&key))?.map(|atom| (&**atom, true)))
    }

    #[cold]
    pub fn undefined(self, name: &str, arity: usize, span: Span) -> Fault {
        let wanted = format!("&{name}/{arity}");
        let all = self.theories.atoms.keys().chain(BUILTIN_THEORY.atoms.keys());
        let known = all.filter(|(name, arity)| self.find(name, *arity).is_some());
        let mut known: Vec<String> = known.map(|(name, arity)| format!("&{name}/{arity}")).collect();
        known.sort_unstable();
        let example = format!("`#theory mine {{ term {{ }}; {wanted} : term, any }}.`");
        let hint = match nearest(&wanted, known.iter().map(String::as_str)) {
            Some(near) => format!("the nearest that has one is `{near}`; a definition looks like {example}"),
            None => format!("a definition looks like {example}"),
        };
        let message = format!("the theory atom `{wanted}` has no definition");
        Fault::new(ErrorKind::Semantic, "theory-undefined", span, message).hint(hint)
    }

    /// Marks the built-in ones among the atoms from number `first` on, which files and the host have added.
    pub fn mark_builtin(self, program: &mut GroundProgram, first: usize) {
        for index in first..program.theory.len() {
            let (name, arity) = program.theory.signature(&program.theory.atom(index));
            if self.find(name, arity).is_some_and(|found| found.1) {
                program.theory_mut().mark_builtin(index);
            }
        }
    }
}
