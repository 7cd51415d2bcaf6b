//! The vector quantiles that the samplers with parameters at run time start from.

use fearless_simd::Level;

use super::{quantile, quantile64};
use crate::arithmetic::simd::Row;
use crate::distributions::varying::Quantiles;

type Quantile = fn(Level, &mut [Row]);

impl Quantiles {
    pub const NORMAL32: Quantile = quantile::normal_q29;
    pub const NORMAL64: Quantile = quantile64::normal_q60;
    pub const EXPONENTIAL32: Quantile = quantile::exponential_q27;
    pub const EXPONENTIAL64: Quantile = quantile64::exponential_q58;
}
