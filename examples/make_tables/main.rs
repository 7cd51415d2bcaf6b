//! Writes the distributions' tables to `data/tables`: `cargo run --example make_tables`.
//!
//! The tables decide values, so they never change. A test checks that this program still makes them.

mod tables;

fn main() -> std::io::Result<()> {
    for (path, bytes) in tables::files() {
        std::fs::write(&path, &bytes)?;
        println!("{}: {} bytes", path.display(), bytes.len());
    }
    Ok(())
}
