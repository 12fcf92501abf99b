//! How many nodes a term has when it is written out, which shared subterms can make exponentially many.

use smallvec::SmallVec;

use super::{Symbol, SymbolMap, SymbolTable, Value};

/// Remembers the sizes of the subterms that it has met.
#[derive(Default)]
pub(crate) struct Sizes(SymbolMap<u32>);

fn arguments(symbol: Symbol, symbols: &SymbolTable) -> &[Symbol] {
    if let Value::Function { arguments, .. } = symbols.value(symbol) { arguments } else { &[] }
}

impl Sizes {
    /// It saturates.
    pub fn of(&mut self, term: Symbol, symbols: &SymbolTable) -> u32 {
        // The terms around the present one, each with its arguments that are left and its size so far.
        let mut open = SmallVec::<[(Symbol, &[Symbol], u32); 8]>::new();
        let (mut term, mut rest, mut size) = (term, arguments(term, symbols), 1u32);
        loop {
            if let [next, others @ ..] = rest {
                rest = others;
                match arguments(*next, symbols) {
                    [] => size = size.saturating_add(1),
                    _ if self.0.get(*next) > 0 => size = size.saturating_add(self.0.get(*next)),
                    inner => {
                        open.push((term, rest, size));
                        (term, rest, size) = (*next, inner, 1);
                    }
                }
                continue;
            }
            let Some(outer) = open.pop() else { return size };
            *self.0.entry(term) = size;
            (term, rest, size) = (outer.0, outer.1, outer.2.saturating_add(size));
        }
    }
}
