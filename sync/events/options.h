/*
 * The options and the results of a run of the event scheduler. Every module reads them, so they are
 * kept apart from the entry point in events.h.
 */
#ifndef SYNC_EVENTS_OPTIONS_H
#define SYNC_EVENTS_OPTIONS_H

#include "include/ebbwave.h"
#include "perf/profile/profile.h"
#include "sync/checkpoint/checkpoint.h"
#include "sync/events/queues/queue.h"

#include <math.h>

enum event_mode {
    EVENTS_SEQUENTIAL,
    EVENTS_CONSERVATIVE,  /* the safe time comes from GVT, with lookahead added */
    EVENTS_NULL_MESSAGES, /* it comes from the null messages of other workers */
    EVENTS_OPTIMISTIC,    /* Time Warp beyond the conservative safe time */
    EVENTS_MIXED,         /* Time Warp for some processes, while the others wait */
};

enum undo_method { UNDO_REVERSE, UNDO_COPY, UNDO_PERIODIC, UNDO_INCREMENTAL };

enum mapping_kind {
    MAPPING_BLOCK,
    MAPPING_ROUND_ROBIN,
    MAPPING_USER,
    MAPPING_COLUMNS,
    MAPPING_GROUPS
};

/* These lists are indexed by the enumerations above, and end with NULL. */
extern const char *const event_mode_names[], *const undo_method_names[], *const mapping_names[];

/* The counts are those of all ranks, since the run started or resumed. */
struct event_progress {
    double time; /* GVT */
    uint64_t processed, undone;
};

struct event_options {
    enum event_mode mode;
    enum undo_method undo;
    enum mapping_kind mapping;
    enum queue_kind queue;
    bool cancels_lazily;
    bool undoes_partitions; /* roll back the whole worker, not only dependent processes */
    bool has_fixed_window;  /* use a network's one-hop lookahead, not that of its paths */
    bool balances;
    double tolerance;          /* the fraction by which a load may exceed the mean */
    bool measures_parallelism; /* sequential mode only */
    bool checks;               /* run each event forward and back first; sequential only */
    int save_period;           /* events between two snapshots, for periodic state saving */
    uint64_t seed;
    double end, run_ahead;     /* either may be infinite */
    uint64_t max_events;       /* the run ends once so many are committed; 0 for no limit */
    double max_seconds;        /* it ends after so much wall time, without set-up; 0 for no limit */
    uint32_t max_depth;        /* of a chain of sends with no delay; 0 for the default */
    const char *output_folder; /* for the committed output, which is dropped if this is NULL */
    double memory_bytes;       /* this rank's budget for states, events and undo records */
    struct checkpoints *checkpoints; /* may be NULL; the model must be relocatable */
    const struct team *team;
    struct profile *profile; /* may be NULL; it receives all the counts below */

    /* If this is set, the rank's first thread calls it a few times a second. */
    void (*show_progress)(void *context, const struct event_progress *progress);
    void *progress_context;
};

enum event_count {
    EVENTS_PROCESSED,
    EVENTS_UNDONE,
    EVENTS_REMOTE, /* committed events that came from another worker */
    EVENTS_ROLLBACKS,
    EVENTS_ANTI_MESSAGES,
    EVENTS_NOT_RESENT, /* sends that lazy cancellation spared */
    EVENTS_NULLS,
    EVENTS_PACKETS,
    EVENTS_GVT_ROUNDS,
    EVENTS_MIGRATIONS, /* columns moved */
    EVENT_COUNTS,
};

extern const char *const event_count_names[EVENT_COUNTS];

enum { MAX_TOTALS = 64, MAX_TALLIES = 1 << 28, MAX_TYPES = 1 << 16, MAX_REASON_BYTES = 256 };

/* By default a chain of sends with no delay may have this length, plus the number of processes. */
enum { USUAL_MAX_DEPTH = 1000000, MIN_DEPTH = 1000, MAX_DEPTH = 2000000000 };

/* Up to this length, such chains are not watched. */
enum { SHORT_CHAIN = 2 };

static inline uint32_t event_model_types(const struct ebb_model *model)
{
    return model->types ? model->type_count : 1;
}

/* Returns one of a model's types. One that lists none has its own handlers as the only one. */
struct ebb_type event_model_type(const struct ebb_model *model, uint32_t index);

enum ending_cause {
    NOT_ENDED,
    ENDED_AT_END,
    ENDED_WITHOUT_EVENTS, /* in a run that has no end */
    ENDED_BY_MODEL,
    ENDED_BY_EVENTS,
    ENDED_BY_WALL_TIME,
    ENDED_BY_HOST, /* it was finished before any of these */
};

extern const char *const ending_cause_names[];

/*
 * All events before `time` have happened, and no later one. Those at that time have happened too,
 * unless it is the run's end or a time that the host chose. Before the run has ended, it is how far
 * the host has advanced it.
 */
struct event_ending {
    enum ending_cause cause;
    double time;
    uint32_t process; /* the one that stopped the run, with its reason */
    char reason[MAX_REASON_BYTES];
};

/* Returns the time that finish() and report() are told, which is infinite for a run with no end. */
static inline double event_ending_finish_time(const struct event_ending *ending)
{
    return ending->cause == ENDED_WITHOUT_EVENTS ? INFINITY : ending->time;
}

enum parallel_level { LEVEL_EVENTS, LEVEL_NODES, LEVEL_GROUPS, PARALLEL_LEVELS };

struct parallelism {
    uint64_t events;
    uint32_t units[PARALLEL_LEVELS];
    uint64_t paired[PARALLEL_LEVELS]; /* events that can run beside another on two processors */
};

/* The results cover the whole job, and every rank gets them. */
struct event_results {
    uint64_t counts[EVENT_COUNTS];
    uint64_t checksum; /* covers each process's events in order, the totals and the tallies */
    double totals[MAX_TOTALS];
    uint64_t events_before; /* events committed before the checkpoint that the run resumed from */
    int total_count;
    int64_t *tallies; /* the caller frees them; NULL if the model has none */
    struct parallelism parallelism;
    double seconds; /* wall time, without init() and finish() */
    struct event_ending ending;
    double latest_time; /* of a committed event */
    double least_delay; /* of a send to another process, if the run `checks`; may be infinite */
};

#endif
