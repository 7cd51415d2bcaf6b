//! The functions with parameters at run time that a user's kernel may call, and their values on
//! the CPU.

use std::fmt;
use std::marker::PhantomData;

use super::{Fixed, Varying, counts, gamma, truncated};
use crate::distributions::{Distribution, Sampler, Scalar, Sealed, ValueType};
use crate::error::Result;
use crate::linker::Piece;

/// A function that draws from a family.
pub(crate) struct KernelFunction {
    pub name: &'static str,
    pub family: &'static dyn Varying,
    /// What it gives, for the comment in the text.
    summary: &'static str,
    /// Parameters that take each path through its code, for its proof.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    examples: [&'static [f32]; 4],
}

pub(crate) static KERNEL_FUNCTIONS: [KernelFunction; 5] = [
    KernelFunction {
        name: "ms_gamma",
        family: &gamma::GAMMA32,
        summary: "A gamma deviate",
        examples: [&[2.5, 3.0], &[0.02, 1e20], &[1.0, 0.1], &[3e19, 1e-9]],
    },
    KernelFunction {
        name: "ms_beta",
        family: &gamma::BETA32,
        summary: "A beta deviate",
        examples: [&[2.0, 3.0], &[0.5, 40.0], &[0.3, 0.1], &[7e6, 1.5]],
    },
    KernelFunction {
        name: "ms_poisson",
        family: &counts::POISSON32,
        summary: "A Poisson count",
        examples: [&[0.7], &[14.5], &[17.25], &[3e9]],
    },
    KernelFunction {
        name: "ms_binomial",
        family: &counts::BINOMIAL32,
        summary: "The successes in n trials",
        examples: [&[20.0, 0.3], &[4e9, 1e-9], &[60.0, 0.7], &[3e9, 0.45]],
    },
    KernelFunction {
        name: "ms_truncated_normal",
        family: &truncated::TRUNCATED32,
        summary: "A normal deviate from low to high",
        examples: [
            &[1.0, 2.0, -2.0, 7.0],
            &[0.0, 1.0, -0.3, 0.8],
            &[0.0, 1.0, -3e38, -0.5],
            &[0.0, 1.0, 40.0, 41.0],
        ],
    },
];

impl KernelFunction {
    /// The family's shader and the function itself, whose name no stem changes.
    pub fn shader(&self) -> Piece {
        let (mut signature, mut bits) = (String::new(), vec!["vec2(0u)".to_owned(); 4]);
        for (parameter, bits) in self.family.parameters().iter().zip(&mut bits) {
            signature += &format!(", {}: {}", parameter.name, type_name(parameter.value_type));
            *bits = format!("vec2(bitcast<u32>({}), 0u)", parameter.name);
        }
        let Self { name, summary, .. } = self;
        let returns = type_name(self.family.value_type());
        // WGSL promises nothing of a NaN, so the mark of an invalid parameter is a number.
        let invalid = if returns == "f32" { "-0x1.fffffep+127f" } else { "0xFFFFFFFFu" };
        let mut piece = self.family.shader();
        piece.text += &format!(
            "
// {summary}. An invalid parameter gives {invalid}, and draws nothing.
fn {name}(rng: ptr<function, MsRng>{signature}) -> {returns} {{
    let parameters = array({});
    if !ms_dist_valid(parameters) {{
        return {invalid};
    }}
    return bitcast<{returns}>(ms_dist_draw(rng, parameters).x);
}}\n",
            bits.join(", ")
        );
        piece
    }

    /// The arguments of a call that takes the example `case` modulo 4, where `case` is a WGSL
    /// expression, and the distribution of each example.
    #[cfg(feature = "gpu")]
    pub fn trial(&self, case: &str) -> Result<(String, Vec<Fixed>)> {
        let (mut arguments, mut examples) = (String::new(), [[0; 4]; 4]);
        for (at, parameter) in self.family.parameters().iter().enumerate() {
            let is_float = parameter.value_type == ValueType::F32;
            let bits =
                self.examples.map(|all| if is_float { all[at].to_bits() } else { all[at] as u32 });
            examples.iter_mut().zip(bits).for_each(|(example, bits)| example[at] = bits.into());
            let (of, listed) =
                (type_name(parameter.value_type), bits.map(|bits| format!("{bits}u")));
            arguments += &format!(", bitcast<{of}>(ms_pick(vec4({}), {case}))", listed.join(", "));
        }
        let fixed = |example| Ok(Fixed::new(self.family, example)?.called());
        Ok((arguments, examples.into_iter().map(fixed).collect::<Result<_>>()?))
    }
}

fn type_name(value_type: ValueType) -> &'static str {
    if value_type == ValueType::F32 { "f32" } else { "u32" }
}

/// What `ms_gamma`, `ms_beta`, `ms_poisson` and `ms_binomial` give in a kernel, bit for bit.
///
/// Making one checks its parameters and builds nothing, so they may change with every value. The
/// distributions are those of [`Gamma`](crate::distributions::Gamma) and the others, but the values
/// are not, because those types prepare tables for fixed parameters. `ms_truncated_normal` gives
/// the values of [`TruncatedNormal`](super::TruncatedNormal).
///
/// ```
/// use manystreams::{Streams, distributions::InKernel, generators::Lxm32};
///
/// // As `ms_poisson(&rng, ms_gamma(&rng, 3.0, 2.0))` on stream 7.
/// let mut rng = Streams::new(Lxm32, 42).count(64).stream(7)?;
/// let mean = rng.sample(InKernel::gamma(3.0, 2.0)?);
/// let count: u32 = rng.sample(InKernel::poisson(mean)?);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct InKernel<T>(Fixed, PhantomData<T>);

impl<T> InKernel<T> {
    fn new(family: &'static dyn Varying, first: u32, second: u32) -> Result<Self> {
        Ok(Self(Fixed::new(family, [first.into(), second.into(), 0, 0])?.called(), PhantomData))
    }
}

impl InKernel<f32> {
    /// `ms_gamma(rng, shape, scale)`.
    ///
    /// # Errors
    ///
    /// If the shape is not positive, if the scale is negative, or if (shape + 32) × scale is not
    /// below 1e38.
    pub fn gamma(shape: f32, scale: f32) -> Result<Self> {
        Self::new(&gamma::GAMMA32, shape.to_bits(), scale.to_bits())
    }

    /// `ms_beta(rng, a, b)`.
    ///
    /// # Errors
    ///
    /// If `a` or `b` is not positive and finite.
    pub fn beta(a: f32, b: f32) -> Result<Self> {
        Self::new(&gamma::BETA32, a.to_bits(), b.to_bits())
    }
}

impl InKernel<u32> {
    /// `ms_poisson(rng, mean)`.
    ///
    /// # Errors
    ///
    /// If the mean is not from 0 to 4e9.
    pub fn poisson(mean: f32) -> Result<Self> {
        Self::new(&counts::POISSON32, mean.to_bits(), 0)
    }

    /// `ms_binomial(rng, n, p)`.
    ///
    /// # Errors
    ///
    /// If p is not from 0 to 1.
    pub fn binomial(n: u32, p: f32) -> Result<Self> {
        Self::new(&counts::BINOMIAL32, n, p.to_bits())
    }
}

impl<T> Sealed for InKernel<T> {
    #[inline]
    fn sampler(&self) -> &dyn Sampler {
        &self.0
    }
}

impl<T: bytemuck::Pod + Send + Sync> Distribution for InKernel<T> {
    type Value = T;
}

impl<T: bytemuck::Pod + Send + Sync> Scalar for InKernel<T> {}

impl<T> fmt::Display for InKernel<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
