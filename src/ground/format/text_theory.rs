//! What ground text needs for theory atoms: a `#theory` under which they can be read again, and rules that tie each to
//! its program atom.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::theory::{Brackets, TermId, TheoryAtom, TheoryTerm, TheoryTerms, is_operator, is_operator_byte};
use crate::ground::{Atom, AtomSet, ExternalValue, GroundProgram};
use crate::runtime::Limits;
use crate::symbol::{LONGEST_EXCERPT, is_identifier};

/// How a theory atom is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Directive,
    /// It stands for its program atom, which is only the head of normal rules.
    InPlace,
    /// `&theory :- atom.`
    Derived,
    /// `atom :- &theory.` No simplification takes that rule away, and with it the choice.
    Free,
    /// Two constraints make it equal to a program atom that an earlier theory atom decides.
    Equivalent,
}

/// The form of each theory atom. `is_named` tells the program atoms that keep their own text.
pub(super) fn forms(program: &GroundProgram, is_named: impl Fn(Atom) -> bool) -> Vec<Form> {
    if program.theory.is_empty() {
        return Vec::new();
    }
    let [mut is_used, mut is_free, mut is_seen] = [(); 3].map(|()| AtomSet::new(program.atom_count()));
    for rule in program.rules() {
        let head = if rule.is_choice() || rule.head.len() > 1 { rule.head } else { &[] };
        head.iter().copied().chain(rule.body.iter().map(|lit| lit.atom())).for_each(|atom| is_used.set(atom, true));
    }
    let conditions = (program.shows.iter().map(|show| show.condition))
        .chain(program.objectives().iter().flat_map(|objective| &objective.terms).map(|term| term.0))
        .chain(program.heuristics.iter().flat_map(|heuristic| [heuristic.condition, heuristic.atom.positive()]))
        .chain(program.edges.iter().map(|edge| edge.condition))
        .chain(program.projection.iter().flatten().map(|atom| atom.positive()))
        .chain(program.assumptions.iter().copied())
        .chain(program.theory.elements().flat_map(|(_, element)| element.condition.iter().copied()));
    conditions.for_each(|lit| is_used.set(lit.atom(), true));
    for theory_atom in program.theory.atoms() {
        // One that shares its program atom cannot take its place, and a long one is not repeated in each rule.
        let is_long = program.theory.length(&theory_atom) > LONGEST_EXCERPT;
        let atom = theory_atom.atom.unwrap_or_default();
        is_used.set(atom, is_used.contains(atom) || is_seen.contains(atom) || is_long);
        is_seen.set(atom, true);
    }
    is_seen = AtomSet::new(program.atom_count());
    for (atom, value) in program.open_externals() {
        is_used.set(atom, true);
        is_free.set(atom, value == ExternalValue::Free);
    }
    let mut form = |atom: Atom| {
        let form = match (is_free.contains(atom), is_seen.contains(atom)) {
            (true, false) => Form::Free,
            (true, true) => Form::Equivalent,
            _ if is_used.contains(atom) || is_named(atom) => Form::Derived,
            _ => Form::InPlace,
        };
        is_seen.set(atom, true);
        form
    };
    program.theory.atoms().map(|atom| atom.atom.map_or(Form::Directive, &mut form)).collect()
}

/// The `#theory` for the atoms that are not built in, if there are any. It fails if text would mean something else.
pub(super) fn definition(program: &GroundProgram, forms: &[Form], limits: &mut Limits) -> Result<Option<String>> {
    let (theory, terms) = (&*program.theory, &program.theory.terms);
    let (mut signatures, mut earlier) = (BTreeMap::new(), FxHashMap::default());
    let [is_theory_term, is_ordinary] = readable_terms(terms);
    for (atom, &form) in theory.atoms().zip(forms) {
        limits.tick(8 + atom.elements.len())?;
        let refuse = |why: &str| Err(refusal(program, &atom, why));
        let tuples = atom.elements.iter().flat_map(|&element| theory.element(element).terms.iter().copied());
        if !is_name(terms.name(atom.name))
            || !is_ordinary[atom.name.0 as usize]
            || atom.guard.is_some_and(|guard| !is_whole_operator(terms.name(guard.0)))
            || !tuples.chain(atom.guard.map(|guard| guard.1)).all(|term| is_theory_term[term.0 as usize])
        {
            return refuse("the language has no way to spell one of its terms");
        }
        let kind = (form == Form::Directive, atom.is_builtin);
        let (known, guards) = signatures.entry(theory.signature(&atom)).or_insert((kind, BTreeSet::new()));
        if *known != kind {
            return refuse("no one definition fits all atoms of its name");
        }
        guards.extend(atom.guard.map(|guard| terms.name(guard.0)));
        let mut elements = atom.elements.to_vec();
        elements.sort_unstable();
        let must_stay_apart =
            if atom.is_builtin { form == Form::Directive } else { matches!(form, Form::Free | Form::Equivalent) };
        if earlier
            .insert((atom.name, elements, atom.guard), must_stay_apart)
            .is_some_and(|other| other || must_stay_apart)
        {
            return refuse("it would become one with an equal atom");
        }
    }
    let operators = terms.ids().filter_map(|id| match (terms.name(id), terms.get(id).arguments().len()) {
        (name, 1) if is_whole_operator(name) => Some(format!("{name} : 0, unary")),
        (name, 2) if is_whole_operator(name) => Some(format!("{name} : 0, binary, left")),
        _ => matches!(terms.get(id), TheoryTerm::Number(..0)).then(|| "- : 0, unary".into()),
    });
    let operators = Vec::from_iter(operators.collect::<BTreeSet<_>>()).join("; ");
    let atoms = signatures.into_iter().filter(|(_, ((_, is_builtin), _))| !is_builtin);
    let atoms = atoms.map(|((name, arity), ((is_directive, _), guards))| {
        let guard =
            if guards.is_empty() { String::new() } else { format!("{{{}}}, term, ", Vec::from_iter(guards).join(",")) };
        format!("; &{name}/{arity} : term, {guard}{}", if is_directive { "directive" } else { "any" })
    });
    let atoms: String = atoms.collect();
    Ok((!atoms.is_empty()).then(|| format!("#theory ground {{ term {{ {operators} }}{atoms} }}.")))
}

fn is_name(text: &str) -> bool {
    is_identifier(text) && !is_operator(text)
}

fn is_whole_operator(text: &str) -> bool {
    text == "not" || text.bytes().all(is_operator_byte) && !matches!(text, "" | "." | ":" | ";" | ":-")
}

/// For each term, whether its text is read back as the same theory term, and whether also as an ordinary term.
fn readable_terms(terms: &TheoryTerms) -> [Vec<bool>; 2] {
    let (mut as_theory, mut as_ordinary) = (Vec::with_capacity(terms.len()), Vec::with_capacity(terms.len()));
    for id in terms.ids() {
        let (term, name) = (terms.get(id), terms.name(id));
        let (is_theory_term, is_ordinary) = match term {
            TheoryTerm::Number(number) => (number != i64::MIN, true),
            TheoryTerm::Symbol(text) => {
                [is_name(text) || matches!(text, "#inf" | "#sup") || terms.string(id).is_some(); 2].into()
            }
            TheoryTerm::Function(_, [_] | [_, _]) if is_whole_operator(name) => {
                (true, name == "-" && term.arguments().len() == 1)
            }
            TheoryTerm::Function(..) => (is_name(name), is_name(name)),
            TheoryTerm::Sequence(brackets, _) => (true, brackets == Brackets::Tuple),
        };
        let all = |known: &[bool]| term.arguments().iter().all(|argument: &TermId| known[argument.0 as usize]);
        as_theory.push(is_theory_term && all(&as_theory));
        as_ordinary.push(is_ordinary && all(&as_ordinary));
    }
    [as_theory, as_ordinary]
}

fn refusal(program: &GroundProgram, atom: &TheoryAtom<'_>, why: &str) -> Error {
    let (name, arity) = program.theory.signature(atom);
    let message = format!("a theory atom `&{}/{arity}` cannot be written as text: {why}", name.escape_debug());
    let diagnostic = Diagnostic::error("unsupported", message).with_hint("write aspif instead");
    let error = Error::from_diagnostics(ErrorKind::Unsupported, vec![diagnostic]);
    program.theory_place(atom).into_iter().fold(error, Error::at)
}
