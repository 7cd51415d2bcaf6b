//! The text that names generators and distributions: `name:key=value,key=value` or `name(A,B)`.

use std::fmt::Display;

use num_bigint::BigUint;

use crate::error::{Error, Result, require};

/// How deep `name(A,B)` may nest.
pub(crate) const MAX_NESTING: usize = 3;

/// Reads an integer typed as `1000000`, `1_000_000`, `1e6`, `2^20`, `2^31-1` or `0xFF`.
///
/// ```
/// assert_eq!(manystreams::parse_integer::<u32>("2^31-1")?, 2_147_483_647);
/// assert!(manystreams::parse_integer::<u32>("2^32").is_err());
/// # Ok::<(), manystreams::Error>(())
/// ```
pub fn parse_integer<T: TryFrom<u128> + TryFrom<i128>>(text: &str) -> Result<T> {
    let plain = text.trim().replace('_', "").to_ascii_lowercase();
    let (negative, digits) = match plain.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, plain.strip_prefix('+').unwrap_or(&plain)),
    };
    let shown = excerpt(text);
    let magnitude = magnitude(digits, negative).ok_or_else(|| {
        Error::Invalid(format!(
            "`{shown}` is not a whole number; write it like 1000000, 1_000_000, 1e6, 2^20 or 0xFF"
        ))
    })?;
    let value = u128::try_from(magnitude).ok().and_then(|magnitude| {
        if negative {
            T::try_from(0i128.checked_sub_unsigned(magnitude)?).ok()
        } else {
            T::try_from(magnitude).ok()
        }
    });
    value.ok_or_else(|| {
        let bits = 8 * size_of::<T>();
        Error::Invalid(if T::try_from(-1i128).is_ok() {
            format!("`{shown}` is out of range: it must fit {bits} bits with its sign")
        } else {
            format!("`{shown}` is out of range: it must be from 0 to 2^{bits}-1")
        })
    })
}

/// The size of an unsigned number. After a minus sign, the offset in `-2^31+1` shrinks it.
fn magnitude(text: &str, negative: bool) -> Option<BigUint> {
    fn digits(text: &str, radix: u32) -> Option<BigUint> {
        let valid = text.len() <= 200 && text.chars().all(|c| c.is_digit(radix));
        valid.then(|| BigUint::parse_bytes(text.as_bytes(), radix))?
    }
    // Any larger exponent is out of range just the same, and would take long to work out.
    let exponent = |text: &str| Some(u32::try_from(digits(text, 10)?).map_or(999, |e| e.min(999)));

    if let Some(hex) = text.strip_prefix("0x") {
        return digits(hex, 16);
    }
    if let Some((base, rest)) = text.split_once('^') {
        let (power, offset) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
        let power = digits(base, 10)?.pow(exponent(power)?);
        if offset.is_empty() {
            return Some(power);
        }
        let amount = digits(&offset[1..], 10)?;
        return if offset.starts_with('+') != negative {
            Some(power + amount)
        } else {
            (power >= amount).then(|| power - amount)
        };
    }
    if let Some((mantissa, power)) = text.split_once('e') {
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let power = exponent(power.strip_prefix('+').unwrap_or(power))?;
        let zeros = power.checked_sub(u32::try_from(fraction.len()).ok()?)?;
        return Some(digits(&format!("{whole}{fraction}"), 10)? * BigUint::from(10u32).pow(zeros));
    }
    digits(text, 10)
}

/// Reads a real number in decimal notation or in any form of [`parse_integer`].
pub(crate) fn parse_real(text: &str) -> Result<f64> {
    let plain = text.trim().replace('_', "");
    (plain.parse().ok())
        .or_else(|| parse_integer::<i128>(&plain).ok().map(|n| n as f64))
        .ok_or_else(|| Error::Invalid(format!("`{}` is not a number", excerpt(text))))
}

/// The start of a user's text, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", text[..end].escape_debug()),
        None => text.escape_debug().to_string(),
    }
}

/// The error for a `kind` of thing called `name`, suggesting the nearest of the `known` names.
pub(crate) fn unknown_name<'a>(
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let name = excerpt(name);
    let likeness = |known: &&str| strsim::jaro_winkler(&name, known);
    let nearest = (known.into_iter()).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    Error::UnknownName(match nearest {
        Some(nearest) => format!("unknown {kind} `{name}`; did you mean `{nearest}`?"),
        None => format!("unknown {kind} `{name}`"),
    })
}

/// Values joined with `/`, as list parameters are written.
pub(crate) fn slashed<T: Display>(values: impl IntoIterator<Item = T>) -> String {
    let texts: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
    texts.join("/")
}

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
                spec.add_parameter(item)?;
            }
        }
        Ok(spec)
    }

    fn add_parameter(&mut self, item: &str) -> Result<()> {
        let name = excerpt(&self.name);
        let (key, value) = item.split_once('=').ok_or_else(|| {
            Error::Invalid(format!("{name}: write `{}` as key=value", excerpt(item)))
        })?;
        let key = key.trim();
        require!(self.parameters.len() < 16, "{name}: too many parameters");
        require!(
            self.parameters.iter().all(|(known, _)| known != key),
            "{name}: `{}` is given twice",
            excerpt(key)
        );
        self.parameters.push((key.to_owned(), value.trim().to_owned()));
        Ok(())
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
        let Some(at) = self.parameters.iter().position(|(known, _)| known == key) else {
            return Ok(None);
        };
        let (_, value) = self.parameters.remove(at);
        let named = |error: Error| Error::Invalid(format!("{}: {key}: {error}", self.name));
        read(&value).map(Some).map_err(named)
    }

    /// Takes a parameter that must be given.
    pub fn need<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&str) -> Result<T>,
    ) -> Result<T> {
        self.take(key, read)?
            .ok_or_else(|| Error::Invalid(format!("{} needs the parameter `{key}=`", self.name)))
    }

    /// Refuses whatever was given and not taken.
    pub fn finish(self) -> Result<()> {
        let name = &self.name;
        require!(self.operands.is_empty(), "{name} takes nothing in parentheses");
        if let Some((key, _)) = self.parameters.first() {
            require!(!self.asked.is_empty(), "{name} takes no parameters");
            return Err(unknown_name(&format!("{name} parameter"), key, self.asked));
        }
        Ok(())
    }
}

/// A reader for lists such as `1279/418`, for [`Spec::take`].
pub(crate) fn list<T>(read: impl Fn(&str) -> Result<T>) -> impl Fn(&str) -> Result<Vec<T>> {
    move |text| text.split('/').map(&read).collect()
}

/// Splits `A,B)`. A piece such as `c=1` continues the parameters of the operand before it.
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
                let continues = piece.contains('=') && !piece.contains([':', '(']);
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

    #[test]
    fn integers_in_every_spelling() {
        for text in ["1000000", "1_000_000", "1e6", "10^6", "0xF4240", " 1.0E+6 ", "0.1e7"] {
            assert_eq!(parse_integer::<u64>(text).unwrap(), 1_000_000, "{text}");
        }
        assert_eq!(parse_integer::<u128>("2^128-1").unwrap(), u128::MAX);
        assert_eq!(parse_integer::<i32>("-2^31").unwrap(), i32::MIN);
        assert_eq!(parse_integer::<i32>("-2^31+1").unwrap(), i32::MIN + 1);
        for text in ["", "1.5", "1.25e1", "-1", "2^64", "9^9999999999", "0x", "1e-3", "2^3-9", "٣"]
        {
            assert!(parse_integer::<u64>(text).is_err(), "{text}");
        }
    }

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
