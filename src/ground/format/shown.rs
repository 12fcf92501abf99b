//! The texts that a ground file shows: as terms where they are terms, and as the names of its atoms.

use smallvec::SmallVec;

use super::ParseTerm;
use crate::error::Result;
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, Rule, Show};
use crate::runtime::Limits;
use crate::symbol::{Name, Symbol, SymbolMap, SymbolTable, Value};

/// A file's program, and the names of its atoms.
pub(super) struct NamedProgram {
    pub program: GroundProgram,
    pub names: Vec<(Atom, Symbol)>,
}

/// A symbol that prints as `text`.
pub(super) fn symbol_of(text: &str, symbols: &mut SymbolTable, parse_term: ParseTerm) -> Symbol {
    PlainTerm::read(text, symbols)
        .or_else(|| parse_term(text, symbols).ok().filter(|&term| symbols.to_text(term) == text))
        .unwrap_or_else(|| {
            let text = symbols.name(text);
            symbols.intern(Value::Verbatim(text))
        })
}

/// A short cut for nearly all shown texts: functions, tuples, integers and strings without escapes, spelt as they print.
struct PlainTerm<'a> {
    rest: &'a str,
    symbols: &'a mut SymbolTable,
    /// Those of the open brackets.
    arguments: SmallVec<[Symbol; 16]>,
}

impl<'a> PlainTerm<'a> {
    const DEEPEST: usize = 16;

    fn read(text: &'a str, symbols: &'a mut SymbolTable) -> Option<Symbol> {
        let mut reader = Self { rest: text, symbols, arguments: SmallVec::new() };
        reader.term(0).filter(|_| reader.rest.is_empty())
    }

    fn term(&mut self, depth: usize) -> Option<Symbol> {
        let value = match self.rest.as_bytes() {
            [b'a'..=b'z' | b'(', ..] => return self.function(depth),
            [b'0', ..] => self.accept(b'0').then_some(Value::Integer(0))?,
            [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => {
                Value::Integer(self.take(1, |byte| byte.is_ascii_digit()).parse().ok()?)
            }
            [b'"', ..] => {
                let text = &self.take(1, |byte| !matches!(byte, b'"' | b'\\' | b'\n'))[1..];
                self.accept(b'"').then(|| Value::String(self.symbols.name(text)))?
            }
            _ => return None,
        };
        Some(self.symbols.intern(value))
    }

    fn function(&mut self, depth: usize) -> Option<Symbol> {
        let (name, first) = (self.take(0, |byte| byte.is_ascii_alphanumeric() || byte == b'_'), self.arguments.len());
        if name == "not" || depth == Self::DEEPEST {
            return None;
        }
        if self.accept(b'(') {
            while self.arguments.len() == first || self.accept(b',') {
                let argument = self.term(depth + 1)?;
                self.arguments.push(argument);
            }
            // Brackets around one term make no tuple.
            if !self.accept(b')') || name.is_empty() && self.arguments.len() == first + 1 {
                return None;
            }
        }
        let name = self.symbols.name(name);
        let term = self.symbols.intern(Value::Function { name, arguments: &self.arguments[first..], negated: false });
        self.arguments.truncate(first);
        Some(term)
    }

    /// So many bytes, and then all that belong to them.
    #[inline]
    fn take(&mut self, least: usize, belongs: impl Fn(u8) -> bool) -> &'a str {
        let length = self.rest.as_bytes()[least..].iter().position(|&byte| !belongs(byte));
        let taken;
        (taken, self.rest) = self.rest.split_at(length.map_or(self.rest.len(), |length| least + length));
        taken
    }

    #[inline]
    fn accept(&mut self, byte: u8) -> bool {
        let is_next = self.rest.as_bytes().first() == Some(&byte);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }
}

/// Names an atom after each term that looks like one, and is shown under a single condition that is not negative.
pub(super) fn name_atoms(
    mut program: GroundProgram,
    symbols: &SymbolTable,
    limits: &mut Limits,
) -> Result<NamedProgram> {
    // The condition of each term; `Lit::FALSE` once it has several, or has been dealt with.
    let mut conditions = SymbolMap::<Option<Lit>>::default();
    let is_name = |term| matches!(symbols.value(term), Value::Function { name, .. } if name != Name::EMPTY);
    for show in &program.shows {
        limits.tick(1)?;
        if is_name(show.term) {
            let known = conditions.entry(show.term).get_or_insert(show.condition);
            if *known != show.condition {
                *known = Lit::FALSE;
            }
        }
    }
    let mut names = Vec::with_capacity(program.shows.len());
    let mut taken = AtomSet::new(program.atom_count());
    for index in 0..program.shows.len() {
        limits.tick(2)?;
        let Show { term, condition } = program.shows[index];
        let is_due = is_name(term) && conditions.entry(term).replace(Lit::FALSE) == Some(condition);
        if !is_due || condition.is_negative() && condition != Lit::TRUE {
            continue;
        }
        let mut atom = condition.atom();
        // A fact, and a second name of one atom, need an atom of their own.
        let is_taken = condition == Lit::TRUE || taken.contains(atom);
        taken.set(atom, true);
        if is_taken {
            atom = program.new_atom()?;
            let body = if condition == Lit::TRUE { &[][..] } else { &[condition] };
            program.add(Rule::new(&[atom], body).auxiliary())?;
        }
        names.push((atom, term));
    }
    Ok(NamedProgram { program, names })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_takes_only_terms_that_print_as_they_are_spelt() {
        let symbols = &mut SymbolTable::default();
        for text in ["a", "0", "-7", r#""""#, r#"f("a, (é)",g(1,(a,-2)),9223372036854775807)"#, "(a,(b,c))"] {
            let term = PlainTerm::read(text, symbols).unwrap();
            assert_eq!(symbols.to_text(term), text);
        }
        let others = ["f()", "(a)", "(a,)", "f(a,)", "f(a", "f(a))", "f(a, b)", "07", "-0", "1+2", "not", "f(X)", "1a"];
        let deep = format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000));
        for text in others.into_iter().chain([r#""a\"b""#, r#""a"#, "9223372036854775808", "aé", &deep]) {
            assert_eq!(PlainTerm::read(text, symbols), None, "{text}");
        }
    }
}
