/*
 * Starts a run in the background, so that a test can signal it at a chosen moment and then look at
 * its exit status and its files.
 */
#ifndef TESTS_SUPPORT_BACKGROUND_H
#define TESTS_SUPPORT_BACKGROUND_H

#include "tests/support/program.h"

#include <sys/types.h>

struct background {
    pid_t job; /* the `timeout` process that wraps the run */
};

/*
 * Starts a program that writes into "out", directly for 0 ranks, and returns once it has
 * locked that folder or has ended. Its output goes to "background.log".
 */
struct background background_start(int ranks, const char *command);

/* Sends a signal to the process of one rank, unless the run has ended. */
void background_signal(struct background run, int rank, int number);

/* Returns when a file matches the pattern, or the run has ended. */
void background_await(struct background run, const char *pattern);

/* Waits for the run, and returns its exit status, which is 124 if it timed out. */
int background_end(struct background run);

/*
 * Starts a program, signals its last rank once a file matches any `pattern`, and fails the test
 * unless it stops with a checkpoint.
 */
void background_stop_at(int ranks, const char *command, const char *pattern, int number);

#endif
