/* `ebbwave run` and `ebbwave check`: read, plan, compute, write. */
#ifndef SRC_CLI_COMMAND_H
#define SRC_CLI_COMMAND_H

#include "src/cli/options.h"

/* Collective. On failure, all ranks have the same error. `started_s` is on clock_seconds(). */
bool command_execute(const struct options *options, struct transport *transport, double started_s,
                     struct error *error);

#endif
