//! A name with its parameters: `name:key=value,key=value` or `name(A,B)`.

use std::fmt::Display;

use super::spelling::is_near;
use super::{excerpt, parse_real, unknown_name};
use crate::error::{Error, Result, require};

/// How deep `name(A,B)` may nest.
pub(crate) const MAX_NESTING: usize = 3;

/// More than any name takes. The limit keeps the search for repeated keys short.
const MAX_PARAMETERS: usize = 16;

/// A parsed name with its parameters. A builder takes the ones it knows, and
/// [`Spec::finish`] refuses the rest.
#[derive(Debug)]
pub(crate) struct Spec {
    /// In lower case.
    pub name: String,
    operands: Vec<String>,
    parameters: Vec<(String, String)>,
    asked: Vec<&'static str>,
}

impl Spec {
    /// Splits the text into its parts. It never opens a file, so the text may come from anywhere.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let (name, rest) = text.split_at(text.find([':', '(']).unwrap_or(text.len()));
        let mut spec = Self {
            name: name.trim().to_owned(),
            operands: Vec::new(),
            parameters: Vec::new(),
            asked: Vec::new(),
        };
        if let Some(inner) = rest.strip_prefix('(') {
            spec.operands = split_operands(inner)?;
        } else if let Some(list) = rest.strip_prefix(':') {
            for item in list.split(',').filter(|item| !item.trim().is_empty()) {
                spec.add_item(item)?;
            }
        }
        Ok(spec)
    }

    /// Adds the text between two commas.
    fn add_item(&mut self, item: &str) -> Result<()> {
        let name = excerpt(&self.name);
        let Some((key, value)) = item.split_once('=') else {
            // A number here is the rest of a value that was written with commas. It stays with
            // that value, because only `take` can tell whether a list was meant.
            let numeric =
                item.trim().starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
            let (_, value) = self.parameters.last_mut().filter(|_| numeric).ok_or_else(|| {
                Error::Invalid(format!("{name}: write `{}` as key=value", excerpt(item)))
            })?;
            value.extend([",", item.trim()]);
            return Ok(());
        };
        let key = key.trim();
        require!(self.parameters.len() < MAX_PARAMETERS, "{name}: too many parameters");
        require!(!self.has(key), "{name}: `{}` is given twice", excerpt(key));
        self.give(key, value.trim().to_owned());
        Ok(())
    }

    /// Whether a parameter was given, and has not been taken.
    pub fn has(&self, key: &str) -> bool {
        self.parameters.iter().any(|(known, _)| known == key)
    }

    /// The keys that were given, and have not been taken.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.parameters.iter().map(|(key, _)| key.as_str())
    }

    /// Adds a parameter, as if it had been typed.
    pub fn give(&mut self, key: &str, value: String) {
        self.parameters.push((key.to_owned(), value));
    }

    /// Takes a parameter's text. Unlike [`Self::take`], it does not count the key among those that
    /// messages offer.
    pub fn remove(&mut self, key: &str) -> Option<String> {
        let at = self.parameters.iter().position(|(known, _)| known == key)?;
        Some(self.parameters.remove(at).1)
    }

    /// Takes the texts inside `name(A,B)`.
    pub fn operands(&mut self) -> Vec<String> {
        std::mem::take(&mut self.operands)
    }

    /// Takes a parameter, if it was given, and reads it with `read`.
    pub fn take<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.asked.push(key);
        let Some(value) = self.remove(key) else {
            return Ok(None);
        };
        let name = &self.name;
        require!(
            !value.starts_with('@'),
            "{name}: {key}: files are not read here; pass the text through `inline_files` first"
        );
        if let Some(slashed) = with_slashes(&value) {
            // The advice to use slashes is given only where following it would work.
            require!(
                read(&slashed).is_ok(),
                "{name}: {key}: cannot read `{}`; write each number like 1234.5, with no commas or spaces",
                excerpt(&value)
            );
            let example = excerpt(&slashed);
            return Err(Error::Invalid(format!(
                "{name}: separate {key} with /, as in {key}={example}"
            )));
        }
        read(&value).map(Some).map_err(|error| Error::Invalid(format!("{name}: {key}: {error}")))
    }

    /// Takes a parameter that must be given.
    pub fn need<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&str) -> Result<T>,
    ) -> Result<T> {
        self.take(key, read)?.ok_or_else(|| {
            let name = &self.name;
            match self.parameters.iter().find(|(given, _)| is_near(given, key)) {
                Some((given, _)) => unknown_name(&format!("{name} parameter"), given, [key]),
                None => Error::Invalid(format!(
                    "{name} needs the parameter `{key}=`, as in {name}:{key}=…"
                )),
            }
        })
    }

    /// Refuses whatever was given and not taken.
    pub fn finish(self) -> Result<()> {
        let name = &self.name;
        if self.operands.is_empty() && self.parameters.is_empty() {
            return Ok(());
        }
        require!(!self.asked.is_empty(), "{name} takes no parameters");
        Err(match self.parameters.first() {
            Some((key, _)) => unknown_name(&format!("{name} parameter"), key, self.asked),
            None => Error::Invalid(format!(
                "{name} takes nothing in parentheses; parameters follow a colon, as in {name}:{}=…",
                self.asked[0]
            )),
        })
    }
}

/// A reader for lists such as `1279/418`, for [`Spec::take`].
pub(crate) fn list<T>(read: impl Fn(&str) -> Result<T>) -> impl Fn(&str) -> Result<Vec<T>> {
    move |text| text.split('/').map(&read).collect()
}

/// Values joined with `/`, as list parameters are written.
pub(crate) fn slashed<T: Display>(values: impl IntoIterator<Item = T>) -> String {
    let texts: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
    texts.join("/")
}

/// For numbers listed in another way, such as `1,2,3` or `[1 2 3]`, the same list with slashes.
fn with_slashes(value: &str) -> Option<String> {
    const MARKS: [char; 5] = [',', ';', ' ', '[', ']'];
    let pieces = value.split(MARKS).filter(|piece| !piece.is_empty());
    (value.contains(MARKS) && pieces.clone().all(|piece| parse_real(piece).is_ok()))
        .then(|| slashed(pieces))
}

/// Splits `A,B)`. A piece such as `c=1`, or a bare number, continues the parameters of the operand before it.
fn split_operands(text: &str) -> Result<Vec<String>> {
    let unbalanced = || Error::Invalid(format!("unbalanced parentheses in `({}`", excerpt(text)));
    let inner = text.strip_suffix(')').ok_or_else(unbalanced)?;
    let mut operands: Vec<String> = Vec::new();
    let (mut depth, mut start) = (1, 0);
    for (at, letter) in inner.char_indices().chain([(inner.len(), ',')]) {
        match letter {
            '(' if depth == MAX_NESTING => {
                return Err(Error::Limit(format!("generators nest at most {MAX_NESTING} deep")));
            }
            '(' => depth += 1,
            ')' if depth == 1 => return Err(unbalanced()),
            ')' => depth -= 1,
            ',' if depth == 1 => {
                let piece = &inner[start..at];
                let continues = (piece.contains('=') && !piece.contains([':', '(']))
                    || parse_real(piece).is_ok();
                match operands.last_mut() {
                    Some(last) if continues => last.extend([",", piece]),
                    _ => operands.push(piece.to_owned()),
                }
                start = at + 1;
            }
            _ => {}
        }
    }
    if depth == 1 { Ok(operands) } else { Err(unbalanced()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::parse_integer;

    #[test]
    fn operands_keep_their_parameters() {
        let mut spec = Spec::parse("XOR(lcg:a=5,c=1,m=16,add(a,b:k=1))").unwrap();
        assert_eq!(spec.operands(), ["lcg:a=5,c=1,m=16", "add(a,b:k=1)"]);
        for text in ["xor(a,b", "xor(a),b)", "xor((a,b)", "x(x(x(x(a))))"] {
            assert!(Spec::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_stray_parameter_is_refused_with_a_suggestion() {
        let mut spec = Spec::parse("mlfg:lag=17/5").unwrap();
        assert_eq!(spec.take("lags", list(parse_integer::<u32>)).unwrap(), None);
        assert!(spec.finish().unwrap_err().to_string().contains("did you mean `lags`"));
    }
}
