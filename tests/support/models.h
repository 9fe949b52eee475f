/* Helpers that run an event model's program with its results in the folder "out", and read them. */
#ifndef TESTS_SUPPORT_MODELS_H
#define TESTS_SUPPORT_MODELS_H

#include "tests/support/program.h"

/*
 * Returns the command line for an example, or for one of the tests' own models, whose names start
 * with odd_. With 0 ranks it runs without mpirun.
 */
char *model_command(int ranks, const char *model, const char *options);

/* Runs that command, and fails the test unless it succeeds. */
void run_model(int ranks, const char *model, const char *options);

/* Returns a total of the last run, or NaN if there is none of that name. */
double model_total(const char *name);

/* These keep the results of the last run, or of a new one on one thread, for expect_same_run(). */
void keep_as_reference(void);
void run_reference(const char *model, const char *options);

/* Runs a model, and expects the checksum, the ending and the model's files of the reference. */
void expect_same_run(int ranks, const char *model, const char *options);

#endif
