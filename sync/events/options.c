/*
 * The names by which the command line and the reports know the values of options.h, and a model's
 * types.
 */
#include "sync/events/options.h"

const char *const event_mode_names[] = {"sequential", "conservative", "null",
                                        "optimistic", "mixed",        NULL};
const char *const undo_method_names[] = {"reverse", "copy", "periodic", "incremental", NULL};
const char *const mapping_names[] = {"block", "round-robin", "user", "columns", "groups", NULL};

const char *const event_count_names[EVENT_COUNTS] = {
    "processed",  "undone",        "remote",  "rollbacks",  "anti_messages",
    "not_resent", "null_messages", "packets", "gvt_rounds", "migrations"};

const char *const ending_cause_names[] = {"running",    "end",         "no_events", "model",
                                          "max_events", "max_seconds", "host"};

struct ebb_type event_model_type(const struct ebb_model *model, uint32_t index)
{
    if (model->types)
        return model->types[index];
    return (struct ebb_type){.state_bytes = model->state_bytes,
                             .memo_bytes = model->memo_bytes,
                             .init = model->init,
                             .forward = model->forward,
                             .reverse = model->reverse,
                             .commit = model->commit,
                             .finish = model->finish,
                             .saves_changes = model->saves_changes};
}
