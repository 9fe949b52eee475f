/*
 * `ebbwave run` and `ebbwave check`. Both read and plan a scene, and `run` goes on to compute it
 * and write the results.
 */
#ifndef SRC_CLI_COMMAND_H
#define SRC_CLI_COMMAND_H

#include "src/cli/options.h"

/*
 * Runs or checks the scene, and returns the exit status. `started_s` is on clock_seconds(). An
 * `error` from the command line is printed once MPI has started, so that only rank 0 prints it.
 */
int command_execute(const struct options *options, double started_s, const struct error *error);

/* Precedes every other command. Returns 0 if that may go on; see job_check_alone(). */
int command_check_alone(const struct options *options, const struct error *error);

#endif
