//! Builds the C peers.

fn main() {
    cc::Build::new().file("peers.c").opt_level(3).flag("-march=native").compile("peers");
    println!("cargo::rustc-link-lib=sprng");
    println!("cargo::rerun-if-changed=peers.c");
}
