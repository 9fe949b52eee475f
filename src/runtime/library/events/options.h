/*
 * The command-line options that all event models have. Most choose a mechanism of the event
 * scheduler, and some defaults depend on what the model provides.
 */
#ifndef SRC_RUNTIME_LIBRARY_EVENTS_OPTIONS_H
#define SRC_RUNTIME_LIBRARY_EVENTS_OPTIONS_H

#include "src/runtime/engine/settings.h"
#include "sync/events/events.h"

struct event_arguments {
    struct event_options events; /* memory_bytes is negative, and team NULL, until chosen */
    bool chooses_mode;           /* true for --sync auto */
};

/* Sets the defaults, and returns the flags that change them. */
struct flag_group event_arguments_flags(struct event_arguments *arguments);

/* This has bit 1 << flag for the flags that change results, and so belong in a parameter file. */
extern const unsigned event_arguments_in_file;

/*
 * Gives the options that were not `given` the model's defaults, and makes the run sequential where
 * an option needs that.
 */
void event_arguments_complete(struct event_arguments *arguments, unsigned given,
                              const struct ebb_model *model, struct settings *settings,
                              struct error *error);

#endif
