//! The functions that build, copy, compare and print trees.

use std::ffi::c_int;
use std::hash::{Hash, Hasher};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::NonNull;
use std::sync::Arc;

use myrmex::{Dialect, print_tree};
use rustc_hash::FxHasher;

use super::schema::{KINDS, Sort};
use super::{Span, Tree, Value};
use crate::error::{Error, Result, answer, guard};
use crate::location::Location;
use crate::pointers::{Buffer, Length, Out, Text};
use crate::strings::Name;
use crate::symbol::Symbol;

/// A `clingo_ast_t *`. The client counts its references itself.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Handle(NonNull<Tree>);

impl Handle {
    /// The client gets the reference.
    pub fn give(tree: Arc<Tree>) -> Self {
        Self::lend(&ManuallyDrop::new(tree))
    }

    pub fn lend(tree: &Arc<Tree>) -> Self {
        // SAFETY: no `Arc` is null.
        Self(unsafe { NonNull::new_unchecked(Arc::as_ptr(tree).cast_mut()) })
    }

    /// The client's reference, which stays the client's.
    pub fn get(self) -> ManuallyDrop<Arc<Tree>> {
        // SAFETY: it was made from an `Arc`, which the client keeps alive.
        ManuallyDrop::new(unsafe { Arc::from_raw(self.0.as_ptr()) })
    }

    pub fn share(self) -> Arc<Tree> {
        Arc::clone(&self.get())
    }
}

pub fn required(tree: Option<Handle>) -> Result<Arc<Tree>> {
    tree.map(Handle::share).ok_or_else(|| Error::runtime("ast must not be null"))
}

/// An argument of `clingo_ast_build`, or whatever lies in its place if the client has passed fewer.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Word(MaybeUninit<u64>);

/// Rust cannot define a variadic function. On these systems, integers and pointers reach one as they reach any other.
#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", not(target_vendor = "apple")))))]
compile_error!("clingo_ast_build needs x86_64, or aarch64 with the standard calling convention");

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_build(
    kind: c_int,
    tree: Out<Handle>,
    first: Word,
    second: Word,
    third: Word,
    fourth: Word,
    fifth: Word,
    sixth: Word,
    seventh: Word,
) -> bool {
    answer(tree, || {
        let kind = u8::try_from(kind).ok().filter(|&kind| usize::from(kind) < KINDS.len());
        let kind = kind.ok_or_else(|| Error::logic("invalid ast type"))?;
        let mut words = &[first, second, third, fourth, fifth, sixth, seventh][..];
        // SAFETY: the client has passed the arguments that the table of constructors names.
        let values =
            KINDS[usize::from(kind)].arguments.iter().map(|argument| unsafe { take(argument.sort, &mut words) });
        Ok(Handle::give(Tree::new(kind, values.collect::<Result<_>>()?)))
    })
}

/// # Safety
/// The next word must hold a `T` in its low bytes.
unsafe fn next<T: Copy>(words: &mut &[Word]) -> T {
    let word = words.split_off_first().expect("no constructor takes more than seven words");
    // SAFETY: the caller says so.
    unsafe { word.0.as_ptr().cast::<T>().read() }
}

/// # Safety
/// The next two words must be an array of `T` and its length.
unsafe fn array<'a, T>(words: &mut &[Word]) -> &'a [T] {
    // SAFETY: the caller says so.
    unsafe {
        let (first, length) = (next::<*const T>(words), next(words));
        if first.is_null() { &[] } else { std::slice::from_raw_parts(first, length) }
    }
}

/// # Safety
/// The next words must be an argument of this sort.
unsafe fn take(sort: Sort, words: &mut &[Word]) -> Result<Value> {
    let name = |text: &Text| text.c_str().map(Name::of_c_str);
    // SAFETY: the caller says so.
    Ok(unsafe {
        match sort {
            Sort::Number => Value::Number(next(words)),
            Sort::Symbol => Value::Symbol(next(words)),
            Sort::Location => Value::Span(Span::new(next::<&Location>(words))?),
            Sort::String => Value::String(name(&next(words))?),
            Sort::Tree => Value::Tree(Some(required(next(words))?)),
            Sort::OptionalTree => Value::Tree(next::<Option<Handle>>(words).map(Handle::share)),
            Sort::Strings => Value::Strings(array(words).iter().map(name).collect::<Result<_>>()?),
            Sort::Trees => Value::Trees(array(words).iter().copied().map(required).collect::<Result<_>>()?),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_acquire(tree: Handle) {
    std::mem::forget(tree.share());
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_release(tree: Handle) {
    drop(ManuallyDrop::into_inner(tree.get()));
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_copy(tree: &Tree, copy: Out<Handle>) -> bool {
    answer(copy, || Ok(Handle::give(tree.copy())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_deep_copy(tree: &Tree, copy: Out<Handle>) -> bool {
    answer(copy, || Ok(Handle::give(tree.deep_copy())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_less_than(one: &Tree, other: &Tree) -> bool {
    one.comparable().lt(other.comparable())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_equal(one: &Tree, other: &Tree) -> bool {
    one.comparable().eq(other.comparable())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_hash(tree: &Tree) -> usize {
    let mut hasher = FxHasher::default();
    tree.comparable()
        .for_each(|(number, symbol, text)| (number, symbol.map(Symbol::stable_hash), text).hash(&mut hasher));
    hasher.finish() as usize
}

fn text(tree: &Tree) -> Result<String> {
    Ok(print_tree(&tree.to_nodes()?, Dialect::Clingo)?)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_to_string_size(tree: &Tree, size: Out<usize>) -> bool {
    answer(size, || Ok(text(tree)?.len() + 1))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_to_string(tree: &Tree, string: Buffer<u8>, size: Length) -> bool {
    guard(|| string.fill_text(size, text(tree)?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_get_type(tree: &Tree, kind: Out<c_int>) -> bool {
    answer(kind, || Ok(tree.kind.into()))
}
