/* Runs the programs of models into the folder "out". */
#ifndef TESTS_SUPPORT_MODELS_H
#define TESTS_SUPPORT_MODELS_H

#include "tests/support/program.h"

/*
 * `model` is an example, or one of the tests' own, whose names start with odd_. Alone for 0 ranks.
 */
char *model_command(int ranks, const char *model, const char *options);

/* Expects success. */
void run_model(int ranks, const char *model, const char *options);

double model_total(const char *name);

#endif
