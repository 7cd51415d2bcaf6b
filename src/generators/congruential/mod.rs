//! Congruential generators, and combinations of generators.

/// `Seeding` for a generator whose `Numbering` covers the streams that have no ancestors too.
macro_rules! seeded_by_numbering {
    ($generator:ty) => {
        impl Seeding for $generator {
            fn seed(&self, seed: u128, first: u64, states: &mut [u32]) -> Result<()> {
                self.seed_descendants(seed, first, &Lineage::default(), states)
            }

            fn numbering(&self) -> Option<&dyn Numbering> {
                Some(self)
            }
        }
    };
}

mod combined;
mod cycle;
pub(crate) mod ecuyer;
pub(crate) mod inversive;
pub(crate) mod lcg;
pub(crate) mod mrg;
pub(crate) mod mrg32k3a;
pub(crate) mod mwc;
mod planes;
mod recurrence;
pub(crate) mod sprng_cmrg;
pub(crate) mod sprng_lcg;
pub(crate) mod sprng_pmlcg;

pub use combined::Combined;
pub use ecuyer::{Ecuyer88, Ran2};
pub use inversive::{Eicg, Icg};
pub use lcg::Lcg;
pub use mrg::Mrg;
pub use mrg32k3a::Mrg32k3a;
pub use mwc::Mwc;
pub use sprng_cmrg::SprngCmrg;
pub use sprng_lcg::SprngLcg;
pub use sprng_pmlcg::SprngPmlcg;

use super::identity::Identity;
use super::{Generator, Output, Stepper};
use crate::arithmetic::modular::Modulus;
use crate::arithmetic::{halves, joined};
use crate::error::{Result, require};
use crate::linker::{Module, Piece};
use crate::spec::Spec;

/// The seeding domains of this family. Values depend on their numbers, so a new one goes last.
#[derive(Debug, Clone, Copy)]
enum Domain {
    Lcg = 0x100,
    Sprng,
    Pmlcg,
    Cmrg,
    Icg,
    Eicg,
    Mrg,
    Mrg32k3a,
    Mwc,
    Ecuyer,
    Combined,
}

static MODULAR: Module =
    Module::new(include_str!("../../../shaders/generators/congruential/modular.wgsl"));

/// A shader that calls `modular.wgsl` with `MS_GEN_MODULUS`.
fn shader_modulo(modulus: Modulus, text: &'static str) -> Piece {
    let width = if modulus.is_narrow() { 32 } else { 64 };
    let divisor = modulus.get() << (width - modulus.bits());
    let reciprocal = (u128::MAX >> (128 - 2 * width)) / divisor % (1 << width);
    Piece::new(text)
        .text(include_str!("../../../shaders/generators/congruential/modulus.wgsl"))
        .using(&MODULAR)
        .constant("MS_GEN_TOP_RESIDUE", modulus.top())
        .constant("MS_GEN_RECIPROCAL", reciprocal as u64)
}

/// One stream of a generator, as x ← multiplier·x + addend modulo `modulus`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "quality"), allow(dead_code))]
pub(crate) struct LinearForm {
    pub multiplier: u64,
    pub addend: u64,
    pub modulus: u128,
}

/// The recurrence of a stream that was not spawned, if the generator is an LCG and has that stream.
#[cfg_attr(not(feature = "quality"), allow(dead_code))]
pub(crate) fn linear_form(generator: &Generator, stream: u64) -> Option<LinearForm> {
    let mut spec = Spec::parse(&generator.to_string()).ok()?;
    match &*generator.family() {
        _ if u128::from(stream) >= generator.max_streams() => None,
        "sprng-lcg" | "sprng-lcg64" => Some(SprngLcg::parse(&mut spec).ok()?.linear_form(stream)),
        "sprng-pmlcg" => Some(SprngPmlcg::linear_form(stream)),
        "lcg" => Some(Lcg::parse(&mut spec).ok()?.linear_form()),
        name => Some(Lcg::preset(name)?.linear_form()),
    }
}

/// The state or the plan that is these two 64-bit numbers.
fn quad(first: u64, second: u64) -> [u32; 4] {
    let ([a, b], [c, d]) = (halves(first), halves(second));
    [a, b, c, d]
}

/// Block `index` of an identity's seed material, as a number below `bound`.
fn seed_below(bound: u128, identity: Identity, domain: Domain, index: u32) -> u64 {
    let block = identity.block(domain as u32, index);
    ((u128::from(joined(&block)) | u128::from(joined(&block[2..])) << 64) % bound) as u64
}

/// The form of draws that are spread evenly below a modulus.
const fn residues(modulus: Modulus) -> Output {
    let bits = modulus.bits();
    if modulus.is_power_of_two() {
        return Output::bits(bits, if bits < 32 { bits } else { 32 });
    }
    // The top bits are uniform only if each of their values stands for many residues.
    Output::modulus(modulus.top() + 1).with_good_bits(match bits {
        ..=24 => bits / 2,
        25..=32 => bits - 1,
        33..=40 => 31,
        _ => 32,
    })
}

fn check_padding(generator: &dyn Stepper, padding: &[u32]) -> Result<()> {
    require!(
        padding.iter().all(|&word| word == 0),
        "the words that pad a state of {} must be zero",
        generator.name()
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Streams;
    use crate::distributions::Raw64;

    fn form(name: &str, stream: u64) -> Option<(u64, u64, u128)> {
        let form = linear_form(&name.parse().unwrap(), stream)?;
        Some((form.multiplier, form.addend, form.modulus))
    }

    #[test]
    fn a_linear_form_is_the_recurrence_of_its_stream() {
        for name in ["minstd", "randu", "turbo-pascal", "lcg:a=106,c=1283,m=6075"] {
            let (a, c, m) = form(name, 3).unwrap();
            let streams = Streams::new(name.parse::<Generator>().unwrap(), 1).first_stream(3);
            let x = streams.on_cpu().unwrap().read(2, Raw64).unwrap();
            assert_eq!(u128::from(a * x[0] + c) % m, x[1].into(), "{name}");
        }
        assert_eq!(form("sprng-lcg:param=1", 5), Some((0x5_DEEC_E66D, 11_863_213, 1 << 48)));
        assert_eq!(form("sprng-lcg64", 1), Some((0x27BB_2EE6_87B0_B0FD, 3_037_000_453, 1 << 64)));
        assert_eq!(form("sprng-pmlcg", 0), Some((437_799_614_237_992_725, 0, (1 << 61) - 1)));
        assert_eq!(form("sprng-lcg", 779_157).or(form("xor(minstd,cong)", 0)), None);
    }
}
