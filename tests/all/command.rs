//! The command, run as a user would.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use manystreams::distributions::{F32, F64, U32};
use manystreams::generators::Lxm32;
use manystreams::{Order, Streams};

const PROGRAM: &str = env!("CARGO_BIN_EXE_manystreams");

pub struct Ran {
    status: Option<i32>,
    out: Vec<u8>,
    pub errors: String,
}

impl Ran {
    #[track_caller]
    pub fn text(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.errors);
        String::from_utf8(self.out).unwrap()
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &str) {
        assert!(
            self.status == Some(status) && self.errors.contains(words),
            "{:?}: {}",
            self.status,
            self.errors
        );
        assert!(!self.errors.contains("panicked"), "{}", self.errors);
    }
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    Ran {
        status: output.status.code(),
        out: output.stdout,
        errors: String::from_utf8(output.stderr).unwrap(),
    }
}

pub fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.current_dir(folder).args(line.split_whitespace());
    command
}

pub fn run(line: &str) -> Ran {
    finish(&mut command(Path::new("."), line))
}

/// `gen` on the CPU engine, in a folder.
pub fn generate(folder: impl AsRef<Path>, line: &str) -> Ran {
    finish(&mut command(folder.as_ref(), &format!("gen {line} --device cpu")))
}

/// The command under a shell's `ulimit`.
#[cfg(target_os = "linux")]
fn limited(folder: &Path, limit: &str, line: &str) -> Ran {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" {line}");
    finish(Command::new("sh").current_dir(folder).args(["-c", &script, PROGRAM]))
}

fn files(folder: impl AsRef<Path>) -> Vec<String> {
    let mut names: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn the_known_answers_come_out() {
    for row in include_str!("../../data/known-answers.tsv").lines().skip(1) {
        let [name, options, values, _] = row.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let text = generate(".", &format!("{name} {options} --count 4 --dist raw")).text();
        assert_eq!(text.trim().replace('\n', " "), values, "{row}");
    }
}

#[test]
fn text_reads_back_exactly_on_either_device() {
    let streams = Streams::new(Lxm32, 255).count(3);
    for device in ["cpu", "gpu", "auto"] {
        let text = run(&format!(
            "gen LXM32 --seed 0xFF --streams 3 --count 1e3 --dist f32 --device {device}"
        ))
        .text();
        assert_eq!(
            text.lines().map(|line| line.parse().unwrap()).collect::<Vec<f32>>(),
            streams.on_cpu().unwrap().read(1000, F32).unwrap()
        );
    }
    let text = generate(".", "lxm32 --seed 255 --streams 3 --count 2^10 --dist f64").text();
    assert_eq!(
        text.lines().map(|line| line.parse().unwrap()).collect::<Vec<f64>>(),
        streams.on_cpu().unwrap().read(1024, F64).unwrap()
    );
    assert_eq!(generate(".", "sobol:dim=2 --count 3").text(), "0.0 0.0\n0.5 0.5\n0.75 0.25\n");
    assert_eq!(generate(".", "lxm32 --seed 1 --count 0").text(), "");
}

#[test]
fn output_larger_than_a_chunk_keeps_its_order() {
    let folder = tempfile::tempdir().unwrap();
    for (streams, count) in [(2, 2_100_001), (3000, 1001), (2_100_001, 2)] {
        for (order, name) in [(Order::Stream, "stream"), (Order::Interleaved, "interleaved")] {
            let ran = generate(
                &folder,
                &format!(
                    "lxm32 --seed 1 --streams {streams} --count {count} --order {name} --format bin --save end"
                ),
            );
            let mut cpu = Streams::new(Lxm32, 1).count(streams).on_cpu().unwrap();
            assert!(
                ran.out
                    == bytemuck::cast_slice::<u32, u8>(
                        &cpu.set_order(order).read(count, U32).unwrap()
                    )
            );
            let mut resumed = Streams::load(folder.path().join("end")).unwrap().on_cpu().unwrap();
            assert!(resumed.read(1, U32).unwrap() == cpu.read(1, U32).unwrap());
        }
    }
}

#[test]
fn the_ending_picks_the_format() {
    let folder = tempfile::tempdir().unwrap();
    generate(
        &folder,
        "lxm32 --seed 1 --streams 3 --count 5 --dist f64 --order interleaved -o z.npy",
    )
    .text();
    let array =
        npyz::NpyFile::new(std::fs::File::open(folder.path().join("z.npy")).unwrap()).unwrap();
    assert_eq!(array.shape(), [5, 3]);
    let mut cpu = Streams::new(Lxm32, 1).count(3).on_cpu().unwrap();
    assert_eq!(
        array.into_vec::<f64>().unwrap(),
        cpu.set_order(Order::Interleaved).read(5, F64).unwrap()
    );
    generate(&folder, "lxm32 --seed 1 --count 5 -o z.bin").text();
    assert_eq!(std::fs::metadata(folder.path().join("z.bin")).unwrap().len(), 20);
}

#[test]
fn a_seed_from_the_os_is_reported() {
    let first = generate(".", "lxm32 --count 4 --quiet");
    let seed = first.errors.trim().rsplit(' ').next().unwrap().to_owned();
    assert_eq!(first.text(), generate(".", &format!("lxm32 --count 4 --seed {seed}")).text());
    assert!(generate(".", "randu --seed 1 --count 1").errors.contains("flawed"));
}

#[test]
fn cuts_and_checkpoints_give_the_serial_sequence() {
    let folder = tempfile::tempdir().unwrap();
    let text = |line: &str| generate(&folder, line).text();
    let serial = text("mlfg --seed 1 --count 12");
    assert_eq!(text("mlfg --seed 1 --streams 3 --block 4 --count 4"), serial);
    assert_eq!(
        text("mlfg --seed 1 --streams 3 --leapfrog 3 --count 4 --order interleaved"),
        serial
    );
    let start =
        finish(&mut command(folder.path(), "gen mlfg --seed 1 --count 5 --save a --device gpu"))
            .text();
    assert_eq!(
        start + &text("--resume a --count 3 --save a") + &text("--resume a --count 4"),
        serial
    );
}

#[test]
fn checkpoints_from_two_ranks_resume_on_three() {
    let folder = tempfile::tempdir().unwrap();
    let ranks = |ranks: u32, variables: [&str; 2], line: &str| -> String {
        let rank = |rank: u32| {
            let mut command =
                command(folder.path(), &format!("gen {line} --shard auto --device cpu"));
            finish(command.env(variables[0], rank.to_string()).env(variables[1], ranks.to_string()))
                .text()
        };
        (0..ranks).map(rank).collect()
    };
    let whole = |skip: u32| {
        generate(".", &format!("lxm32 --seed 1 --streams 7 --count 4 --skip {skip}")).text()
    };
    assert_eq!(
        ranks(2, ["PMI_RANK", "PMI_SIZE"], "lxm32 --seed 1 --streams 7 --count 4 --save a{rank}"),
        whole(0)
    );
    assert_eq!(
        ranks(3, ["SLURM_PROCID", "SLURM_NTASKS"], "--resume a{rank} --count 4 --save b{rank}"),
        whole(4)
    );
    assert_eq!(
        ranks(3, ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"], "--resume b{rank} --count 4"),
        whole(8)
    );
    assert_eq!(ranks(2, ["PMI_RANK", "PMI_SIZE"], "--resume b{rank} --count 4"), whole(8));
    assert_eq!(generate(&folder, "--resume b2 b0 b1 --count 4").text(), whole(8));
    generate(&folder, "--resume b{rank} --count 4 --shard 1/2 --save b{rank}").fails(2, "new name");
    std::fs::remove_file(folder.path().join("b2")).unwrap();
    generate(&folder, "--resume b{rank} --count 4").fails(1, "b2");
}

#[test]
fn bad_arguments_exit_with_2_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (line, words) in [
        ("lxm23 --count 1", "did you mean `lxm32`"),
        ("lxm32 --count 1 --dist f33", "did you mean `f32`"),
        ("lxm32 --count 1 --streams 0", "zero"),
        ("lxm32 --count 1.5", "whole number"),
        ("lxm32 --count 2^62 --streams 8", "2^63"),
        ("lxm32", "--count"),
        ("mlfg:lags=5/17 --count 1", "lags"),
        ("lxm32 --seed 1 --state 1,2,3,4 --count 1", "cannot be used with"),
        ("lxm32 --state 1,2 --count 1 -o x.npy", "4 numbers"),
        ("lxm32 --streams 2 --block 4 --count 5 -o x", "overlap"),
        ("lxm32 --spawn 3:3 --count 1", "no child 3"),
        ("lxm32 --streams 2 --endless --order stream", "interleaved"),
        ("lxm32 --endless -o x.bin", "never be complete"),
        ("lxm32 --streams 4 --count 1 --shard 0/2", "--seed"),
        ("lxm32 --seed 1 --streams 4 --count 1 --shard 0/2 -o x", "{rank}"),
        ("lxm32 --seed 1 --streams 4 --count 1 --shard auto", "no rank"),
        ("lxm32 --count 1 -o x --save ./x", "same file"),
    ] {
        let ran = generate(&folder, line);
        assert!(ran.out.is_empty() && files(&folder).is_empty(), "{line}");
        ran.fails(2, words);
    }
    generate(&folder, "--resume nothing --count 1").fails(1, "nothing");
    generate(&folder, "lxm32 --count 1 --save no/such").fails(1, "no/such");
}

#[test]
fn with_no_adapter_nothing_falls_back_silently() {
    let without = |line: &str| {
        finish(command(Path::new("."), line).env("WGPU_ADAPTER_NAME", "no such adapter"))
    };
    without("gen lxm32 --seed 1 --count 1 --device gpu").fails(1, "no GPU adapter");
    without("verify lxm32").fails(1, "no GPU adapter");
    assert!(without("demo").text().contains("no GPU adapter was found"));
    assert!(without("gen lxm32 --seed 1 --count 1").errors.contains("CPU engine"));
}

#[test]
fn verify_passes_and_fails_on_a_corrupted_kernel() {
    assert!(run("demo").text().contains("the GPU and the CPU engine agree"));
    assert!(run("verify lxm32").text().contains("2 known answers"));
    let corrupt = run("verify lxm32 --corrupt");
    assert!(String::from_utf8_lossy(&corrupt.out).contains("FAIL  lxm32, stream 40, position 0"));
    corrupt.fails(1, "checks failed");
}

#[test]
fn the_informative_subcommands_work() {
    let list: serde_json::Value = serde_json::from_str(&run("list --json").text()).unwrap();
    assert_eq!(
        (&list[0]["name"], &list[0]["verdict"], &list[0]["state_bytes"]),
        (&"lxm32".into(), &"recommended".into(), &16.into())
    );
    assert!(
        run("list").text().contains("mt19937")
            && run("list --distributions").text().contains("normal")
    );
    assert!(run("devices").text().lines().count() > 1);
    assert!(run("completions bash").text().contains("--leapfrog"));
    naga::front::wgsl::parse_str(&run("wgsl mlfg --function claims=poisson:mean=3").text())
        .unwrap();
    let bench: serde_json::Value =
        serde_json::from_str(&run("bench lxm32 --json --mib 1 --seconds 0.01").text()).unwrap();
    assert_eq!(bench["generators"][0]["generator"], "lxm32");
    assert_eq!(bench["distributions"], serde_json::json!([]));
}

#[test]
fn bench_counts_the_draws_of_rejected_attempts() {
    let bench: serde_json::Value =
        serde_json::from_str(&run("bench --json --mib 1 --streams 64 --seconds 0").text()).unwrap();
    let draws = |name: &str| {
        let mut rows = bench["distributions"].as_array().unwrap().iter();
        let row = rows.find(|row| row["distribution"].as_str().unwrap().starts_with(name)).unwrap();
        assert!(row["gpu"]["values_per_s"].as_f64().unwrap() > 0.0, "{name}");
        row["draws_per_value"].as_f64().unwrap()
    };
    assert_eq!([draws("normal"), draws("poisson")], [1.0, 2.0]);
    // An attempt takes two draws, and Marsaglia and Tsang's method accepts more than 95% of them.
    assert!(draws("gamma") > 2.0 && draws("gamma") < 2.0 / 0.95, "{}", draws("gamma"));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly_and_saves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for amount in ["--endless", "--count 1e12 --save ahead"] {
        let line = format!("gen lxm32 --seed 1 --streams 8 --device cpu --quiet {amount}");
        let mut child = command(folder.path(), &line)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty() && files(&folder).is_empty());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_or_a_full_disk_leaves_the_earlier_files_whole() {
    let folder = tempfile::tempdir().unwrap();
    generate(&folder, "lxm32 --seed 1 --count 5 -o out.txt --save run").text();
    let contents =
        || ["out.txt", "run"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    let earlier = contents();
    let long = "gen lxm32 --seed 2 --count 1e12 -o out.txt --save run --device cpu";
    limited(folder.path(), "-f 100", long).fails(1, "out.txt");
    limited(
        folder.path(),
        "-f 100",
        "gen lxm32 --seed 2 --streams 1e5 --count 0 --save run --device cpu",
    )
    .fails(1, "run");
    for signal in ["-INT", "-TERM", "-KILL"] {
        assert_eq!(files(&folder), ["out.txt", "run"]);
        let mut child = command(folder.path(), long).stderr(Stdio::null()).spawn().unwrap();
        while !files(&folder).iter().any(|name| name.starts_with(".out.txt")) {
            assert!(child.try_wait().unwrap().is_none());
        }
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert!(!child.wait().unwrap().success());
    }
    // Nothing can clean up after a kill, but what is left says that it is partial.
    assert!(files(&folder)[0].ends_with(".partial") && contents() == earlier);
}

#[cfg(target_os = "linux")]
#[test]
fn a_memory_cap_gives_errors_and_not_crashes() {
    let capped = |line: &str| {
        limited(
            Path::new("."),
            "-v 2097152",
            &format!("gen {line} --seed 1 --count 1 -o /dev/null"),
        )
    };
    capped("lxm32 --streams 2^33").fails(2, "at most 2^32-1");
    capped("plfg --streams 1e6 --order interleaved").fails(2, "16 GiB");
    capped("alfg:lags=1e9/1").fails(2, "lags");
    capped("'xor(xor(xor(xor(lxm32,lxm32),lxm32),lxm32),lxm32)'").fails(2, "nest");
    capped("alfg --streams 1e6 --order interleaved --device cpu").fails(1, "out of memory");
    // A software driver's memory is the host's.
    if crate::support::gpu().is_software() {
        capped("alfg --streams 5e5 --order interleaved --device gpu").fails(1, "out of memory");
    }
}
