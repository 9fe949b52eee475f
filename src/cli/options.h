/* The command line. */
#ifndef SRC_CLI_OPTIONS_H
#define SRC_CLI_OPTIONS_H

#include "kernels/kernel.h"
#include "src/support/memory.h"
#include "sync/tiles/scheduler.h"

enum command { COMMAND_RUN, COMMAND_CHECK, COMMAND_HELP, COMMAND_VERSION };

struct options {
    enum command command;
    const char *scene, *output;
    int threads; /* 0: choose */
    enum sync_mode mode;
    const struct kernel_backend *backend;
    int ranks[AXES]; /* all 0: choose */
    bool balances;
    double delay_s;
    double rollback_bytes; /* negative: choose */
    LIST(const char *) overrides;
    bool quiet;
};

extern const char usage[];

/* free() the overrides' items, even after a failure. */
bool options_parse(struct options *options, int argc, char **argv, struct error *error);

#endif
