//! Reads just enough of a user's WGSL to find its names and its entry point.

#[cfg(feature = "gpu")]
use std::ops::Range;

/// A word or a single sign, and where it stands in the text.
#[derive(Debug, Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    start: usize,
}

impl Token<'_> {
    fn end(self) -> usize {
        self.start + self.text.len()
    }
}

/// A user's WGSL as tokens, without its comments.
pub(crate) struct Scanned<'a> {
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    text: &'a str,
    tokens: Vec<Token<'a>>,
}

/// The length of the comment that `text` starts with, if it does. Block comments nest.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        let line_ends = ['\n', '\x0B', '\x0C', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
        return Some(text.find(line_ends).unwrap_or(text.len()));
    }
    text.starts_with("/*").then(|| {
        let (mut at, mut depth) = (2, 1);
        while depth > 0 && at < text.len() {
            match text.as_bytes().get(at..at + 2) {
                Some(b"/*") => (at, depth) = (at + 2, depth + 1),
                Some(b"*/") => (at, depth) = (at + 2, depth - 1),
                _ => at += 1,
            }
        }
        at
    })
}

impl<'a> Scanned<'a> {
    pub fn new(text: &'a str) -> Self {
        let in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let (mut tokens, mut start) = (Vec::new(), 0);
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            if let Some(length) = comment_length(rest) {
                start += length;
                continue;
            }
            let word = rest.find(|letter| !in_word(letter)).unwrap_or(rest.len());
            let length = word.max(first.len_utf8());
            if !first.is_whitespace() {
                tokens.push(Token { text: &rest[..length], start });
            }
            start += length;
        }
        Self { text, tokens }
    }

    /// Every word and sign.
    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.tokens.iter().map(|token| token.text)
    }

    fn has_pair(&self, first: &str, second: &str) -> bool {
        self.tokens.windows(2).any(|pair| (pair[0].text, pair[1].text) == (first, second))
    }

    /// Whether `name` stands before a parenthesis.
    pub fn calls(&self, name: &str) -> bool {
        self.has_pair(name, "(")
    }

    /// Whether the text has a function, a constant or a type of its own by this name.
    pub fn declares(&self, name: &str) -> bool {
        ["fn", "const", "struct", "alias"].iter().any(|keyword| self.has_pair(keyword, name))
    }
}

/// A kernel's entry point, taken apart so that another can call it.
#[cfg(feature = "gpu")]
pub(crate) struct EntryPoint<'a> {
    /// The whole kernel, with the entry point as a plain function. Line numbers are unchanged.
    pub kernel: String,
    pub name: &'a str,
    /// The list of parameters as it was written, attributes included.
    pub parameters: &'a str,
    /// The names of the parameters.
    pub arguments: Vec<&'a str>,
    /// The expressions in `@workgroup_size`.
    pub size: Vec<&'a str>,
}

#[cfg(feature = "gpu")]
impl<'a> Scanned<'a> {
    fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    /// The text of these tokens, with whatever stands between them.
    fn span(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].start..self.tokens[tokens.end - 1].end()
    }

    /// The items of the list whose opening parenthesis is token `open`, and the token that closes it.
    fn list(&self, open: usize) -> Option<(Vec<Range<usize>>, usize)> {
        let (mut items, mut start, mut depth) = (Vec::new(), open + 1, 0);
        for index in open..self.tokens.len() {
            match self.word(index) {
                "(" => depth += 1,
                ")" => depth -= 1,
                _ if depth == 0 => return None,
                _ => {}
            }
            if depth == 0 || (depth == 1 && self.word(index) == ",") {
                items.extend((start < index).then_some(start..index));
                start = index + 1;
            }
            if depth == 0 {
                return Some((items, index));
            }
        }
        None
    }

    /// The tokens of the attribute that starts at token `at`.
    fn attribute(&self, at: usize) -> Range<usize> {
        at..self.list(at + 2).map_or(at + 2, |(_, close)| close + 1).min(self.tokens.len())
    }

    /// The one compute entry point, or `None` if the text has none, several, or a malformed one.
    pub fn entry_point(&self) -> Option<EntryPoint<'a>> {
        let attributes = |name: &'static str| {
            (0..self.tokens.len())
                .filter(move |&at| self.word(at) == "@" && self.word(at + 1) == name)
        };
        let only = |name| <[usize; 1]>::try_from(attributes(name).collect::<Vec<_>>()).ok();
        let ([compute], [sized]) = (only("compute")?, only("workgroup_size")?);
        let keyword = (compute..self.tokens.len()).find(|&at| self.word(at) == "fn")?;
        let (_, close) = self.list(keyword + 2)?;

        // Only an entry point may have these, so they give way to spaces.
        let of_parameters = (keyword..close).filter(|&at| self.word(at) == "@");
        let mut kernel = self.text.as_bytes().to_vec();
        for at in of_parameters.chain([compute, sized]) {
            let bytes = kernel[self.span(self.attribute(at))].iter_mut();
            bytes.filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        }
        let names = (keyword..close).filter(|&at| self.word(at + 1) == ":");
        let (size, _) = self.list(sized + 2)?;
        Some(EntryPoint {
            kernel: String::from_utf8(kernel).ok()?,
            name: self.word(keyword + 1),
            parameters: &self.text[self.tokens[keyword + 2].end()..self.tokens[close].start],
            arguments: names.map(|at| self.word(at)).collect(),
            size: size.into_iter().map(|item| &self.text[self.span(item)]).collect(),
        })
    }
}
