//! The functions that read and change the attributes of a tree.

use std::ffi::{c_char, c_int};
use std::sync::Arc;

use super::exports::{Handle, required};
use super::schema::{Sort, attribute_name};
use super::{Span, Tree, Value};
use crate::error::{Error, Result, answer, guard};
use crate::location::Location;
use crate::pointers::{Out, Text};
use crate::strings::Name;
use crate::symbol::Symbol;

impl Tree {
    fn find(&self, attribute: c_int) -> Result<(usize, Sort)> {
        let (kind, name) = (self.kind(), || attribute_name(attribute));
        let index = kind.arguments.iter().position(|argument| argument.attribute == attribute);
        let absent = || Error::runtime(format!("ast '{}' does not have attribute '{}'", kind.name, name()));
        index.map(|index| (index, kind.arguments[index].sort)).ok_or_else(absent)
    }

    /// Lets `work` have an attribute, which must be of this sort.
    fn with<T>(&self, attribute: c_int, sort: Sort, work: impl FnOnce(&mut Value) -> Option<T>) -> Result<T> {
        let (index, own) = self.find(attribute)?;
        let other = || Error::runtime(format!("attribute '{}' has another type", attribute_name(attribute)));
        (own == sort).then(|| work(&mut self.values.write()[index])).flatten().ok_or_else(other)
    }

    fn set(&self, attribute: c_int, sort: Sort, new: Value) -> Result<()> {
        self.with(attribute, sort, |value| Some(std::mem::replace(value, new))).map(drop)
    }

    /// Gives a tree back that may become a child of this one.
    fn adopt(&self, child: Arc<Self>) -> Result<Arc<Self>> {
        if child.contains(self) { Err(Error::logic("an ast cannot contain itself")) } else { Ok(child) }
    }
}

/// Lets an expression have what an attribute of this sort holds.
macro_rules! with {
    ($tree:ident, $attribute:ident, $sort:ident, $variant:ident($held:ident) => $work:expr) => {
        $tree.with($attribute, Sort::$sort, |value| if let Value::$variant($held) = value { Some($work) } else { None })
    };
}

fn out_of_range() -> Error {
    Error::logic("the index is out of range")
}

fn item<T>(items: &mut [T], index: usize) -> Result<&mut T> {
    items.get_mut(index).ok_or_else(out_of_range)
}

fn insert<T>(items: &mut Vec<T>, index: usize, new: T) -> Result<()> {
    (index <= items.len()).then(|| items.insert(index, new)).ok_or_else(out_of_range)
}

fn delete<T>(items: &mut Vec<T>, index: usize) -> Result<()> {
    (index < items.len()).then(|| drop(items.remove(index))).ok_or_else(out_of_range)
}

fn name(text: Text) -> Result<Name> {
    text.c_str().map(Name::of_c_str)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_has_attribute(tree: &Tree, attribute: c_int, has: Out<bool>) -> bool {
    answer(has, || Ok(tree.kind().arguments.iter().any(|argument| argument.attribute == attribute)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_type(tree: &Tree, attribute: c_int, sort: Out<Sort>) -> bool {
    answer(sort, || Ok(tree.find(attribute)?.1))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_number(tree: &Tree, attribute: c_int, value: Out<c_int>) -> bool {
    answer(value, || with!(tree, attribute, Number, Number(number) => *number))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_number(tree: &Tree, attribute: c_int, value: c_int) -> bool {
    guard(|| tree.set(attribute, Sort::Number, Value::Number(value)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_symbol(tree: &Tree, attribute: c_int, value: Out<Symbol>) -> bool {
    answer(value, || with!(tree, attribute, Symbol, Symbol(symbol) => *symbol))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_symbol(tree: &Tree, attribute: c_int, value: Symbol) -> bool {
    guard(|| tree.set(attribute, Sort::Symbol, Value::Symbol(value)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_location(tree: &Tree, attribute: c_int, value: Out<Location>) -> bool {
    answer(value, || with!(tree, attribute, Location, Span(span) => span.location()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_location(tree: &Tree, attribute: c_int, value: &Location) -> bool {
    guard(|| tree.set(attribute, Sort::Location, Value::Span(Span::new(value)?)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_string(tree: &Tree, attribute: c_int, value: Out<*const c_char>) -> bool {
    answer(value, || with!(tree, attribute, String, String(text) => text.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_string(tree: &Tree, attribute: c_int, value: Text) -> bool {
    guard(|| tree.set(attribute, Sort::String, Value::String(name(value)?)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_ast(tree: &Tree, attribute: c_int, value: Out<Option<Handle>>) -> bool {
    answer(value, || with!(tree, attribute, Tree, Tree(child) => child.clone().map(Handle::give)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_ast(tree: &Tree, attribute: c_int, value: Option<Handle>) -> bool {
    guard(|| tree.set(attribute, Sort::Tree, Value::Tree(Some(tree.adopt(required(value)?)?))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_optional_ast(tree: &Tree, attribute: c_int, value: Out<Option<Handle>>) -> bool {
    answer(value, || with!(tree, attribute, OptionalTree, Tree(child) => child.clone().map(Handle::give)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_optional_ast(tree: &Tree, attribute: c_int, value: Option<Handle>) -> bool {
    guard(|| {
        let child = value.map(|child| tree.adopt(child.share())).transpose()?;
        tree.set(attribute, Sort::OptionalTree, Value::Tree(child))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_size_string_array(tree: &Tree, attribute: c_int, size: Out<usize>) -> bool {
    answer(size, || with!(tree, attribute, Strings, Strings(texts) => texts.len()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_string_at(
    tree: &Tree,
    attribute: c_int,
    index: usize,
    value: Out<*const c_char>,
) -> bool {
    answer(value, || Ok(with!(tree, attribute, Strings, Strings(texts) => item(texts, index).copied())??.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_string_at(tree: &Tree, attribute: c_int, index: usize, value: Text) -> bool {
    guard(|| {
        let new = name(value)?;
        with!(tree, attribute, Strings, Strings(texts) => item(texts, index).map(|old| *old = new))?
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_insert_string_at(tree: &Tree, attribute: c_int, index: usize, value: Text) -> bool {
    guard(|| {
        let new = name(value)?;
        with!(tree, attribute, Strings, Strings(texts) => insert(texts, index, new))?
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_delete_string_at(tree: &Tree, attribute: c_int, index: usize) -> bool {
    guard(|| with!(tree, attribute, Strings, Strings(texts) => delete(texts, index))?)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_size_ast_array(tree: &Tree, attribute: c_int, size: Out<usize>) -> bool {
    answer(size, || with!(tree, attribute, Trees, Trees(children) => children.len()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_get_ast_at(tree: &Tree, attribute: c_int, index: usize, value: Out<Handle>) -> bool {
    answer(value, || {
        with!(tree, attribute, Trees, Trees(children) => item(children, index).cloned())?.map(Handle::give)
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_set_ast_at(
    tree: &Tree,
    attribute: c_int,
    index: usize,
    value: Option<Handle>,
) -> bool {
    guard(|| {
        let new = tree.adopt(required(value)?)?;
        with!(tree, attribute, Trees, Trees(children) => item(children, index).map(|old| *old = new))?
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_insert_ast_at(
    tree: &Tree,
    attribute: c_int,
    index: usize,
    value: Option<Handle>,
) -> bool {
    guard(|| {
        let new = tree.adopt(required(value)?)?;
        with!(tree, attribute, Trees, Trees(children) => insert(children, index, new))?
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_ast_attribute_delete_ast_at(tree: &Tree, attribute: c_int, index: usize) -> bool {
    guard(|| with!(tree, attribute, Trees, Trees(children) => delete(children, index))?)
}
