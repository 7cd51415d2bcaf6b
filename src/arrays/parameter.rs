//! The values of one parameter, as a user gives them.

use std::borrow::Cow;

use crate::distributions::ValueType;
use crate::error::{Result, require};
#[cfg(feature = "gpu")]
use crate::gpu::Destination;

/// The values of one parameter of a [`PerElement`](super::PerElement): one number for all elements,
/// or an array of numbers in row-major order.
///
/// It converts from an `f32`, `f64`, `u32`, `i32`, `u64` or `i64`, and from a reference to a slice,
/// an array or a vector of them, which has one axis. A real parameter is rounded to the width of its
/// distribution. An integer parameter must be whole, and fit.
#[derive(Debug, Clone)]
pub struct Parameter<'a> {
    pub(super) values: Values<'a>,
    pub(super) value_type: ValueType,
    pub(super) shape: Vec<u64>,
}

#[derive(Debug, Clone)]
pub(super) enum Values<'a> {
    /// The bits of a single number.
    One(u64),
    /// Words, with low halves first.
    Host(Cow<'a, [u32]>),
    #[cfg(feature = "gpu")]
    Buffer(Destination<'a>),
}

impl<'a> Parameter<'a> {
    /// Numbers along one axis.
    pub(super) fn list(words: Cow<'a, [u32]>, value_type: ValueType) -> Self {
        let shape = vec![(words.len() / value_type.words()) as u64];
        Self { values: Values::Host(words), value_type, shape }
    }

    /// Numbers that lie in a buffer on the GPU, along one axis. They are read when the work runs, so
    /// an earlier pass may write them. Nothing converts them, so they must have the very type that
    /// the distribution takes.
    ///
    /// # Errors
    ///
    /// [`Error::Buffer`](crate::Error::Buffer) if the buffer lacks the `STORAGE` usage, or the range
    /// is not whole numbers of this type within it.
    #[cfg(feature = "gpu")]
    pub fn buffer(numbers: impl Into<Destination<'a>>, value_type: ValueType) -> Result<Self> {
        let (numbers, each) = (numbers.into(), 4 * value_type.words() as u64);
        let bytes = numbers.check()?;
        if !bytes.is_multiple_of(each) {
            let why = format!("{bytes} bytes do not divide into parameters of {each}");
            return Err(crate::error::Error::Buffer(why));
        }
        Ok(Self { values: Values::Buffer(numbers), value_type, shape: vec![bytes / each] })
    }

    /// The same numbers with these axes.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) if the shape holds more numbers, or fewer.
    pub fn shaped(self, shape: &[u64]) -> Result<Self> {
        let numbers: u64 = self.shape.iter().product();
        let held = shape.iter().try_fold(1, |count: u64, &len| count.checked_mul(len));
        require!(held == Some(numbers), "{numbers} numbers cannot have the shape {shape:?}");
        Ok(Self { shape: shape.to_vec(), ..self })
    }
}

macro_rules! convert_from {
    ($($number:ty: $value_type:ident, $bits:ty;)*) => {$(
        impl From<$number> for Parameter<'_> {
            fn from(number: $number) -> Self {
                let values = Values::One(bytemuck::cast::<_, $bits>(number).into());
                Self { values, value_type: ValueType::$value_type, shape: Vec::new() }
            }
        }

        impl<'a> From<&'a [$number]> for Parameter<'a> {
            fn from(numbers: &'a [$number]) -> Self {
                Self::list(Cow::Borrowed(bytemuck::cast_slice(numbers)), ValueType::$value_type)
            }
        }

        impl<'a, const N: usize> From<&'a [$number; N]> for Parameter<'a> {
            fn from(numbers: &'a [$number; N]) -> Self {
                numbers.as_slice().into()
            }
        }

        impl<'a> From<&'a Vec<$number>> for Parameter<'a> {
            fn from(numbers: &'a Vec<$number>) -> Self {
                numbers.as_slice().into()
            }
        }
    )*};
}

convert_from! {
    f32: F32, u32;
    u32: U32, u32;
    i32: I32, u32;
    f64: F64, u64;
    u64: U64, u64;
    i64: I64, u64;
}
