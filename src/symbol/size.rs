//! How large a term is when it is written out, which shared subterms can make exponential in what it takes to store.

use std::ops::Add;

use smallvec::SmallVec;

use super::{Name, Symbol, SymbolMap, SymbolTable, Value};
use crate::error::{Error, ErrorKind, Result};

const MOST_PARTS: u32 = 1 << 26;
const MOST_BYTES: u32 = 1 << 28;
/// Ordinary terms stay below this, and are written out without a question.
const LONGEST_SHORT: u32 = 1 << 10;
/// A node of the Rust API, and its copy for C.
const BYTES_PER_NODE: usize = 72;

/// Sums saturate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub parts: u32,
    /// Of its text, without the backslashes of escapes.
    pub bytes: u32,
}

impl Size {
    /// Whether the memory limit must be asked before it is written out.
    pub fn is_long(self) -> bool {
        self.bytes > LONGEST_SHORT
    }

    /// About the memory that it takes on its way to a host, as nodes and as text.
    pub fn as_nodes(self) -> usize {
        (self.parts as usize).saturating_mul(BYTES_PER_NODE).saturating_add(self.bytes as usize)
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { parts: self.parts.saturating_add(other.parts), bytes: self.bytes.saturating_add(other.bytes) }
    }
}

/// Remembers the sizes of the subterms that it has met.
#[derive(Default)]
pub(crate) struct Sizes(SymbolMap<Size>);

/// The size of a term without its arguments, and those.
#[inline]
fn outermost(term: Symbol, symbols: &SymbolTable) -> (Size, &[Symbol]) {
    let (bytes, arguments): (usize, &[Symbol]) = match symbols.value(term) {
        Value::Infimum | Value::Supremum => (4, &[]),
        Value::Integer(integer) => {
            (usize::from(integer < 0) + 1 + integer.unsigned_abs().checked_ilog10().unwrap_or(0) as usize, &[])
        }
        Value::String(text) => (symbols.text_length(text) + 2, &[]),
        Value::Verbatim(text) => (symbols.text_length(text), &[]),
        Value::Function { name, arguments, negated } => {
            let punctuation = match (name, arguments.len()) {
                (Name::EMPTY, count @ 0..=1) => count + 2,
                (_, 0) => 0,
                (_, count) => count + 1,
            };
            (usize::from(negated) + symbols.text_length(name) + punctuation, arguments)
        }
    };
    (Size { parts: 1, bytes: bytes.try_into().unwrap_or(u32::MAX) }, arguments)
}

/// Tells without measuring, as it can for most atoms.
#[inline]
fn is_plainly_short(term: Symbol, symbols: &SymbolTable) -> bool {
    /// A small integer, or the sign or the quotes of a name, and a comma.
    const MOST_PER_ARGUMENT: usize = 12;
    let Value::Function { name, arguments, .. } = symbols.value(term) else { return false };
    let mut bytes = symbols.text_length(name) + MOST_PER_ARGUMENT * (1 + arguments.len());
    for &argument in arguments {
        if argument.small_integer().is_none() {
            let (Value::String(name) | Value::Function { name, arguments: [], .. }) = symbols.value(argument) else {
                return false;
            };
            bytes += symbols.text_length(name);
        }
    }
    bytes <= LONGEST_SHORT as usize
}

impl Sizes {
    /// Like [`Self::admit`], for the bytes of a long text. A short one counts as 0.
    #[inline]
    pub fn admit_text(&mut self, term: Symbol, symbols: &SymbolTable, used: &str) -> Result<usize> {
        if is_plainly_short(term, symbols) {
            return Ok(0);
        }
        self.admit(term, symbols, used).map(|size| if size.is_long() { size.bytes as usize } else { 0 })
    }

    /// The size of a term that is to be written out in full. If no host could hold that, it is too large to be `used`.
    #[inline]
    pub fn admit(&mut self, term: Symbol, symbols: &SymbolTable, used: &str) -> Result<Size> {
        let size = self.of(term, symbols);
        if size.parts > MOST_PARTS || size.bytes > MOST_BYTES { Err(too_large(term, symbols, used)) } else { Ok(size) }
    }

    fn of(&mut self, mut term: Symbol, symbols: &SymbolTable) -> Size {
        // The terms around the present one, each with its arguments that are left and its size so far.
        let mut open = SmallVec::<[(Symbol, &[Symbol], Size); 8]>::new();
        let (mut size, mut rest) = outermost(term, symbols);
        loop {
            if let [next, others @ ..] = rest {
                rest = others;
                match outermost(*next, symbols) {
                    (leaf, []) => size = size + leaf,
                    _ if self.0.get(*next).parts > 0 => size = size + self.0.get(*next),
                    (own, inner) => {
                        open.push((term, rest, size));
                        (term, rest, size) = (*next, inner, own);
                    }
                }
                continue;
            }
            let Some(outer) = open.pop() else { return size };
            *self.0.entry(term) = size;
            (term, rest, size) = (outer.0, outer.1, outer.2 + size);
        }
    }

    pub fn memory(&self) -> usize {
        self.0.memory()
    }
}

#[cold]
fn too_large(term: Symbol, symbols: &SymbolTable, used: &str) -> Error {
    let mut start = String::new();
    symbols.print_shortened(term, 100, &mut start);
    let message = format!("`{start}` is too large to be {used}: a term may have up to 2^26 parts and 256 MiB of text");
    Error::new(ErrorKind::Overflow, message)
}
