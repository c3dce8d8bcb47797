//! Arithmetic on short slices.

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_by(a, b, |a, b| a * b)
}

#[inline]
pub(crate) fn length(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// |a - b|².
#[inline]
pub(super) fn gap_squared(a: &[f64], b: &[f64]) -> f64 {
    sum_by(a, b, |a, b| (a - b) * (a - b))
}

/// The sum of `term(a[i], b[i])`.
#[inline]
pub(super) fn sum_by(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    assert_eq!(a.len(), b.len(), "the coordinates differ in number");
    a.iter().zip(b).map(|(&a, &b)| term(a, b)).sum()
}

/// `out[i] = entry(a[i], b[i])`.
#[inline]
pub(super) fn combine(out: &mut [f64], a: &[f64], b: &[f64], entry: impl Fn(f64, f64) -> f64) {
    assert!(out.len() == a.len() && a.len() == b.len(), "the coordinates differ in number");
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = entry(a, b);
    }
}

#[inline]
pub(super) fn scale(a: &mut [f64], factor: f64) {
    a.iter_mut().for_each(|a| *a *= factor);
}

/// `target += factor × source`.
#[inline]
pub(super) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    assert_eq!(target.len(), source.len(), "the coordinates differ in number");
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// `f(t)/t`, for an `f` that passes through zero with slope 1.
#[inline]
pub(super) fn over_argument(f: impl Fn(f64) -> f64, t: f64) -> f64 {
    if t == 0.0 { 1.0 } else { f(t) / t }
}
