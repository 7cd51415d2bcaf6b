// Random123, oneMKL and SPRNG, each filling a buffer of floats. Each keeps its stream between calls.
#include <Random123/philox.h>
#include <mkl_vsl.h>
#include <sprng/interface.h>
#include <stddef.h>
#include <stdlib.h>

static inline __attribute__((always_inline)) void plain_loop(float *out, size_t count) {
    static philox4x32_ctr_t saved;
    philox4x32_ctr_t counter = saved;
    const philox4x32_key_t key = {{1, 0}};
    for (size_t i = 0; i < count; i += 4) {
        counter.v[0]++;
        philox4x32_ctr_t block = philox4x32(counter, key);
        for (int j = 0; j < 4; j++) out[i + j] = (block.v[j] >> 8) * 0x1p-24f;
    }
    saved = counter;
}

// GCC vectorises this loop by itself at -O3 -march=native, and does not always, so both are timed.
void random123_fill(float *out, size_t count) {
    plain_loop(out, count);
}

__attribute__((optimize("no-tree-vectorize"))) void random123_scalar_fill(float *out, size_t count) {
    plain_loop(out, count);
}

void mkl_fill(int kind, float *out, size_t count) {
    static const int generators[] = {VSL_BRNG_MT19937, VSL_BRNG_MRG32K3A, VSL_BRNG_PHILOX4X32X10};
    static VSLStreamStatePtr streams[3];
    if (!streams[kind] && vslNewStream(&streams[kind], generators[kind], 1)) abort();
    if (vsRngUniform(VSL_RNG_METHOD_UNIFORM_STD, streams[kind], count, out, 0.0f, 1.0f)) abort();
}

void sprng_fill(int kind, float *out, size_t count) {
    static int *streams[6];
    if (!streams[kind]) streams[kind] = init_rng(kind, 0, 1, 1, 0);
    for (size_t i = 0; i < count; i++) out[i] = get_rn_flt(streams[kind]);
}

// Opens one of 65,536 lcg64 streams.
void sprng_open(int stream) {
    free_rng(init_rng(2, stream, 65536, 1, 0));
}
