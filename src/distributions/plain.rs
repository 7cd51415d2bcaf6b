//! Raw values, words, and uniform bits and floats.

use std::fmt;

use super::source::{Pending, unit_f32, unit_f64};
use super::{
    AnyDistribution, Distribution, DistributionEntry, DrawSource, Reads, Sampler, Scalar, Sealed,
    Shape, TunedMap, Unit, ValueType, like,
};
use crate::arithmetic::{halves, put};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::Spec;

pub(super) const ENTRIES: &[DistributionEntry] = &[
    DistributionEntry {
        name: "raw",
        parameters: "",
        examples: &["raw"],
        build: |_| Ok(Plain::Raw.into()),
    },
    DistributionEntry {
        name: "word",
        parameters: "",
        examples: &["word"],
        build: |_| Ok(Plain::Word.into()),
    },
    DistributionEntry {
        name: "u32",
        parameters: "",
        examples: &["u32"],
        build: |_| Ok(Plain::U32.into()),
    },
    DistributionEntry {
        name: "u64",
        parameters: "",
        examples: &["u64"],
        build: |_| Ok(Plain::U64.into()),
    },
    DistributionEntry {
        name: "f32",
        parameters: ":like=",
        examples: &["f32", "f32:like=torch", "f32:like=curand"],
        build: |spec| float(spec, Plain::F32),
    },
    DistributionEntry {
        name: "f64",
        parameters: ":like=",
        examples: &["f64", "f64:like=numpy", "f64:like=r"],
        build: |spec| float(spec, Plain::F64),
    },
];

/// Our own float, unless `like=` names another library's.
fn float(spec: &mut Spec, ours: Plain) -> Result<AnyDistribution> {
    let theirs = spec.take("like", |library| like::parse(&ours.to_string(), library))?;
    Ok(theirs.unwrap_or_else(|| ours.into()))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Plain {
    /// As wide as the generator needs.
    Raw,
    Raw32,
    Raw64,
    Word,
    U32,
    U64,
    F32,
    F64,
}

macro_rules! plain {
    ($($(#[$doc:meta])* $name:ident: $value:ty = $plain:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct $name;

        impl Sealed for $name {
            #[inline]
            fn sampler(&self) -> &dyn Sampler {
                &Plain::$plain
            }
        }

        impl Distribution for $name {
            type Value = $value;
        }
    )*};
}

plain! {
    /// `raw`: each draw as the generator's reference returns it. A generator whose raw values are
    /// wider than 32 bits refuses it, and takes [`Raw64`].
    Raw: u32 = Raw32;
    /// `raw`, for a generator of any width.
    Raw64: u64 = Raw64;
    /// `word`: the best bits of each draw, scaled to 32 bits.
    Word: u32 = Word;
    /// `u32`: 32 random bits. A generator with fewer good ones joins draws, the first on top.
    U32: u32 = U32;
    /// `u64`: two [`U32`] values, the low half first, or one draw that has 64 good bits.
    U64: u64 = U64;
    /// `f32`: the top 24 bits of a word, in [0, 1).
    F32: f32 = F32;
    /// `f64`: the top 53 bits of a [`U64`], in [0, 1). For the `sprng-*` generators it is SPRNG's
    /// double, from one draw, except that it never rounds up to 1.
    F64: f64 = F64;
}

impl Scalar for Raw64 {}
impl Scalar for Word {}
impl Scalar for U32 {}
impl Scalar for U64 {}
impl Scalar for F32 {}
impl Scalar for F64 {}

impl Plain {
    fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }
}

impl fmt::Display for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Raw | Self::Raw32 | Self::Raw64 => "raw",
            Self::Word => "word",
            Self::U32 => "u32",
            Self::U64 => "u64",
            Self::F32 => "f32",
            Self::F64 => "f64",
        })
    }
}

impl Sampler for Plain {
    fn shape(&self, output: Output) -> Result<Shape> {
        let wide = output.raw_bits() > 32;
        require!(!(wide && *self == Self::Raw32), "this generator's raw values need `Raw64`");
        let (value_type, reads) = match self {
            Self::Raw64 => (ValueType::U64, Reads::Fixed(1)),
            Self::Raw if wide => (ValueType::U64, Reads::Fixed(1)),
            Self::Raw | Self::Raw32 if !output.word_is_draw() => (ValueType::U32, Reads::Fixed(1)),
            Self::Raw | Self::Raw32 | Self::Word => (ValueType::U32, Reads::Map(Unit::Word)),
            Self::U32 => (ValueType::U32, Reads::Map(Unit::U32)),
            Self::U64 => (ValueType::U64, Reads::Map(Unit::U64)),
            Self::F32 => (ValueType::F32, Reads::Map(Unit::Word)),
            Self::F64 if output.is_rounded() => (ValueType::F64, Reads::Fixed(1)),
            Self::F64 => (ValueType::F64, Reads::Map(Unit::U64)),
        };
        Ok(Shape::scalar(value_type, reads))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        match self {
            Self::Raw | Self::Raw32 | Self::Raw64 => {
                out.copy_from_slice(&halves(source.raw())[..out.len()]);
            }
            Self::Word => out[0] = source.word(),
            Self::U32 => out[0] = source.u32(),
            Self::U64 => put(out, source.u64()),
            Self::F32 => out[0] = unit_f32(source.word()).to_bits(),
            Self::F64 => put(out, source.f64().to_bits()),
        }
    }

    #[inline(always)]
    fn is_quick(&self) -> bool {
        true
    }

    #[inline(always)]
    fn quick(&self, pending: &mut Pending, _: usize) -> Option<u64> {
        match self {
            Self::Raw | Self::Raw32 | Self::Raw64 => None,
            Self::Word => pending.take_word().map(u64::from),
            Self::U32 => pending.take_u32(Some).map(u64::from),
            Self::U64 => pending.take_u64(Some),
            Self::F32 => pending.take_word().map(|word| unit_f32(word).to_bits().into()),
            Self::F64 if pending.is_rounded => None,
            Self::F64 => pending.take_u64(|bits| Some(unit_f64(bits).to_bits())),
        }
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn reads_draws(&self, output: Output) -> bool {
        match self {
            Self::Raw | Self::Raw32 | Self::Raw64 => true,
            Self::F64 => output.is_whole() || output.is_rounded(),
            _ => output.is_whole(),
        }
    }

    fn shader(&self, output: Output) -> Piece {
        Piece::new(match self.shape(output).map(|shape| (shape.reads, shape.words())) {
            Ok((Reads::Fixed(_), 1)) => include_str!("../../shaders/distributions/native32.wgsl"),
            Ok((Reads::Fixed(_), _)) => include_str!("../../shaders/distributions/native64.wgsl"),
            _ => include_str!("../../shaders/distributions/plain.wgsl"),
        })
        .constant("MS_DIST_FLOAT", self.is_float())
    }
}
