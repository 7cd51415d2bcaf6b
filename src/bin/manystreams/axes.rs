//! Shapes and slices, typed as in NumPy.

use std::ops::Range;
use std::str::FromStr;

use manystreams::{Error, parse_integer};

use crate::failure::{Outcome, refuse_if};

/// The items of a list with commas. It may stand in brackets, and end with a comma, as `(5,)` does.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let inside = |[open, close]: [char; 2]| text.trim().strip_prefix(open)?.strip_suffix(close);
    let list = inside(['(', ')']).or(inside(['[', ']'])).unwrap_or(text);
    list.trim().split_terminator(',').map(str::trim)
}

/// An integer of a list. A leading zero shows that the comma before it marked thousands.
fn number<T: TryFrom<u128> + TryFrom<i128>>(text: &str) -> Result<T, Error> {
    if text.len() == 3 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Error::Invalid(
            "commas separate axes; write a thousand as 1000 or 1_000".into(),
        ));
    }
    parse_integer(text)
}

#[derive(Clone)]
pub struct Shape(pub Vec<u64>);

impl FromStr for Shape {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        items(text).map(number).collect::<Result<_, _>>().map(Self)
    }
}

/// What is taken of one axis. A negative number counts from the axis's end.
#[derive(Clone, Copy)]
pub enum Bounds {
    Index(i128),
    Range(Option<i128>, Option<i128>),
}

impl Bounds {
    pub const ALL: Self = Self::Range(None, None);

    pub fn is_index(self) -> bool {
        matches!(self, Self::Index(_))
    }

    /// As in NumPy, a range is cut to the axis, and an index must lie within it.
    pub fn within(self, len: u64, name: &str) -> Outcome<Range<u64>> {
        let counted = |at: i128| if at < 0 { at + i128::from(len) } else { at };
        let cut = |at: i128| counted(at).clamp(0, len.into()) as u64;
        match self {
            Self::Index(at) => {
                let outside = !(0..len.into()).contains(&counted(at));
                refuse_if(outside, &format!("{name} has the length {len}, and so no index {at}"))?;
                Ok(cut(at)..cut(at) + 1)
            }
            Self::Range(start, end) => {
                let start = start.map_or(0, cut);
                Ok(start..end.map_or(len, cut).max(start))
            }
        }
    }
}

impl FromStr for Bounds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let end = |text: &str| (!text.is_empty()).then(|| number(text)).transpose();
        match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
            [index] if !index.is_empty() && !index.contains("..") => number(index).map(Self::Index),
            [start, stop] | [start, stop, "" | "1"] => Ok(Self::Range(end(start)?, end(stop)?)),
            _ => Err(Error::Invalid(
                "write each axis as START:END or as one index, with no step; `:` is all of it"
                    .into(),
            )),
        }
    }
}

#[derive(Clone)]
pub struct Slice(pub Vec<Bounds>);

impl FromStr for Slice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        items(text).map(str::parse).collect::<Result<_, _>>().map(Self)
    }
}
