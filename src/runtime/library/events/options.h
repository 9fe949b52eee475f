/* The options that all event models have. */
#ifndef SRC_RUNTIME_LIBRARY_EVENTS_OPTIONS_H
#define SRC_RUNTIME_LIBRARY_EVENTS_OPTIONS_H

#include "src/runtime/engine/settings.h"
#include "sync/events/events.h"

struct arguments {
    struct event_options events; /* its memory is negative, and its team NULL, until chosen */
    bool chooses_mode;
};

/* Sets the defaults, and returns the flags that change them. */
struct flag_group arguments_flags(struct arguments *arguments);

/* Those flags that change results, and so belong in a file of parameters. */
extern const unsigned arguments_in_file;

/* Gives the options that were not `given` the defaults of the model. */
void arguments_complete(struct arguments *arguments, unsigned given, const struct ebb_model *model,
                        struct settings *settings, struct error *error);

#endif
