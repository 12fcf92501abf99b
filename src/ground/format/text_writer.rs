//! Writes a ground program as text that has the same models, costs and shown terms when it is read again.

use std::fmt::Write as _;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::text_theory::{self, Form};
use super::write_failed;
use crate::error::Result;
use crate::ground::theory::{Style, TheoryData};
use crate::ground::{Atom, ExternalValue, GroundProgram, HeuristicKind, Lit, Rule, RuleId};
use crate::runtime::Limits;
use crate::symbol::{LONGEST_EXCERPT, Name, Sizes, Symbol, SymbolTable, Value};

/// Appends formatted text to a string, which cannot fail.
macro_rules! append {
    ($text:expr, $($format:tt)*) => { write!($text, $($format)*).expect("a string takes any text") };
}

/// What the atoms of a program are called in text.
pub(crate) struct RuleNames {
    names: Vec<Option<Symbol>>,
    /// An atom without a name is this, with its number as the argument. The program does not use the word.
    fresh: String,
    theory: Arc<TheoryData>,
    /// The atoms without a name that are written as the theory atoms with these numbers.
    theory_atoms: FxHashMap<Atom, usize>,
}

impl RuleNames {
    /// `named` pairs names with their literals. An atom takes the first name whose literal it is.
    pub fn new(program: &GroundProgram, symbols: &SymbolTable, named: &[(Symbol, Lit)]) -> Self {
        let mut names = vec![None; program.atom_count()];
        for &(name, lit) in named.iter().filter(|(_, lit)| !lit.is_negative() && *lit != Lit::FALSE) {
            names[lit.atom().index()].get_or_insert(name);
        }
        let mut fresh = String::from("_aux");
        while symbols.find_name(&fresh).is_some() {
            fresh.push('_');
        }
        let is_short = |index: &usize| program.theory.length(&program.theory.atom(*index)) <= LONGEST_EXCERPT;
        let short = (0..program.theory.len()).filter(is_short);
        let theory_atoms = short.filter_map(|index| Some((program.theory.atom(index).atom?, index))).collect();
        Self { names, fresh, theory: program.theory.clone(), theory_atoms }
    }

    pub fn name(&self, atom: Atom) -> Option<Symbol> {
        self.names[atom.index()]
    }

    /// For people to read, so a very long name is cut short.
    pub fn lit_text(&self, symbols: &SymbolTable, lit: Lit) -> String {
        let mut printer = Printer::new(self, symbols, SymbolTable::print_excerpt);
        printer.lit(lit);
        printer.line
    }

    /// Likewise one rule, with its final period.
    pub fn rule_text(&self, program: &GroundProgram, symbols: &SymbolTable, rule: RuleId) -> String {
        let mut printer = Printer::new(self, symbols, SymbolTable::print_excerpt);
        printer.rule(&program.rule(rule));
        printer.line
    }
}

/// `named` pairs the names of atoms with their literals: [`Lit::TRUE`] for a fact that has no rule.
pub(crate) fn write_text(
    program: &GroundProgram,
    symbols: &SymbolTable,
    named: &[(Symbol, Lit)],
    out: &mut dyn Write,
    limits: &mut Limits,
) -> Result<()> {
    let named = usable_names(program, symbols, named);
    let mut names = RuleNames::new(program, symbols, &named);
    let forms = text_theory::forms(program, |atom| names.name(atom).is_some());
    let definition = text_theory::definition(program, &forms, limits)?;
    names.theory_atoms.retain(|_, index| forms[*index] == Form::InPlace);
    let (held, mut sizes, mut longest) = (limits.held.get(), Sizes::default(), 0);
    let mut measure = |name| sizes.admit_text(name, symbols, "written as text");
    for &(name, _) in &named {
        limits.tick(1)?;
        longest = longest.max(measure(name)?);
    }
    limits.hold(held + longest)?;
    let printer = Printer::new(&names, symbols, SymbolTable::print);
    let mut writer = Writer { printer, out: BufWriter::with_capacity(1 << 16, out), limits };
    definition.iter().try_for_each(|definition| writer.line(|printer| printer.text(definition)))?;
    for &(name, lit) in named.iter().filter(|&&(name, lit)| names.names[lit.atom().index()] != Some(name)) {
        writer.line(|printer| printer.term(name).condition(" :- ", lit).text("."))?;
    }
    for rule in program.rules() {
        if longest > 0 {
            let atoms = rule.head.iter().copied().chain(rule.body.iter().map(|lit| lit.atom()));
            let lengths = atoms.filter_map(|atom| names.name(atom)).map(&mut measure);
            writer.limits.hold(held + lengths.sum::<Result<usize>>()?)?;
        }
        writer.line(|printer| printer.rule(&rule))?;
    }
    writer.theory_atoms(&program.theory, &forms, held + longest)?;
    writer.statements(program)?;
    writer.shows(program, &named)?;
    writer.out.flush().map_err(write_failed)
}

/// Leaves out false names, and each `-p` that the program lets hold together with `p`, which text would forbid.
fn usable_names(program: &GroundProgram, symbols: &SymbolTable, named: &[(Symbol, Lit)]) -> Vec<(Symbol, Lit)> {
    let opposite = |atom: Symbol| match symbols.value(atom) {
        Value::Function { name, arguments, negated: true } => {
            symbols.find(Value::Function { name, arguments, negated: false })
        }
        _ => None,
    };
    let mut named: Vec<_> = named.iter().copied().filter(|&(_, lit)| lit != Lit::FALSE).collect();
    if named.iter().any(|&(name, _)| opposite(name).is_some()) {
        let lits: FxHashMap<Symbol, Lit> = named.iter().copied().collect();
        let constraints = program.rules().filter(|rule| rule.head.is_empty() && !rule.is_choice());
        let exclusive: FxHashSet<(Lit, Lit)> = constraints
            .filter(|rule| rule.sum.is_none() && rule.body.len() <= 2)
            .map(|rule| [0, 1].map(|index| rule.body.get(index).copied().unwrap_or(Lit::TRUE)))
            .flat_map(|[one, other]| [(one, other), (other, one)])
            .collect();
        named.retain(|&(name, lit)| {
            opposite(name).and_then(|name| lits.get(&name)).is_none_or(|&other| exclusive.contains(&(lit, other)))
        });
    }
    named
}

struct Writer<'a, 'l> {
    printer: Printer<'a>,
    out: BufWriter<&'a mut dyn Write>,
    limits: &'a mut Limits<'l>,
}

impl<'a> Writer<'a, '_> {
    fn line(&mut self, print: impl for<'p> FnOnce(&'p mut Printer<'a>) -> &'p mut Printer<'a>) -> Result<()> {
        self.printer.line.clear();
        print(&mut self.printer).text("\n");
        self.limits.tick(self.printer.line.len() / 4)?;
        self.out.write_all(self.printer.line.as_bytes()).map_err(write_failed)
    }

    fn theory_atoms(&mut self, theory: &TheoryData, forms: &[Form], held: usize) -> Result<()> {
        for (index, form) in forms.iter().enumerate() {
            self.limits.hold(held + theory.length(&theory.atom(index)))?;
            let atom = theory.atom(index).atom.unwrap_or_default();
            match form {
                Form::InPlace => {}
                Form::Directive => self.line(|it| it.theory_atom(index).text("."))?,
                Form::Derived => self.line(|it| it.theory_atom(index).text(" :- ").atom(atom).text("."))?,
                Form::Free => self.line(|it| it.atom(atom).text(" :- ").theory_atom(index).text("."))?,
                Form::Equivalent => {
                    self.line(|it| it.text(":- ").atom(atom).text(", not ").theory_atom(index).text("."))?;
                    self.line(|it| it.text(":- not ").atom(atom).text(", ").theory_atom(index).text("."))?;
                }
            }
        }
        Ok(())
    }

    fn statements(&mut self, program: &GroundProgram) -> Result<()> {
        for &lit in &program.assumptions {
            // Within a constraint, `not not a` and `a` are the same.
            self.line(|printer| printer.text(":- ").lit(!lit).text("."))?;
        }
        for (atom, value) in program.declared_externals() {
            let value = match value {
                ExternalValue::Free => ". [free]",
                ExternalValue::True => ". [true]",
                ExternalValue::False | ExternalValue::Release => ".",
            };
            self.line(|printer| printer.text("#external ").atom(atom).text(value))?;
        }
        for objective in program.objectives() {
            // The term of weight 0 keeps the level among the costs, whatever is simplified away.
            let anchor = objective.terms.iter().all(|term| term.0 != Lit::TRUE).then_some((Lit::TRUE, 0));
            for (index, (lit, weight)) in objective.terms.iter().copied().chain(anchor).enumerate() {
                let tuple = format!(". [{weight}@{},{index}]", objective.priority);
                self.line(|printer| printer.text(":~ ").lit(lit).text(&tuple))?;
            }
        }
        if let Some(atoms) = &program.projection {
            // Likewise, one false atom keeps the projection from vanishing.
            self.line(|printer| printer.text("#external ").atom(Atom::FALSE).text("."))?;
            for &atom in [Atom::FALSE].iter().chain(atoms) {
                self.line(|printer| printer.text("#project ").atom(atom).text("."))?;
            }
        }
        for heuristic in &program.heuristics {
            let modifier = format!(". [{}@{},{}]", heuristic.value, heuristic.priority, keyword(heuristic.kind));
            self.line(|printer| {
                printer.text("#heuristic ").atom(heuristic.atom).condition(" : ", heuristic.condition).text(&modifier)
            })?;
        }
        for edge in &program.edges {
            let start = format!("#edge ({},{})", edge.from, edge.to);
            self.line(|printer| printer.text(&start).condition(" : ", edge.condition).text("."))?;
        }
        Ok(())
    }

    /// Shows a predicate by its signature if all its atoms are shown, and anything else term by term.
    fn shows(&mut self, program: &GroundProgram, named: &[(Symbol, Lit)]) -> Result<()> {
        let symbols = self.printer.symbols;
        let mut pending: FxHashSet<_> = program.shows.iter().map(|show| (show.term, show.condition)).collect();
        let (shown, hidden): (Vec<&(Symbol, Lit)>, Vec<_>) = named.iter().partition(|&atom| pending.contains(atom));
        let hidden: FxHashSet<_> = hidden.iter().filter_map(|atom| signature(symbols, atom.0)).collect();
        let mut listed = FxHashSet::default();
        let mut signatures = Vec::new();
        for atom in shown {
            self.limits.tick(2)?;
            if let Some(signature) = signature(symbols, atom.0).filter(|signature| !hidden.contains(signature)) {
                pending.remove(atom);
                signatures.extend(listed.insert(signature).then_some(signature));
            }
        }
        for show in &program.shows {
            if show.condition != Lit::FALSE && pending.remove(&(show.term, show.condition)) {
                self.line(|printer| printer.text("#show ").term(show.term).condition(" : ", show.condition).text("."))?;
            }
        }
        if self.printer.used_fresh_name || !hidden.is_empty() {
            if signatures.is_empty() {
                self.line(|printer| printer.text("#show."))?;
            }
            for (negated, name, arity) in signatures {
                let line = format!("#show {}{}/{arity}.", if negated { "-" } else { "" }, symbols.text(name));
                self.line(|printer| printer.text(&line))?;
            }
        }
        Ok(())
    }
}

fn signature(symbols: &SymbolTable, atom: Symbol) -> Option<(bool, Name, usize)> {
    match symbols.value(atom) {
        Value::Function { name, arguments, negated } => Some((negated, name, arguments.len())),
        _ => None,
    }
}

/// Shown text that is no term can only be written as a string.
pub(super) fn quoted_if_verbatim(term: Symbol, symbols: &SymbolTable) -> Option<String> {
    let Value::Verbatim(text) = symbols.value(term) else { return None };
    Some(format!("\"{}\"", symbols.text(text).replace('\\', "\\\\").replace('"', "\\\"")))
}

pub(crate) fn external_keyword(value: ExternalValue) -> &'static str {
    match value {
        ExternalValue::Free => "free",
        ExternalValue::True => "true",
        ExternalValue::False => "false",
        ExternalValue::Release => "release",
    }
}

pub(crate) fn keyword(kind: HeuristicKind) -> &'static str {
    match kind {
        HeuristicKind::Level => "level",
        HeuristicKind::Sign => "sign",
        HeuristicKind::Factor => "factor",
        HeuristicKind::Init => "init",
        HeuristicKind::True => "true",
        HeuristicKind::False => "false",
    }
}

type PrintTerm = fn(&SymbolTable, Symbol, &mut String);

/// Builds one line.
struct Printer<'a> {
    names: &'a RuleNames,
    symbols: &'a SymbolTable,
    print: PrintTerm,
    line: String,
    used_fresh_name: bool,
}

impl<'a> Printer<'a> {
    fn new(names: &'a RuleNames, symbols: &'a SymbolTable, print: PrintTerm) -> Self {
        Self { names, symbols, print, line: String::new(), used_fresh_name: false }
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.line.push_str(text);
        self
    }

    fn term(&mut self, term: Symbol) -> &mut Self {
        match quoted_if_verbatim(term, self.symbols) {
            Some(string) => self.line.push_str(&string),
            None => (self.print)(self.symbols, term, &mut self.line),
        }
        self
    }

    fn atom(&mut self, atom: Atom) -> &mut Self {
        match self.names.theory_atoms.get(&atom).filter(|_| self.names.name(atom).is_none()) {
            Some(&index) => self.theory_atom(index),
            None => self.plain_atom(atom),
        }
    }

    fn theory_atom(&mut self, index: usize) -> &mut Self {
        let (theory, mut line) = (&self.names.theory, std::mem::take(&mut self.line));
        let mut condition = |lit: Lit, line: &mut String| {
            self.text(if lit.is_negative() { "not " } else { "" }).plain_atom(lit.atom());
            line.extend(self.line.drain(..));
        };
        theory.print_atom(&theory.atom(index), Style::Spaced, &mut condition, &mut line);
        self.line = line;
        self
    }

    fn plain_atom(&mut self, atom: Atom) -> &mut Self {
        if let Some(name) = self.names.names[atom.index()] {
            return self.term(name);
        }
        self.used_fresh_name = true;
        append!(self.line, "{}({})", self.names.fresh, atom.index());
        self
    }

    fn lit(&mut self, lit: Lit) -> &mut Self {
        match lit {
            Lit::TRUE => self.text("#true"),
            Lit::FALSE => self.text("#false"),
            _ => self.text(if lit.is_negative() { "not " } else { "" }).atom(lit.atom()),
        }
    }

    fn condition(&mut self, opening: &str, lit: Lit) -> &mut Self {
        if lit == Lit::TRUE { self } else { self.text(opening).lit(lit) }
    }

    fn rule(&mut self, rule: &Rule) -> &mut Self {
        self.text(if rule.is_choice() { "{" } else { "" });
        for (index, &atom) in rule.head.iter().enumerate() {
            self.text(if index > 0 { "; " } else { "" }).atom(atom);
        }
        self.text(if rule.is_choice() { "}" } else { "" });
        let is_constraint = rule.head.is_empty() && !rule.is_choice();
        let neck = if is_constraint { ":- " } else { " :- " };
        if let Some(sum) = rule.sum {
            append!(self.line, "{neck}{} <= #sum{{", sum.bound);
            // The index keeps equal weights apart, as the tuples of an aggregate form a set.
            for (index, (lit, weight)) in rule.weighted_body().enumerate() {
                append!(self.line, "{}{weight},{index}", if index > 0 { "; " } else { "" });
                self.condition(": ", lit);
            }
            return self.text("}.");
        }
        for (index, &lit) in rule.body.iter().enumerate() {
            self.text(if index > 0 { ", " } else { neck }).lit(lit);
        }
        self.text(if is_constraint && rule.body.is_empty() { ":- #true." } else { "." })
    }
}
