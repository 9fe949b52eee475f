/* A model's command line: the options that all models have, and its own. */
#ifndef SRC_LIBRARY_ARGUMENTS_H
#define SRC_LIBRARY_ARGUMENTS_H

#include "src/cli/options.h"
#include "sync/events/events.h"

struct arguments {
    struct options machine;      /* the part that is as for `ebbwave run` */
    struct event_options events; /* its memory is negative, and its team NULL, until chosen */
    bool chooses_mode;
    bool wants_json, wants_help;
};

/* Sets the model's own options too, and then lets it complete itself. */
bool arguments_parse(struct arguments *arguments, struct ebb_model *model, int argc, char **argv,
                     struct error *error);

void arguments_print_help(const struct ebb_model *model, const char *program);

#endif
