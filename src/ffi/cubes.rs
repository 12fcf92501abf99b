//! One search in many processes: the search as aspif, cubes that divide it, and a bound from elsewhere.

use std::ffi::c_void;

use super::arguments::{Out, OutArray, array};
use super::boundary::{Failure, boundary};
use super::handles::{self, Held, Object};
use super::program_files::{Sink, myrmex_write_callback, to_host};
use super::solver::{myrmex_solver, with_search, with_solver};
use super::status::myrmex_status;
use crate::Cube;

/// The cubes of one split. It never changes, and what it hands out is valid until it is freed.
///
/// A cube stands for the models in which its literals hold. These are no myrmex_literal, but literals of the aspif that
/// myrmex_solver_export() writes: an atom's number, or its negative for "not". So they reach atoms without a name too,
/// and mean the same to every solver of a program that is only that aspif, in whatever process.
pub struct myrmex_cubes(Vec<Cube>);

impl Object for myrmex_cubes {
    const NAME: &'static str = "cubes";
}

impl Held for myrmex_cubes {
    fn heap_bytes(&self) -> usize {
        self.0.iter().map(|cube| size_of_val(cube) + size_of_val(&cube.literals[..])).sum()
    }
}

/// Hands what this solver searches to a callback, as aspif: the grounding that its options need, with its assumptions
/// and its values of external atoms, but not its cube. A program that is only this aspif has the same models, shown
/// terms, costs, projection and cubes.
///
/// With the option "repair" it writes an optimisation, to be solved without that option. Its models are the repairs,
/// with their dropped rules, and their costs are the prices.
///
/// This and the next two functions ground if nobody has yet. If the solver's limits or its cancel stop one, it gives
/// MYRMEX_ERROR_TIME_LIMIT, MYRMEX_ERROR_MEMORY_LIMIT or MYRMEX_ERROR_CANCELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_export(
    solver: *mut myrmex_solver,
    callback: myrmex_write_callback,
    user: *mut c_void,
) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.export(Sink(to_host(callback, user)?))?))
}

/// Splits a cube, or with an empty one the whole search, into at most `most` cubes, the largest first. Each starts with
/// the given cube, and every model in that is in exactly one of them. With the option "project", so is every projected
/// model. There are none if it turns out that the cube has no model, and fewer than `most` if it is small. The search
/// stays where it is. The host must free the cubes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_split(
    solver: *mut myrmex_solver,
    cube: *const i32,
    count: usize,
    most: usize,
    cubes: *mut *mut myrmex_cubes,
) -> myrmex_status {
    with_solver(solver, |solver| {
        let (cube, out) = (array(cube, count, "cube")?, Out::new(cubes, "cubes")?);
        out.set(handles::insert(myrmex_cubes(solver.split(cube, most)?))?)
    })
}

/// Confines myrmex_solver_next() and myrmex_solver_count() to a cube, beside the assumptions. The empty cube is the
/// whole search. Like myrmex_solver_assume(), it ends the present search, and the next begins with what was learnt.
///
/// A cube belongs to one grounding. If an update or an option leads to another, searches give MYRMEX_ERROR_STATE until
/// a cube is set again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_set_cube(
    solver: *mut myrmex_solver,
    cube: *const i32,
    count: usize,
) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.set_cube(array(cube, count, "cube")?)?))
}

/// From now on the search wants only models that are cheaper than `costs`, one for each priority, highest first. It
/// goes on with all that it has learnt. If it finds none, it ends as exhausted, and its best model so far is not proven
/// optimal. A bound that is no better than the last, or than the best model, changes nothing.
///
/// The bound holds for the present search, or else for the next, and ends with it. That search must minimise costs
/// (else MYRMEX_ERROR_STATE), at so many priorities (else MYRMEX_ERROR_ARGUMENT). If it has yet to ground, it is its
/// first call that fails in this way, and drops the bound. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_tighten(
    solver: *mut myrmex_solver,
    costs: *const i64,
    count: usize,
) -> myrmex_status {
    with_search(solver, |search, _| Ok(search.tighten(array(costs, count, "costs")?)?))
}

/// Frees cubes.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_cubes_free(cubes: *mut myrmex_cubes) -> myrmex_status {
    boundary(|| handles::remove(cubes).map(drop))
}

/// How many there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_cubes_count(cubes: *const myrmex_cubes, count: *mut usize) -> myrmex_status {
    boundary(|| handles::get(cubes).and_then(|object| Out::new(count, "count")?.set(object.0.len())))
}

/// The literals of one, and an estimate of its share of the work in the cube that was split. The shares add up to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_cubes_at(
    cubes: *const myrmex_cubes,
    index: usize,
    literals: *mut *const i32,
    count: *mut usize,
    share: *mut f64,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(cubes)?;
        let missing = || Failure::argument(format!("there is no cube {index}, but only {}", object.0.len()));
        let cube = object.0.get(index).ok_or_else(missing)?;
        let (literals, share) = (OutArray::new(literals, "literals", count)?, Out::new(share, "share")?);
        literals.set(&cube.literals).and(share.set(cube.share))
    })
}
