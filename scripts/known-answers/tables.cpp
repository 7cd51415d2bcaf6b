// Known answers from libsprng, GSL and libstdc++. See tables.sh.

#include <gsl/gsl_rng.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <random>
#include <string>
#include <vector>

extern "C" {
int *init_rng(int type, int stream, int total, int seed, int parameter);
int spawn_rng(int *stream, int count, int ***children, int check);
int get_rn_int(int *stream);
double get_rn_dbl(int *stream);
}

using std::string;
using std::to_string;
using Path = std::vector<std::pair<int, int>>;

const int LFG = 0, MLFG = 4;

template <class Next>
void row(const string &name, const string &options, long skip, Next next, const char *source) {
    for (long i = 0; i < skip; i++) next();
    string values;
    for (int i = 0; i < 4; i++) values += (i ? " " : "") + to_string(next());
    printf("%s\t%s --skip %ld\t%s\t%s\n", name.c_str(), options.c_str(), skip, values.c_str(), source);
}

// libsprng's lfg spawns correctly only with the first lags that a process uses.
template <class Job>
void apart(Job job) {
    fflush(stdout);
    if (fork() == 0) {
        job();
        fflush(stdout);
        _exit(0);
    }
    wait(nullptr);
}

int *child(int *parent, int count, int index) {
    int **children;
    spawn_rng(parent, count, &children, 0);
    return children[index];
}

void sprng(int type, int parameter, int seed, int number, int total, const Path &path, long skip) {
    apart([&] {
        int *stream = init_rng(type, number, total, seed, parameter);
        string options = "--seed " + to_string(seed) + " --first-stream " + to_string(number) +
                         " --total " + to_string(total);
        const char *separator = " --spawn ";
        for (auto [count, index] : path) {
            stream = child(stream, count, index);
            options += separator + to_string(count) + ":" + to_string(index);
            separator = ",";
        }
        string name = (type == LFG ? "sprng-lfg:param=" : "sprng-mlfg:param=") + to_string(parameter);
        row(name, options, skip, [&] { return get_rn_int(stream); }, "SPRNG 2.0a");
    });
}

void gsl(const gsl_rng_type *type, unsigned long seed, long skip) {
    gsl_rng *rng = gsl_rng_alloc(type);
    gsl_rng_set(rng, seed);
    row(type->name, "--seed " + to_string(seed), skip, [&] { return gsl_rng_get(rng); }, "GSL 2.7");
    gsl_rng_free(rng);
}

// For each parameter: double 3000 of child 2 of a second spawn, of 3, by stream 5 of 9.
void doubles() {
    for (int parameter = 0; parameter <= 10; parameter++) {
        for (int type : {LFG, MLFG}) {
            apart([&] {
                int *parent = init_rng(type, 5, 9, 1234567890, parameter);
                child(parent, 2, 0);
                int *stream = child(parent, 3, 2);
                for (int i = 0; i < 3000; i++) get_rn_dbl(stream);
                printf(type == LFG ? "    [%.17g, " : "%.17g],\n", get_rn_dbl(stream));
            });
        }
    }
}

int main(int count, char **) {
    if (count > 1) return doubles(), 0;
    for (int type : {LFG, MLFG}) {
        int short_lags = type == LFG ? 1 : 0;
        sprng(type, 0, 12345, 1, 3, {{3, 1}, {2, 0}}, 0);
        // The last stream, and the one whose number cancels the seed and the salt.
        sprng(type, 0, 2147483647, 2147483646, 2147483647, {}, 0);
        sprng(type, short_lags, 0x372F05AC ^ (type == LFG ? 6 : 3), 3, 4, {}, 0);
        sprng(type, 0, 77, 1073741823, 1073741824, {}, 20000003);
        sprng(type, short_lags, 77, 1073741824, 1073741825, {}, 20000003);
        // Siblings on either side of the long run-up.
        int generations = type == LFG ? 28 : 58;
        for (int index : {0, 1, 2, 4}) {
            Path path(generations, {1, 0});
            path.push_back({6, index});
            sprng(type, short_lags, 1999999999, 0, 1, path, 0);
        }
        // Nodes of many digits.
        sprng(type, short_lags, 424242, 1000, 5000, Path(40, {100, 77}), 0);
    }
    for (const gsl_rng_type *type : {gsl_rng_r250, gsl_rng_gfsr4}) {
        gsl(type, 0, 0);
        gsl(type, 4294967295, 50000001);
    }
    row("mt19937", "--seed 0", 100000001, std::mt19937(0), "libstdc++ 12");
    row("mt19937-64", "--seed 18446744073709551615", 100000001, std::mt19937_64(~0ul), "libstdc++ 12");
}
