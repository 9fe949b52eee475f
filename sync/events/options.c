/* The names by which the command line and the reports know the values of options.h. */
#include "sync/events/options.h"

const char *const event_mode_names[] = {"sequential", "conservative", "null",
                                        "optimistic", "mixed",        NULL};
const char *const undo_method_names[] = {"reverse", "copy", "periodic", "incremental", NULL};
const char *const mapping_names[] = {"block", "round-robin", "user", "columns", "groups", NULL};

const char *const event_count_names[EVENT_COUNTS] = {
    "processed",  "undone",        "remote",  "rollbacks",  "anti_messages",
    "not_resent", "null_messages", "packets", "gvt_rounds", "migrations"};
