//! The functions that start a solve call and steer it.

use std::sync::Arc;

use super::Call;
use super::search::Notify;
use crate::control::Control;
use crate::error::{answer, guard};
use crate::pointers::{Array, Data, Length, Out};

const ASYNC: u32 = 1;
const YIELD: u32 = 2;

struct Handle(Arc<Call>);

#[unsafe(no_mangle)]
extern "C" fn clingo_control_solve(
    control: &'static Control,
    mode: u32,
    assumptions: Array<i32>,
    size: Length,
    notify: Option<Notify>,
    data: Data,
    handle: Out<Box<Handle>>,
) -> bool {
    let (mode, notify) = ((mode & ASYNC != 0, mode & YIELD != 0), notify.map(|notify| (notify, data)));
    answer(handle, || Ok(Box::new(Handle(Call::start(control, mode, assumptions.get(size), notify)?))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_get(handle: &Handle, result: Out<u32>) -> bool {
    answer(result, || handle.0.result())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_wait(handle: &Handle, seconds: f64, is_ready: Out<bool>) {
    is_ready.set(handle.0.wait(seconds));
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_model(handle: &Handle, model: Out<Option<&Control>>) -> bool {
    answer(model, || handle.0.model())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_last(handle: &Handle, model: Out<Option<&Control>>) -> bool {
    answer(model, || handle.0.last_model())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_core(handle: &Handle, core: Out<*const i32>, size: Out<usize>) -> bool {
    guard(|| handle.0.core(|literals| core.lend(size, literals)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_resume(handle: &Handle) -> bool {
    handle.0.resume();
    true
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_cancel(handle: &Handle) -> bool {
    guard(|| handle.0.cancel())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_handle_close(handle: Option<Box<Handle>>) -> bool {
    guard(|| handle.map_or(Ok(()), |handle| handle.0.cancel()))
}
