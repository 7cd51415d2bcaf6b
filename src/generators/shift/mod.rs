//! Shift registers.

mod linear;
pub(crate) mod tausworthe;
pub(crate) mod twister;
pub(crate) mod well19937c;
pub(crate) mod well512a;
pub(crate) mod xorwow;
pub(crate) mod xoshiro256pp;

pub use tausworthe::Tausworthe;
pub use twister::{Mt19937, Mt19937_64};
pub use well512a::Well512a;
pub use well19937c::Well19937c;
pub use xorwow::Xorwow;
pub use xoshiro256pp::Xoshiro256pp;
