//! The names of predicates, such as `-p/2`.

use std::ffi::c_char;

use crate::error::{Result, answer};
use crate::pointers::{Out, Text};
use crate::strings::Name;
use crate::symbol::{Symbol, Value};

/// It is kept as the symbol `-p(2)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Signature(Symbol);

impl Signature {
    pub fn new(name: Name, arity: u32, positive: bool) -> Self {
        Self(Symbol::function(name, &[Symbol::number(arity as i32)], positive))
    }

    /// Its name, its arity, and whether it is positive.
    fn parts(self) -> (Name, u32, bool) {
        if let Value::Function { name, arguments: [arity], positive } = self.0.value()
            && let Value::Number(arity) = arity.value()
        {
            return (name, arity as u32, positive);
        }
        (Name::new(""), 0, true)
    }

    pub fn get(self) -> Result<myrmex::Signature<'static>> {
        let (name, arity, positive) = self.parts();
        Ok(myrmex::Signature { name: name.text()?, arity: arity as usize, negated: !positive })
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_create(name: Text, arity: u32, positive: bool, signature: Out<Signature>) -> bool {
    answer(signature, || Ok(Signature::new(Name::of_c_str(name.c_str()?), arity, positive)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_name(signature: Signature) -> *const c_char {
    signature.parts().0.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_arity(signature: Signature) -> u32 {
    signature.parts().1
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_is_positive(signature: Signature) -> bool {
    signature.parts().2
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_is_negative(signature: Signature) -> bool {
    !signature.parts().2
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_is_equal_to(one: Signature, other: Signature) -> bool {
    one == other
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_is_less_than(one: Signature, other: Signature) -> bool {
    let key = |(name, arity, positive): (Name, u32, bool)| (!positive, arity, name.bytes());
    key(one.parts()) < key(other.parts())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_signature_hash(signature: Signature) -> usize {
    signature.0.stable_hash() as usize
}
