/* The command line of `ebbwave`, parsed into a command, its files and its options. */
#ifndef SRC_CLI_OPTIONS_H
#define SRC_CLI_OPTIONS_H

#include "src/cli/bench/bench.h"
#include "src/runtime/engine/settings.h"

enum command {
    COMMAND_RUN,
    COMMAND_CHECK,
    COMMAND_BENCH,
    COMMAND_CALIBRATE,
    COMMAND_INIT,
    COMMAND_HELP,
    COMMAND_VERSION
};

struct options {
    enum command command;
    const char *scene; /* for `calibrate` the result folder, and for `init` the terrain */
    const char *measurements;
    LIST(const char *) overrides;
    bool allows_network;
    struct settings settings;
    input_records records; /* the command and the options, which all ranks must share */
    struct bench_options bench;
};

/* Parses the command line. The options need options_free() even after a failure. */
bool options_parse(struct options *options, int argc, char **argv, struct error *error);
void options_free(struct options *options);

void options_print_help(void);

#endif
