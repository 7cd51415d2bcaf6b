// Random123 and SPRNG, each filling a buffer of floats. Each keeps its stream between calls.
#include <Random123/philox.h>
#include <sprng/interface.h>
#include <stddef.h>

// GCC vectorises this loop at -O3 -march=native.
void random123_fill(float *out, size_t count) {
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

void sprng_fill(int kind, float *out, size_t count) {
    static int *streams[6];
    if (!streams[kind]) streams[kind] = init_rng(kind, 0, 1, 1, 0);
    for (size_t i = 0; i < count; i++) out[i] = get_rn_flt(streams[kind]);
}

// Opens one of 65,536 lcg64 streams.
void sprng_open(int stream) {
    free_rng(init_rng(2, stream, 65536, 1, 0));
}
