//! What the command shows a person.

use std::fmt::Display;
use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};
use manystreams::{Device, Warning};

use crate::failure::Outcome;

/// A line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(message: impl Display) {
    _ = writeln!(io::stderr(), "{message}");
}

/// A line on standard output.
pub fn say(line: impl Display) -> Outcome {
    Ok(writeln!(io::stdout(), "{line}")?)
}

pub fn say_json(value: &impl serde::Serialize) -> Outcome {
    say(serde_json::to_string_pretty(value).map_err(io::Error::other)?)
}

/// Rows of text in aligned columns.
pub fn table<const N: usize>(
    heading: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Outcome {
    let rows: Vec<[String; N]> = [heading.map(String::from)].into_iter().chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    rows.iter().try_for_each(|row| {
        let cells: Vec<String> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        say(cells.join("  ").trim_end())
    })
}

/// Prints the library's warnings on standard error.
pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        // The skip may well be meant in draws, so that is only a note.
        let label = if matches!(warning, Warning::SkipCountsDraws(_)) { "note" } else { "warning" };
        note(format_args!("{label}: {warning}"));
    }
}

/// Prints what the library logs while it works, such as a move from a failed GPU to the CPU.
pub fn print_logged_warnings() {
    struct Logger;

    impl log::Log for Logger {
        fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
            metadata.target().starts_with("manystreams")
        }

        fn log(&self, record: &log::Record<'_>) {
            if self.enabled(record.metadata()) {
                note(format_args!("warning: {}", record.args()));
            }
        }

        fn flush(&self) {}
    }

    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

/// Prints the line that says which values a run draws, and where.
pub fn provenance(origin: impl Display, distribution: impl Display, device: &Device) {
    // A table of weights can run to megabytes.
    const LONGEST: usize = 100;
    let mut name = distribution.to_string();
    if let Some((end, _)) = name.char_indices().nth(LONGEST) {
        name.replace_range(end.., "…");
    }
    note(format_args!("{origin}; as {name}; on {device}"));
}

/// A bar on standard error, drawn only if that is a terminal. With no `total` it counts up.
pub fn progress(total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg} {wide_bar} {percent}%, {eta} left"),
        None => (ProgressBar::no_length(), "{msg} {human_pos} in {elapsed}"),
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}
