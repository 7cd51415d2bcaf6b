//! The WGSL twins where the shared tests do not reach: other moduli, rare states, and long jumps.

use manystreams::Partition;

use super::*;
use crate::support::{each_gpu, gpu};

/// The GPU gives the reference's values, and leaves the CPU's state.
#[track_caller]
fn assert_twins(gpu: &manystreams::Gpu, streams: &Streams, count: u64) {
    let (mut device, mut cpu) = (streams.on(gpu).unwrap(), streams.on_cpu().unwrap());
    let values = device.read(count, Raw64).unwrap();
    assert_eq!(values, cpu.read(count, Raw64).unwrap(), "{streams}");
    assert_eq!(values[..count as usize], stepped(streams, count as usize), "{streams}");
    let bytes = |snapshot: Streams| snapshot.state_bytes().unwrap();
    assert_eq!(bytes(device.snapshot().unwrap()), bytes(cpu.snapshot().unwrap()), "{streams}");
}

/// A modulus just above a power of two needs the rarer corrections of the division.
#[test]
fn every_shape_of_modulus_agrees() {
    for name in [
        "lcg:a=1,c=1,m=2",
        "lcg:a=2,c=1,m=3",
        "lcg:a=2147483640,c=2147483658,m=2^31+11",
        "lcg:a=4294967288,c=4294967294,m=2^32-1",
        "lcg:a=4294967290,c=4294967295,m=2^32+15",
        "lcg:a=9223372036854775001,c=2^63,m=2^63+29",
        "lcg:a=18446744073709551001,c=2^64-2,m=2^64-1",
        "mwc:a=2^31/2^31-1,b=2^31+11",
        "mwc:a=18000,b=2^16",
        "mrg:a=1/2/3/4/5/6/7/8/9/10/11/12/13/-14,m=2^31+11",
    ] {
        each_gpu(|gpu| assert_twins(gpu, &Streams::new(generator(name), 1), 1999));
    }
}

#[test]
fn rare_states_agree() {
    let (m, q, top) = ((1 << 31) - 1, (1 << 61) - 1, u64::from(u32::MAX));
    let cases: [(&str, &[u64]); 7] = [
        // Both recurrences give 0, so the draw is m1.
        ("mrg32k3a", &[0, 0, 1, 0, 1, 0]),
        ("mrg32k3a", &[810_728, 1_403_580, 1, 527_612, 1, 1_370_589]),
        ("mrg32k3a", &[0, top - 209, top - 209, 0, top - 22853, top - 22853]),
        // y is 0.
        ("sprng-cmrg", &[u64::MAX, top, m, 1, 2, 3, m]),
        ("sprng-pmlcg", &[q - 1, 37]),
        ("icg", &[2_140_106_814]),
        ("eicg", &[m - 1, 3]),
    ];
    for (name, state) in cases {
        each_gpu(|gpu| assert_twins(gpu, &from_state(name, state), 9));
    }
    assert_eq!(raw(&from_state("mrg32k3a", cases[0].1), 1), [top - 208]);
}

/// Each draw of a leapfrog is followed by a jump.
#[test]
fn long_jumps_agree() {
    let names = SHORT[6..].iter().chain(&OTHERS).filter(|&&name| name != "ran2");
    for name in names.chain(&["minstd", "add(mrg32k3a,sprng-cmrg)"]) {
        let stride = if generator(name).good_bits() < 32 { 1_234_567_891 } else { u64::MAX / 3 };
        let streams = Streams::new(generator(name), 3).partition(Partition::Leapfrog(stride));
        assert_twins(gpu(), &streams, 24);
    }
}

#[test]
fn short_jumps_from_an_explicit_state_agree() {
    for stride in [2, 5] {
        let streams = from_state("mother", &[1, 2, 3, 4, 5]).partition(Partition::Leapfrog(stride));
        assert_twins(gpu(), &streams, 9);
    }
}
