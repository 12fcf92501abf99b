//! Reads theory terms as numbers, as names of variables, and as sums over those. Nothing recurses on a term's depth.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::malformed;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::integers::{IntVar, Linear, Meaning, Variable};
use crate::ground::theory::{Brackets, TermId, TheoryTerm, TheoryTerms};
use crate::ground::{Lit, Origin};
use crate::grounder::parse_term;
use crate::runtime::Limits;
use crate::symbol::{Binary, LONGEST_EXCERPT, Name, NoValue, Symbol, SymbolTable, Unary, Value};

const OPERATORS: [Binary; 6] =
    [Binary::Add, Binary::Subtract, Binary::Multiply, Binary::Divide, Binary::Remainder, Binary::Power];

/// What a theory term is once its arithmetic is done.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Reading {
    #[default]
    Unread,
    /// A number, or what can name a variable.
    Symbol(Symbol),
    /// A name that has stood in a sum.
    Variable(Symbol, IntVar),
    /// It has an operator over a name, or brackets that no name has.
    Other,
}

pub(super) fn overflow() -> Error {
    Error::new(ErrorKind::Overflow, "a number in this integer constraint leaves the 64-bit range")
}

/// The variables so far, and the way from terms to sums over them.
pub(super) struct Sums<'a> {
    pub terms: &'a TheoryTerms,
    pub symbols: &'a mut SymbolTable,
    /// That of the atom which is being read.
    pub origin: Origin,
    readings: Vec<Reading>,
    variables: Vec<Variable>,
    origins: Vec<Origin>,
    named: FxHashMap<Symbol, IntVar>,
    defined: FxHashMap<Meaning, IntVar>,
    /// The variable for each product of two terms that are no numbers.
    products: FxHashMap<TermId, Linear>,
}

impl<'a> Sums<'a> {
    pub fn new(terms: &'a TheoryTerms, symbols: &'a mut SymbolTable) -> Self {
        let (origin, variables, origins, named, defined, products) = Default::default();
        let readings = vec![Reading::Unread; terms.len()];
        Self { terms, symbols, origin, readings, variables, origins, named, defined, products }
    }

    /// The variables, where each first stood, and the names.
    pub fn finish(self) -> (Vec<Variable>, Vec<Origin>, FxHashMap<Symbol, IntVar>) {
        (self.variables, self.origins, self.named)
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.readings[..]) + 2 * size_of_val(&self.variables[..]) + size_of_val(&self.origins[..])
    }

    pub fn find(&self, name: Symbol) -> Option<IntVar> {
        self.named.get(&name).copied()
    }

    /// The text of a term, for a message.
    pub fn quote(&self, term: TermId) -> String {
        if self.terms.length(term) > LONGEST_EXCERPT {
            return "a very long term".into();
        }
        let mut text = String::from("`");
        self.terms.print(term, &mut text);
        text + "`"
    }

    /// The two operands, if the term has this operator between them.
    pub fn split(&self, term: TermId, operator: &str) -> Option<(TermId, TermId)> {
        match self.terms.get(term) {
            TheoryTerm::Function(name, &[left, right]) if self.terms.name(name) == operator => Some((left, right)),
            _ => None,
        }
    }

    /// The ordinary term that it stands for, unless it has arithmetic over names.
    pub fn symbol(&mut self, term: TermId, limits: &mut Limits) -> Result<Option<Symbol>> {
        let mut open: SmallVec<[TermId; 16]> = smallvec![term];
        while let Some(&next) = open.last() {
            let is_unread = |term: &TermId| self.readings[term.0 as usize] == Reading::Unread;
            if is_unread(&next) {
                let waiting = open.len();
                open.extend(self.terms.get(next).arguments().iter().copied().filter(is_unread));
                limits.tick(2 + open.len() - waiting)?;
                if open.len() > waiting {
                    continue;
                }
                self.readings[next.0 as usize] = self.read(next)?.map_or(Reading::Other, Reading::Symbol);
            }
            open.pop();
        }
        Ok(self.known(term))
    }

    pub fn number(&mut self, term: TermId, limits: &mut Limits) -> Result<Option<i64>> {
        Ok(self.symbol(term, limits)?.and_then(|symbol| self.symbols.as_integer(symbol)))
    }

    fn known(&self, term: TermId) -> Option<Symbol> {
        match self.readings[term.0 as usize] {
            Reading::Symbol(symbol) | Reading::Variable(symbol, _) => Some(symbol),
            Reading::Unread | Reading::Other => None,
        }
    }

    fn known_number(&self, term: TermId) -> Option<i64> {
        self.symbols.as_integer(self.known(term)?)
    }

    /// The outermost layer of a term whose arguments have been read.
    fn read(&mut self, term: TermId) -> Result<Option<Symbol>> {
        self.symbols.check_room()?;
        let arguments = self.terms.get(term).arguments().iter().map(|&argument| self.known(argument));
        let Some(arguments) = arguments.collect::<Option<SmallVec<[Symbol; 8]>>>() else { return Ok(None) };
        let text = self.terms.name(term);
        let is_identifier = text.trim_start_matches('_').starts_with(char::is_lowercase);
        let name = match self.terms.get(term) {
            TheoryTerm::Number(number) => return Ok(Some(self.symbols.integer(number))),
            TheoryTerm::Sequence(Brackets::Tuple, _) => Name::EMPTY,
            TheoryTerm::Sequence(..) => return Ok(None),
            TheoryTerm::Symbol(_) | TheoryTerm::Function(..) if is_identifier => self.symbols.name(text),
            TheoryTerm::Symbol(_) => return Ok(parse_term(text, self.symbols).ok()),
            TheoryTerm::Function(..) => return self.apply(term, &arguments),
        };
        Ok(Some(self.symbols.intern(Value::Function { name, arguments: &arguments, negated: false })))
    }

    fn apply(&mut self, term: TermId, operands: &[Symbol]) -> Result<Option<Symbol>> {
        let text = self.terms.name(term);
        let are_numbers = operands.iter().all(|&operand| self.symbols.as_integer(operand).is_some());
        let result = match (operands, OPERATORS.iter().find(|operator| operator.text() == text)) {
            (&[operand], Some(Binary::Subtract)) => self.symbols.unary(Unary::Minus, operand),
            (&[operand], Some(Binary::Add)) if are_numbers => Ok(operand),
            (&[left, right], Some(&operator)) => self.symbols.binary(left, operator, right),
            _ => return Ok(None),
        };
        match result {
            Ok(symbol) => Ok(Some(symbol)),
            Err(NoValue::Overflow) => Err(overflow()),
            Err(NoValue::Undefined) if are_numbers => Err(malformed(format!("{} divides by zero", self.quote(term)))),
            Err(NoValue::Undefined) => Ok(None),
        }
    }

    /// Adds `factor` times the term to `sum`, which [`normalise`] then has to put in order.
    pub fn add(&mut self, sum: &mut Linear, factor: i64, term: TermId, limits: &mut Limits) -> Result<()> {
        self.symbol(term, limits)?;
        let times = |one: i64, other: i64| one.checked_mul(other).ok_or_else(overflow);
        let mut open: SmallVec<[(i64, TermId); 8]> = smallvec![(factor, term)];
        while let Some((factor, term)) = open.pop() {
            limits.tick(2)?;
            if let Reading::Variable(_, var) = self.readings[term.0 as usize] {
                sum.terms.push((factor, var));
                continue;
            } else if let Some(number) = self.known_number(term) {
                sum.constant = sum.constant.checked_add(times(factor, number)?).ok_or_else(overflow)?;
                continue;
            }
            match (self.terms.name(term), self.terms.get(term).arguments()) {
                ("+", &[operand]) => open.push((factor, operand)),
                ("-", &[operand]) => open.push((times(factor, -1)?, operand)),
                ("+", &[left, right]) => open.extend([(factor, right), (factor, left)]),
                ("-", &[left, right]) => open.extend([(times(factor, -1)?, right), (factor, left)]),
                ("*", &[left, right]) => match (self.known_number(left), self.known_number(right)) {
                    (Some(number), _) => open.push((times(factor, number)?, right)),
                    (_, Some(number)) => open.push((times(factor, number)?, left)),
                    _ => add_scaled(sum, factor, self.products.get(&term).ok_or_else(|| self.not_linear(term))?)?,
                },
                _ => {
                    let name = self.known(term).ok_or_else(|| self.not_a_sum(term))?;
                    let var = self.named_variable(name);
                    self.readings[term.0 as usize] = Reading::Variable(name, var);
                    sum.terms.push((factor, var));
                }
            }
        }
        Ok(())
    }

    fn not_linear(&self, term: TermId) -> Error {
        malformed(format!("{} is not linear: only `&nsum` may multiply variables", self.quote(term)))
    }

    fn not_a_sum(&self, term: TermId) -> Error {
        let cause = match self.terms.name(term) {
            "/" | "\\" | "**" => "is not linear: `/`, `\\` and `**` take only numbers",
            _ => "is neither a number, a variable, nor a sum of those",
        };
        malformed(format!("{} {cause}", self.quote(term)))
    }

    /// Runs `read`, which may then meet the products of variables in `terms`.
    pub fn with_products<T>(
        &mut self,
        terms: impl Iterator<Item = TermId>,
        limits: &mut Limits,
        read: impl FnOnce(&mut Self, &mut Limits) -> Result<T>,
    ) -> Result<T> {
        let (mut open, mut found): (Vec<_>, Vec<_>) = (terms.collect(), Vec::new());
        while let Some(term) = open.pop() {
            limits.tick(2)?;
            if self.symbol(term, limits)?.is_none() || self.terms.name(term) == "-" {
                let has_no_number = |(left, right)| self.known_number(left).or(self.known_number(right)).is_none();
                found.extend(self.split(term, "*").filter(|&operands| has_no_number(operands)).map(|it| (term, it)));
                if matches!(self.terms.name(term), "+" | "-" | "*") {
                    open.extend(self.terms.get(term).arguments());
                }
            }
        }
        // The parts of a term have lower numbers.
        found.sort_unstable();
        for (term, (left, right)) in found {
            let [left, right] = [self.sum(left, limits)?, self.sum(right, limits)?];
            let (left, right) = (self.variable_for(left), self.variable_for(right));
            let product = self.define(Meaning::Product(left.min(right), left.max(right)));
            self.products.insert(term, Linear::of(product));
        }
        let result = read(self, limits);
        self.products.clear();
        result
    }

    pub fn sum(&mut self, term: TermId, limits: &mut Limits) -> Result<Linear> {
        let mut sum = Linear::default();
        self.add(&mut sum, 1, term, limits)?;
        normalise(sum)
    }

    /// What is `sum` where the literal holds, and 0 elsewhere.
    pub fn under(&mut self, lit: Lit, sum: Linear) -> Linear {
        if lit == Lit::TRUE {
            return sum;
        }
        let indicator = self.define(Meaning::Indicator(lit));
        let products = sum.terms.iter().map(|&(factor, var)| (factor, self.define(Meaning::Product(indicator, var))));
        Linear { terms: products.chain([(sum.constant, indicator)]).collect(), constant: 0 }
    }

    fn named_variable(&mut self, name: Symbol) -> IntVar {
        match self.named.entry(name) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                entry.insert(IntVar(self.variables.len() as u32));
                self.push(Meaning::Named)
            }
        }
    }

    pub fn define(&mut self, meaning: Meaning) -> IntVar {
        if let Some(&var) = self.defined.get(&meaning) {
            return var;
        }
        let var = self.push(meaning.clone());
        self.defined.insert(meaning, var);
        var
    }

    fn push(&mut self, meaning: Meaning) -> IntVar {
        self.variables.push(Variable { meaning, lower: 0, upper: 0 });
        self.origins.push(self.origin);
        IntVar(self.variables.len() as u32 - 1)
    }

    pub fn variable_for(&mut self, sum: Linear) -> IntVar {
        match (&sum.terms[..], sum.constant) {
            (&[(1, var)], 0) => var,
            _ => self.define(Meaning::Sum(Box::new(sum))),
        }
    }

    /// A variable for the greater of `sum` and 0.
    pub fn positive_part(&mut self, sum: Linear) -> IntVar {
        if sum.terms.is_empty() {
            return self.variable_for(Linear { constant: sum.constant.max(0), ..sum });
        }
        let var = self.variable_for(sum);
        self.define(Meaning::PositivePart(var))
    }
}

pub(super) fn add_scaled(sum: &mut Linear, factor: i64, other: &Linear) -> Result<()> {
    let times = |number: i64| number.checked_mul(factor).ok_or_else(overflow);
    sum.constant = sum.constant.checked_add(times(other.constant)?).ok_or_else(overflow)?;
    other.terms.iter().try_for_each(|&(coefficient, var)| times(coefficient).map(|it| sum.terms.push((it, var))))
}

/// Sorts the variables, and leaves each once, unless it cancels out.
pub(super) fn normalise(mut sum: Linear) -> Result<Linear> {
    sum.terms.sort_unstable_by_key(|term| term.1);
    let mut terms = SmallVec::new();
    for run in sum.terms.chunk_by(|one, other| one.1 == other.1) {
        let coefficient = run.iter().try_fold(0_i64, |total, term| total.checked_add(term.0)).ok_or_else(overflow)?;
        terms.extend((coefficient != 0).then_some((coefficient, run[0].1)));
    }
    Ok(Linear { terms, ..sum })
}

/// `factor` times `sum`, plus `offset`.
pub(super) fn affine(factor: i64, sum: &Linear, offset: i64) -> Result<Linear> {
    let mut result = Linear { constant: offset, ..Linear::default() };
    add_scaled(&mut result, factor, sum).map(|()| result)
}
