/* The command line. */
#ifndef SRC_CLI_OPTIONS_H
#define SRC_CLI_OPTIONS_H

#include "kernels/kernel.h"
#include "src/bench/bench.h"
#include "sync/tiles/scheduler.h"

enum command {
    COMMAND_RUN,
    COMMAND_CHECK,
    COMMAND_BENCH,
    COMMAND_CALIBRATE,
    COMMAND_HELP,
    COMMAND_VERSION
};

struct options {
    enum command command;
    const char *scene; /* or the folder to calibrate */
    const char *output, *measurements;
    int threads; /* 0: choose */
    enum sync_mode mode;
    const struct kernel_backend *backend;
    int ranks[AXES]; /* all 0: choose */
    int groups;      /* 0: choose */
    bool balances;
    double delay_s;
    double rollback_bytes; /* negative: choose */
    LIST(const char *) overrides;
    bool profiles, traces;
    const char *counters; /* may be NULL */
    bool quiet;
    struct bench_options bench;
    unsigned given; /* a bit for each option */
};

extern const char usage[];

/* They need options_free() even after a failure. */
bool options_parse(struct options *options, int argc, char **argv, struct error *error);
void options_free(struct options *options);

#endif
