//! What users type: other libraries' names, slips of spelling, and the advice that they get.

mod parameter_files;

use manystreams::{AnyDistribution, Generator, parse_integer};

use crate::support::{assert_refused, dist};

/// The meanings are those in the manuals of NumPy, SciPy and R.
#[test]
fn other_libraries_names_keep_their_meaning() {
    for (theirs, ours) in [
        ("float64", "f64"),
        ("UInt32", "u32"),
        ("gaussian", "normal"),
        ("normal:loc=1,scale=2", "normal:mean=1,sd=2"),
        ("standard_normal:dtype=float64", "normal:bits=64"),
        ("poisson:lam=3", "poisson:mean=3"),
        ("rpois:lambda=3", "poisson:mean=3"),
        ("poisson:mu=3,loc=0", "poisson:mean=3"),
        ("runif:min=2,max=5", "uniform:low=2,high=5"),
        ("uniform:loc=2,scale=5", "uniform:low=2,high=7"),
        ("uniform:loc=2", "uniform:low=2,high=3"),
        ("integers:low=1,high=6", "int:low=1,high=6"),
        ("integers:low=1,high=6,endpoint=True", "int:low=1,high=7"),
        ("randint:high=6,dtype=uint64", "int:high=6,type=u64"),
        ("lognormal:mean=1,sigma=2", "lognormal:mu=1,sigma=2"),
        ("rlnorm:meanlog=1,sdlog=2", "lognormal:mu=1,sigma=2"),
        ("lognorm:s=2,scale=2,bits=64", "lognormal:mu=0.6931471805599453,sigma=2,bits=64"),
        ("Log-Normal", "lognormal"),
        ("rexp:rate=4", "exponential:rate=4"),
        ("expon:loc=0,scale=4", "exponential:rate=0.25"),
        ("rgamma:shape=2,rate=4", "gamma:shape=2,scale=0.25"),
        ("gamma:a=2,scale=3", "gamma:shape=2,scale=3"),
        ("rbeta:shape1=2,shape2=3", "beta:a=2,b=3"),
        ("rbinom:size=10,prob=0.25", "binomial:n=10,p=0.25"),
        ("choice:p=0.25/0.75", "categorical:weights=0.25/0.75"),
    ] {
        assert_eq!(dist(theirs).to_string(), dist(ours).to_string(), "{theirs}");
    }
}

#[test]
fn a_parameter_that_could_mislead_is_explained() {
    for (text, words) in [
        ("normal:mean=1,loc=2", "mean= and loc= mean the same"),
        ("uniform:low=1,scale=2", "not a mixture"),
        ("rbinom:n=5,size=10,prob=0.5", "R and NumPy disagree"),
        ("int:min=1,max=6", "one more than the largest"),
        ("gamma:alpha=2,beta=3", "rate= or scale="),
        ("lognormal:mean=5,sd=2", "of the logarithm"),
        ("lognorm:mu=1,scale=2", "exp(mu)"),
        ("expon:loc=1", "cannot be shifted"),
        ("beta:a=1,b=1,scale=2", "multiply"),
        ("normal:size=10", "count"),
        ("normal:variance=4", "choose from mean, sd"),
        ("poisson:maen=3", "did you mean `mean`"),
        ("normal(0,1)", "as in normal:mean="),
        ("normal:mean=1,5", "like 1234.5"),
        ("binomial:n=1,000,p=0.5", "no commas"),
    ] {
        assert_refused(text.parse::<AnyDistribution>(), words);
    }
}

#[test]
fn only_near_spellings_and_true_equivalents_are_suggested() {
    for (name, words) in [
        ("L'Ecuyer-CMRG", "did you mean `mrg32k3a`?"),
        ("Mersenne-Twister", "did you mean `mt19937`?"),
        ("mt19937_64", "did you mean `mt19937-64`?"),
        ("well", "did you mean `well512a` or `well19937c`?"),
    ] {
        assert_refused(name.parse::<Generator>(), words);
    }
    for name in ["ranlux", "pcg64dxsm", "xorshift", "ran3", "philox4x64", "rand", ""] {
        assert_refused(name.parse::<Generator>(), "choose from lxm32, philox4x32");
    }
    assert_refused("gausian".parse::<AnyDistribution>(), "did you mean `gaussian`?");
    for name in ["zeta", "nbinom", "pareto", "hypergeometric", "logistic", "multinomial", "i32"] {
        assert_refused(name.parse::<AnyDistribution>(), "choose from");
    }
}

#[test]
fn the_advice_on_lists_and_integers_works() {
    for text in ["0.2,0.3,0.5", "[0.2, 0.3, 0.5]", "0.2 0.3 0.5", "0.2;0.3;0.5"] {
        let parsed = format!("categorical:weights={text}").parse::<AnyDistribution>();
        assert_refused(parsed, "separate weights with /, as in weights=0.2/0.3/0.5");
    }
    assert_refused("xor(mlfg:lags=55,24,lxm32)".parse::<Generator>(), "as in lags=55/24");
    assert_eq!(parse_integer::<u64>("1000.0").unwrap(), 1000);
    assert_refused(parse_integer::<u64>("1.000"), "thousands");
}

#[cfg(all(unix, feature = "cli"))]
mod command {
    use crate::files::Shell;

    #[test]
    fn its_advice_works() {
        let shell = Shell::new();
        let refusal = |line: &str| shell.refused(&format!("manystreams {line}"), 2, "error");
        assert!(refusal("gen lxm32 --count 1 --seed -1").contains("from 0 to 2^128-1"));
        assert!(refusal("test lxm32 --streams -4").contains("from 0 to"));
        assert!(refusal("gen lxm32 --cuont 1").contains("'--count'"));
        assert!(refusal("generate lxm32").contains("'gen'"));
        for line in ["--device cuda", "--threads 4", "--shape 4", "--skip -2^3"] {
            let errors = refusal(&format!("gen lxm32 --count 1 {line}"));
            assert!(!errors.contains("tip"), "{errors}");
        }
        assert_eq!(shell.run("G lxm32 --seed 1 --count 3.0"), shell.run("L"));
    }

    /// R keeps the words of `.Random.seed` as signed integers, after a code for the generator.
    #[test]
    fn a_state_is_taken_as_r_prints_it() {
        let shell = Shell::new();
        let state = "1806547166 -983674937 643431772 1162448557 -959247990 -133913213";
        let printed = format!("[1]      10407 {}", state.replace(" -133", "\n[7] -133"));
        shell.run(&format!("echo '{printed}' > Seed.txt"));
        for typed in [&state.replace(' ', ","), state, &printed, "@Seed.txt"] {
            let line = format!("G mrg32k3a --state '{typed}' --count 1 --dist raw");
            assert_eq!(shell.run(&line), "714571780\n", "{typed}");
        }
        let first = |state: &str| shell.run(&format!("G lxm32 --count 3 --state {state}"));
        assert_eq!(first("-1,2 --state 3,4"), first("2^32-1,2,3,4"));
        shell.refused("G minstd --count 1 --state -5", 2, "out of range");
    }

    #[test]
    fn subcommands_read_parameter_files() {
        let shell = Shell::new();
        shell.run("mkdir Data; seq 7000 > Data/W.txt; echo 55 24 > Lags; echo 1,5 2,5 > bad");
        let typed = shell.run("L --dist categorical:weights=$(seq -s/ 7000)");
        assert_eq!(shell.run("L --dist categorical:weights=@Data/W.txt"), typed);
        assert_eq!(shell.run("HOME=Data L --dist categorical:weights=@~/W.txt"), typed);
        assert!(shell.run("manystreams list alfg:lags=@Lags").contains("alfg:lags=55/24"));
        let plot = "manystreams plot alfg:lags=@Lags --dist inversion:density=@Lags --count 99";
        let picture = shell.run(&format!("{plot} --seed 1 --device cpu --format svg -o -"));
        assert!(picture.contains("55.0/24.0"));
        shell.refused("L --dist categorical:weights=@bad", 2, "bad: line 1");
        shell.refused("L --dist categorical:weights=@absent", 2, "absent");
    }
}
