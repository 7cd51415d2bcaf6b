//! Piecewise polynomials, which `examples/make_tables` makes and describes.

/// The four words that a shader loads at once.
pub(super) type Quad = [u32; 4];

/// Keeps a piece within one cache line.
#[repr(align(64))]
pub(super) struct Table<const N: usize>(pub [Quad; N]);

impl<const N: usize> Table<N> {
    const fn new(bytes: &[u8]) -> Self {
        let words = bytes.as_chunks().0;
        assert!(words.len() == 4 * N);
        let (mut quads, mut i) = ([[0; 4]; N], 0);
        while i < words.len() {
            quads[i / 4][i % 4] = u32::from_le_bytes(words[i]);
            i += 1;
        }
        Self(quads)
    }

    pub const fn words(&self) -> &[u32] {
        self.0.as_flattened()
    }
}

macro_rules! tables {
    ($($name:ident: $quads:literal = $file:literal;)*) => {$(
        pub(super) static $name: Table<$quads> =
            Table::new(include_bytes!(concat!("../../data/tables/", $file)));
    )*};
}

tables! {
    NORMAL32: 512 = "normal32.bin";
    EXPONENTIAL32: 16 = "exponential32.bin";
    LOG2: 64 = "log2.bin";
    EXP2: 64 = "exp2.bin";
    GUMBEL32: 1024 = "gumbel32.bin";
    CAUCHY32: 1024 = "cauchy32.bin";
    NORMAL64: 2560 = "normal64.bin";
    EXPONENTIAL64: 40 = "exponential64.bin";
    EXP2_64: 40 = "exp2_64.bin";
}
