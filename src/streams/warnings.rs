//! Doubts about a request that is valid, but may not give the numbers that its author expects.

use std::collections::HashSet;
use std::fmt;

use num_bigint::BigUint;

use super::set::Start;
use super::{Amount, Order, Partition, Request, Streams};
use crate::arithmetic::modular::gcd;
use crate::distributions::Distribution;
use crate::error::Result;
use crate::generators::Verdict;
use crate::generators::algorithm::Seeding;
use crate::spec::excerpt;

/// A skip this long is a jump to a distant place, and not a count of values that were drawn.
const DISTANT_SKIP: u64 = 1 << 48;

/// How many draws are examined for signs of a weak start.
const PROBED_DRAWS: usize = 1024;

/// A start is examined only up to this position. The slowest generator to recover from a state of
/// nearly all zeros, the Mersenne Twister, has done so by then.
const PROBED_POSITIONS: u32 = 1 << 20;

/// Children at random places on a cycle get a warning from this chance of an overlap.
const LIKELY_OVERLAP: f64 = 0.01;

/// A doubt about a request, from [`Streams::warnings`] or [`Streams::fill_warnings`]. It changes no
/// value. Each holds a message for people, whose wording may change between releases.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Warning {
    /// The generator is flawed, or its parameters are in doubt.
    Generator(String),
    /// This seed or explicit state is a bad one for the generator.
    WeakStart(String),
    /// These streams, or the draws within one, are related to each other.
    Correlated(String),
    /// A stream passes its period, and repeats its own draws.
    PastPeriod(String),
    /// A stream may share draws with one that another worker holds.
    Overlap(String),
    /// A skip counts draws, and a value of this distribution does not take exactly one.
    SkipCountsDraws(String),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Generator(message)
        | Self::WeakStart(message)
        | Self::Correlated(message)
        | Self::PastPeriod(message)
        | Self::Overlap(message)
        | Self::SkipCountsDraws(message)) = self;
        f.write_str(message)
    }
}

/// A count for a message: `2^40` for a large power of two, and otherwise its digits.
fn shown(count: u128) -> String {
    if count.is_power_of_two() && count >= 1 << 16 {
        format!("2^{}", count.ilog2())
    } else {
        count.to_string()
    }
}

impl Streams {
    /// What is doubtful about drawing from these streams, given their generator, seed, numbers,
    /// partition and position. A sound set gets no warning.
    ///
    /// ```
    /// use manystreams::{Streams, Warning, generators::Philox4x32};
    ///
    /// let streams = Streams::new(Philox4x32, 1).count(4096);
    /// assert_eq!(streams.warnings()?, []);
    /// assert!(matches!(streams.skip(1 << 100).warnings()?[..], [Warning::PastPeriod(_)]));
    /// # Ok::<(), manystreams::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the streams would not open.
    pub fn warnings(&self) -> Result<Vec<Warning>> {
        self.check()?;
        self.warnings_up_to(&(&self.spent + 1u32), self.exact)
    }

    /// The [`warnings`](Self::warnings) of these streams, and those of drawing `count` values of
    /// `distribution` from each.
    ///
    /// # Errors
    ///
    /// Fails if the streams would not open, or as [`check_fill`](Self::check_fill) does.
    pub fn fill_warnings(
        &self,
        count: u64,
        distribution: impl Distribution,
    ) -> Result<Vec<Warning>> {
        let (stepper, sampler) = (self.stepper()?, distribution.sampler());
        let request = self.request(&*stepper, sampler, Order::Stream, Amount::Each(count))?;
        let exact = self.exact && request.fixed_draws().is_some();
        let mut warnings = self.warnings_up_to(&(&self.spent + request.draws()), exact)?;
        warnings.extend(self.skip_warning(&request, sampler));
        Ok(warnings)
    }

    /// The warnings for streams that reach position `reach`, which is only a bound unless `exact`.
    fn warnings_up_to(&self, reach: &BigUint, exact: bool) -> Result<Vec<Warning>> {
        let (name, info) = (&self.generator, self.generator.info());
        let flawed = info.verdict == Verdict::Flawed;
        let flaw = flawed.then(|| {
            format!(
                "{name} is flawed: it fails statistical tests, so use it only to study or reproduce"
            )
        });
        let mut warnings: Vec<_> =
            flaw.into_iter().chain(info.caution).map(Warning::Generator).collect();
        let start = self.shared_start()?;
        let short_cycle = start.as_ref().and_then(|state| name.0.cycle_from(state));
        if let Some(state) = start {
            warnings.extend(self.start_fault(state, short_cycle)?.map(Warning::WeakStart));
        }
        let correlations = [self.numbering_fault(), self.partition_fault(flawed)];
        warnings.extend(correlations.into_iter().flatten().map(Warning::Correlated));
        let period = match short_cycle {
            Some(cycle) => Some((cycle, shown(cycle))),
            None => name.0.layout().cycle.map(|cycle| (cycle, info.period)),
        };
        let past = period.and_then(|(cycle, text)| self.period_fault(cycle, &text, reach, exact));
        let overlap = self.overlap_fault(reach, exact).filter(|_| past.is_none());
        warnings.extend(past.map(Warning::PastPeriod));
        warnings.extend([overlap, self.total_fault()].into_iter().flatten().map(Warning::Overlap));
        Ok(warnings)
    }

    /// The state in which stream 0 starts, if these streams include it or are cut from it. It is the
    /// one that a user's numbers set directly; this crate's own seeding mixes them through Philox.
    fn shared_start(&self) -> Result<Option<Vec<u32>>> {
        let algorithm = &self.generator.0;
        let own_starts =
            self.partition == Partition::Independent && algorithm.stream_jump().is_none();
        let mixed = self.seed128().is_some() && algorithm.seeding().is_none();
        if mixed || !self.lineage.births.is_empty() || (own_starts && self.first > 0) {
            return Ok(None);
        }
        Ok(Some(Self::starting(self.generator.clone(), self.start.clone()).open()?.1))
    }

    fn start_fault(&self, state: Vec<u32>, short_cycle: Option<u128>) -> Result<Option<String>> {
        let algorithm = &self.generator.0;
        let known = || algorithm.seeding()?.seed_fault(self.seed128()?);
        let fault = match short_cycle {
            Some(cycle) => Some(format!("it lies on a short cycle, of {} draws", shown(cycle))),
            None => known().map_or_else(|| self.probe(state), |fault| Ok(Some(fault)))?,
        };
        let start = self.seed128().map_or("this state".into(), |seed| format!("seed {seed}"));
        Ok(fault.map(|fault| format!("{start} is a weak start for {}: {fault}", self.generator)))
    }

    /// Looks at the next draws of stream 0 for gross faults, such as follow from a table of nearly
    /// all zeros. A sound generator shows one with a chance below 10^−12.
    fn probe(&self, mut state: Vec<u32>) -> Result<Option<String>> {
        let algorithm = &self.generator.0;
        let tiny = algorithm.layout().cycle.is_some_and(|cycle| cycle < PROBED_POSITIONS.into());
        let position = u32::try_from(&self.spent).ok().filter(|&spent| spent < PROBED_POSITIONS);
        let random = algorithm.dimensions().is_none() && algorithm.uses_seed();
        let Some(position) = position.filter(|_| random && !tiny && self.first == 0) else {
            return Ok(None);
        };
        let (output, bits) = (algorithm.output(), self.generator.good_bits());
        let words =
            std::iter::repeat_with(|| output.word(algorithm.step(&mut state)) >> (32 - bits));
        let words: Vec<u32> = words.skip(position as usize).take(PROBED_DRAWS).collect();

        let ones: f64 = words.iter().map(|word| f64::from(word.count_ones())).sum();
        let all = PROBED_DRAWS as f64 * f64::from(bits);
        // The count of ones has the standard deviation √all / 2, and this allows eight of them.
        if (ones - all / 2.0).abs() > 4.0 * all.sqrt() {
            let share = 100.0 * ones / all;
            return Ok(Some(format!("{share:.0}% of the bits in its next draws are ones")));
        }
        // Words of 15 bits or more repeat 16 times at most on average, and this allows 128.
        let distinct = words.iter().collect::<HashSet<_>>().len();
        Ok((bits >= 15 && distinct < PROBED_DRAWS - 128).then(|| {
            format!("its next {PROBED_DRAWS} draws hold only {distinct} different values")
        }))
    }

    /// A fault of the streams that have these numbers in the generator's own numbering.
    fn numbering_fault(&self) -> Option<String> {
        let numbering = self.generator.0.seeding().and_then(Seeding::numbering)?;
        let numbered = self.seed128().is_some() && self.partition == Partition::Independent;
        let numbers = [self.first, self.first + (self.count - 1)];
        let position = u64::try_from(&self.spent).unwrap_or(u64::MAX);
        numbered.then(|| numbering.streams_fault(numbers, &self.lineage, position)).flatten()
    }

    /// A fault of the distance between blocks, or between the draws of a leapfrog stream.
    fn partition_fault(&self, flawed: bool) -> Option<String> {
        let algorithm = &self.generator.0;
        let whole = self.whole();
        // A lone block is taken to be one worker's among many.
        let blocks = match whole.end() - whole.start() {
            0 => usize::MAX,
            _ => usize::try_from(self.whole_total()).unwrap_or(usize::MAX),
        };
        let (lag, tuple, cut) = match self.partition {
            Partition::Block(length) => (length, blocks, "blocks of"),
            Partition::Leapfrog(stride) => (stride.into(), usize::MAX, "leapfrog by"),
            // The shuffle breaks up longer tuples, but cannot mend draws that are nearly in line.
            Partition::ShuffledLeapfrog(stride) => (stride.into(), 2, "leapfrog by"),
            Partition::Independent => {
                let spaced = !flawed && self.count > 1 && self.lineage.births.is_empty();
                (algorithm.layout().spacing.filter(|_| spaced)?, blocks, "its streams of")
            }
        };
        // With a lag of 1 the fault would be the generator's own, which its verdict covers.
        let fault = algorithm.lag_fault(lag, tuple).filter(|_| lag > 1)?;
        Some(format!(
            "{} is weak with {cut} {}: {fault}; choose another length, such as a large prime, or \
             another generator",
            self.generator,
            shown(lag)
        ))
    }

    /// Whether a stream comes round to its own start, on a generator's cycle of `cycle` draws.
    fn period_fault(
        &self,
        cycle: u128,
        text: &str,
        reach: &BigUint,
        exact: bool,
    ) -> Option<String> {
        let name = &self.generator;
        if name.dimensions().is_some() {
            // An explicit state is the number of the first point, and blocks follow on from it.
            let Start::State(numbers) = &self.start else { return None };
            let mut first_point = BigUint::from(*numbers.first()?);
            if let Partition::Block(length) = self.partition {
                first_point += BigUint::from(length) * (self.numbers().end - 1);
            }
            return (first_point * self.draws_per_step() + reach > cycle.into()).then(|| {
                format!(
                    "this passes the period of {name}, 2^32 points, and starts again at point 0"
                )
            });
        }
        let (own_cycle, stride) = match self.partition {
            Partition::Leapfrog(stride) | Partition::ShuffledLeapfrog(stride) => {
                let own = cycle / gcd(cycle, stride.into());
                (own, format!(" after {} draws of this leapfrog", shown(own)))
            }
            _ => (cycle, String::new()),
        };
        let passes = if exact { "passes" } else { "may pass" };
        (*reach > own_cycle.into()).then(|| {
            format!("this {passes} the period of {name}, {text}, so earlier values repeat{stride}")
        })
    }

    /// Overlaps that are not refused, because the other stream is not known to be in use, or because
    /// they are only likely.
    fn overlap_fault(&self, reach: &BigUint, exact: bool) -> Option<String> {
        let (name, layout) = (&self.generator, self.generator.0.layout());
        let length = match self.partition {
            Partition::Block(_) => return None,
            Partition::Leapfrog(stride) | Partition::ShuffledLeapfrog(stride) => {
                layout.cycle? / u128::from(stride)
            }
            Partition::Independent if !self.lineage.births.is_empty() => {
                let cycle = layout.spacing.and(layout.cycle)? as f64;
                let sizes = self.lineage.births.iter().map(|birth| f64::from(birth.size));
                let cousins = self.whole_total() as f64 * sizes.product::<f64>();
                // Each ordered pair overlaps if one starts within `reach` draws after the other.
                let overlaps =
                    cousins * (cousins - 1.0) * u128::try_from(reach).ok()? as f64 / cycle;
                return (overlaps >= LIKELY_OVERLAP).then(|| {
                    format!(
                        "children of {name} start at random places on one short cycle, and some of \
                         these {cousins} overlap with a chance of about {:.0}%",
                        -100.0 * (-overlaps).exp_m1()
                    )
                });
            }
            // Stream 0 is the serial sequence, which is meant to run on.
            Partition::Independent => layout.spacing.filter(|_| self.first > 0)?,
        };
        let runs = if exact { "runs" } else { "may run" };
        (*reach > length.into()).then(|| {
            format!(
                "stream {} of {name} has {} draws, and this {runs} on into another stream",
                self.first,
                shown(length)
            )
        })
    }

    /// SPRNG numbers children from its total on, so they are other workers' streams if it is too low.
    fn total_fault(&self) -> Option<String> {
        self.generator.0.seeding().and_then(Seeding::numbering)?;
        let (total, spawned) = (self.lineage.total, !self.lineage.births.is_empty());
        (spawned && self.seed128().is_some() && self.total != Some(total)).then(|| {
            format!(
                "children of {} take stream numbers from {total} on, which other workers may hold; \
                 give the number of streams of all workers as --total, or Streams::total, before \
                 spawning",
                self.generator
            )
        })
    }

    fn skip_warning(&self, request: &Request, distribution: impl fmt::Display) -> Option<Warning> {
        let skip =
            u64::try_from(&self.skip).ok().filter(|skip| (1..DISTANT_SKIP).contains(skip))?;
        let advice = match request.fixed_draws() {
            Some(1) => return None,
            Some(draws) => {
                let each = if draws == 2 { "two".into() } else { draws.to_string() };
                format!(
                    "{each} draws here; to pass over {skip} values, skip {}",
                    u128::from(skip) * u128::from(draws)
                )
            }
            None => "a varying number of draws; to carry on a run, save it and resume".into(),
        };
        Some(Warning::SkipCountsDraws(format!(
            "a skip counts draws, and a value of {} takes {advice}",
            excerpt(&distribution.to_string())
        )))
    }
}
