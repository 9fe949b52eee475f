/* Runs that a test interrupts. */
#ifndef TESTS_SUPPORT_BACKGROUND_H
#define TESTS_SUPPORT_BACKGROUND_H

#include "tests/support/program.h"

#include <sys/types.h>

struct background {
    pid_t job; /* the time limit around it */
};

/*
 * Starts a program that writes into "out", alone for 0 ranks, and returns once that holds the
 * folder, or has ended. Its output goes to "background.log".
 */
struct background background_start(int ranks, const char *command);

/* To one of the program's own processes, unless it has ended. */
void background_signal(struct background run, int rank, int number);

/* Returns when a file matches the pattern, or the run has ended. */
void background_await(struct background run, const char *pattern);

/* Its exit status; 124 if it hung. */
int background_end(struct background run);

#endif
