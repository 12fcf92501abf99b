//! The theory statements of aspif. A statement may name parts that come later in its step, and each step may give the
//! numbers of earlier ones to other parts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::aspif::{THEORY, read_literals};
use super::aspif_writer::Numbering;
use super::loader::Loader;
use super::numbers::NumberWriter;
use super::scanner::{malformed, out_of_range};
use crate::error::{Error, Result};
use crate::graph::Lists;
use crate::ground::theory::{Brackets, ElementId, Occurrence, TermId, TheoryAtom, TheoryData, TheoryTerm};
use crate::ground::{Atom, GroundProgram, Lit, Origin};
use crate::runtime::bytes_of;

const NUMBER: i64 = 0;
const SYMBOL: i64 = 1;
const COMPOUND: i64 = 2;
const ELEMENT: i64 = 4;
const ATOM: i64 = 5;
const GUARDED_ATOM: i64 = 6;

/// Their codes are -1, -2 and -3.
const BRACKETS: [Brackets; 3] = [Brackets::Tuple, Brackets::Set, Brackets::List];

/// What a table takes for each entry that it has room for, with some of the next doubling.
const BYTES_PER_ENTRY: usize = 32;

#[derive(Clone, Copy)]
enum Kind {
    /// The number of its name, or the code of its brackets.
    Compound(i64),
    /// Its number, and the place of its condition.
    Element(i64, usize),
    /// With the number of its name, and those of its guard.
    Atom(Option<Atom>, i64, Option<[i64; 2]>),
}

#[derive(Default)]
pub(super) struct TheoryReader {
    terms: FxHashMap<i64, TermId>,
    elements: FxHashMap<i64, Option<ElementId>>,
    /// The numbers that the present step has given to terms, and with `true` to elements.
    defined: FxHashSet<(bool, i64)>,
    /// Its statements that have parts, with the numbers of those.
    waiting: Vec<(Kind, Origin)>,
    parts: Lists<i64>,
    conditions: Lists<Lit>,
    /// Its compound terms that are not yet made, with their places among those.
    compounds: FxHashMap<i64, usize>,
}

impl TheoryReader {
    pub fn read(&mut self, loader: &mut Loader) -> Result<()> {
        const KINDS: &str = "a theory statement's type (0 to 2, or 4 to 6)";
        const TERM: &str = "a theory term's number";
        let entries =
            self.terms.capacity() + self.elements.capacity() + self.defined.capacity() + self.compounds.capacity();
        loader.theory_bytes =
            BYTES_PER_ENTRY * entries + bytes_of(&self.waiting) + self.parts.memory() + self.conditions.memory();
        let (code, mut parts) = (loader.scanner.natural(KINDS)?, Vec::new());
        let mut read_parts = |loader: &mut Loader, what: &str| {
            let count = loader.scanner.natural("the number of parts")?;
            (0..count).try_for_each(|_| loader.scanner.natural(what).map(|part| parts.push(part)))
        };
        let kind = match code {
            NUMBER | SYMBOL => return self.read_leaf(code, loader),
            COMPOUND => {
                let number = self.define(false, loader)?;
                self.compounds.insert(number, self.waiting.len());
                let name =
                    loader.scanner.integer_in(-3, i64::MAX, "a theory term's number, or -1 to -3 for brackets")?;
                read_parts(loader, TERM).map(|()| Kind::Compound(name))?
            }
            ELEMENT => {
                let number = self.define(true, loader)?;
                read_parts(loader, TERM)?;
                read_literals(loader)?;
                Kind::Element(number, self.conditions.push(loader.body.iter().copied()))
            }
            ATOM | GUARDED_ATOM => {
                let number = loader.scanner.natural("an atom, or 0 for a directive")?;
                let atom = (number > 0).then(|| loader.atom_of(number as u64)).transpose()?;
                let name = loader.scanner.natural(TERM)?;
                read_parts(loader, "a theory element's number")?;
                let mut term = || loader.scanner.natural(TERM);
                Kind::Atom(atom, name, if code == GUARDED_ATOM { Some([term()?, term()?]) } else { None })
            }
            other => return Err(out_of_range(KINDS, other)),
        };
        self.waiting.push((kind, loader.program.current_origin()));
        self.parts.push(parts);
        Ok(())
    }

    fn define(&mut self, is_element: bool, loader: &mut Loader) -> Result<i64> {
        let what = if is_element { "element" } else { "term" };
        let number =
            loader.scanner.natural(if is_element { "a theory element's number" } else { "a theory term's number" })?;
        match self.defined.insert((is_element, number)) {
            true => Ok(number),
            false => Err(malformed(format!("this step has a theory {what} {number} already"))),
        }
    }

    fn read_leaf(&mut self, code: i64, loader: &mut Loader) -> Result<()> {
        let number = self.define(false, loader)?;
        let term = if code == NUMBER {
            TheoryTerm::Number(loader.scanner.integer("an integer")?)
        } else {
            let length = usize::try_from(loader.scanner.natural("the length of the symbol")?).unwrap_or(usize::MAX);
            loader.scanner.skip_blank()?;
            loader.scanner.lines(length, &mut loader.text)?;
            let text = str::from_utf8(&loader.text).ok().filter(|text| !text.contains('\0'));
            TheoryTerm::Symbol(text.ok_or_else(|| malformed("this symbol is not text in UTF-8"))?)
        };
        self.terms.insert(number, loader.program.theory_mut().terms.add(term)?);
        Ok(())
    }

    /// Adds the atoms of the step that has ended.
    pub fn end_step(&mut self, loader: &mut Loader) -> Result<()> {
        let (elements, atoms): (Vec<usize>, _) =
            (0..self.waiting.len()).partition(|&place| matches!(self.waiting[place].0, Kind::Element(..)));
        for place in elements.into_iter().chain(atoms) {
            loader.scanner.limits.tick(8 + self.parts[place].len())?;
            loader.scanner.limits.hold(loader.memory())?;
            self.add(place, &mut loader.program).map_err(|error| self.locate(error, place, &loader.program))?;
        }
        // A later step may use a term that this one has not.
        let mut unused: Vec<_> = self.compounds.iter().map(|(&number, &place)| (place, number)).collect();
        unused.sort_unstable();
        for (_, number) in unused {
            loader.scanner.limits.tick(8)?;
            self.term(number, &mut loader.program)?;
        }
        (self.defined, self.waiting, self.parts, self.conditions) = Default::default();
        Ok(())
    }

    fn locate(&self, error: Error, place: usize, program: &GroundProgram) -> Error {
        program.place_at(self.waiting[place].1).into_iter().fold(error, Error::at)
    }

    fn add(&mut self, place: usize, program: &mut GroundProgram) -> Result<()> {
        match self.waiting[place] {
            (Kind::Compound(_), _) => {}
            (Kind::Element(number, condition), _) => {
                let terms = (0..self.parts[place].len()).map(|part| self.term(self.parts[place][part], program));
                let terms = terms.collect::<Result<Vec<_>>>()?;
                // The literal comes when all atoms of the file are known.
                let element = program.add_theory_element(&terms, &self.conditions[condition], Some(Lit::FALSE))?;
                self.elements.insert(number, element);
            }
            (Kind::Atom(atom, name, guard), origin) => {
                let element = |number| self.elements.get(number).copied().ok_or_else(|| undefined("element", *number));
                let elements = self.parts[place].iter().filter_map(|number| element(number).transpose());
                let (elements, name) = (elements.collect::<Result<Vec<_>>>()?, self.term(name, program)?);
                let guard = match guard {
                    Some([operator, right]) => Some((self.symbol(operator, program)?, self.term(right, program)?)),
                    None => None,
                };
                program.add_theory_atom(
                    TheoryAtom { atom, name, elements: &elements, guard, origin, is_builtin: false },
                    None,
                )?;
            }
        }
        Ok(())
    }

    fn symbol(&self, number: i64, program: &GroundProgram) -> Result<TermId> {
        let known = self.terms.get(&number).filter(|_| !self.compounds.contains_key(&number));
        let symbol = known.filter(|&&term| matches!(program.theory.terms.get(term), TheoryTerm::Symbol(_)));
        let wrong = || malformed(format!("the theory term {number} names a function or a guard, but is no symbol"));
        symbol.copied().ok_or_else(wrong)
    }

    /// Makes a term, and first those of its parts that are not made.
    fn term(&mut self, number: i64, program: &mut GroundProgram) -> Result<TermId> {
        // Each open term with its place, and how many of its arguments are made.
        let mut open = Vec::from_iter(self.compounds.get(&number).map(|&place| (number, place, 0)));
        while let Some((number, place, made)) = open.pop() {
            if let Some(part) = self.parts[place].get(made) {
                open.push((number, place, made + 1));
                open.extend(self.compounds.get(part).map(|&place| (*part, place, 0)));
                if open.len() > self.compounds.len() {
                    return Err(self.locate(malformed("this theory term is built from itself"), place, program));
                }
            } else {
                let term = self.compound(place, program).map_err(|error| self.locate(error, place, program))?;
                self.compounds.remove(&number);
                self.terms.insert(number, term);
            }
        }
        self.known(number)
    }

    fn known(&self, number: i64) -> Result<TermId> {
        self.terms.get(&number).copied().ok_or_else(|| undefined("term", number))
    }

    fn compound(&self, place: usize, program: &mut GroundProgram) -> Result<TermId> {
        let arguments = self.parts[place].iter().map(|&part| self.known(part)).collect::<Result<Vec<_>>>()?;
        let term = match self.waiting[place].0 {
            Kind::Compound(name @ 0..) => TheoryTerm::Function(self.symbol(name, program)?, &arguments),
            Kind::Compound(code) => TheoryTerm::Sequence(BRACKETS[(-1 - code) as usize], &arguments),
            _ => unreachable!("only compound terms wait to be made"),
        };
        program.theory_mut().terms.add(term)
    }
}

fn undefined(what: &str, number: i64) -> Error {
    malformed(format!("no statement defines the theory {what} {number}"))
}

/// What the theory atoms of a file need once all its atoms and rules are known.
pub(super) fn finish(program: &mut GroundProgram) -> Result<()> {
    if program.theory.is_empty() {
        return Ok(());
    }
    for (index, occurrence) in program.theory_occurrences().into_iter().enumerate() {
        if let (Some(atom), Occurrence::Body) = (program.theory.atom(index).atom, occurrence) {
            program.set_free(atom);
        }
    }
    program.define_theory_conditions()
}

pub(super) fn write(theory: &TheoryData, numbering: Numbering, out: &mut NumberWriter) -> Result<()> {
    let number = |term: &TermId| i64::from(term.0);
    for id in theory.terms.ids() {
        let term = theory.terms.get(id);
        match term {
            TheoryTerm::Number(value) => out.numbers([THEORY, NUMBER, number(&id), value]),
            TheoryTerm::Symbol(text) => out.numbers([THEORY, SYMBOL, number(&id), text.len() as i64]).word(text),
            TheoryTerm::Function(name, arguments) => {
                out.numbers([THEORY, COMPOUND, number(&id), number(&name)]).list(arguments.iter().map(number))
            }
            TheoryTerm::Sequence(brackets, arguments) => {
                let code = -1 - super::aspif_writer::code(&BRACKETS, brackets);
                out.numbers([THEORY, COMPOUND, number(&id), code]).list(arguments.iter().map(number))
            }
        }
        .end_line()?;
    }
    for (id, element) in theory.elements() {
        out.numbers([THEORY, ELEMENT, id.0.into()]).list(element.terms.iter().map(number));
        out.list(numbering.conjunction(element.condition)).end_line()?;
    }
    for TheoryAtom { atom, name, elements, guard, .. } in theory.atoms() {
        let code = if guard.is_some() { GUARDED_ATOM } else { ATOM };
        out.numbers([THEORY, code, atom.map_or(0, |atom| numbering.atom(atom)), number(&name)]);
        out.list(elements.iter().map(|element| element.0.into()));
        out.numbers(guard.iter().flat_map(|(operator, right)| [operator, right]).map(number)).end_line()?;
    }
    Ok(())
}
