//! What the aspif and smodels readers share: the program under construction, and the numbering of its atoms.

use rustc_hash::FxHashMap;

use super::incremental::EarlierSteps;
use super::scanner::{Scanner, malformed, out_of_range};
use super::{ParseTerm, shown};
use crate::error::Result;
use crate::ground::{Atom, ExternalValue, GroundProgram, HeadKind, Lit, Origin, Rule, Show, Sum};
use crate::runtime::bytes_of;
use crate::symbol::{Symbol, SymbolTable};

/// How far an atom's number may run ahead of the input and still be kept. Unused atoms take no memory here.
const LONGEST_LEAP: u64 = 1 << 24;
/// What a table of numbers takes for each entry that it has room for, with some of the next doubling.
const BYTES_PER_ENTRY: usize = 32;

pub(super) struct Loader<'a, 'l> {
    pub scanner: Scanner<'a, 'l>,
    pub program: GroundProgram,
    /// The parts of the statement that is being read.
    pub head: Vec<Atom>,
    pub body: Vec<Lit>,
    pub weights: Vec<i64>,
    pub text: Vec<u8>,
    pub symbols: &'a mut SymbolTable,
    /// What a format's own tables take.
    pub table_bytes: usize,
    pub theory_bytes: usize,
    earlier_steps: EarlierSteps,
    parse_term: ParseTerm,
    file: u32,
    /// Up to this number, an atom has the number that the file gives it.
    highest_kept: u64,
    /// The atoms above. Once there is one, no further numbers are kept.
    renumbered: FxHashMap<u64, Atom>,
    /// The nodes of edges, which are numbered anew in the order of their first mention.
    nodes: FxHashMap<i64, u32>,
    mentions: u64,
    statements: u64,
    /// What the symbols took before. The limits have left room for that.
    symbols_before: usize,
    condition_bytes: usize,
    /// The first line with a shown text that was read as Windows-1252.
    pub guessed_line: Option<u32>,
    /// The conditions of several literals. They get their atoms when all of the file's are known.
    conditions: Vec<(Origin, Box<[Lit]>, ConditionOwner)>,
}

/// The statement that a condition belongs to, by its index.
#[derive(Clone, Copy)]
pub(super) enum ConditionOwner {
    Show(usize),
    Heuristic(usize),
    Edge(usize),
}

impl<'a, 'l> Loader<'a, 'l> {
    pub fn new(scanner: Scanner<'a, 'l>, symbols: &'a mut SymbolTable, parse_term: ParseTerm) -> Self {
        let mut program = GroundProgram::default();
        Self {
            file: program.add_file(scanner.name.clone()),
            scanner,
            program,
            head: Vec::new(),
            body: Vec::new(),
            weights: Vec::new(),
            text: Vec::new(),
            symbols_before: symbols.memory(),
            symbols,
            table_bytes: 0,
            theory_bytes: 0,
            earlier_steps: EarlierSteps::default(),
            parse_term,
            highest_kept: 0,
            renumbered: FxHashMap::default(),
            nodes: FxHashMap::default(),
            mentions: 0,
            statements: 0,
            condition_bytes: 0,
            guessed_line: None,
            conditions: Vec::new(),
        }
    }

    /// Goes to the next statement and reads the number that starts it.
    #[inline]
    pub fn begin_statement(&mut self, what: &str) -> Result<i64> {
        self.head.clear();
        self.body.clear();
        self.weights.clear();
        self.scanner.next_statement()?;
        self.program.set_origin(self.origin());
        self.statements += 1;
        if self.statements.is_multiple_of(256) {
            self.scanner.held = self.memory();
            self.symbols.make_room(4096, self.scanner.limits)?;
        }
        self.scanner.natural(what)
    }

    /// The most that reading holds within the next buffer's worth of terms.
    pub fn memory(&self) -> usize {
        let program = &self.program;
        let lists = bytes_of(&program.assumptions) + program.projection.as_deref().map_or(0, bytes_of);
        let symbols = self.symbols.peak_memory(1 << 13) - self.symbols_before;
        program.memory()
            + lists
            + symbols
            + BYTES_PER_ENTRY * (self.renumbered.capacity() + self.nodes.capacity())
            + self.condition_bytes
            + self.table_bytes
            + self.theory_bytes
            + self.earlier_steps.memory()
    }

    fn origin(&self) -> Origin {
        Origin { file: self.file, line: self.scanner.statement_line(), column: 0 }
    }

    #[inline(always)]
    pub fn atom_of(&mut self, number: u64) -> Result<Atom> {
        self.mentions += 1;
        if number <= self.highest_kept { Ok(Atom::from_index(number as usize)) } else { self.higher_atom(number) }
    }

    fn higher_atom(&mut self, number: u64) -> Result<Atom> {
        if !self.renumbered.is_empty() || number > LONGEST_LEAP + self.mentions {
            return self.renumber(number);
        }
        for _ in self.highest_kept..number {
            self.program.new_atom()?;
        }
        self.highest_kept = number;
        Ok(Atom::from_index(number as usize))
    }

    #[cold]
    fn renumber(&mut self, number: u64) -> Result<Atom> {
        if let Some(&atom) = self.renumbered.get(&number) {
            return Ok(atom);
        }
        let atom = self.program.new_atom()?;
        self.renumbered.insert(number, atom);
        Ok(atom)
    }

    #[inline(always)]
    pub fn atom(&mut self) -> Result<Atom> {
        let number = self.scanner.integer_in(1, i64::MAX, "an atom (a number from 1)")?;
        self.atom_of(number as u64)
    }

    #[inline(always)]
    pub fn literal(&mut self) -> Result<Lit> {
        const WHAT: &str = "a literal (a number other than 0)";
        match self.scanner.integer(WHAT)? {
            0 => Err(out_of_range(WHAT, 0)),
            number @ 1.. => self.atom_of(number as u64).map(Atom::positive),
            number => self.atom_of(number.unsigned_abs()).map(Atom::negative),
        }
    }

    pub fn node(&mut self) -> Result<u32> {
        let (number, next) = (self.scanner.natural("a node (a number from 0)")?, self.nodes.len() as u32);
        Ok(*self.nodes.entry(number).or_insert(next))
    }

    /// Reads a count and as many atoms into `head`.
    #[inline]
    pub fn read_atoms(&mut self) -> Result<()> {
        for _ in 0..self.scanner.natural("the number of atoms")? {
            let atom = self.atom()?;
            self.head.push(atom);
        }
        Ok(())
    }

    /// Adds the rule in `head` and `body`; with a bound, `weights` too.
    #[inline]
    pub fn add_rule(&mut self, kind: HeadKind, bound: Option<i64>) -> Result<()> {
        self.earlier_steps.restrict(&mut self.head)?;
        let sum = bound.map(|bound| Sum { bound, weights: &self.weights });
        self.program.add(Rule { kind, sum, ..Rule::new(&self.head, &self.body) }).map(drop)
    }

    pub fn set_external(&mut self, atom: Atom, value: ExternalValue) {
        self.earlier_steps.set_external(atom, value, &mut self.program);
    }

    /// Another step follows.
    pub fn end_step(&mut self) -> Result<()> {
        self.earlier_steps.end_step(&self.program, self.scanner.limits)
    }

    /// Adds `body` and `weights` to the sum of a priority.
    pub fn add_minimize(&mut self, priority: i64) -> Result<()> {
        let terms: Vec<_> = self.body.iter().copied().zip(self.weights.iter().copied()).collect();
        self.program.minimize(priority, &terms)
    }

    /// Shows `text` when `body` holds.
    pub fn show_text(&mut self) -> Result<()> {
        self.term_of_text().map(|term| term.into_iter().for_each(|term| self.show(term)))
    }

    /// The term that prints as `text`, unless that is empty.
    pub fn term_of_text(&mut self) -> Result<Option<Symbol>> {
        if self.text.contains(&0) {
            return Err(malformed("this shown text holds a zero byte: the file is damaged, or is binary data"));
        }
        let text = str::from_utf8(&self.text).map(Into::into).unwrap_or_else(|_| {
            self.guessed_line.get_or_insert(self.scanner.statement_line());
            encoding_rs::WINDOWS_1252.decode_without_bom_handling(&self.text).0
        });
        Ok((!text.is_empty()).then(|| shown::symbol_of(&text, self.symbols, self.parse_term)))
    }

    /// Shows `term` when `body` holds.
    pub fn show(&mut self, term: Symbol) {
        let condition = self.condition(ConditionOwner::Show(self.program.shows.len()));
        self.program.shows.push(Show { term, condition });
    }

    /// The literal that stands for `body`. For several literals, [`Self::define_conditions`] puts it in later.
    pub fn condition(&mut self, owner: ConditionOwner) -> Lit {
        if self.body.len() > 1 {
            self.condition_bytes += 64 + bytes_of(&self.body);
            self.conditions.push((self.origin(), self.body[..].into(), owner));
        }
        self.body.first().copied().unwrap_or(Lit::TRUE)
    }

    pub fn define_conditions(&mut self) -> Result<()> {
        self.scanner.limits.hold(self.memory() + self.condition_bytes)?;
        for (origin, lits, owner) in std::mem::take(&mut self.conditions) {
            self.scanner.limits.tick(lits.len())?;
            self.program.set_origin(origin);
            let condition = self.program.conjunction(&lits)?;
            match owner {
                ConditionOwner::Show(index) => self.program.shows[index].condition = condition,
                ConditionOwner::Heuristic(index) => self.program.heuristics[index].condition = condition,
                ConditionOwner::Edge(index) => self.program.edges[index].condition = condition,
            }
        }
        Ok(())
    }

    /// The program, and whether its numbers are dense enough for tables that are indexed by atom.
    pub fn finish(self) -> (GroundProgram, bool) {
        (self.program, self.highest_kept <= 2 * self.mentions + 64)
    }
}
