//! NumPy's distributions with plain numbers as parameters, made without a step in Python.

use std::cell::RefCell;
use std::sync::LazyLock;

use manystreams::distributions::*;
use manystreams::{AnyDistribution, PerElement};
use numpy::{PyArrayDescr, dtype};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

/// NumPy's limit on the mean of a Poisson value, which keeps it within `int64`.
const MAX_LAM: f64 = 9.223_372_006_484_771e18;

/// With a smaller chance than this, a geometric value could pass `int64`.
const MIN_CHANCE: f64 = 1e-17;

/// A count with a smaller variance has a table that takes about as long to build as a call takes in
/// all. A larger table would take up to a hundred times as long, in a loop that changes the mean.
const TABLED_VARIANCE: f64 = 16.0;

/// How many distributions with a table each thread keeps.
const KEPT_TABLES: usize = 8;

pub type Argument<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// What a call draws from.
pub enum Law {
    Fixed(AnyDistribution),
    /// A sampler that needs no table, with the same parameters for each element.
    Untabled(PerElement<'static>),
}

/// The dtypes of values.
#[derive(Clone, Copy)]
pub enum Kind {
    Float32,
    Float64,
    Int32,
    Int64,
    Uint32,
    Uint64,
}

impl Kind {
    pub fn dtype(self, py: Python<'_>) -> Bound<'_, PyArrayDescr> {
        match self {
            Self::Float32 => dtype::<f32>(py),
            Self::Float64 => dtype::<f64>(py),
            Self::Int32 => dtype::<i32>(py),
            Self::Int64 => dtype::<i64>(py),
            Self::Uint32 => dtype::<u32>(py),
            Self::Uint64 => dtype::<u64>(py),
        }
    }

    pub fn words(self) -> usize {
        if matches!(self, Self::Float32 | Self::Int32 | Self::Uint32) { 1 } else { 2 }
    }

    /// The Python number that has these bits.
    pub fn number(self, py: Python<'_>, bits: u64) -> Bound<'_, PyAny> {
        match self {
            Self::Float32 => PyFloat::new(py, f32::from_bits(bits as u32).into()).into_any(),
            Self::Float64 => PyFloat::new(py, f64::from_bits(bits)).into_any(),
            Self::Int32 => PyInt::new(py, bits as i32).into_any(),
            Self::Int64 => PyInt::new(py, bits as i64).into_any(),
            Self::Uint32 | Self::Uint64 => PyInt::new(py, bits).into_any(),
        }
    }
}

/// A Python `int` that fits a `T`.
pub fn integer<'py, T: FromPyObjectOwned<'py>>(argument: Argument<'_, 'py>) -> Option<T> {
    argument?.cast_exact::<PyInt>().ok()?.extract().ok()
}

/// A Python `float` or `int`, but not -0.0, which NumPy counts as negative in some places.
fn real(argument: Argument<'_, '_>) -> Option<f64> {
    let value = match argument?.cast::<PyFloat>() {
        Ok(float) => float.value(),
        Err(_) => integer::<i64>(argument)? as f64,
    };
    Some(value).filter(|value| value.to_bits() != (-0.0f64).to_bits())
}

fn any(distribution: manystreams::Result<impl Distribution>) -> Option<Law> {
    distribution.ok().map(AnyDistribution::new).map(Law::Fixed)
}

/// A distribution with a table, which is kept for later calls. `name` holds its parameters.
fn kept<D: Distribution>(
    name: (Option<u64>, f64),
    build: impl FnOnce() -> manystreams::Result<D>,
) -> Option<Law> {
    type Tables = Vec<((Option<u64>, f64), AnyDistribution)>;
    thread_local!(static TABLES: RefCell<Tables> = const { RefCell::new(Vec::new()) });
    TABLES.with_borrow_mut(|tables| {
        if let Some((_, found)) = tables.iter().find(|(kept, _)| *kept == name) {
            return Some(Law::Fixed(found.clone()));
        }
        let built = AnyDistribution::new(build().ok()?);
        tables.truncate(KEPT_TABLES - 1);
        tables.insert(0, (name, built.clone()));
        Some(Law::Fixed(built))
    })
}

/// A family with no parameters yet. It is parsed only once.
type Family = LazyLock<Option<PerElement<'static>>>;

fn poisson(lam: f64) -> Option<Law> {
    static FAMILY: Family = LazyLock::new(|| PerElement::new("poisson:bits=64").ok());
    if lam < TABLED_VARIANCE {
        return kept((None, lam), || Poisson64::new(lam));
    }
    FAMILY.clone()?.with("mean", lam).ok().map(Law::Untabled)
}

fn binomial(n: u64, p: f64) -> Option<Law> {
    static FAMILY: Family = LazyLock::new(|| PerElement::new("binomial:bits=64").ok());
    if n as f64 * p * (1.0 - p) >= TABLED_VARIANCE {
        return FAMILY.clone()?.with("n", n).ok()?.with("p", p).ok().map(Law::Untabled);
    }
    kept((Some(n), p), || Binomial64::new(n, p))
}

/// The distribution that a name in `_laws.py` or a dtype of `integers` stands for. It is `None` unless
/// the arguments are plain numbers that both NumPy and the library accept.
pub fn law(name: &str, a: Argument<'_, '_>, b: Argument<'_, '_>) -> Option<(Law, Kind)> {
    use Kind::*;
    let (distribution, kind) = match name {
        "random" => (any(Ok(F64)), Float64),
        "random32" => (any(Ok(F32)), Float32),
        "standard_normal" => (any(Ok(Normal64::STANDARD.by_ziggurat())), Float64),
        "standard_normal32" => (any(Ok(Normal::STANDARD)), Float32),
        "standard_exponential" => (any(Ok(Exponential64::STANDARD.by_ziggurat())), Float64),
        "inverted_exponential" => (any(Ok(Exponential64::STANDARD)), Float64),
        "standard_exponential32" => (any(Ok(Exponential::STANDARD)), Float32),
        "standard_gamma" => (any(Gamma64::new(real(a)?, 1.0)), Float64),
        "standard_gamma32" => (any(Gamma::new(real(a)?, 1.0)), Float32),
        "standard_cauchy" => (any(Cauchy64::new(0.0, 1.0)), Float64),
        "uniform" => {
            let (low, high) = (real(a)?, real(b)?);
            (any(Uniform64::new(low, high)).filter(|_| (high - low).is_finite()), Float64)
        }
        "normal" => (any(Normal64::new(real(a)?, real(b)?).map(Normal64::by_ziggurat)), Float64),
        "lognormal" => {
            (any(LogNormal64::new(real(a)?, real(b)?).map(LogNormal64::by_ziggurat)), Float64)
        }
        "gumbel" => (any(Gumbel64::new(real(a)?, real(b)?)), Float64),
        "exponential" => {
            (any(Exponential64::new(1.0 / real(a)?).map(Exponential64::by_ziggurat)), Float64)
        }
        "weibull" => (any(Weibull64::new(real(a)?, 1.0)), Float64),
        "gamma" => (any(Gamma64::new(real(a)?, real(b)?)), Float64),
        "chisquare" => (any(Gamma64::new(real(a)? / 2.0, 2.0)), Float64),
        "standard_t" => (any(StudentT64::new(real(a)?)), Float64),
        "beta" => (any(Beta64::new(real(a)?, real(b)?)), Float64),
        "geometric" => (any(Geometric64::new(real(a).filter(|&p| p >= MIN_CHANCE)?)), Int64),
        "poisson" => (poisson(real(a).filter(|&lam| lam <= MAX_LAM)?), Int64),
        "binomial" => (binomial(integer::<i64>(a)?.try_into().ok()?, real(b)?), Int64),
        "int32" => (any(Int::<i32>::new(integer::<i32>(a)?..=integer(b)?)), Int32),
        "int64" => (any(Int::<i64>::new(integer::<i64>(a)?..=integer(b)?)), Int64),
        "uint32" => (any(Int::<u32>::new(integer::<u32>(a)?..=integer(b)?)), Uint32),
        "uint64" => (any(Int::<u64>::new(integer::<u64>(a)?..=integer(b)?)), Uint64),
        _ => return None,
    };
    Some((distribution?, kind))
}
