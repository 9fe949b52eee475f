/* `ebbwave bench`: runs this program in several mixes of ranks and threads, and compares them. */
#ifndef SRC_CLI_BENCH_BENCH_H
#define SRC_CLI_BENCH_BENCH_H

#include "base/error.h"
#include "src/util/memory.h"

/* Beside the scene, the folder and what is passed on to each run. */
struct bench_options {
    const char *launcher, *mixes; /* may be NULL */
    int cores, repeats;           /* 0: choose */
    unsigned modes;               /* bit 1 << mode */
    bool skips_weak;
    text_list passed_on; /* such as "--simd=avx2"; the overrides of the scene are not here */
};

struct bench_request {
    const struct bench_options *options;
    const char *scene; /* NULL for the built-in one */
    const char *const *overrides;
    size_t override_count;
    const char *output;
    bool quiet;
};

/* It starts MPI jobs, and must not be part of one. */
bool bench_execute(const struct bench_request *request, struct error *error);

#endif
