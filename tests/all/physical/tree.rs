//! Cuccaro's random tree.

use approx::assert_abs_diff_eq;
use manystreams::generators::Lxm32;
use manystreams::quality::physical::Tree;
use manystreams::{Error, Streams};

use crate::support::{each_gpu, generator, gpu};

fn tree() -> Tree {
    Tree::new(20, 3.0, 0.7).unwrap()
}

#[test]
fn trees_are_the_same_under_any_thread_count_while_schedules_differ() {
    for name in ["lxm32", "mlfg", "sprng-lfg:param=1"] {
        let roots = Streams::new(generator(name), 1).count(12);
        let forests = [1, 2, 3, 16].map(|threads| tree().on_cpu(&roots, threads).unwrap());
        assert!(forests[0].levels().len() > 5);
        for pair in forests.windows(2) {
            assert_eq!(pair[0].branches(), pair[1].branches(), "{name}");
            assert_ne!(pair[0].workers(), pair[1].workers(), "{name}");
        }
    }
}

#[test]
fn a_kernel_grows_the_cpus_trees_on_every_adapter() {
    for name in ["lxm32", "philox4x32"] {
        // Roots that were spawned themselves, and that have had children before.
        let mut parents = Streams::new(generator(name), 7).first_stream(5).count(70);
        let mut roots = parents.spawn(3).unwrap().get(2).unwrap();
        roots.spawn(4).unwrap();
        let expected = tree().on_cpu(&roots, 2).unwrap();
        each_gpu(|gpu| {
            let forest = tree().on(&roots, gpu).unwrap();
            assert_eq!(forest.branches(), expected.branches(), "{name} on {gpu}");
            assert_ne!(forest.workers(), expected.workers());
        });
    }
}

#[test]
fn numbering_children_by_arrival_fails_the_test() {
    let roots = Streams::new(Lxm32, 1).count(40);
    let grow = |threads| tree().on_cpu_numbered_by_arrival(&roots, threads).unwrap();
    assert_eq!(grow(1).branches(), grow(1).branches());
    assert_ne!(grow(1).branches(), grow(4).branches());
}

/// A life is geometric with mean G, and its number of children geometric with mean α^L·F0.
#[test]
fn trees_have_the_shape_that_their_parameters_give() {
    let levels = tree().on_cpu(&Streams::new(Lxm32, 2).count(500), 2).unwrap().levels();
    for (level, pair) in (0..6).zip(levels.windows(2)) {
        let (count, fertility) = (pair[0].branches as f64, 3.0 * 0.7f64.powi(level));
        let bound = |variance: f64| 4.0 * (variance / count).sqrt();
        assert_abs_diff_eq!(pair[0].length as f64 / count, 20.0, epsilon = bound(20.0 * 19.0));
        let (children, variance) = (pair[1].branches as f64, fertility * (1.0 + fertility));
        assert_abs_diff_eq!(children / count, fertility, epsilon = bound(variance));
    }
}

#[test]
fn no_generator_or_parameter_makes_a_tree_endless() {
    let immortal = Streams::new(generator("forced:words=0xFFFFFFFF"), 0);
    assert_eq!(tree().on_cpu(&immortal, 1).unwrap().branches()[0].length, 48 * 20);
    let (huge, roots) = (Tree::new(100, 99.0, 0.99).unwrap(), Streams::new(Lxm32, 1).count(2000));
    assert!(matches!(huge.on_cpu(&roots, 2), Err(Error::Limit(_))));
    assert!(matches!(huge.on(&roots, gpu()), Err(Error::Limit(_))));
}

#[test]
fn bad_trees_are_refused() {
    for (g, f0, alpha) in [(1, 0.0, 0.5), (20, 20.0, 0.5), (20, f64::NAN, 0.5), (20, 3.0, 1.0)] {
        assert!(Tree::new(g, f0, alpha).is_err(), "{g}, {f0}, {alpha}");
    }
    let roots = Streams::new(Lxm32, 1);
    assert!(tree().on_cpu(&roots, 0).is_err());
    assert!(tree().on(&roots.skip(1), gpu()).is_err());
    let error = tree().on(&Streams::new(generator("mlfg"), 1), gpu()).unwrap_err();
    assert!(error.to_string().contains("needs a state buffer"), "{error}");
}
