//! What a solver says about its samples.

use super::arguments::Out;
use super::solver::{myrmex_solver, with_search};
use super::status::myrmex_status;
use crate::SampleMethod;

/// How a solver with the option "sample" draws its models. Later versions may add to these.
#[repr(C)]
pub enum myrmex_sample_method {
    /// Nothing was drawn so far.
    MYRMEX_SAMPLE_NONE = 0,
    /// The models were counted, and each is exactly as likely as any other.
    MYRMEX_SAMPLE_UNIFORM = 1,
    /// They were too many to count. The draws are independent and every model can come, but not equally often.
    MYRMEX_SAMPLE_SCATTERED = 2,
}

/// How the samples are drawn. Also in callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_sample_method(
    solver: *const myrmex_solver,
    method: *mut myrmex_sample_method,
) -> myrmex_status {
    with_search(solver, |search, _| {
        Out::new(method, "method")?.set(match search.sample_method() {
            None => myrmex_sample_method::MYRMEX_SAMPLE_NONE,
            Some(SampleMethod::Uniform) => myrmex_sample_method::MYRMEX_SAMPLE_UNIFORM,
            Some(SampleMethod::Scattered) => myrmex_sample_method::MYRMEX_SAMPLE_SCATTERED,
        })
    })
}
