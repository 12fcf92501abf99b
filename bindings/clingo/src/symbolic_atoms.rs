//! The named atoms of a control, which is also their handle.

use myrmex::multishot::{Grounder, Position, SymbolicAtom};

use crate::control::Control;
use crate::error::{Error, Result, answer, guard};
use crate::pointers::{Buffer, Length, Out};
use crate::signature::Signature;
use crate::strings::Name;
use crate::symbol::Symbol;

/// A `clingo_symbolic_atom_iterator_t`: the end, the symbol of an atom that was looked up, or with its lowest bit set
/// a position, above two bits that say how far it may go.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
struct Cursor(u64);

/// The atoms that a cursor goes over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Range {
    All = 0,
    Table = 1,
    One = 2,
}

impl Cursor {
    const END: Self = Self(0);

    fn at(position: Option<Position>, range: Range) -> Self {
        let bits = |it: Position| u64::from(it.row) << 32 | u64::from(it.table) << 3 | (range as u64) << 1 | 1;
        position.map_or(Self::END, |position| Self(bits(position)))
    }

    fn position(self) -> Option<(Position, Range)> {
        let range = [Range::All, Range::Table].get(self.0 as usize >> 1 & 3).copied().unwrap_or(Range::One);
        (self.0 & 1 == 1).then_some((Position { table: self.0 as u32 >> 3, row: (self.0 >> 32) as u32 }, range))
    }

    fn read<T>(self, control: &Control, read: impl FnOnce(SymbolicAtom) -> T) -> Result<T> {
        let grounder = control.grounder()?;
        let result = match self.position() {
            Some((position, _)) => grounder.atom_at(position).map(read),
            None => grounder.find_atom(&Symbol::from_bits(self.0).nodes()?, read),
        };
        result.ok_or_else(|| Error::logic("the iterator stands at no atom"))
    }

    fn symbol(self, control: &Control) -> Result<Symbol> {
        match self.position() {
            Some((position, _)) => control.models.lock().symbols.of_atom(&*control.grounder()?, position),
            None => self.read(control, |_| Symbol::from_bits(self.0)),
        }
    }

    fn next(self, control: &Control) -> Result<Self> {
        let grounder = control.grounder()?;
        let (position, range) = match self.position() {
            Some(known) => known,
            None => (search(&grounder, self.symbol(control)?)?, Range::All),
        };
        let next = Position { row: position.row + 1, ..position };
        let next = match range {
            Range::All => grounder.first_position(next),
            Range::Table => grounder.atom_at(next).map(|_| next),
            Range::One => None,
        };
        Ok(Self::at(next, range))
    }
}

/// A large table of facts does not know the row of an atom.
fn search(grounder: &Grounder, symbol: Symbol) -> Result<Position> {
    let nodes = symbol.nodes()?;
    let first = match nodes[0] {
        myrmex::Node::Function { name, arity, negated } => {
            grounder.position_of(myrmex::Signature { name, arity, negated })
        }
        _ => None,
    };
    let rest = first.into_iter().flat_map(|first| (first.row..).map(move |row| Position { row, ..first }));
    let mut atoms = rest.map_while(|position| Some((position, grounder.atom_at(position)?)));
    let found = atoms.find(|(_, atom)| atom.nodes().eq(nodes.iter().copied()));
    found.map(|found| found.0).ok_or_else(|| Error::logic("the iterator stands at no atom"))
}

fn signatures(control: &Control) -> Result<Vec<Signature>> {
    let signature = |it: myrmex::Signature| Signature::new(Name::new(it.name), it.arity as u32, !it.negated);
    Ok(control.grounder()?.signatures().map(signature).collect())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_symbolic_atoms<'a>(control: &'a Control, atoms: Out<&'a Control>) -> bool {
    answer(atoms, || Ok(control))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_size(atoms: &Control, size: Out<usize>) -> bool {
    answer(size, || Ok(atoms.grounder()?.atom_count()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_begin(atoms: &Control, signature: Option<&Signature>, cursor: Out<Cursor>) -> bool {
    answer(cursor, || {
        let grounder = atoms.grounder()?;
        Ok(match signature.map(|signature| signature.get()).transpose()? {
            Some(it) => Cursor::at(grounder.position_of(it), if it.arity == 0 { Range::One } else { Range::Table }),
            None => Cursor::at(grounder.first_position(Position::default()), Range::All),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_end(_: &Control, cursor: Out<Cursor>) -> bool {
    answer(cursor, || Ok(Cursor::END))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_find(atoms: &Control, symbol: Symbol, cursor: Out<Cursor>) -> bool {
    answer(cursor, || {
        Ok(atoms.grounder()?.find_atom(&symbol.nodes()?, |_| Cursor(symbol.bits())).unwrap_or(Cursor::END))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_iterator_is_equal_to(
    atoms: &Control,
    one: Cursor,
    other: Cursor,
    equal: Out<bool>,
) -> bool {
    answer(equal, || {
        Ok(one == other || ![one, other].contains(&Cursor::END) && one.symbol(atoms)? == other.symbol(atoms)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_symbol(atoms: &Control, cursor: Cursor, symbol: Out<Symbol>) -> bool {
    answer(symbol, || cursor.symbol(atoms))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_is_fact(atoms: &Control, cursor: Cursor, is_fact: Out<bool>) -> bool {
    answer(is_fact, || cursor.read(atoms, |atom| atom.is_fact()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_is_external(atoms: &Control, cursor: Cursor, is_external: Out<bool>) -> bool {
    answer(is_external, || cursor.read(atoms, |atom| atom.is_external()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_literal(atoms: &Control, cursor: Cursor, literal: Out<i32>) -> bool {
    answer(literal, || cursor.read(atoms, |atom| atom.literal()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_signatures_size(atoms: &Control, size: Out<usize>) -> bool {
    answer(size, || Ok(signatures(atoms)?.len()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_signatures(atoms: &Control, buffer: Buffer<Signature>, size: Length) -> bool {
    guard(|| buffer.fill(size, &signatures(atoms)?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_next(atoms: &Control, cursor: Cursor, next: Out<Cursor>) -> bool {
    answer(next, || cursor.next(atoms))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbolic_atoms_is_valid(_: &Control, cursor: Cursor, is_valid: Out<bool>) -> bool {
    answer(is_valid, || Ok(cursor != Cursor::END))
}
