//! Keyed arrays: random arrays of which any slice can be made alone.
//!
//! `draws` defines which draws an element takes. A `task` is one request, checked and ready for
//! either engine, and `reference` works out its elements from the definition.

mod array;
mod column;
mod cpu;
mod draws;
mod engine;
mod given;
#[cfg(feature = "gpu")]
mod gpu;
mod imports;
mod key;
mod parameter;
mod per_element;
mod permutation;
mod reference;
mod shader;
mod task;
mod walk;

pub use array::Array;
pub use engine::ArrayEngine;
pub use imports::ArrayImports;
pub use parameter::Parameter;
pub use per_element::PerElement;
pub use permutation::Permutation;
pub use task::Elements;
