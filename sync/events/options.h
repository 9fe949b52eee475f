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
    double end, run_ahead;           /* either may be infinite */
    double memory_bytes;             /* this rank's budget for states, events and undo records */
    struct checkpoints *checkpoints; /* may be NULL; the model must be relocatable */
    const struct team *team;
    struct profile *profile; /* may be NULL; it receives all the counts below */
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

enum { MAX_TOTALS = 64, MAX_TALLIES = 1 << 28, MAX_MESSAGE_BYTES = 16 << 10 };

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
};

#endif
