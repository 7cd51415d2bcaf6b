//! Many attempts at once.

use super::method::{Bits, Method};

/// The parameters of one value.
pub(super) fn row<M: Method>(columns: &[&[u32]], index: usize) -> [M::Parameter; 4] {
    std::array::from_fn(|at| Bits::of(columns.get(at).map_or(0, |column| column[index].into())))
}
