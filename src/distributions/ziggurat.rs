//! Normal, lognormal and exponential `f64` values by Marsaglia and Tsang's ziggurat method, in IEEE
//! arithmetic. The twin of `ziggurat.wgsl`.
//!
//! A stack of 1024 layers of equal area covers the density. An attempt picks a layer and a point x
//! along it. Nearly always x is within the layer above too, so it is under the curve and is accepted.
//! Otherwise a height in the layer decides. The base layer is too wide by the area of a cover for the
//! tail, and a point in that excess is carried to the tail by inversion.
//!
//! A value reads one `u64` and no more, so values can be skipped, and made where their bits lie. The
//! top 10 bits are the layer, bit 52 is a normal's sign, and the low 52 place x. The height is the top
//! of the `u64` times 2^64 / φ, which spreads each layer's 2^52 points evenly over it, as a lattice.
//!
//! The bits of an attempt that fails are hashed, and make the next attempt. Some 2^56 inputs fail. If
//! their hashes fall as if at random, they move the distribution function by about 2^-36, which it
//! would take more values to see than there are inputs.

use std::sync::LazyLock;

use super::elementary::{self, LN_LOOPS, exp, ln, unit};
use crate::linker::Piece;

const LAYERS: usize = 1 << 10;

/// Fewer than one attempt in 300 fails, and 300^-10 is below 2^-80.
const ATTEMPTS: u32 = 10;

/// The loop iterations in WGSL, at worst.
pub(super) const LOOPS: u32 = ATTEMPTS * (LN_LOOPS + 1) + 1;

/// 2^64 over the golden ratio.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// A density on the positive numbers, scaled so that it starts at 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Curve {
    Normal,
    Exponential,
}

/// Layer i reaches from 0 to `widths[i]`, and lies between `heights[i]` and `heights[i + 1]`.
pub(super) struct Layers {
    pub widths: [f64; LAYERS + 1],
    heights: [f64; LAYERS + 1],
}

impl Curve {
    /// Where the tail starts. It is rounded down from the number at which the stack ends exactly at
    /// height 1, so the stack ends just above that and covers the whole curve.
    const fn tail(self) -> f64 {
        match self {
            Self::Normal => 4.039_644_109,
            Self::Exponential => 9.256_164_544,
        }
    }

    /// The curve at x is e to the power of −depth / 2 for the normal, and of −depth otherwise.
    fn depth_at(self, x: f64) -> f64 {
        if self == Self::Normal { x * x } else { x }
    }

    fn depth_of_height(self, height: f64) -> f64 {
        -ln(height) * if self == Self::Normal { 2.0 } else { 1.0 }
    }

    fn x_at_depth(self, depth: f64) -> f64 {
        if self == Self::Normal { depth.sqrt() } else { depth }
    }

    fn stack(self) -> Layers {
        let (r, normal) = (self.tail(), self == Self::Normal);
        let (mut widths, mut heights) = ([0.0; LAYERS + 1], [0.0; LAYERS + 1]);
        // The normal's tail is covered by x / r times the curve, as in Marsaglia's method for it.
        widths[0] = r + if normal { 1.0 / r } else { 1.0 };
        (widths[1], heights[1]) = (r, exp(if normal { -r * r / 2.0 } else { -r }));
        let area = widths[0] * heights[1];
        for layer in 2..=LAYERS {
            heights[layer] = heights[layer - 1] + area / widths[layer - 1];
            if layer < LAYERS {
                widths[layer] = self.x_at_depth(self.depth_of_height(heights[layer]));
            }
        }
        Layers { widths, heights }
    }

    #[inline]
    pub fn layers(self) -> &'static Layers {
        static NORMAL: LazyLock<Layers> = LazyLock::new(|| Curve::Normal.stack());
        static EXPONENTIAL: LazyLock<Layers> = LazyLock::new(|| Curve::Exponential.stack());
        if self == Self::Normal { &NORMAL } else { &EXPONENTIAL }
    }

    /// The size and the verdict of an attempt whose x is beyond the layer above.
    fn edge(self, bits: u64, layer: usize, x: f64) -> (f64, bool) {
        let (y, heights) = (unit(bits.wrapping_mul(GOLDEN) >> 12), &self.layers().heights);
        if layer > 0 {
            let height = heights[layer] + y * (heights[layer + 1] - heights[layer]);
            return (x, self.depth_at(x) < self.depth_of_height(height));
        }
        // The excess is 1 / (start + 1) of the base layer.
        let start = self.depth_at(self.tail());
        let x = self.x_at_depth(start + self.depth_of_height(unit(!bits) * (start + 1.0)));
        (x, self == Self::Exponential || y * x < self.tail())
    }
}

/// The bits for the attempt after one that failed.
fn rehashed(bits: u64) -> u64 {
    let round = |bits: u64| (bits ^ bits >> 32).wrapping_mul(GOLDEN);
    round(round(bits))
}

/// A lognormal's logarithm counts as at most this, so that even the farthest deviate gives a finite value.
pub(super) const MOST_LOGARITHM: f64 = 709.75;

/// offset + scale × x, for a standard deviate x, or e to that power.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Ziggurat {
    pub curve: Curve,
    pub offset: f64,
    pub scale: f64,
    pub is_lognormal: bool,
}

impl Ziggurat {
    /// The value of one attempt, and whether it passes.
    #[inline]
    fn attempt(&self, bits: u64) -> (f64, bool) {
        let (layer, widths) = ((bits >> 54) as usize, &self.curve.layers().widths);
        let x = unit(bits) * widths[layer];
        let (size, passes) =
            if x < widths[layer + 1] { (x, true) } else { self.curve.edge(bits, layer, x) };
        let sign = if self.curve == Curve::Normal { bits >> 52 << 63 } else { 0 };
        (self.offset + self.scale * f64::from_bits(size.to_bits() | sign), passes)
    }

    /// The last attempt stands, accepted or not.
    #[inline]
    pub fn value(&self, mut bits: u64) -> f64 {
        let ((mut value, mut passes), mut made) = (self.attempt(bits), 1);
        while !passes && made < ATTEMPTS {
            bits = rehashed(bits);
            ((value, passes), made) = (self.attempt(bits), made + 1);
        }
        if self.is_lognormal { elementary::exp(value.min(MOST_LOGARITHM)) } else { value }
    }

    pub fn shader(&self) -> Piece {
        let (Layers { widths, heights }, curve) = (self.curve.layers(), self.curve);
        let layers: Vec<[f64; 2]> = widths.iter().zip(heights).map(|(&w, &h)| [w, h]).collect();
        let start = curve.depth_at(curve.tail());
        let line = [self.offset, self.scale, start, start + 1.0];
        Piece::new(shader!("ziggurat"))
            .using(&elementary::SHADER)
            .constant("MS_DIST_ATTEMPTS", ATTEMPTS)
            .constant("MS_DIST_LOGNORMAL", self.is_lognormal)
            .constant("MS_DIST_MOST_LOGARITHM", MOST_LOGARITHM.to_bits())
            .constant("MS_DIST_NORMAL", curve == Curve::Normal)
            .constant("MS_DIST_SCALED", (self.offset, self.scale) != (0.0, 1.0))
            .table("MS_DIST_LINE", bytemuck::cast_slice(&line).to_vec())
            .table("MS_DIST_LAYERS", bytemuck::cast_slice(&layers).to_vec())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, SQRT_2};

    use super::*;

    /// The area under a curve beyond x.
    type Beyond = fn(f64) -> f64;

    const AREAS: [(Curve, Beyond); 2] = [
        (Curve::Normal, |x| FRAC_PI_2.sqrt() * libm::erfc(x / SQRT_2)),
        (Curve::Exponential, |x| (-x).exp()),
    ];

    #[test]
    fn the_layers_have_equal_areas_and_just_cover_the_curve() {
        for (curve, beyond) in AREAS {
            let Layers { widths, heights } = curve.layers();
            let area = |layer: usize| widths[layer] * (heights[layer + 1] - heights[layer]);
            for layer in 1..LAYERS {
                assert!((area(layer) / area(0) - 1.0).abs() < 1e-12, "{curve:?} {layer}");
                let x = widths[layer];
                let height = (-if curve == Curve::Normal { x * x / 2.0 } else { x }).exp();
                assert!((heights[layer] / height - 1.0).abs() < 1e-14, "{curve:?} {layer}");
            }
            assert!((1.0..1.000_001).contains(&heights[LAYERS]));
            assert!(1.0 - beyond(0.0) / (area(0) * LAYERS as f64) < 1.0 / 300.0);
        }
    }

    /// Inputs that fail are much alike, so a weak hash would give their values a pattern.
    #[test]
    fn the_values_after_a_failure_have_the_whole_distribution() {
        for (curve, beyond) in AREAS {
            let ziggurat = Ziggurat { curve, offset: 0.0, scale: 1.0, is_lognormal: false };
            let inputs = (0..40_000).map(|i| !(i << (i % 3 * 16)));
            let failed = inputs.filter(|&bits| !ziggurat.attempt(bits).1);
            let mut sizes: Vec<f64> = failed.map(|bits| ziggurat.value(bits).abs()).collect();
            sizes.sort_by(f64::total_cmp);
            sizes.dedup();
            // Kolmogorov's statistic passes 2.2 once in 8000 times.
            let count = sizes.len() as f64;
            let gap =
                |(i, &x): (usize, &f64)| (1.0 - beyond(x) / beyond(0.0) - i as f64 / count).abs();
            assert!(
                count > 20_000.0
                    && sizes.iter().enumerate().all(|each| gap(each) * count.sqrt() < 2.2)
            );
        }
    }

    /// The wedges and the tail have too little probability for a test of fit to see them well.
    #[test]
    fn the_points_accepted_past_the_layer_above_have_the_area_under_the_curve() {
        const POINTS: u64 = 40_000;
        for (curve, beyond) in AREAS {
            let Layers { widths, heights } = curve.layers();
            let ziggurat = Ziggurat { curve, offset: 0.0, scale: 1.0, is_lognormal: false };
            for layer in [0, 1, 2, 500, 1022, 1023] {
                let (inner, outer) = (widths[layer + 1], widths[layer]);
                let first = (inner / outer * (1u64 << 52) as f64) as u64;
                // Each stretch of the edge gets one point, in a place that is hard to predict.
                let stretch = ((1 << 52) - first) / POINTS;
                let sizes: Vec<f64> = (0..POINTS)
                    .map(|i| first + i * stretch + (i * i).wrapping_mul(GOLDEN) % stretch)
                    .map(|place| ziggurat.attempt((layer as u64) << 54 | place))
                    .filter_map(|(size, passes)| passes.then_some(size))
                    .collect();
                let whole = (outer - inner) * (heights[layer + 1] - heights[layer]);
                for x in [0.0, 0.3, 0.7].map(|share| inner + share * (outer - inner)) {
                    let area = match layer {
                        0 => beyond(x),
                        _ => beyond(x) - beyond(outer) - heights[layer] * (outer - x),
                    };
                    let expected = area / whole * POINTS as f64;
                    let found = sizes.iter().filter(|&&size| size > x).count() as f64;
                    let error = (expected * (1.0 - area / whole)).abs().sqrt() + 1.0;
                    assert!((found - expected).abs() < 4.0 * error, "{curve:?} {layer} {x}");
                }
            }
        }
    }
}
