/*
 * Calls the library as a program does that was linked against release 0.1.0: by the symbol
 * ebb_main, with a model that ends after `context`. What lies behind that in memory is not zero.
 */
#define ebb_main inline_ebb_main
#include "host.h"
#undef ebb_main

#include <string.h>

int ebb_main(const struct ebb_model *model, int argc, char **argv);

static void count(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)process, (void)message, (void)memo;
    ++*(uint64_t *)state;
}

void released_program(void)
{
    struct ebb_model model = ring;
    model.forward = count;
    memset(&model.types, 0xff, sizeof model - offsetof(struct ebb_model, types));
    CHECK(ebb_main(&model, 2, (char *[]){"ring", "--quiet", NULL}) == 0);
}
