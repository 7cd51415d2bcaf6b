#!/bin/sh
# Prints data/known-answers-tables.tsv. Needs g++, libsprng2-dev, libgsl-dev, a JDK,
# libcommons-math3-java and NumPy.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
g++ -O2 tables.cpp -o "$work/tables" -lsprng -lgsl -lgmp
if [ "${1-}" = doubles ]; then
    # The table SPRNG_DOUBLES of tests/all/tables.rs.
    "$work/tables" doubles
    exit
fi
printf 'generator\toptions\tnext four raw values\tsource\n'
"$work/tables"
java -cp /usr/share/java/commons-math3.jar tables.java
python3 tables.py
