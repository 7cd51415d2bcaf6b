//! Choosing between `f32` and `f64` values for parameters that were typed as text.
//!
//! A Rust caller has chosen the type already. Someone who types `normal:mean=299792458,sd=1.2` has
//! not, and would get one number over and over unless told about `bits=64`.

use super::parameters::{bits, choice};
use super::{AnyDistribution, Distribution};
use crate::error::{Error, Result, require};
use crate::spec::Spec;

/// The distance between neighbouring `f32` values near `x`.
fn f32_step(x: f64) -> f64 {
    let size = x.abs() as f32;
    f64::from(size.next_up()) - f64::from(size)
}

/// How widely a distribution's values spread, and how finely each type can place them.
pub(super) struct Spread {
    /// The standard deviation.
    pub sd: f64,
    /// The error of a value that is worked out as an `f32`.
    pub f32_error: f64,
    /// The size of the values, from which the error of an `f64` follows.
    pub size: f64,
}

impl Spread {
    /// For a distribution that takes any spread as an `f32`.
    pub const ANY: Self = Self { sd: 0.0, f32_error: 0.0, size: 0.0 };

    /// Values with this mean and standard deviation.
    pub fn about(mean: f64, sd: f64) -> Self {
        Self { sd, f32_error: f32_step(mean), size: mean.abs() }
    }

    /// Values that are uniform from `low` to `high`.
    pub fn between(low: f64, high: f64) -> Self {
        Self::about(low / 2.0 + high / 2.0, (high - low) / 12f64.sqrt())
    }

    /// Whether rounding to `f32` would swamp the spread, and `f64` would show it. Where both types
    /// give a constant, that constant is the right answer.
    pub fn needs_f64(&self) -> bool {
        // The narrowest interval of `f64` values has an sd of more than an eighth of their epsilon.
        self.sd < self.f32_error && self.sd > self.size * f64::EPSILON / 8.0
    }
}

/// Both forms of a distribution after `method=`, of which only the wide one has a ziggurat.
pub(super) fn by_method<N, W>(
    spec: &mut Spec,
    narrow: Result<N>,
    wide: Result<W>,
    by_ziggurat: fn(W) -> W,
) -> Result<(Result<N>, Result<W>)> {
    if choice(spec, "method", &[("inversion", false), ("ziggurat", true)])? != Some(true) {
        return Ok((narrow, wide));
    }
    let refusal = Error::Invalid(format!("{}: method=ziggurat makes no f32 values", spec.name));
    Ok((narrow.and(Err(refusal)), wide.map(by_ziggurat)))
}

/// The form of a distribution that `bits=` chooses, which by default is the narrow one. If only the
/// wide one can take the parameters, the error says so. An explicit `bits=32` accepts any spread.
pub(super) fn by_bits(
    spec: &mut Spec,
    spread: Spread,
    narrow: Result<impl Distribution>,
    wide: Result<impl Distribution>,
) -> Result<AnyDistribution> {
    let bits = bits(spec)?;
    if bits == Some(64) {
        return wide.map(AnyDistribution::new);
    }
    let narrow = narrow.map_err(|error| match wide {
        Ok(_) => Error::Invalid(format!("{error}; add bits=64 for f64 values")),
        Err(_) => error,
    })?;
    require!(
        bits.is_some() || !spread.needs_f64(),
        "{}: the values lie too close together for an f32, which would round them to one number or \
         a few; add bits=64 for f64 values, or bits=32 to accept that",
        spec.name
    );
    Ok(AnyDistribution::new(narrow))
}
