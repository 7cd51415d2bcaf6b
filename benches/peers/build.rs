//! Builds the C peers. `MKLROOT` is where `pip install mkl mkl-include` put `include` and `lib`.

fn main() {
    let mkl = std::env::var("MKLROOT").expect("set MKLROOT, or run scripts/bench");
    cc::Build::new()
        .file("peers.c")
        .include(format!("{mkl}/include"))
        .opt_level(3)
        .flag("-march=native")
        .compile("peers");
    let library = std::fs::read_dir(format!("{mkl}/lib"))
        .expect("MKLROOT has no lib")
        .flatten()
        .map(|entry| entry.path());
    let runtime = library
        .filter(|path| path.to_string_lossy().contains("libmkl_rt.so"))
        .min()
        .expect("no libmkl_rt");
    println!("cargo::rustc-link-arg={}", runtime.display());
    println!("cargo::rustc-link-arg=-Wl,-rpath,{mkl}/lib");
    println!("cargo::rustc-link-lib=sprng");
    println!("cargo::rerun-if-changed=peers.c");
    println!("cargo::rerun-if-env-changed=MKLROOT");
}
