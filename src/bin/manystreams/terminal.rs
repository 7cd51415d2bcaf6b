//! What the command shows a person.

use std::fmt::Display;
use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};
use manystreams::Generator;
use manystreams::generators::Verdict;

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

pub fn warn_about(generator: &Generator) {
    let info = generator.info();
    if info.verdict == Verdict::Flawed {
        note(format_args!(
            "warning: {generator} is flawed: it fails statistical tests, so use it only to study or reproduce"
        ));
    }
    if let Some(caution) = info.caution {
        note(format_args!("warning: {caution}"));
    }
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
