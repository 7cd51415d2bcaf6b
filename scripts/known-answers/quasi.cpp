// Prints data/known-answers-quasi.tsv from Boost.
#include <boost/random/niederreiter_base2.hpp>
#include <boost/random/sobol.hpp>
#include <cstdio>

template <class Engine> void row(const char *name, unsigned dim, unsigned long index) {
    Engine engine(dim);
    engine.seed(index - 1);
    std::printf("%s:dim=%u\t--skip %lu\t", name, dim, index);
    for (unsigned i = 0; i < dim; i++) std::printf("%s%lu", i ? " " : "", (unsigned long)engine() >> 32 << 32);
    std::printf("\tBoost 1.74\n");
}

int main() {
    using namespace boost::random;
    std::printf("generator\toptions\tnext raw values\tsource\n");
    // Boost's point 0 is our point 1, and we keep the top 32 of its 64 bits.
    for (unsigned long index : {1ul, 1000ul, 4000000007ul}) {
        row<sobol>("sobol", index > 1000 ? 60 : 5, index);
        row<niederreiter_base2>("niederreiter", index > 1000 ? 60 : 5, index);
    }
}
