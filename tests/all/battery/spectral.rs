//! The spectral test.

use approx::assert_relative_eq;
use manystreams::quality::Spectrum;

use super::{failures, run, small};
use crate::support::{generator, streams};

/// ν² in 2 to 6 dimensions, from table 1 of Knuth's *Seminumerical Algorithms*, 3.3.4.
#[test]
fn it_gives_knuths_table() {
    for (multiplier, modulus, row) in [
        (23, 100_000_001, [530, 530, 530, 530, 447]),
        (129, 1 << 35, [16642, 16642, 16642, 15602, 252]),
        ((1 << 18) + 1, 1 << 35, [34_359_738_368, 6, 4, 4, 4]),
        (137, 256, [274, 30, 14, 6, 4]),
        (65539, 1 << 29, [536_936_458, 118, 116, 116, 116]),
        (69069, 1 << 32, [4_243_209_856, 2_072_544, 52804, 6990, 242]),
        (1_664_525, 1 << 32, [4_938_916_874, 2_322_494, 63712, 4092, 1038]),
        (16807, (1 << 31) - 1, [282_475_250, 408_197, 21682, 4439, 895]),
        (48271, (1 << 31) - 1, [1_990_735_345, 1_433_881, 47418, 4404, 1402]),
    ] {
        let ours =
            [2, 3, 4, 5, 6].map(|t| Spectrum::new(multiplier, modulus, t).unwrap().nu_squared());
        assert_eq!(ours, row, "{multiplier}");
    }
    let wide = |t| Spectrum::new(6_364_136_223_846_793_005, 1 << 64, t).unwrap().nu_squared();
    assert_eq!([wide(5), wide(6)], [45_662_836, 1_846_368]);
    let merit = Spectrum::new(16807, (1 << 31) - 1, 2).unwrap().merit();
    assert_relative_eq!(merit, 0.41, epsilon = 0.005);
}

#[test]
fn pairs_of_streams_match_a_search_of_all_short_vectors() {
    for (a, m, moves) in [(21, 256, [1, 77]), (106, 6075, [5, 1290]), (13, 64, [6, 0])] {
        let direction = [moves[0], a * moves[0], moves[1], a * moves[1]].map(|g| g as i64);
        let vectors = (0..25i64.pow(4)).map(|n| [1, 25, 625, 15625].map(|unit| n / unit % 25 - 12));
        let dot = |h: &[i64; 4], g: &[i64; 4]| h.iter().zip(g).map(|(h, g)| h * g).sum::<i64>();
        let normals = vectors.filter(|h| *h != [0; 4] && dot(h, &direction) % m == 0);
        let least = normals.map(|h| dot(&h, &h) as u128).min();
        assert_eq!(
            Some(Spectrum::of_streams(a, m as u128, &moves, 2).unwrap().nu_squared()),
            least
        );
    }
}

/// With a common start, three streams' moves differ only by the small gaps between their addends.
#[test]
fn addends_alone_do_not_separate_streams() {
    let failed = |name| failures(&run(&small().only(["spectral"]), &streams(&generator(name), 16)));
    assert_eq!(failed("sprng-lcg:runup=0"), ["spectral interleaved"]);
    assert_eq!(failed("sprng-lcg"), [""; 0]);
}

#[test]
fn extreme_lattices_end_and_bad_sizes_are_refused() {
    for multiplier in [0, 1, 2, 1 << 63, u64::MAX] {
        assert!(Spectrum::new(multiplier, 1 << 64, 8).unwrap().nu_squared() <= 5);
    }
    for (modulus, dimensions) in
        [(0, 2), (1, 2), (u128::MAX, 2), (97, 1), (97, 9), (97, usize::MAX)]
    {
        assert!(Spectrum::new(5, modulus, dimensions).is_err());
    }
}
