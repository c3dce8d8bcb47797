//! Loops compiled for the widest vector instructions that the processor has.
//!
//! Kernels are plain loops, which the compiler vectorises inside [`vectorised`]. Sums run over a
//! fixed number of lanes, so their rounding does not depend on the instructions chosen.

/// The number of partial sums kept side by side.
const LANES: usize = 16;

/// Runs `kernel` with the best instruction set enabled.
///
/// Only code that is inlined gains: mark the closure, and all that it calls, `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<T>(kernel: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(kernel)
}

/// The sum of `term(a[i], b[i])`.
#[inline(always)]
pub(crate) fn sum_by(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a_runs, a_rest) = a.as_chunks::<LANES>();
    let (b_runs, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_runs.iter().zip(b_runs) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    let mut total = 0.0;
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        total += term(a, b);
    }
    // Behind this barrier the final sum cannot talk the compiler into a narrower loop above.
    total + std::hint::black_box(sums).iter().sum::<f64>()
}

/// The dot product of two long vectors.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_by(a, b, |a, b| a * b)
}

/// `target += factor × source`.
#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}
