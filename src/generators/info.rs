//! What a user is told about a generator.

use std::fmt;

/// Whether to use a generator.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Verdict {
    /// It passed every test, within streams and across them.
    Recommended,
    /// For reproducing older work.
    Legacy,
    /// It fails a test, and is here to show that the test works.
    Flawed,
    /// It is spread evenly by design, and is not meant to look random.
    QuasiRandom,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Recommended => "recommended",
            Self::Legacy => "legacy",
            Self::Flawed => "flawed",
            Self::QuasiRandom => "quasi-random",
        })
    }
}

/// A description of a generator, for people to read. Its wording may change between releases.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Info {
    /// What kind of generator it is.
    pub summary: String,
    /// The period of one stream, such as `2^32·(2^64−1)`.
    pub period: String,
    /// The implementation whose raw values it matches, or the paper that defines it.
    pub reference: String,
    /// Whether to use it.
    pub verdict: Verdict,
    /// A doubt about these parameters, such as a period that is not known to be full.
    pub caution: Option<String>,
}

impl Info {
    pub(crate) fn new(
        summary: impl Into<String>,
        period: impl Into<String>,
        reference: impl Into<String>,
        verdict: Verdict,
    ) -> Self {
        Self {
            summary: summary.into(),
            period: period.into(),
            reference: reference.into(),
            verdict,
            caution: None,
        }
    }
}
