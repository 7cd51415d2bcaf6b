//! `key=@FILE` in the text of a generator or a distribution.

use super::{Numbers, slashed};
use crate::error::{Error, Result, require};

/// Replaces each `@FILE` in the text of a generator or a distribution by the file's [`Numbers`].
///
/// Parsing never opens a file by itself. Call this first where the text comes from someone who may
/// read this machine's files.
///
/// ```no_run
/// use manystreams::{AnyDistribution, inline_files};
///
/// let distribution: AnyDistribution = inline_files("categorical:weights=@data/W.csv")?.parse()?;
/// # Ok::<(), manystreams::Error>(())
/// ```
///
/// A file's name runs to the next `,key=` or to the end of the text. Inside `xor(A,B)` and its
/// like, it also ends where its operand does.
///
/// # Errors
///
/// Those of [`Numbers::read`] and [`Numbers::into_list`].
pub fn inline_files(text: &str) -> Result<String> {
    let (mut inlined, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('@') {
        inlined += before;
        require!(before.trim_end().ends_with('='), "a file is given as key=@FILE");
        let nested = inlined.matches('(').count() > inlined.matches(')').count();
        let (name, tail) = after.split_at(name_length(after, nested));
        inlined += &slashed(Numbers::read(name.trim())?.into_list()?.values);
        rest = tail;
    }
    Ok(inlined + rest)
}

/// Takes each `key=@FILE` out of the text of a distribution. Returns the text that is left, and
/// each key with the name of its file.
pub(crate) fn split_files(text: &str) -> Result<(String, Vec<(&str, &str)>)> {
    let (mut left, mut files, mut rest) = (String::new(), Vec::new(), text);
    while let Some((before, after)) = rest.split_once('@') {
        let keyed = before.trim_end().strip_suffix('=');
        let start = keyed.and_then(|keyed| keyed.rfind([':', ',']));
        let (Some(keyed), Some(start)) = (keyed, start) else {
            return Err(Error::Invalid("a file is given as key=@FILE".into()));
        };
        let name;
        (name, rest) = after.split_at(name_length(after, false));
        left += &keyed[..=start];
        files.push((keyed[start + 1..].trim(), name.trim()));
    }
    Ok((left + rest, files))
}

/// The length of the file name that `text` starts with. A name may hold commas, and parentheses
/// in pairs, as `weights, final (2).csv` does.
fn name_length(text: &str, nested: bool) -> usize {
    let starts_with_key = |text: &str| {
        let after = text.trim_start().trim_start_matches(|c: char| c.is_ascii_alphanumeric());
        after.trim_start().starts_with('=')
    };
    let mut depth = 0usize;
    for (at, letter) in text.char_indices() {
        match letter {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ')' | ',' if nested && depth == 0 => return at,
            ',' if starts_with_key(&text[at + 1..]) => return at,
            _ => {}
        }
    }
    text.len()
}
