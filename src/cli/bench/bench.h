/*
 * `ebbwave bench` runs a scene or an event model in several mixes of ranks and threads, checks that
 * their checksums agree, and compares their times.
 */
#ifndef SRC_CLI_BENCH_BENCH_H
#define SRC_CLI_BENCH_BENCH_H

#include "base/error.h"
#include "src/util/memory.h"

/* These are the options that only `bench` has. */
struct bench_options {
    const char *launcher, *mixes; /* may be NULL */
    int cores, repeats;           /* 0 to choose */
    unsigned modes;               /* bit 1 << mode for each synchronization mode to run */
    bool skips_weak;
    text_list passed_on; /* options for every run, such as "--simd=avx2", but not --set */
};

struct bench_request {
    const struct bench_options *options;
    const char *scene; /* NULL for the built-in one */
    const char *const *overrides;
    size_t override_count;
    const char *output;
    bool quiet;
};

/* Runs the benchmark. It starts MPI jobs, and so must not be part of one. */
bool bench_execute(const struct bench_request *request, struct error *error);

#endif
