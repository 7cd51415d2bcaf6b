//! Inversion for a user's own distribution (Katzgraber 5.3). The twin of `inversion.wgsl`.
//!
//! The table is a tree over the words. Its 256 roots share them equally, and a node that no rising
//! cubic fits has sixteen children, down to single words. The test of a fit is the error in
//! probability, as in Hörmann and Leydold's numerical inversion.

use std::fmt;
use std::sync::Arc;

use super::affine::{self, Affine};
use super::cells::{Cubic, Polyline, tabulate};
use super::fixed::cubic_at;
use super::tables::Quad;
use super::{DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "inversion",
    parameters: ":low=,high=,density=F/F/…",
    examples: &["inversion:low=-1,high=3,density=0/2/0/0/1"],
    build: |spec| {
        let line = Polyline::parse(spec)?;
        let inversion = Inversion::new(line.low, line.high, |x| line.at(x))?;
        Ok(inversion.named(&line.text("inversion")).into())
    },
}];

const WORDS: f64 = (1u64 << 32) as f64;
const MOST_NODES: usize = 1 << 16;

/// A leaf's cubic rises by at least 1/16 of its mean slope, and its argument moves in steps of
/// 2^-20. One step then outweighs all rounding, so that values never fall.
const LEAST_RISE: f64 = 1.0 / 48.0;
pub(super) const STEP_MASK: u32 = 0xFFFF_F000;

/// Your own distribution, by inversion of one word. Values never fall as the word rises, so it
/// suits quasi-random points, and skipping works.
///
/// The host tabulates the inverse distribution function once, in cubic pieces. It divides them
/// until the points that it tries are right to 2^-26 in probability, more closely in the tails, or
/// to the precision of an `f32`.
///
/// The values are the same on every platform if your function's are. `f64::tan` and its kind
/// differ between platforms; those of the `libm` crate do not.
///
/// ```
/// use manystreams::{Streams, distributions::Inversion, generators::Lxm32};
///
/// let pareto = Inversion::from_quantile(|u| 1.0 / (1.0 - u).sqrt())?;
/// let values = Streams::new(Lxm32, 42).on_cpu()?.read(10_000, &pareto)?;
/// assert!(values.iter().filter(|&&x| x > 2.0).count().abs_diff(2500) < 200);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Clone)]
pub struct Inversion {
    name: Arc<str>,
    /// A leaf has the bits of its two ends, and the linear and square terms of a cubic that rises
    /// from 0 to 1 in Q28. A branch has the place of its children, and no slope.
    tree: Arc<[Quad]>,
    pub(super) shortcut: Arc<Shortcut>,
}

/// The first two levels of a tree, in the form that vectors read.
pub(super) struct Shortcut {
    /// The node that the top twelve bits of a word lead to.
    pub guide: [u16; 1 << 12],
    /// For each node, the bits that lead to it and the three terms of its cubic; then its line.
    pub nodes: Vec<[Quad; 2]>,
}

impl Shortcut {
    fn new(tree: &[Quad]) -> Arc<Self> {
        let guide = std::array::from_fn(|top| match tree[top >> 4] {
            [children, _, 0, _] => (children as usize + top % 16) as u16,
            _ => (top >> 4) as u16,
        });
        let node = |index: u16| {
            let ([_, slope, curve, cube], line) = cubic_and_line(tree[usize::from(index)]);
            [[if index < 256 { 8 } else { 12 }, slope, curve, cube], line.quad()]
        };
        let nodes = (0..=guide.into_iter().max().unwrap_or(0)).map(node).collect();
        Arc::new(Self { guide, nodes })
    }
}

/// A leaf's cubic, and the line from its start to its end.
#[inline]
fn cubic_and_line([start, end, slope, curve]: Quad) -> (Quad, Affine) {
    let cubic = [0, slope, curve, (1u32 << 28).wrapping_sub(slope).wrapping_sub(curve)];
    (cubic, Affine::between(f32::from_bits(start), f32::from_bits(end)))
}

/// Copies share their name, so comparing them is quick.
impl PartialEq for Inversion {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.name, &other.name)
            || (&self.name, &self.tree) == (&other.name, &other.tree)
    }
}

impl Eq for Inversion {}

scalar!(Inversion: f32);

impl Inversion {
    /// From a density on [low, high), which it takes and tabulates as [`Rejection`] does.
    ///
    /// [`Rejection`]: super::Rejection
    ///
    /// # Errors
    ///
    /// If `low` is not below `high`, if the density is negative, not finite or zero everywhere, or
    /// if it is too rough to tabulate.
    pub fn new(low: f32, high: f32, density: impl Fn(f64) -> f64) -> Result<Self> {
        let cells = tabulate("inversion", low, high, density)?;
        let mut starts = vec![0.0];
        for (index, cell) in cells.iter().enumerate() {
            starts.push(starts[index] + cell.integral(1.0));
        }
        let cell_width = (f64::from(high) - f64::from(low)) / cells.len() as f64;
        let tree = grow(|u| {
            let area = u * starts[cells.len()];
            let index = starts.partition_point(|start| *start <= area) - 1;
            let (mut t, mut step) = (0.0, 1.0);
            for _ in 0..40 {
                step /= 2.0;
                if cells[index].integral(t + step) <= area - starts[index] {
                    t += step;
                }
            }
            (f64::from(low) + (index as f64 + t) * cell_width).min(high.next_down().into())
        })?;
        Ok(Self::with_tree(&format!("inversion of a density from {low:?} to {high:?}"), tree))
    }

    /// From an inverse distribution function, which may be unbounded and may jump. It is called for
    /// u strictly between 0 and 1, must never fall, and must give finite `f32` values.
    ///
    /// # Errors
    ///
    /// If the function falls, gives a value that is no finite `f32`, or is too rough to tabulate.
    pub fn from_quantile(quantile: impl Fn(f64) -> f64) -> Result<Self> {
        Ok(Self::with_tree("inversion of a quantile function", grow(quantile)?))
    }

    /// The same table, displayed as `name`.
    pub(super) fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    fn with_tree(name: &str, tree: Arc<[Quad]>) -> Self {
        Self { name: name.into(), shortcut: Shortcut::new(&tree), tree }
    }

    #[inline]
    pub(super) fn value(&self, word: u32) -> u32 {
        let (mut node, mut rest) = (self.tree[(word >> 24) as usize], word << 8);
        while node[2] == 0 {
            (node, rest) = (self.tree[(node[0] + (rest >> 28)) as usize], rest << 4);
        }
        let (cubic, line) = cubic_and_line(node);
        line.floor(cubic_at(cubic, rest & STEP_MASK) << 4)
    }
}

fn grow(quantile: impl Fn(f64) -> f64) -> Result<Arc<[Quad]>> {
    let at = |word: f64| {
        // The last piece ends a little past the last word, and short of 1.
        let u = (word + 0.5).min(WORDS - 0.25) / WORDS;
        let x = quantile(u);
        require!(
            (x as f32).is_finite(),
            "inversion: the quantile of {u:?} is {x:?}, no finite f32"
        );
        Ok(x)
    };
    // The first word and the number of words of each node.
    let mut spans: Vec<(f64, f64)> =
        (0..256).map(|root| (f64::from(root) * WORDS / 256.0, WORDS / 256.0)).collect();
    let mut tree = Vec::new();
    while let Some(&(first, words)) = spans.get(tree.len()) {
        tree.push(leaf(at, first, words)?.unwrap_or_else(|| {
            let children = spans.len() as u32;
            spans.extend((0..16).map(|i| (first + f64::from(i) * words / 16.0, words / 16.0)));
            [children, 0, 0, 0]
        }));
        require!(
            spans.len() <= MOST_NODES,
            "inversion: the function is too rough for {MOST_NODES} pieces; \
             use acceptance-rejection, or categorical for a discrete distribution"
        );
    }
    Ok(tree.into())
}

/// The leaf for some words, if one fits.
fn leaf(at: impl Fn(f64) -> Result<f64>, first: f64, words: f64) -> Result<Option<Quad>> {
    let (start, end) = (at(first)?, at(first + words)?);
    let u = first / WORDS;
    require!(start as f32 <= end as f32, "inversion: the quantile falls after u = {u:?}");
    let ends = [start, end].map(|x| (x as f32).to_bits());
    if words == 1.0 {
        return Ok(Some([ends[0], ends[0], 1 << 28, 0]));
    }
    let rise = (end - start).max(f64::MIN_POSITIVE);
    let share = |t: f64| at(first + t * words).map(|x| ((x - start) / rise).clamp(0.0, 1.0));
    let [_, b, c, _] = Cubic::through([0.0, share(1.0 / 3.0)?, share(2.0 / 3.0)?, 1.0]).0;
    let b = b.clamp(LEAST_RISE, 1.0 - 2.0 * LEAST_RISE);
    let cubic = Cubic([0.0, b, c.max(b + LEAST_RISE).min(1.0 - LEAST_RISE), 1.0]);

    let tail = first.min(WORDS - first - words);
    // The error allowed, in words: 2^-16 of the distance from the nearer end, and at most 2^-26 of
    // the whole range.
    let words_off = (tail / 65536.0).clamp(0.5, 64.0);
    if words * f64::from(!STEP_MASK) / WORDS > 2.0 * words_off {
        return Ok(None);
    }
    let precision = f64::from(f32::EPSILON) / 2.0 * start.abs().min(end.abs());
    // The last term lets a stretch that stays at exactly 0 be one piece.
    let tolerance = (rise * words_off / words).max(precision).max(f64::MIN_POSITIVE);
    // Uneven points, so that a staircase cannot pass for a line.
    for t in [0.127, 0.317, 0.479, 0.691, 0.883] {
        if (start + rise * cubic.at(t) - at(first + t * words)?).abs() > tolerance {
            return Ok(None);
        }
    }
    let [_, slope, curve, _] = cubic.quad();
    Ok(Some([ends[0], ends[1], slope, curve]))
}

impl fmt::Display for Inversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl fmt::Debug for Inversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Inversion({self}, {} nodes)", self.tree.len())
    }
}

impl Sampler for Inversion {
    fn shape(&self, _: Output) -> Result<Shape> {
        // At most six levels lie below a root.
        Ok(Shape { loops: 7, ..Shape::scalar(ValueType::F32, Reads::Map(Unit::Word)) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        out[0] = self.value(source.midpoint());
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let tree = self.tree.as_flattened().to_vec();
        Piece::new(shader!("inversion")).using(&affine::SHADER).table("MS_DIST_TREE", tree)
    }
}
