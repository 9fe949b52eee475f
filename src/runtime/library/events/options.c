/*
 * Parses the event scheduler's options. The table of flags is in the order of the enum, whose
 * values are also the bits of a flag group's `given`.
 */
#include "src/runtime/library/events/options.h"

#include "base/numbers.h"
#include "src/util/input/values.h"

#include <math.h>

enum {
    SEED,
    END,
    SYNC,
    ROLLBACK,
    SAVE_PERIOD,
    CANCEL,
    UNDO,
    RUN_AHEAD,
    WINDOW,
    MEMORY,
    QUEUE,
    MAPPING,
    TOLERANCE,
    CHECK,
    PARALLELISM,
    MAX_EVENTS,
    MAX_SECONDS,
    DEPTH
};

static const struct flag flags[] = {
    {"seed", "N", "of the random streams; default: 1"},
    {"end", "T", "events before this time happen"},
    {"sync", "MODE", "auto, sequential, conservative, null, optimistic or mixed"},
    {"rollback", "METHOD", "reverse, copy, periodic or incremental"},
    {"save-period", "N", "events between two copies, for periodic; default: 8"},
    {"cancel", "aggressive|lazy", "when an undone event's sends are cancelled"},
    {"undo", "SCOPE", "breadth-first, or partition for all that a thread did later"},
    {"run-ahead", "T", "the most simulated time by which to speculate"},
    {"window", "derived|fixed", "a network's lookahead: from its paths, or one hop"},
    {"memory", "SIZE", "for each rank, such as 500MB; near it, a rank speculates less"},
    {"queue", "KIND", "ladder, heap, calendar or splay"},
    {"mapping", "KIND", "block, round-robin, user, columns or groups"},
    {"tolerance", "SHARE", "of load above the mean, before columns move; default: 0.1"},
    {"check", NULL, "run each event forward and back, and compare the state"},
    {"parallelism", NULL, "report the share of a network's events that can run in parallel"},
    {"max-events", "N", "end the run at the time of the Nth committed event"},
    {"max-seconds", "SECONDS", "end the run after this much wall time"},
    {"max-depth", "N", "of a chain of sends with no delay; default: a million, plus the processes"},
};

const unsigned event_arguments_in_file = 1 << SEED | 1 << END;

static void apply(void *self, int flag, const struct node *node, struct error *error)
{
    struct event_arguments *arguments = self;
    struct event_options *events = &arguments->events;
    if (flag == SEED)
        events->seed = (uint64_t)value_in_range(node, UNIT_WHOLE, 0, 0x1p53, error);
    else if (flag == END)
        events->end = value_in_range(node, UNIT_NONE, 0, 1e300, error);
    else if (flag == SYNC && !(arguments->chooses_mode = value_is(node, "auto")))
        events->mode = value_choice(node, event_mode_names, error);
    else if (flag == ROLLBACK)
        events->undo = value_choice(node, undo_method_names, error);
    else if (flag == SAVE_PERIOD)
        events->save_period = (int)value_in_range(node, UNIT_WHOLE, 1, 10000, error);
    else if (flag == CANCEL)
        events->cancels_lazily = value_choice(node, WORDS("aggressive", "lazy"), error);
    else if (flag == UNDO)
        events->undoes_partitions = value_choice(node, WORDS("breadth-first", "partition"), error);
    else if (flag == RUN_AHEAD)
        events->run_ahead = value_in_range(node, UNIT_NONE, 0, 1e300, error);
    else if (flag == WINDOW)
        events->has_fixed_window = value_choice(node, WORDS("derived", "fixed"), error);
    else if (flag == MEMORY)
        events->memory_bytes = value_in_range(node, UNIT_BYTES, 0, 1e18, error);
    else if (flag == QUEUE)
        events->queue = value_choice(node, queue_names, error);
    else if (flag == MAPPING)
        events->mapping = value_choice(node, mapping_names, error);
    else if (flag == TOLERANCE)
        events->tolerance = value_in_range(node, UNIT_NONE, 0, 100, error);
    else if (flag == MAX_EVENTS)
        events->max_events = (uint64_t)value_in_range(node, UNIT_WHOLE, 1, 0x1p53, error);
    else if (flag == MAX_SECONDS)
        events->max_seconds = value_in_range(node, UNIT_TIME, 1e-3, 1e9, error);
    else if (flag == DEPTH)
        events->max_depth = (uint32_t)value_in_range(node, UNIT_WHOLE, MIN_DEPTH, MAX_DEPTH, error);
    events->checks |= flag == CHECK;
    events->measures_parallelism |= flag == PARALLELISM;
}

struct flag_group event_arguments_flags(struct event_arguments *arguments)
{
    *arguments = (struct event_arguments){.events = {.save_period = 8,
                                                     .seed = 1,
                                                     .tolerance = 0.1,
                                                     .run_ahead = INFINITY,
                                                     .memory_bytes = -1},
                                          .chooses_mode = true};
    return (struct flag_group){flags, COUNT_OF(flags), apply, .self = arguments,
                               .unrecorded = 1 << MEMORY};
}

static enum undo_method usual_undo_method(const struct ebb_model *model)
{
    enum undo_method method = UNDO_COPY;
    for (uint32_t i = 0; i < event_model_types(model); i++) {
        const struct ebb_type type = event_model_type(model, i);
        if (type.reverse)
            return UNDO_REVERSE;
        method = type.saves_changes ? UNDO_INCREMENTAL : method;
    }
    return method;
}

void event_arguments_complete(struct event_arguments *arguments, unsigned given,
                              const struct ebb_model *model, struct settings *settings,
                              struct error *error)
{
    struct event_options *events = &arguments->events;
    if (!(given & 1U << END))
        events->end = model->end > 0 ? model->end : INFINITY;
    if (!(given & 1U << ROLLBACK))
        events->undo = usual_undo_method(model);
    if (!(given & 1U << MAPPING))
        events->mapping = model->map           ? MAPPING_USER
                          : model->column_size ? MAPPING_COLUMNS
                          : model->is_network  ? MAPPING_GROUPS
                                               : MAPPING_BLOCK;
    events->balances = settings->balance != BALANCE_OFF;
    if (events->checks || events->measures_parallelism) {
        if (!arguments->chooses_mode && events->mode != EVENTS_SEQUENTIAL)
            error_at(error, command_line, "--%s runs sequentially",
                     flags[events->checks ? CHECK : PARALLELISM].name);
        arguments->chooses_mode = false;
    }
    if (!arguments->chooses_mode && events->mode == EVENTS_SEQUENTIAL)
        settings->threads = 1;
}
