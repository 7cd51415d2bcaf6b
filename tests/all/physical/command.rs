//! `manystreams ising` and `manystreams plot`.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

fn run_in(folder: &Path, arguments: &str, input: &[u8]) -> Output {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_manystreams"));
    command.args(arguments.split(' ')).current_dir(folder).stdin(file).output().unwrap()
}

fn run(arguments: &str, input: &[u8]) -> Output {
    run_in(tempfile::tempdir().unwrap().path(), arguments, input)
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

#[test]
fn ising_compares_generators_and_fails_if_one_does() {
    let options = "--algorithm wolff --side 6 --steps 2e4 --seed 1";
    assert_eq!(run(&format!("ising lxm32 mlfg {options}"), &[]).status.code(), Some(0));
    let output = run(&format!("ising lxm32 lcg:a=5,c=1,m=2^32 {options}"), &[]);
    assert_eq!(output.status.code(), Some(1));
    let lines: Vec<&str> = text(&output.stdout).lines().collect();
    assert_eq!(lines[0], "Wolff, 6×6, 20000 clusters");
    assert!(
        lines[2].starts_with("exact") && lines[3].ends_with("pass") && lines[4].ends_with("FAIL")
    );
    assert!(text(&output.stderr).contains("disagrees with lcg"));
}

#[test]
fn ising_reads_what_gen_writes() {
    let words = run(
        "gen lxm32 --seed 4 --streams 16 --count 2e4 --order interleaved --format bin --device cpu",
        &[],
    );
    let output = run("ising lxm32 - --side 4 --steps 16384 --seed 4 --json", &words.stdout);
    let runs: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(runs[0]["totals"], runs[1]["totals"]);
    assert_eq!(runs[0]["totals"]["draws"], 16 * 16384);
    assert_eq!((&runs[0]["seed"], &runs[1]["passed"]), (&4.into(), &true.into()));
}

#[test]
fn plot_writes_each_kind_and_reads_what_gen_writes() {
    let folder = tempfile::tempdir().unwrap();
    for (options, file, mark) in [
        ("lxm32 --count 100", "a.PNG", "IHDR"),
        ("randu --kind triples --count 300", "b.svg", "9x − 6y + z"),
        ("lxm32 --kind sphere --count 99 --streams 7 --view -30,10", "c.svg", "across 7 streams"),
        ("lxm32 --dist u64 --count 1000", "d.svg", "1000 values"),
        ("lxm32 mlfg --side 4 --steps 2e4", "e.svg", "two standard deviations"),
    ] {
        let arguments = format!("plot {options} --seed 1 --device cpu -o {file}");
        let output = run_in(folder.path(), &arguments, &[]);
        assert!(output.status.success(), "{}", text(&output.stderr));
        let bytes = std::fs::read(folder.path().join(file)).unwrap();
        assert!(String::from_utf8_lossy(&bytes).contains(mark), "{options}");
    }
    let words = run("gen randu --seed 1 --count 900 --dist word --format bin --device cpu", &[]);
    let output = run("plot - --kind triples --count 300 --format svg -o -", &words.stdout);
    assert!(text(&output.stdout).contains("9x − 6y + z"));
}

#[test]
fn mistakes_are_named_and_leave_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, status, cause) in [
        ("ising -", 1, "ended after 25 words"),
        ("ising - -", 2, "only once"),
        ("ising - --seed 1", 2, "no seed"),
        ("ising - --device gpu", 2, "on the CPU"),
        ("ising lxm32 --seed 1 --steps 10", 2, "too few"),
        ("ising lxm32 --seed 1 --side 0", 2, "from 4 to 256"),
        ("ising lxm32 --seed 1 --lattices 0", 2, "at least one lattice"),
        ("ising lxm32 --seed 1 --lattices 2^63", 2, "streams"),
        ("ising lxm32 --seed 1 --block 1000", 2, "overlap"),
        ("plot - -o a.png", 1, "ended after 25 words"),
        ("plot lxm32 -o a.jpg", 2, ".png or .svg"),
        ("plot lxm32 -o missing/a.png", 1, "missing/a.png"),
        ("plot lxm32 --count 0 -o a.png", 2, "--count"),
        ("plot lxm32 --streams 2^31 -o a.png", 2, "at most 2^25"),
        ("plot lxm32 mlfg -o a.png", 2, "several generators"),
        ("plot lxm32 --kind pairs --dist u32 -o a.png", 2, "for a histogram"),
        ("plot lxm32 --kind sphere --view 0,100 -o a.png", 2, "elevation"),
    ] {
        let output = run_in(folder.path(), arguments, &[7; 101]);
        assert_eq!(output.status.code(), Some(status), "{arguments}");
        assert!(text(&output.stderr).contains(cause), "{arguments}: {}", text(&output.stderr));
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
