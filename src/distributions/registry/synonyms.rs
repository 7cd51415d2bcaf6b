//! The names that NumPy, SciPy and R give to distributions and their parameters.
//!
//! A name is renamed only if its meaning is the same. One whose meaning differs is converted, or
//! refused with an explanation.

use crate::error::{Error, Result, require};
use crate::spec::{Spec, bare, excerpt, parse_integer, parse_real};

/// Other names of a distribution and of its parameters. Names are separated by spaces.
struct Synonyms {
    ours: &'static str,
    theirs: &'static str,
    /// Each of our parameters, with its other names.
    parameters: &'static [(&'static str, &'static str)],
}

const SYNONYMS: &[Synonyms] = &[
    Synonyms { ours: "u32", theirs: "uint32", parameters: &[] },
    Synonyms { ours: "u64", theirs: "uint64", parameters: &[] },
    Synonyms { ours: "f16", theirs: "float16 half", parameters: &[] },
    Synonyms { ours: "bf16", theirs: "bfloat16", parameters: &[] },
    Synonyms { ours: "f32", theirs: "float32 single", parameters: &[] },
    Synonyms { ours: "f64", theirs: "float64 double random random_sample rand", parameters: &[] },
    Synonyms {
        ours: "uniform",
        theirs: "unif runif",
        parameters: &[("low", "min a"), ("high", "max b")],
    },
    Synonyms { ours: "int", theirs: "integer integers randint", parameters: &[("low", "min")] },
    Synonyms {
        ours: "normal",
        theirs: "norm rnorm gaussian gauss standard_normal randn",
        parameters: &[("mean", "loc mu"), ("sd", "scale sigma std stdev stddev")],
    },
    Synonyms {
        ours: "truncated-normal",
        theirs: "truncnorm rtruncnorm trunc_normal",
        parameters: &[
            ("mean", "loc mu"),
            ("sd", "scale sigma std"),
            ("low", "lower min"),
            ("high", "upper max"),
        ],
    },
    Synonyms {
        ours: "exponential",
        theirs: "exp expon rexp standard_exponential",
        parameters: &[("rate", "lambda lambd lam"), ("scale", "mean")],
    },
    Synonyms {
        ours: "lognormal",
        theirs: "lognorm lnorm rlnorm",
        parameters: &[("mu", "meanlog mean"), ("sigma", "sdlog s")],
    },
    Synonyms {
        ours: "gamma",
        theirs: "rgamma standard_gamma",
        parameters: &[("shape", "a alpha k"), ("scale", "theta")],
    },
    Synonyms {
        ours: "beta",
        theirs: "rbeta",
        parameters: &[("a", "shape1 alpha"), ("b", "shape2 beta")],
    },
    Synonyms {
        ours: "chi-square",
        theirs: "chi-squared chi2 chisq rchisq",
        parameters: &[("df", "k nu dof")],
    },
    Synonyms {
        ours: "student-t",
        theirs: "t student students-t standard_t rt",
        parameters: &[("df", "nu dof")],
    },
    Synonyms {
        ours: "cauchy",
        theirs: "standard_cauchy rcauchy lorentz",
        parameters: &[("loc", "location median x0"), ("scale", "gamma")],
    },
    Synonyms {
        ours: "gumbel",
        theirs: "gumbel_r",
        parameters: &[("loc", "location mu"), ("scale", "beta")],
    },
    Synonyms {
        ours: "weibull",
        theirs: "weibull_min rweibull",
        parameters: &[("shape", "a c k concentration")],
    },
    Synonyms { ours: "dirichlet", theirs: "rdirichlet", parameters: &[("alpha", "concentration")] },
    Synonyms { ours: "geometric", theirs: "geom", parameters: &[("p", "prob")] },
    Synonyms { ours: "poisson", theirs: "pois rpois", parameters: &[("mean", "lam lambda mu")] },
    Synonyms {
        ours: "binomial",
        theirs: "binom rbinom",
        parameters: &[("n", "size trials"), ("p", "prob")],
    },
    Synonyms { ours: "bernoulli", theirs: "", parameters: &[("p", "prob")] },
    Synonyms { ours: "categorical", theirs: "choice", parameters: &[("weights", "p prob probs")] },
    Synonyms { ours: "sphere", theirs: "uniform_direction", parameters: &[] },
];

/// A distribution, a parameter that could be read in two ways, and what to write in its place.
const AMBIGUOUS: [(&str, &str, &str); 5] = [
    ("truncated-normal", "a", TRUNCATION),
    ("truncated-normal", "b", TRUNCATION),
    ("int", "max", "give high=, which is one more than the largest value"),
    (
        "gamma",
        "beta",
        "it is the rate in some libraries and the scale in others; give rate= or scale=",
    ),
    ("lognormal", "sd", "give mu= and sigma=, the mean and standard deviation of the logarithm"),
];

const TRUNCATION: &str = "SciPy counts it in standard deviations from the mean, and R does not; give low= and high= as values";

/// The distributions that SciPy shifts by `loc`, and that we do not.
const UNSHIFTED: &str = "exponential lognormal gamma beta chi-square student-t weibull \
    poisson binomial geometric bernoulli int";

/// The distributions whose `bits=` chooses between `f32` and `f64` values.
const REAL: &str = "uniform normal exponential lognormal gamma beta chi-square student-t cauchy \
    gumbel weibull dirichlet truncated-normal";

/// Names that look like one of ours and mean something else, each with the difference.
const FALSE_FRIENDS: [(&str, &str); 3] = [
    ("rgeom", "R counts the failures, and `geometric` the trials; use that, and subtract 1"),
    ("gumbel_l", "it is the distribution of a minimum; negate the values of `gumbel`"),
    ("weibull_max", "negate the values of `weibull`"),
];

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|each| each == name)
}

/// Every other name of a distribution.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    SYNONYMS.iter().flat_map(|synonyms| synonyms.theirs.split_whitespace())
}

/// Rewrites a distribution's name and parameters as ours. An unknown name is left as it is.
pub(super) fn translate(spec: &mut Spec) -> Result<()> {
    let typed = bare(&spec.name);
    for (name, advice) in FALSE_FRIENDS {
        require!(bare(name) != typed, "there is no {name} here: {advice}");
    }
    let Some(synonyms) = SYNONYMS.iter().find(|each| {
        each.theirs.split_whitespace().chain([each.ours]).any(|name| bare(name) == typed)
    }) else {
        return Ok(());
    };
    let name = synonyms.ours;
    spec.name = name.into();
    require!(
        !(name == "binomial" && spec.has("n") && spec.has("size")),
        "binomial: of n= and size=, one counts trials and the other values, and R and NumPy disagree on which; give the trials as n=, and the number of values as the count"
    );
    for &(ours, theirs) in synonyms.parameters {
        let mut given = ours;
        for other in theirs.split(' ') {
            if let Some(value) = spec.remove(other) {
                require!(!spec.has(ours), "{name}: {given}= and {other}= mean the same; give one");
                spec.give(ours, value);
                given = other;
            }
        }
    }
    convert(spec)?;
    refuse_the_rest(spec)
}

/// Converts the parameters that describe the same distribution by other numbers.
fn convert(spec: &mut Spec) -> Result<()> {
    let name = spec.name.clone();
    match &*name {
        // SciPy's interval starts at loc, and has the length scale.
        "uniform" if spec.has("loc") || spec.has("scale") => {
            require!(
                !spec.has("low") && !spec.has("high"),
                "uniform: give low= and high=, or SciPy's loc= and scale=, and not a mixture"
            );
            let low = spec.take("loc", parse_real)?.unwrap_or(0.0);
            let length = spec.take("scale", parse_real)?.unwrap_or(1.0);
            require!(
                length >= 0.0,
                "uniform: scale is the interval's length, and cannot be {length}"
            );
            spec.give("low", format!("{low:e}"));
            spec.give("high", format!("{:e}", low + length));
        }
        // SciPy's scale is exp(mu). The logarithm of `libm` is the same on every platform.
        "lognormal" if spec.has("scale") => {
            require!(!spec.has("mu"), "lognormal: scale= is exp(mu); give one of them");
            let scale = spec.need("scale", parse_real)?;
            require!(scale > 0.0, "lognormal: scale must be positive, not {scale}");
            spec.give("mu", format!("{:e}", libm::log(scale)));
        }
        "beta" if spec.has("scale") => {
            let scale = spec.need("scale", parse_real)?;
            require!(
                scale == 1.0,
                "beta: its values are in [0, 1]; multiply them by scale yourself"
            );
        }
        "student-t" | "chi-square" if spec.has("scale") => {
            let scale = spec.need("scale", parse_real)?;
            require!(
                scale == 1.0,
                "{name}: it cannot be scaled; leave scale= out, and multiply the values by it"
            );
        }
        // NumPy's `high` is excluded, as ours is, unless `endpoint` includes it.
        "int" if spec.has("endpoint") => {
            let included = spec.need("endpoint", |text| {
                text.parse().map_err(|_| Error::Invalid("write true or false".into()))
            })?;
            if included {
                let high = spec.need("high", parse_integer::<i128>)?;
                spec.give("high", high.saturating_add(1).to_string());
            }
        }
        _ => {}
    }
    if matches!(&*name, "uniform" | "normal")
        && let Some(bits) = spec.remove("bits")
    {
        // Of the two 16-bit types, `f16` is the one that IEEE and NumPy have.
        if bits == "16" && !spec.has("type") {
            spec.give("type", "f16".into());
        } else {
            spec.give("bits", bits);
        }
    }
    let Some(dtype) = spec.remove("dtype") else {
        return Ok(());
    };
    let (key, value) = match (&*name, &*dtype) {
        ("int", "int32" | "int64" | "uint32" | "uint64") => {
            ("type", dtype.replace("uint", "u").replace("int", "i"))
        }
        ("uniform" | "normal", "float16" | "bfloat16") => ("type", dtype.replace("float", "f")),
        (_, "float32" | "float64") if is_among(&name, REAL) => ("bits", dtype.replace("float", "")),
        _ => return Err(Error::Invalid(format!("{name} has no dtype={}", excerpt(&dtype)))),
    };
    require!(!spec.has(key), "{name}: {key}= and dtype= mean the same; give one");
    spec.give(key, value);
    Ok(())
}

/// Explains the parameters of other libraries that have no equivalent here.
fn refuse_the_rest(spec: &mut Spec) -> Result<()> {
    let name = spec.name.clone();
    if is_among(&name, UNSHIFTED) && spec.has("loc") {
        let shift = spec.need("loc", parse_real)?;
        require!(
            shift == 0.0,
            "{name}: it cannot be shifted; leave loc= out, and add it to the values"
        );
    }
    for (distribution, key, advice) in AMBIGUOUS {
        require!(!(name == distribution && spec.has(key)), "{name}: {key}= is ambiguous: {advice}");
    }
    require!(
        !spec.has("size") && (name == "binomial" || !spec.has("n")),
        "{name}: the number of values is not a parameter; give it as the count"
    );
    Ok(())
}
