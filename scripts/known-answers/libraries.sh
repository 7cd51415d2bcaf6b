#!/bin/sh
# Prints data/known-answers-libraries.tsv. With the argument `values`, it prints the other
# libraries' floats and 32-bit values in tests/data/other-libraries.tsv.
#
# Needs cargo, and numpy from PyPI. `values` also needs torch and nvidia-curand-cu12, and R.
# cuRAND runs on the host, so no GPU is needed.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
if [ "${1-}" = values ]; then
    printf 'generator\toptions\tdistribution\tnext values\tsource\n'
    python3 numpy_answers.py values
    python3 torch_answers.py
    python3 curand_answers.py
    Rscript answers.R
else
    printf 'generator\toptions\tnext four raw values\tsource\n'
    python3 numpy_answers.py
fi
cargo init --quiet --vcs none --name answers "$work"
cp rand_answers.rs "$work/src/main.rs"
cargo add --quiet --manifest-path "$work/Cargo.toml" --no-default-features \
    rand@0.10 rand_pcg@0.10 rand_xoshiro@0.8
cargo run --quiet --manifest-path "$work/Cargo.toml" -- "$@"
