//! Pictures, read back from their SVG and PNG.

use manystreams::Streams;
use manystreams::distributions::F32;
use manystreams::quality::plot::{self, Axis, Chart, Series, View};

use crate::support::generator;

fn uniform(name: &str, count: u64) -> Vec<f64> {
    let values = Streams::new(generator(name), 1).on_cpu().unwrap().read(count, F32).unwrap();
    values.into_iter().map(f64::from).collect()
}

/// The centres of an SVG's dots, in pixels.
fn dots(svg: &str) -> Vec<(f64, f64)> {
    let centre = |line: &str| {
        let numbers: Vec<&str> = line.split('"').collect();
        (numbers[1].parse::<f64>().unwrap() / 4.0, numbers[3].parse::<f64>().unwrap() / 4.0)
    };
    svg.lines().filter(|line| line.starts_with("<circle")).map(centre).collect()
}

/// The most stripes that gaps of over 8 pixels cut the dots into, at any slant near upright.
fn stripes(svg: &str) -> usize {
    let dots = dots(svg);
    let at_slant = |step: i32| {
        let mut across: Vec<f64> =
            dots.iter().map(|(x, y)| x + y * f64::from(step) / 200.0).collect();
        across.sort_by(f64::total_cmp);
        1 + across.windows(2).filter(|pair| pair[1] - pair[0] > 8.0).count()
    };
    (-40..=40).map(at_slant).max().unwrap()
}

#[test]
fn randus_fifteen_planes_are_found_and_seen_edge_on() {
    let svg = |name, view| plot::triples("", &uniform(name, 9000), view).unwrap().svg().unwrap();
    let randu = svg("randu", None);
    assert!(randu.contains("9x − 6y + z"));
    assert_eq!(stripes(&randu), 15);
    assert!(stripes(&svg("randu", Some(View::new(10.0, 20.0).unwrap()))) < 5);
    let good = svg("lxm32", None);
    assert!(!good.contains("planes") && stripes(&good) < 5);
}

#[test]
fn pairs_land_where_their_values_say() {
    let svg = plot::pairs("", &[0.0, 0.0, 1.0, 1.0, 0.25, 0.75]).unwrap().svg().unwrap();
    let [low, high, inner] = dots(&svg)[..] else { panic!("{svg}") };
    let side = high.0 - low.0;
    assert!(side > 400.0 && low.1 - high.1 == side);
    assert_eq!(inner, (low.0 + 0.25 * side, low.1 - 0.75 * side));
}

/// The ball holds π/6 of the cube, and an even cover puts half of it within √¾ of the middle.
#[test]
fn random_directions_cover_the_sphere_evenly() {
    let svg = plot::sphere("", &uniform("lxm32", 60_000), None).unwrap().svg().unwrap();
    let dots = dots(&svg);
    let count = dots.len() as f64;
    assert!((count / 20_000.0 - std::f64::consts::PI / 6.0).abs() < 2.0 / 20_000f64.sqrt());
    let radii: Vec<f64> = dots.iter().map(|(x, y)| (x - 320.0).hypot(y - 366.0)).collect();
    let rim = radii.iter().copied().fold(0.0, f64::max);
    let inner = radii.iter().filter(|&&radius| radius < rim * 0.75f64.sqrt()).count();
    assert!((inner as f64 / count - 0.5).abs() < 2.0 / count.sqrt());
}

#[test]
fn a_log_axis_spaces_powers_evenly_and_leaves_out_what_it_cannot_show() {
    let points = [(1.0, 1.0), (10.0, 2.0), (0.0, 9.0), (100.0, 3.0), (5.0, f64::NAN)];
    let chart = Chart::new("a < b & c", Axis::log("x"), Axis::linear("y"));
    assert!(chart.picture().is_err());
    let svg = chart.series(Series::marked("", points)).picture().unwrap().svg().unwrap();
    let [a, b, c] = dots(&svg)[..] else { panic!("{svg}") };
    assert!((a.0 + c.0 - 2.0 * b.0).abs() < 1.0 && (a.1 + c.1 - 2.0 * b.1).abs() < 1.0);
    assert!(a.0 < b.0 && a.1 > b.1);
    assert!(svg.contains("a &lt; b &amp; c"));
}

#[test]
fn a_png_holds_the_dots_of_its_svg() {
    let picture = plot::pairs("pairs", &uniform("lxm32", 40)).unwrap();
    let bytes = picture.png().unwrap();
    let mut reader = png::Decoder::new(&bytes[..]).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let pixel = |x: usize, y: usize| &pixels[3 * (y * width + x)..][..3];
    assert_eq!(pixel(1, 1), [255; 3]);
    assert!((24..70).any(|x| pixel(x, 30)[0] < 100), "the title is missing");
    for (x, y) in dots(&picture.svg().unwrap()) {
        assert_eq!(pixel(x as usize, y as usize), [0x00, 0x72, 0xB2]);
    }
}

#[test]
fn odd_values_are_drawn_or_refused() {
    let samples: [&[f64]; 7] = [
        &[0.0],
        &[3.5; 10],
        &[1e-310, 2e-310],
        &[1e18, 1e18 + 128.0],
        &[1.8e19; 3],
        &[f64::MIN, f64::MAX],
        &[f64::NAN],
    ];
    let drawn = samples.map(|values| plot::histogram("", values).and_then(|p| p.svg()).is_ok());
    assert_eq!(drawn, [true, true, false, true, true, false, false]);
    assert!(plot::histogram("", &[]).is_err());
    assert!(plot::pairs("", &[0.5]).is_err() && plot::pairs("", &[0.5, 1.5]).is_err());
    assert!(plot::sphere("", &[0.5; 3], None).is_ok());
    assert!(View::new(f64::NAN, 0.0).is_err() && View::new(0.0, 91.0).is_err());
}
