//! `manystreams test`.

use std::io::{Seek, Write};
use std::process::Command;

use super::sound_words;

/// The exit status, standard output and standard error.
fn test(arguments: &str, input: &[u32]) -> (i32, String, String) {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytemuck::cast_slice(input)).and_then(|()| file.rewind()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_manystreams"));
    let output = command.arg("test").args(arguments.split(' ')).stdin(file).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn the_exit_status_is_the_verdict() {
    let (status, table, _) = test("lxm32 --seed 1 --size 2^16 --device cpu", &[]);
    assert!(status == 0 && table.contains("256 streams") && table.contains("birthday"), "{table}");
    let (status, table, _) = test("lcg:a=106,c=1283,m=6075 --seed 1 --size 2^16 --device cpu", &[]);
    assert!(status == 1 && table.contains("FAIL: single"), "{table}");
    assert_eq!(test("lxm32 --seed 1 --only nothing --device cpu", &[]).0, 2);
    assert_eq!(test("- --seed 1", &[]).0, 2);
}

#[test]
fn standard_input_is_tested_and_must_be_long_enough() {
    let words = sound_words(1 << 16);
    let (status, json, _) = test("- --streams 8 --size 2^16 --only KS,instants --json", &words);
    let report: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((status, &report["grade"], &report["words"]), (0, &"pass".into(), &65536.into()));
    assert_eq!(report["statistics"][0]["test"], "ks");
    let (status, table, error) = test("-", &words);
    assert!(status == 1 && table.is_empty() && error.contains("too little input"), "{error}");
}
