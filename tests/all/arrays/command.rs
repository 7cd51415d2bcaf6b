//! `manystreams array`.

use std::path::Path;

use manystreams::Numbers;
use manystreams::distributions::{F32, U32};

use super::*;
use crate::command::{Ran, command, finish};

fn run(folder: impl AsRef<Path>, line: &str) -> Ran {
    finish(&mut command(folder.as_ref(), &format!("array {line}")))
}

fn numbers(line: &str) -> Vec<u32> {
    run(".", line).text().lines().map(|number| number.parse().unwrap()).collect()
}

#[test]
fn it_writes_the_values_of_the_library() {
    let whole = Array::new(u128::MAX, &[4, 6]).unwrap().key(&[7, 1]).read(U32).unwrap();
    let part = |more: &str| numbers(&format!("--seed 2^128-1 --key 7/1 --shape 4,6 {more}"));
    assert_eq!(part(""), whole);
    assert_eq!(part("--slice 1:3,:"), whole[6..18]);
    assert_eq!(part("--slice -1,-2:99"), whole[22..]);
    assert_eq!(part("--slice :2,3 --device gpu"), [whole[3], whole[9]]);
    assert_eq!(part("--slice 1: --flat 2:-9"), whole[8..15]);
    assert_eq!(part("--slice 3:1"), [0; 0]);
    assert_eq!(part("--shard 2/3"), whole[12..]);
    assert_eq!(part("--slice 1 --shard 0/2"), whole[6..9]);
    let last = array("lxm32", &[10u64.pow(15)]).flat(10u64.pow(15) - 10..).unwrap();
    assert_eq!(
        numbers("--seed 5 --generator lxm32 --shape 1e15 --slice -10:"),
        last.read(U32).unwrap()
    );
}

#[test]
fn files_have_the_shape_of_the_slice() {
    let folder = tempfile::tempdir().unwrap();
    let written = |line: &str, name: &str| {
        run(&folder, &format!("--seed 5 {line} -o {name}")).text();
        Numbers::read(folder.path().join(name)).unwrap()
    };
    // It takes more than one read.
    let long = written("--shape 3,2^20 --slice :,1: --dist f32", "long.npy");
    let expected = array("philox4x32", &[3, 1 << 20]).slice(1, 1..).unwrap().read(F32).unwrap();
    assert_eq!(long.shape(), [3, (1 << 20) - 1]);
    assert!(long.reals().into_iter().eq(expected.into_iter().map(f64::from)));
    assert_eq!(written("--shape 5,4,3 --slice 1:3,2", "dropped.npy").shape(), [2, 3]);
    assert_eq!(written("--shape 5,4 --dist sphere", "vectors.npy").shape(), [5, 4, 3]);
    assert_eq!(written("--shape 5,4", "table.csv").shape(), [5, 4]);
}

#[test]
fn a_file_gives_each_element_its_parameter() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Means.csv"), "a,b,c\n0.5,20,300\n4,-5,6e4\n").unwrap();
    std::fs::write(folder.path().join("row.txt"), "0.5\n20\n300\n").unwrap();
    let ran = |line: &str| run(&folder, &format!("--seed 5 {line}"));
    let poisson = PerElement::new("poisson").unwrap().with("mean", &[0.5, 20.0, 300.0]).unwrap();
    let counts = array("philox4x32", &[2, 3]).read(&poisson).unwrap();
    let lines = |counts: &[u32]| String::from_iter(counts.iter().map(|count| format!("{count}\n")));
    assert_eq!(ran("--shape 2,3 --dist pois:lam=@row.txt").text(), lines(&counts));
    let table = "--shape 2,3 --dist poisson:mean=@Means.csv,bits=32";
    assert_eq!(ran(&format!("{table} --slice 0 --device gpu")).text(), lines(&counts[..3]));
    ran(&format!("{table} -o counts.npy")).fails(2, "element 4, at [1, 1]: poisson: ");
    assert!(!folder.path().join("counts.npy").exists());
    ran("--shape 3,2 --dist poisson:mean=@row.txt").fails(2, "cannot be broadcast to [3, 2]");
    ran("--shape 3 --dist binomial:n=@row.txt,p=0.5").fails(2, "line 1: 0.5 is not a whole number");
    ran("--shape 3 --dist lognormal:mu=@row.txt").fails(2, "a parameter for each element");
    // A list that a distribution takes whole is still that.
    let listed = ran("--shape 9 --dist categorical:weights=0.5/20/300").text();
    assert_eq!(ran("--shape 9 --dist categorical:weights=@row.txt").text(), listed);
}

#[test]
fn bad_arguments_are_refused() {
    for (line, words) in [
        ("--seed 1 --shape 1,000", "commas separate axes"),
        ("--seed 1 --shape 2^40,2^40", "at most 2^63 elements"),
        ("--seed 1 --shape 4 --slice 1,2", "--slice has 2 axes, and --shape has 1"),
        ("--seed 1 --shape 4 --slice 4", "no index 4"),
        ("--seed 1 --shape 4 --slice ::2", "with no step"),
        ("--seed 1 --shape 4 --key 1,2", "with /"),
        ("--seed 1 --shape 4 --generator mt19937", "use philox4x32"),
        ("--shape 4 --shard 0/2", "give --seed with --shard"),
        ("--seed 1 --shape 4 --shard 0/2 -o same.npy", "put {rank} in its name"),
    ] {
        run(".", line).fails(2, words);
    }
}
