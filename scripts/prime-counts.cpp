// Prints src/arithmetic/primes/counts.rs.
//
//   g++ -O2 scripts/prime-counts.cpp -o target/prime-counts
//   target/prime-counts > src/arithmetic/primes/counts.rs && cargo fmt

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <vector>

constexpr int64_t STRIDE = 1 << 22, WINDOW = 1 << 16;

// Counts the primes among top, top - 2, top - 4, ... a window at a time.
static void table(const char *name, int64_t top, const std::vector<int64_t> &primes) {
    std::printf("\npub(super) const %s: &[u32] = &[0", name);
    int64_t count = 0;
    for (int64_t high = top; high > top % STRIDE; high -= WINDOW) {
        std::vector<char> prime(WINDOW / 2, 1);
        for (int64_t p : primes) {
            int64_t rest = high % p;
            for (int64_t i = (rest % 2 ? rest + p : rest) / 2; i < WINDOW / 2; i += p) {
                if (high - 2 * i != p) prime[i] = 0;
            }
        }
        count += std::count(prime.begin(), prime.end(), 1);
        if ((top - high + WINDOW) % STRIDE == 0) std::printf(", %lld", (long long)count);
    }
    std::printf("];\n");
}

int main() {
    std::vector<int64_t> primes;
    for (int64_t n = 3; n <= 55108; n += 2) {
        if (std::none_of(primes.begin(), primes.end(), [n](int64_t p) { return n % p == 0; })) {
            primes.push_back(n);
        }
    }
    std::printf("//! Entry k counts the primes in (top − k·2^22, top]. Made by `scripts/prime-counts.cpp`.\n");
    table("FROM_11863279", 11863279, primes);
    table("FROM_3037000493", 3037000493, primes);
}
