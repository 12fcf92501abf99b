//! What each built-in theory atom means, as constraints.

use super::malformed;
use super::names::Shown;
use super::terms::{Sums, add_scaled, affine, normalise};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::integers::{Constraint, IntVar, Linear, Relation, Task};
use crate::ground::theory::{Occurrence, TermId, TheoryAtom, TheoryData, TheoryTerm};
use crate::ground::{GroundProgram, Lit, Origin};
use crate::runtime::{Limits, bytes_of};
use crate::symbol::{Comparison, Symbol, SymbolTable, Value};

/// An element's term, with the literal of its condition.
type Element = (TermId, Lit);

pub(super) struct Translation<'a> {
    pub sums: Sums<'a>,
    pub constraints: Vec<Constraint>,
    pub objective: Option<(Linear, Origin)>,
    /// There is none without a `&show`.
    pub shows: Option<Vec<(Shown, Lit)>>,
    pub has_only_diff: bool,
}

impl<'a> Translation<'a> {
    /// That of the atoms from number `first` on.
    pub fn of(
        program: &'a GroundProgram,
        first: usize,
        symbols: &'a mut SymbolTable,
        limits: &mut Limits,
    ) -> Result<Self> {
        let (theory, held) = (&*program.theory, limits.held.get());
        let (constraints, objective, shows) = Default::default();
        let mut this =
            Self { sums: Sums::new(&theory.terms, symbols), constraints, objective, shows, has_only_diff: true };
        // Whether an atom is malformed does not depend on where it stands, which takes all rules to tell.
        let occurrences = if first == 0 { program.theory_occurrences() } else { Vec::new() };
        for (index, atom) in (first..theory.len()).map(|index| (index, theory.atom(index))).filter(|it| it.1.is_builtin)
        {
            limits.tick(10)?;
            if index.is_multiple_of(1 << 10) {
                limits.hold(held + bytes_of(&this.constraints) + this.sums.memory())?;
            }
            let in_body = occurrences.get(index) == Some(&Occurrence::Body);
            this.add(theory, &atom, in_body, limits).map_err(|error| match program.theory_place(&atom) {
                Some(place) if !matches!(error.kind(), ErrorKind::Stopped(_)) => error.at(place),
                _ => error,
            })?;
        }
        this.objective = this.objective.map(|(sum, origin)| normalise(sum).map(|sum| (sum, origin))).transpose()?;
        Ok(this)
    }

    pub fn minimize_variable(&mut self, name: Symbol) -> Result<()> {
        let Some(var) = self.sums.find(name) else {
            let name = self.sums.symbols.excerpt(name);
            let message = format!("`minimize_variable` names `{name}`, but no integer constraint has that variable");
            return Err(Error::from_diagnostics(ErrorKind::Option, vec![Diagnostic::error("option", message)]));
        };
        let (mut sum, origin) = self.objective.take().unwrap_or_default();
        sum.terms.push((1, var));
        self.objective = Some((normalise(sum)?, origin));
        Ok(())
    }

    fn add(&mut self, theory: &TheoryData, atom: &TheoryAtom, in_body: bool, limits: &mut Limits) -> Result<()> {
        let name = theory.terms.name(atom.name);
        let element = |&id| match (theory.element(id).terms, theory.element(id).literal) {
            (&[term], lit) => Ok((term, lit)),
            _ => Err(malformed(format!("an element of `&{name}` is one term, and `;` stands between two"))),
        };
        let elements = &atom.elements.iter().map(element).collect::<Result<smallvec::SmallVec<[Element; 4]>>>()?;
        let guard = atom.guard.map(|(operator, term)| (theory.terms.name(operator), term));
        self.sums.origin = atom.origin;
        self.has_only_diff &= name == "diff";
        // A ground file may state a constraint as a directive, and then it always holds.
        let lit = atom.atom.map_or(Lit::TRUE, |atom| atom.positive());
        match (name, guard) {
            ("diff" | "sum" | "nsum", _) => {
                let compared = guard.and_then(|(operator, right)| Some((comparison(operator)?, right)));
                let (comparison, right) =
                    compared.ok_or_else(|| malformed(format!("`&{name}` needs a comparison, such as `<= 3`")))?;
                let sum = self.difference_of_sides(name, elements, right, limits)?;
                if in_body {
                    self.compare(!lit, &sum, comparison.negated())?;
                }
                self.compare(lit, &sum, comparison)
            }
            ("dom", Some(("=", right))) => self.domain(lit, elements, right, limits),
            ("distinct", None) => {
                let sums = elements.iter().map(|&(term, lit)| Ok((lit, self.sums.sum(term, limits)?)));
                sums.collect::<Result<_>>().map(|sums| self.require(lit, Relation::Distinct(sums)))
            }
            ("disjoint", None) => {
                self.tasks(elements, false, limits).map(|tasks| self.require(lit, Relation::Disjoint(tasks)))
            }
            ("cumulative", Some(("<=", right))) => self.cumulative(lit, elements, right, limits),
            ("minimize" | "maximize", None) => {
                let sum = total(&mut self.sums, elements, limits)?;
                let objective = self.objective.get_or_insert_with(|| (Linear::default(), atom.origin));
                add_scaled(&mut objective.0, if name == "minimize" { 1 } else { -1 }, &sum)
            }
            ("show", None) => self.show(elements, limits),
            ("dom", _) => Err(malformed("`&dom` needs `=` and a variable")),
            ("cumulative", _) => Err(malformed("`&cumulative` needs `<=` and a capacity")),
            _ => Err(malformed(format!("`&{name}` takes no comparison"))),
        }
    }

    fn require(&mut self, condition: Lit, relation: Relation) {
        self.constraints.push(Constraint { condition, relation, origin: self.sums.origin });
    }

    /// The left side less the right one.
    fn difference_of_sides(
        &mut self,
        name: &str,
        elements: &[Element],
        right: TermId,
        limits: &mut Limits,
    ) -> Result<Linear> {
        let subtract = |sums: &mut Sums, elements: &[Element], limits: &mut Limits| {
            let mut sum = total(sums, elements, limits)?;
            sums.add(&mut sum, -1, right, limits)?;
            normalise(sum)
        };
        if name == "nsum" {
            let terms = elements.iter().map(|element| element.0).chain([right]);
            return self.sums.with_products(terms, limits, |sums, limits| subtract(sums, elements, limits));
        }
        let sum = subtract(&mut self.sums, elements, limits)?;
        if name == "diff" {
            self.refuse_real(right)?;
            let is_open = elements.iter().any(|element| element.1 != Lit::TRUE);
            let certain = || elements.iter().map(|element| (element.0, Lit::TRUE)).collect::<Vec<_>>();
            let shape = if is_open { &subtract(&mut self.sums, &certain(), limits)? } else { &sum };
            if !matches!(shape.terms[..], [] | [(1 | -1, _)] | [(1, _), (-1, _)] | [(-1, _), (1, _)]) {
                return Err(malformed(
                    "`&diff` compares the difference of two variables with a number; `&sum` takes more",
                ));
            }
        }
        Ok(sum)
    }

    /// clingo-dl reads such a string as a number. Here it would silently be a variable.
    fn refuse_real(&self, term: TermId) -> Result<()> {
        let text = self.sums.terms.name(term).strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        match text.filter(|text| text.contains(|it: char| it.is_ascii_digit())).map(str::parse::<f64>) {
            Some(Ok(_)) => {
                Err(malformed(format!("{} is a string, and `&diff` has only integers", self.sums.quote(term))))
            }
            _ => Ok(()),
        }
    }

    /// Where the condition holds, `sum` compares so with 0.
    fn compare(&mut self, condition: Lit, sum: &Linear, comparison: Comparison) -> Result<()> {
        let sides: &[(i64, i64)] = match comparison {
            Comparison::LessOrEqual => &[(1, 0)],
            Comparison::Less => &[(1, 1)],
            Comparison::GreaterOrEqual => &[(-1, 0)],
            Comparison::Greater => &[(-1, 1)],
            Comparison::Equal => &[(1, 0), (-1, 0)],
            Comparison::Unequal => {
                self.require(condition, Relation::NonZero(sum.clone()));
                &[]
            }
        };
        for &(sign, offset) in sides {
            self.require(condition, Relation::AtMostZero(affine(sign, sum, offset)?));
        }
        Ok(())
    }

    fn domain(&mut self, condition: Lit, elements: &[Element], right: TermId, limits: &mut Limits) -> Result<()> {
        let sum = self.sums.sum(right, limits)?;
        let (var, mut ranges) = (self.sums.variable_for(sum), Vec::new());
        for &(term, lit) in elements {
            let (from, to) = self.sums.split(term, "..").unwrap_or((term, term));
            let (Some(from), Some(to)) = (self.sums.number(from, limits)?, self.sums.number(to, limits)?) else {
                let term = self.sums.quote(term);
                return Err(malformed(format!("{term} in `&dom` is neither a number nor a range such as `1..5`")));
            };
            ranges.extend((from <= to).then_some((from, to, lit)));
        }
        ranges.sort_unstable();
        let mut merged: Vec<(i64, i64)> = Vec::new();
        for &(from, to, _) in &ranges {
            match merged.last_mut() {
                Some(last) if from <= last.1.saturating_add(1) => last.1 = last.1.max(to),
                _ => merged.push((from, to)),
            }
        }
        self.require(condition, Relation::Within(var, merged.into()));
        if ranges.iter().any(|range| range.2 != Lit::TRUE) {
            let mut hits = Linear::default();
            for (from, to, lit) in ranges {
                let hit = self.is_within(var, from, to)?;
                let hit = Linear::of(self.sums.variable_for(hit));
                add_scaled(&mut hits, 1, &self.sums.under(lit, hit))?;
            }
            self.compare(condition, &normalise(hits)?, Comparison::Greater)?;
        }
        Ok(())
    }

    /// 1 if the value lies in the range, and else 0: what is left of 1 after its distance from the range.
    fn is_within(&mut self, var: IntVar, from: i64, to: i64) -> Result<Linear> {
        let beyond = to.checked_neg().ok_or_else(super::terms::overflow)?;
        let below = self.sums.positive_part(affine(-1, &Linear::of(var), from)?);
        let above = self.sums.positive_part(affine(1, &Linear::of(var), beyond)?);
        let rest = normalise(Linear { terms: [(-1, below), (-1, above)].into(), constant: 1 })?;
        Ok(Linear::of(self.sums.positive_part(rest)))
    }

    fn cumulative(&mut self, condition: Lit, elements: &[Element], right: TermId, limits: &mut Limits) -> Result<()> {
        let (tasks, capacity) = (self.tasks(elements, true, limits)?, self.sums.sum(right, limits)?);
        self.compare(condition, &capacity, Comparison::GreaterOrEqual)?;
        let capacity = self.sums.positive_part(capacity);
        self.require(condition, Relation::Cumulative(tasks, capacity));
        Ok(())
    }

    fn tasks(&mut self, elements: &[Element], has_amounts: bool, limits: &mut Limits) -> Result<Box<[Task]>> {
        let sums = &mut self.sums;
        let task = |&(whole, is_present): &Element| {
            let form = if has_amounts { "start@length@amount" } else { "start@length" };
            let split = |sums: &Sums, term| {
                sums.split(term, "@").ok_or_else(|| malformed(format!("{} is not `{form}`", sums.quote(whole))))
            };
            let (rest, amount) = match has_amounts {
                true => split(sums, whole).and_then(|(rest, amount)| Ok((rest, sums.sum(amount, limits)?)))?,
                false => (whole, Linear { constant: 1, ..Linear::default() }),
            };
            if amount.terms.is_empty() && amount.constant < 0 {
                return Err(malformed(format!("{} has a negative amount", sums.quote(whole))));
            }
            let (start, length) = split(sums, rest)?;
            let (start, length) = (sums.sum(start, limits)?, sums.sum(length, limits)?);
            let (length, amount) = (sums.positive_part(length), sums.positive_part(amount));
            Ok(Task { is_present, start: sums.variable_for(start), length, amount })
        };
        elements.iter().map(task).collect()
    }

    fn show(&mut self, elements: &[Element], limits: &mut Limits) -> Result<()> {
        let (sums, shows) = (&mut self.sums, self.shows.get_or_insert_default());
        for &(term, lit) in elements {
            let (name, arity) = sums.split(term, "/").map_or((term, None), |(name, arity)| (name, Some(arity)));
            let name = sums.symbol(name, limits)?.map(|name| (name, sums.symbols.value(name)));
            let shown = match (name, arity.map(|arity| sums.terms.get(arity))) {
                (Some((name, value)), None) if !matches!(value, Value::Integer(_)) => Shown::Variable(name),
                (
                    Some((_, Value::Function { name, arguments: [], negated: false })),
                    Some(TheoryTerm::Number(arity)),
                ) => Shown::Signature(name, arity),
                _ => {
                    let term = sums.quote(term);
                    return Err(malformed(format!("{term} in `&show` is neither a variable nor a `name/arity`")));
                }
            };
            shows.push((shown, lit));
        }
        Ok(())
    }
}

/// The sum of the elements whose conditions hold, not yet normalised.
fn total(sums: &mut Sums, elements: &[Element], limits: &mut Limits) -> Result<Linear> {
    let mut total = Linear::default();
    for &(term, lit) in elements {
        if lit == Lit::TRUE {
            sums.add(&mut total, 1, term, limits)?;
        } else {
            let sum = sums.sum(term, limits)?;
            add_scaled(&mut total, 1, &sums.under(lit, sum))?;
        }
    }
    Ok(total)
}

fn comparison(operator: &str) -> Option<Comparison> {
    Some(match operator {
        "<=" => Comparison::LessOrEqual,
        "<" => Comparison::Less,
        ">=" => Comparison::GreaterOrEqual,
        ">" => Comparison::Greater,
        "=" => Comparison::Equal,
        "!=" => Comparison::Unequal,
        _ => return None,
    })
}
