//! Imports point one way.
//!
//! The test reads the library's source and follows every path that starts with `crate` or `super`.
//! Comments and test modules may name anything.

use std::fs;
use std::path::Path;

/// The folders and top-level files of `src`, lowest first. Each may use only those before it.
const ORDER: &str = "error atomic_file arithmetic spec linker generators quasi registry \
    distributions streams mismatch wgsl cpu gpu engine verify quality";

fn source_folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src"))
}

/// The names and punctuation of a file, without its comments and its test module.
fn tokens(text: &str) -> Vec<&str> {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in text.lines().take_while(|&line| line != "mod tests {") {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("//")) {
            let length = match rest.find(|c| !is_name(c)) {
                Some(0) if rest.starts_with("::") => 2,
                Some(0) => first.len_utf8(),
                end => end.unwrap_or(rest.len()),
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// The paths that `a::{b, c::d}` at the start of `tokens` stands for, as seen from `module`.
fn expand<'a>(module: &[&'a str], tokens: &[&'a str]) -> Vec<Vec<&'a str>> {
    let (mut path, mut groups, mut found) = (module.to_vec(), Vec::new(), Vec::new());
    for pair in tokens.windows(2) {
        match pair[0] {
            "::" | "self" => {}
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            "{" => groups.push(path.clone()),
            "," => path = groups.last().cloned().unwrap_or_default(),
            "}" => _ = groups.pop(),
            name => path.push(name),
        }
        if !["::", "{", ",", "}"].contains(&pair[0]) && pair[1] != "::" {
            found.push(path.clone());
        }
        if groups.is_empty() && !pair.contains(&"::") {
            break;
        }
    }
    found
}

/// What the file at this path within `src` does against the rules.
fn faults(file: &str, text: &str) -> Vec<String> {
    let module: Vec<&str> =
        file.trim_end_matches(".rs").split('/').filter(|&name| name != "mod").collect();
    let rank = |name: &str| ORDER.split(' ').position(|known| known == name);
    let Some(own_rank) = rank(module[0]) else {
        return vec![format!("{} needs a place in ORDER", module[0])];
    };
    // A name such as `crate::Streams` belongs to the module that lib.rs takes it from.
    let root = tokens(include_str!("../../src/lib.rs"));
    let exports: Vec<Vec<&str>> = (0..root.len())
        .filter(|&at| root[at] == "use")
        .flat_map(|at| expand(&[], &root[at + 1..]))
        .collect();

    let (tokens, mut faults) = (tokens(text), Vec::new());
    for at in 0..tokens.len().saturating_sub(1) {
        let starts_path = tokens[at + 1] == "::" && (at == 0 || tokens[at - 1] != "::");
        if !starts_path || !["crate", "super", "self", "tuned", "registry"].contains(&tokens[at]) {
            continue;
        }
        for path in expand(&module, &tokens[at..]) {
            let Some(first) = path.first() else { continue };
            let export = exports.iter().find(|export| export.last() == Some(first));
            let (home, shown) = (export.map_or(*first, |export| export[0]), path.join("::"));
            if rank(home) > Some(own_rank) {
                faults.push(format!("{file} uses {shown}, but {home} lies above {}", module[0]));
            }
            for upper in ["tuned", "registry"] {
                if path.contains(&upper) && !module.contains(&upper) {
                    faults.push(format!("{file} uses {shown}, but nothing may import `{upper}`"));
                }
            }
        }
    }
    if !module.contains(&"registry") && tokens.windows(2).any(|pair| pair == ["::", "ENTRIES"]) {
        faults.push(format!("{file} lists ENTRIES, which is the job of a registry"));
    }
    faults
}

/// The Rust files in a folder of `src` and below it. `prefix` is empty or ends with a slash.
fn files(prefix: &str) -> Vec<String> {
    let mut found = Vec::new();
    for entry in fs::read_dir(source_folder().join(prefix)).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            found.extend(files(&format!("{name}/")));
        } else if entry.path().extension().is_some_and(|extension| extension == "rs") {
            found.push(name);
        }
    }
    found
}

#[test]
fn imports_point_one_way() {
    let mut library = files("");
    // Unit tests may use any part, in a file of their own as in a module.
    library.retain(|file| {
        file != "lib.rs" && !file.starts_with("bin/") && !file.ends_with("/tests.rs")
    });
    for name in ORDER.split(' ') {
        assert!(library.iter().any(|file| file.starts_with(name)), "src has no {name}");
    }
    let read = |file: &str| fs::read_to_string(source_folder().join(file)).unwrap();
    let found: Vec<String> = library.iter().flat_map(|file| faults(file, &read(file))).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_way_of_importing_upwards_is_caught() {
    for (file, text, cause) in [
        ("generators/mod.rs", "use crate::quasi::Sequence;", "quasi lies above"),
        ("generators/mod.rs", "use super::quasi;", "quasi lies above"),
        ("streams/set.rs", "use crate::{\n    error::{A, B},\n    CpuStreams,\n};", "cpu lies"),
        ("spec/number.rs", "fn f() { crate::Streams::new(g, 1); }", "streams lies above"),
        ("linker/link.rs", "use super::super::wgsl as w;", "wgsl lies above"),
        ("generators/lxm32.rs", "use super::{Info, tuned};", "import `tuned`"),
        ("distributions/mod.rs", "fn f() { tuned::normal(); }", "import `tuned`"),
        ("distributions/any.rs", "use super::registry::FILES;", "import `registry`"),
        ("generators/shift/mod.rs", "const FILES: X = &[xorwow::ENTRIES];", "job of a registry"),
        ("newcomer.rs", "", "needs a place"),
    ] {
        let found = faults(file, text);
        assert!(found.len() == 1 && found[0].contains(cause), "{text}: {found:?}");
    }
    let allowed =
        "/// [`crate::Gpu`]\nuse crate::Error;\n#[cfg(test)]\nmod tests {\n use crate::Gpu;";
    assert_eq!(faults("spec/mod.rs", allowed), [""; 0]);
}
