/* What `ebbwave bench` prints, and its files bench.csv, bench.json and bench.html. */
#ifndef SRC_CLI_BENCH_RESULTS_H
#define SRC_CLI_BENCH_RESULTS_H

#include "src/cli/bench/mixes.h"
#include "src/util/output/folder.h"

struct bench_results {
    const mix_list *mixes;
    const char *scene;
    char *command; /* the command line that runs the best mix */
    int cores;
};

bool bench_results_write(const struct bench_results *results, const struct result_folder *folder,
                         struct error *error);
void bench_results_print(FILE *out, const struct bench_results *results, const char *folder);

#endif
