//! Reading and checking the parameters that several distributions share.

use std::fmt::Debug;

use crate::error::{Result, require};
use crate::spec::{Spec, excerpt, parse_integer, parse_real};

/// A rejection loop gives up, on a good generator, with a probability below 2 to the minus this.
pub(super) const CERTAINTY: u32 = 80;

/// The attempts that reach [`CERTAINTY`] when each is accepted with this probability.
pub(super) fn attempts(acceptance: f64) -> u32 {
    (f64::from(CERTAINTY) / -libm::log2((1.0 - acceptance).max(1e-6))) as u32 + 1
}

/// A real parameter that has a default.
pub(super) fn real(spec: &mut Spec, key: &'static str, default: f64) -> Result<f64> {
    Ok(spec.take(key, parse_real)?.unwrap_or(default))
}

/// Whether `bits=` asks for 64.
pub(super) fn is_wide(spec: &mut Spec, default: bool) -> Result<bool> {
    Ok(bits(spec)?.map_or(default, |bits| bits == 64))
}

/// `bits=`, if it is given. It is 32 or 64.
pub(super) fn bits(spec: &mut Spec) -> Result<Option<u32>> {
    let Some(bits) = spec.take("bits", parse_integer)? else { return Ok(None) };
    require!(bits == 32 || bits == 64, "{}: bits must be 32 or 64, not {bits}", spec.name);
    Ok(Some(bits))
}

/// The rate and the scale, each of which is one over the other. Either may be given, and both are 1
/// by default. A scale of 0 has an infinite rate.
pub(super) fn rate_and_scale(spec: &mut Spec) -> Result<(f64, f64)> {
    let (rate, scale) = (spec.take("rate", parse_real)?, spec.take("scale", parse_real)?);
    let name = &spec.name;
    require!(
        rate.is_none() || scale.is_none(),
        "{name}: give rate or scale, not both; the scale is 1 / rate"
    );
    Ok(match rate {
        Some(rate) => (positive(name, "rate", rate)?, 1.0 / rate),
        None => {
            let scale = not_negative(name, "scale", scale.unwrap_or(1.0))?;
            (1.0 / scale, scale)
        }
    })
}

/// Whether a distribution has `method=inversion`.
pub(super) fn asks_for_inversion(spec: &mut Spec) -> Result<bool> {
    Ok(choice(spec, "method", &[("auto", false), ("inversion", true)])? == Some(true))
}

/// What [`asks_for_inversion`] reads, to end a distribution's name with.
pub(super) fn method_text(inversion: bool) -> &'static str {
    if inversion { ",method=inversion" } else { "" }
}

/// The meaning of a parameter that is one of some words.
pub(super) fn choice<T: Copy>(
    spec: &mut Spec,
    key: &'static str,
    choices: &[(&str, T)],
) -> Result<Option<T>> {
    spec.take(key, |text| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        let at = names.iter().position(|name| *name == text);
        require!(at.is_some(), "`{}` is none of {}", excerpt(text), names.join(", "));
        Ok(choices[at.unwrap_or(0)].1)
    })
}

/// `f32` or `f64`.
pub(super) trait Float: Copy + Debug + Into<f64> {
    const NAME: &str;
    const MAX: f64;
}

impl Float for f32 {
    const NAME: &str = "f32";
    const MAX: f64 = f32::MAX as f64;
}

impl Float for f64 {
    const NAME: &str = "f64";
    const MAX: f64 = f64::MAX;
}

pub(super) fn finite<F: Float>(name: &str, key: &str, value: F) -> Result<f64> {
    require!(value.into().is_finite(), "{name}: {key} must be a finite {}, not {value:?}", F::NAME);
    Ok(value.into())
}

pub(super) fn positive<F: Float>(name: &str, key: &str, value: F) -> Result<f64> {
    let number = finite(name, key, value)?;
    require!(number > 0.0, "{name}: {key} must be a positive {}, not {value:?}", F::NAME);
    Ok(number)
}

/// Returns the value, with −0 as 0.
pub(super) fn not_negative<F: Float>(name: &str, key: &str, value: F) -> Result<f64> {
    let number = finite(name, key, value)?;
    require!(number >= 0.0, "{name}: {key} must be positive or 0, not {value:?}");
    Ok(number.abs())
}

pub(super) fn probability(name: &str, p: f64) -> Result<()> {
    require!((0.0..=1.0).contains(&p), "{name}: p must be from 0 to 1, not {p:?}");
    Ok(())
}

pub(super) fn interval<F: Float>(name: &str, low: F, high: F) -> Result<()> {
    require!(
        finite(name, "low", low)? < finite(name, "high", high)?,
        "{name}: low must be below high as an {}, and {low:?} is not below {high:?}",
        F::NAME
    );
    Ok(())
}

/// Refuses parameters that make values as large as `largest`, if `F` cannot hold that.
pub(super) fn fits<F: Float>(name: &str, cause: &str, largest: f64) -> Result<()> {
    require!(largest <= F::MAX, "{name}: {cause}, so values could overflow an {}", F::NAME);
    Ok(())
}
