"""Known answers from NumPy's Mersenne Twister. See tables.sh."""

import numpy as np

SOURCE = "NumPy " + ".".join(np.__version__.split(".")[:2])


def twister(seed):
    """The authors' seeding, by a number or by an array."""
    bits = np.random.MT19937()
    bits.state = np.random.RandomState(seed).get_state(legacy=False)
    return bits


def row(name, options, values, source):
    print(name, options, " ".join(map(str, values)), source, sep="\t")


for seed, stream in [(42, 1), (2**32, 0), (2**64 - 1, 2**64 - 1)]:
    key = [seed % 2**32, seed >> 32, stream % 2**32, stream >> 32]
    options = f"--seed {seed} --first-stream {stream} --skip 0"
    row("mt19937", options, twister(key).random_raw(4), SOURCE)

# A jump of 2^128 moves the 624 seeded words, and NumPy then tempers those very words, of which the
# first has one valid bit.
jumped = twister(5489).jumped().random_raw(5)[1:]
row("mt19937", "--seed 5489 --skip 2^128-623", jumped, SOURCE + " jumped()")

LONG, SHORT = 23209, 9739
for seed, stream, skip in [(4357, 0, 0), (7, 3, 50000), (99, 1000, 100000001)]:
    source = twister(seed)
    source.random_raw(LONG * stream, output=False)
    table = source.random_raw(LONG).astype(np.uint32) | np.uint32(1)
    left = skip + 4
    while left:
        count = min(left, SHORT)
        table = np.concatenate([table[count:], table[:count] * table[LONG - SHORT :][:count]])
        left -= count
    options = f"--seed {seed} --first-stream {stream} --skip {skip}"
    row("plfg:bits=32", options, table[-4:], f"Tan's recurrence on the MT19937 of {SOURCE}")
